//! The scanner's verbs against plain loops, and its cost in steps.

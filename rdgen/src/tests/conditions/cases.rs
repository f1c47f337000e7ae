//! Written cases of conditions and actions.

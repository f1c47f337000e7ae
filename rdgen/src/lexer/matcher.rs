//! One regular expression with an automaton of its own.

use super::dfa::{Dfa, MAX_PATTERN_STATES, State};
use super::nfa::Nfa;
use super::speller::{Random, Speller};
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::Regex;
use crate::source::Location;

#[derive(Debug)]
pub struct Matcher {
    pub regex: Regex,
    pub dfa: Dfa,
}

impl Matcher {
    pub fn new(regex: Regex, at: Location) -> Result<Self, Diagnostic> {
        Self::with_limit(regex, MAX_PATTERN_STATES, at)
    }

    /// An error if `regex`, which the message calls `what`, matches the empty string.
    pub fn non_empty(regex: Regex, what: &str, at: Location) -> Result<Self, Diagnostic> {
        if regex.is_nullable() {
            return Err(Diagnostic::error(format!("{what} matches the empty string"))
                .with_label(at, "must match at least one character")
                .with_help("write `+` for `*`; a token can be made optional where it is used"));
        }
        Self::new(regex, at)
    }

    /// A shortest text that it matches, in letters and digits where it can be.
    pub fn shortest(&self) -> Option<String> {
        Speller::shortest(&self.dfa)
    }

    /// A text that leads from `state` to a match.
    pub fn spell_from(&self, state: State, random: Random<'_>) -> Option<String> {
        Speller::new(&self.dfa, &self.dfa.predecessors(), 0).spell(&self.dfa, state, random)
    }

    pub fn with_limit(regex: Regex, max_states: usize, at: Location) -> Result<Self, Diagnostic> {
        let dfa = Nfa::new([&regex]).and_then(|nfa| Dfa::new(&nfa, 0, max_states));
        let dfa = dfa.map_err(|_| {
            Diagnostic::error("this pattern is too large for a lexer")
                .with_label(at, "")
                .with_note(format!("a pattern's automaton may have {max_states} states"))
                .with_help("write `*` or `+` for a counted repetition, and check the length later")
        })?;
        Ok(Self { regex, dfa })
    }
}

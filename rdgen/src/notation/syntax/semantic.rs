//! `%if`, `%do`, `%same` and embedded code, as they are written.

use crate::grammar::Argument;
use crate::source::Location;

#[derive(Debug, Clone)]
pub enum SemanticItem {
    /// With `is_of_token`, it is about the token before it.
    If {
        call: NamedCall,
        is_negated: bool,
        is_of_token: bool,
    },
    Do(NamedCall),
    /// It is about the token before it.
    Same {
        label: String,
        is_negated: bool,
    },
}

/// `name`, or `name("text", 2, true)`.
#[derive(Debug, Clone)]
pub struct NamedCall {
    pub name: String,
    pub arguments: Vec<Argument>,
}

/// A predicate or an action in another language. It counts only if it gets a hook.
#[derive(Debug, Clone)]
pub struct Code {
    /// Without its braces.
    pub text: String,
    pub is_predicate: bool,
    pub at: Location,
}

impl Code {
    /// `text` without its white space, and without a `;` at its end.
    pub fn bare(text: &str) -> String {
        String::from_iter(text.split_whitespace()).trim_end_matches(';').to_owned()
    }
}

impl SemanticItem {
    pub fn is_of_token(&self) -> bool {
        matches!(self, Self::If { is_of_token: true, .. } | Self::Same { .. })
    }
}

//! `%if`, `%do` and `%same`, as they are written.

use crate::grammar::Argument;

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

impl SemanticItem {
    pub fn is_of_token(&self) -> bool {
        matches!(self, Self::If { is_of_token: true, .. } | Self::Same { .. })
    }
}

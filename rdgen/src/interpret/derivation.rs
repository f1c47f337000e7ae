//! A tree in the grammar as written.

use std::fmt::Write;

use rdgen_runtime::Span;

use crate::grammar::{Grammar, RuleId, TokenId};
use crate::json::Quoted;

/// A tree as a flat list, so that nothing over it recurses, however deep it is. Groups, options
/// and loops make no node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Derivation {
    /// All of the input. After recovery, some tokens are in no event.
    pub tokens: Vec<(TokenId, Span)>,
    /// In the order of the text.
    pub events: Vec<Event>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Enter {
        rule: RuleId,
        alternative: u32,
    },
    /// An index into [`Derivation::tokens`].
    Token(u32),
    Exit,
}

impl Derivation {
    /// The text of the token at `index`.
    pub fn text<'s>(&self, index: u32, source: &'s str) -> &'s str {
        &source[self.tokens[index as usize].1.range()]
    }

    /// `(E (E (T "a")) "-" (T "b"))`.
    pub fn sexp(&self, grammar: &Grammar, source: &str) -> String {
        let mut text = String::new();
        for &event in &self.events {
            let space = if text.is_empty() { "" } else { " " };
            _ = match event {
                Event::Enter { rule, .. } => write!(text, "{space}({}", grammar.symbol(rule)),
                Event::Token(index) => write!(text, "{space}{}", Quoted(self.text(index, source))),
                Event::Exit => text.write_char(')'),
            };
        }
        text
    }
}

//! A tree in the grammar as written.

use std::fmt::Write;

use rdgen_runtime::Span;

use crate::grammar::{Grammar, Lexing, RuleId, Text, TokenId};
use crate::json::Quoted;

/// A tree as a flat list, so that nothing over it recurses, however deep it is. Groups, options
/// and loops make no node.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Derivation {
    /// All of the input, or after recovery the repaired input.
    pub tokens: Vec<(TokenId, Span)>,
    /// In the order of the text.
    pub events: Vec<Event>,
    /// The indices of the tokens that recovery has inserted, in order.
    pub missing: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// In a shaped tree: the rule at which the node's type is declared, and its variant.
    Enter {
        rule: RuleId,
        alternative: u32,
    },
    /// An index into [`Derivation::tokens`].
    Token(u32),
    Exit,
}

impl Event {
    /// The `alternative` of a root that only holds a shaped tree together. The start rule gave no
    /// node, or one that leaves some tokens out.
    pub const NO_NODE: u32 = u32::MAX;
}

impl Derivation {
    /// The text of the token at `index`.
    pub fn text<'s>(&self, index: u32, source: &'s str) -> &'s str {
        &source[self.tokens[index as usize].1.range()]
    }

    pub fn is_missing(&self, index: u32) -> bool {
        self.missing.binary_search(&(index as usize)).is_ok()
    }

    /// `MISSING ";"` or `MISSING NUMBER`, if recovery has inserted the token at `index`.
    pub fn missing_label(&self, index: u32, grammar: &Grammar) -> Option<String> {
        let name = &grammar.tokens[self.tokens[index as usize].0].name;
        self.is_missing(index).then(|| format!("MISSING {name}"))
    }

    /// In a grammar over characters, joins the characters of each text into one token, and so
    /// those of literals that stand side by side.
    pub fn with_texts(self, grammar: &Grammar) -> Self {
        if grammar.lexical.lexing != Lexing::Characters {
            return self;
        }
        /// The depth inside a literal, which holds no node.
        const LITERAL: usize = usize::MAX;
        let mut joined = Self { tokens: Vec::new(), events: Vec::new(), missing: Vec::new() };
        // How many nodes are open in the current text, and whether that has a name.
        let (mut depth, mut is_named, mut goes_on) = (0, false, false);
        for event in self.events {
            match (event, depth) {
                (Event::Token(index), _) => {
                    let (kind, span) = self.tokens[index as usize];
                    match joined.tokens.last_mut().filter(|_| goes_on) {
                        Some((_, text)) => *text = Span::new(text.start(), span.end()),
                        None => {
                            joined.events.push(Event::Token(joined.tokens.len() as u32));
                            joined.tokens.push((kind, span));
                        }
                    }
                    // A text is missing if all of its characters are.
                    let (last, is_missing) = (
                        joined.tokens.len() - 1,
                        self.missing.binary_search(&(index as usize)).is_ok(),
                    );
                    match (goes_on, is_missing) {
                        (false, true) => joined.missing.push(last),
                        (true, false) => _ = joined.missing.pop_if(|missing| *missing == last),
                        _ => {}
                    }
                    goes_on = true;
                }
                (Event::Enter { rule, .. }, 0) => match grammar.text(rule) {
                    Some(Text::Literal(_)) => (depth, is_named) = (LITERAL, false),
                    Some(Text::Run(_)) => (depth, is_named, goes_on) = (1, false, false),
                    Some(Text::Named | Text::Pattern(_) | Text::Rest) => {
                        joined.events.push(Event::Enter { rule, alternative: 0 });
                        (depth, is_named, goes_on) = (1, true, false);
                    }
                    None => {
                        joined.events.push(event);
                        goes_on = false;
                    }
                },
                (Event::Exit, LITERAL) => depth = 0,
                (Event::Exit, 0 | 1) => {
                    joined.events.extend((depth == 0 || is_named).then_some(event));
                    (depth, goes_on) = (0, false);
                }
                (Event::Enter { .. }, _) => depth += 1,
                (Event::Exit, _) => depth -= 1,
            }
        }
        joined
    }

    /// `(E (E (T "a")) "-" (T "b"))`.
    pub fn sexp(&self, grammar: &Grammar, source: &str) -> String {
        self.labelled_sexp(grammar, source, |rule, _| grammar.symbol(rule))
    }

    /// `label` is given the rule and the alternative of each node.
    pub fn labelled_sexp(
        &self,
        grammar: &Grammar,
        source: &str,
        label: impl Fn(RuleId, u32) -> String,
    ) -> String {
        let mut text = String::new();
        for &event in &self.events {
            let space = if text.is_empty() { "" } else { " " };
            _ = match event {
                Event::Enter { rule, alternative } => {
                    write!(text, "{space}({}", label(rule, alternative))
                }
                Event::Token(index) => match self.missing_label(index, grammar) {
                    Some(label) => write!(text, "{space}({label})"),
                    None => write!(text, "{space}{}", Quoted(self.text(index, source))),
                },
                Event::Exit => text.write_char(')'),
            };
        }
        text
    }
}

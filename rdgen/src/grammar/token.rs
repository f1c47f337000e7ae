//! Tokens as the grammar defines them.

use std::collections::BTreeMap;
use std::ops::Range;

use super::regex::Regex;
use crate::index::index_type;
use crate::source::Location;

index_type! {
    /// A kind of token. Its index is the one that the runtime's `Lexicon` gives.
    TokenId
}

impl TokenId {
    pub const END: Self = Self::new(0);
    /// Text that is no token.
    pub const INVALID: Self = Self::new(1);
    /// The opener of a string or comment that never closes.
    pub const UNCLOSED: Self = Self::new(2);
    pub const BUILT_IN: usize = 3;
    /// How many kinds a grammar may have, the built-in ones included.
    pub const LIMIT: usize = 4096;
}

#[derive(Debug, Clone)]
pub struct TokenDef {
    /// What messages call it: a literal quoted as Rust would, or the name of a pattern.
    pub name: String,
    /// The lines of its `///` comment.
    pub doc: Vec<String>,
    pub kind: TokenKind,
    /// Its definition, or a literal's first use.
    pub at: Location,
}

#[derive(Debug, Clone)]
pub enum TokenKind {
    Literal(Literal),
    Pattern(Pattern),
    /// That token at a place where nothing may be skipped before it. No rule names this kind.
    Tight(TokenId),
    /// Built in, declared by `%indent` or `%external`, or left to the user's own lexer.
    Undefined,
}

#[derive(Debug, Clone)]
pub struct Literal {
    /// Never empty.
    pub text: String,
    pub ignore_case: bool,
    /// Where `%soft` names it.
    pub soft: Option<Location>,
}

#[derive(Debug, Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    /// From `!pattern`: there is no match where this matches next. It is empty only for `!EOF`.
    pub not_before: Option<Regex>,
    /// What it also matches if the input ends there, from an `EOF` inside it.
    pub at_end: Option<Regex>,
    /// In the `ebnf` notation, such that it reads back: `/[0-9]+/`, `"/*" until "*/" nested`.
    pub text: String,
    pub at: Location,
    /// What an edit must replace to change it.
    pub written: Location,
    /// The rule that it is, if `%skip` lists it by name.
    pub skipped_rule: Option<String>,
}

#[derive(Debug, Clone)]
pub enum PatternKind {
    /// It has only characters, sequences, choices and greedy repetitions.
    Regular(Regex),
    /// `open until close`, counting pairs if `nested`.
    Until { open: Opener, close: Closer, nested: bool },
    /// It may also match the empty text or the end of the input, repeat lazily, and use the
    /// recursive rules `called`. None of those is left-recursive, and no repetition has a count.
    Extended { root: Regex, called: Vec<Regex> },
}

#[derive(Debug, Clone)]
pub struct Opener {
    /// A sequence.
    pub items: Vec<Regex>,
    /// The items that each numbered group covers, if the group is part of every match.
    pub groups: BTreeMap<u32, Range<usize>>,
}

/// `parts[0]`, then each group of the opener in `groups` followed by the next part.
#[derive(Debug, Clone)]
pub struct Closer {
    pub parts: Vec<Regex>,
    pub groups: Vec<u32>,
}

impl TokenDef {
    /// The kinds that every grammar has, in the order of their ids.
    pub fn built_in(at: Location) -> Vec<Self> {
        let names = ["end of input", "invalid text", "unclosed token"];
        let kind = TokenKind::Undefined;
        names.map(|name| Self { name: name.into(), doc: Vec::new(), kind: kind.clone(), at }).into()
    }

    pub fn literal(&self) -> Option<&Literal> {
        match &self.kind {
            TokenKind::Literal(literal) => Some(literal),
            TokenKind::Pattern(_) | TokenKind::Tight(_) | TokenKind::Undefined => None,
        }
    }
}

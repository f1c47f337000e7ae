//! What passes between a parser and its tokenizer about `%external` tokens.

use alloc::format;
use alloc::string::String;

use super::TokenStream;
use super::stored::Stored;
use crate::{Lexicon, Span};

/// The most tokens without text that scanners may give at one offset.
pub(super) const MAX_EMPTY_TOKENS: usize = 10_000;

/// Gives the length of a token of some kind, from the tokens before it and its offset.
type Scan<'s, K> = &'s dyn Fn(K, &[Stored<K>], usize) -> Option<usize>;

/// The user's scanners, which a parser lends to its tokenizer while that reads.
#[derive(Clone, Copy)]
pub(crate) struct Scanners<'s, K> {
    /// Without them, the lexer's stand-ins answer.
    pub hooks: Option<Scan<'s, K>>,
    /// The index of the parser's token, if an action may have that or later ones read again.
    pub current: Option<usize>,
}

impl<K> Scanners<'_, K> {
    pub const NONE: Self = Self { hooks: None, current: None };
}

/// A length that no token can have.
#[derive(Clone, Copy)]
pub(crate) struct Fault<K> {
    pub kind: K,
    length: u64,
    /// That of the invalid token in its place.
    pub span: Span,
}

impl<K> Fault<K> {
    pub(super) fn new(source: &str, kind: K, start: usize, length: usize) -> Self {
        let ends = start.saturating_add(length.max(1))..source.len();
        let end = ends.into_iter().find(|&end| source.is_char_boundary(end));
        Self { kind, length: length as u64, span: Span::new(start, end.unwrap_or(source.len())) }
    }

    pub fn is_past_end(&self) -> bool {
        self.length > self.span.range().len() as u64
    }

    /// `name` is that of its kind.
    pub fn message(&self, name: &str) -> String {
        let (length, left) = (self.length, self.span.range().len());
        let bytes = if length == 1 { "byte" } else { "bytes" };
        match length {
            0 => format!(
                "more than {MAX_EMPTY_TOKENS} empty tokens stand here, the last of the kind {name}"
            ),
            _ if self.is_past_end() => {
                format!("{name} should be {length} {bytes} long, but the input ends after {left}")
            }
            _ => {
                format!("{name} should be {length} {bytes} long, but that ends inside a character")
            }
        }
    }
}

impl<K: Lexicon> TokenStream<'_, K> {
    /// The offset of the token at `index`, which has been read.
    #[inline]
    pub(crate) fn start_of(&self, index: usize) -> u32 {
        self.read.get(index).map_or(self.source.len() as u32, |(_, span)| span.span().start)
    }

    /// See [`Tokenizer::forget_scans`](super::Tokenizer::forget_scans).
    pub(crate) fn forget_scans(&mut self, from: usize) -> bool {
        let tokenizer = self.tokenizer.as_mut().or(self.ended.as_mut());
        let forgets = tokenizer.is_some_and(|it| it.forget_scans(from, &mut self.read));
        if forgets {
            self.resume();
        }
        forgets
    }

    /// Goes on reading, also if the input had ended.
    pub(super) fn resume(&mut self) {
        self.tokenizer = self.tokenizer.take().or(self.ended.take());
    }

    pub(crate) fn fault(&self) -> Option<Fault<K>> {
        self.tokenizer.as_ref().or(self.ended.as_ref())?.fault()
    }
}

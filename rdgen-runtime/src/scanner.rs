//! The cursor that generated lexers move.

use crate::Span;

/// A position in the source, with the verbs of a generated lexer.
#[derive(Debug)]
pub struct Scanner<'a> {
    bytes: &'a [u8],
    start: usize,
    end: usize,
}

impl<'a> Scanner<'a> {
    /// A scanner at the beginning of `source`, past any byte-order mark.
    pub(crate) fn new(source: &'a str) -> Self {
        let start = if source.starts_with('\u{feff}') { 3 } else { 0 };
        Self { bytes: source.as_bytes(), start, end: start }
    }

    /// The token that was scanned last.
    #[inline(always)]
    pub(crate) fn span(&self) -> Span {
        Span { start: self.start as u32, end: self.end as u32 }
    }

    /// Makes `span` the token that was scanned last; the next scan begins at its end.
    #[inline]
    pub(crate) fn seek(&mut self, span: Span) {
        (self.start, self.end) = (span.start(), span.end());
    }

    /// The next byte.
    #[inline(always)]
    #[must_use]
    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.end).copied()
    }
}

//! The text that a parser skips.

use alloc::vec::Vec;
use core::ops::Range;

use crate::tokens::TokenStream;
use crate::{Lexicon, Span};

/// A match of a `%skip` pattern that is more than white space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Comment<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Comment<'a> {
    /// The `skips` that are more than white space.
    pub(crate) fn among(source: &'a str, skips: Vec<Range<usize>>) -> impl Iterator<Item = Self> {
        skips.into_iter().filter_map(|skip| Self::new(source, skip))
    }

    fn new(source: &'a str, skip: Range<usize>) -> Option<Self> {
        let text = source.get(skip.clone())?.trim_start();
        let start = skip.end - text.len();
        let text = text.trim_end();
        (!text.is_empty()).then(|| Self { text, span: Span::new(start, start + text.len()) })
    }

    /// The comment with its delimiters, and without the white space around it.
    #[must_use]
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Where the [`text`](Self::text) stands in the source.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }
}

/// The comments in `source`, in order, when it is read as the rule with the number `start`.
pub fn find_comments<K: Lexicon>(source: &str, start: u32) -> impl Iterator<Item = Comment<'_>> {
    Comment::among(source, TokenStream::<K>::new(source, None).into_skips(start))
}

/// Like [`find_comments`], with a lexer that begins in `mode`.
pub fn find_comments_in_mode<K: Lexicon>(
    source: &str,
    start: u32,
    mode: usize,
) -> impl Iterator<Item = Comment<'_>> {
    Comment::among(source, TokenStream::<K>::new(source, None).in_mode(mode).into_skips(start))
}

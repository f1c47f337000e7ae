//! The text that a parser skips.

use alloc::vec::Vec;

use crate::scanner::NotedComment;
use crate::tokens::TokenStream;
use crate::{Lexicon, Scanner, Span, TokenRules};

/// A match of a `%skip` pattern that is more than white space.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Comment<'a> {
    text: &'a str,
    span: Span,
    rule: Option<&'static str>,
}

impl<'a> Comment<'a> {
    pub(crate) fn new(source: &'a str, NotedComment { span, rule }: NotedComment) -> Self {
        Self { text: source.get(span.range()).unwrap_or_default(), span, rule }
    }

    pub(crate) fn all(source: &'a str, noted: Vec<NotedComment>) -> impl Iterator<Item = Self> {
        noted.into_iter().map(|noted| Self::new(source, noted))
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

    /// The name of the skipped or hidden rule that has matched it, if that has one and the parser
    /// was generated with `--tokens`.
    #[must_use]
    pub fn rule(&self) -> Option<&'static str> {
        self.rule
    }
}

/// The comments in `source`, in order, when it is read as the rule with the number `start`.
pub fn find_comments<K: Lexicon>(source: &str, start: u32) -> impl Iterator<Item = Comment<'_>> {
    find_comments_in_mode::<K>(source, start, 0)
}

/// Like [`find_comments`], with a lexer that begins in `mode`.
pub fn find_comments_in_mode<K: Lexicon>(
    source: &str,
    start: u32,
    mode: usize,
) -> impl Iterator<Item = Comment<'_>> {
    // Only where tokens are contested does it take all tokens to tell what is a comment.
    if !K::RULES.is_some_and(TokenRules::is_contested) {
        let mut scanner = Scanner::new(source);
        scanner.begin_in(mode);
        return Comment::all(source, scanner.into_comments::<K>());
    }
    let mut tokens = TokenStream::<K>::new(source, None).in_mode(mode);
    tokens.keep();
    tokens.restart(start);
    Comment::all(source, tokens.into_kept().1)
}

//! Which token a comment belongs to.

use core::ops::Range;

use super::token_list::TokenList;
use crate::{Comment, Lexicon, Span};

/// The indices of the comments around some tokens.
#[derive(Default)]
pub(crate) struct Attached {
    pub leading: Range<usize>,
    pub trailing: Range<usize>,
}

/// # Comments
///
/// A comment *trails* the token before it if no line ends between the two, other than inside
/// comments. Any other *leads* the next token, or else is final. Empty tokens do not count.
impl<'a, K: Lexicon> TokenList<'a, K> {
    /// All comments, in order.
    pub fn comments(&self) -> impl Iterator<Item = Comment<'a>> {
        self.comments_in(0..self.comments.len())
    }

    /// Those that lead the first token in `span`.
    pub fn leading_comments(&self, span: Span) -> impl Iterator<Item = Comment<'a>> {
        self.comments_in(self.attached(span).unwrap_or_default().leading)
    }

    /// Those that trail the last token in `span`.
    pub fn trailing_comments(&self, span: Span) -> impl Iterator<Item = Comment<'a>> {
        self.comments_in(self.attached(span).unwrap_or_default().trailing)
    }

    /// Those at the end of the source that trail no token.
    pub fn final_comments(&self) -> impl Iterator<Item = Comment<'a>> {
        self.comments_in(self.first_leading(self.tokens.len())..self.comments.len())
    }

    /// The range may reach past the last comment.
    pub(crate) fn comments_in(&self, indices: Range<usize>) -> impl Iterator<Item = Comment<'a>> {
        let noted = self.comments.get(indices.start..indices.end.min(self.comments.len()));
        noted.unwrap_or_default().iter().map(|&noted| Comment::new(self.source, noted))
    }

    /// None if no token with text lies in `span`.
    pub(crate) fn attached(&self, span: Span) -> Option<Attached> {
        let [first, last] = self.ends_of(span)?;
        let leading = self.first_leading(first)..self.count_before(self.span_of(first).start());
        Some(Attached { leading, trailing: self.trailing(self.span_of(last)) })
    }

    /// The first comment that neither stands before nor trails a token before this `index`.
    fn first_leading(&self, index: usize) -> usize {
        let previous = (0..index).map(|index| self.span_of(index)).rfind(|span| !span.is_empty());
        previous.map_or(0, |previous| self.trailing(previous).end)
    }

    fn trailing(&self, token: Span) -> Range<usize> {
        let first = self.count_before(token.end());
        let later = &self.tokens[self.tokens.partition_point(|it| it.1.span().end <= token.end)..];
        let next = later.iter().map(|it| it.1.span()).find(|span| !span.is_empty());
        // The token may itself be the line end.
        let (mut from, limit) = (token.end() - 1, next.map_or(u32::MAX, |next| next.start));
        let candidates = self.comments[first..].iter().take_while(|it| it.span.start < limit);
        let in_line = candidates.take_while(|comment| {
            let gap = core::mem::replace(&mut from, comment.span.end())..comment.span.start();
            !self.source.as_bytes()[gap].iter().any(|byte| matches!(byte, b'\n' | b'\r'))
        });
        first..first + in_line.count()
    }

    fn count_before(&self, offset: usize) -> usize {
        self.comments.partition_point(|comment| comment.span.start() < offset)
    }
}

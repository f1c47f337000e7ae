//! What a parse keeps of its text.

use alloc::vec::Vec;

use crate::scanner::NotedComment;
use crate::tokens::{Packed, Stored, TokenStream};
use crate::{Lexicon, Span};

/// All of a source, cut into [pieces](super::Piece): the tokens as the parser saw them, and the
/// text between them. The pieces add up to the source, whether or not that is valid.
///
/// Only a source of 4 GiB or more, which no parser accepts, has an empty list.
#[derive(Clone)]
pub struct TokenList<'a, K> {
    pub(super) source: &'a str,
    /// In order, and without overlaps. White space is not stored, and nor are the characters of a
    /// grammar that has no other tokens, unless recovery has changed them.
    pub(super) tokens: Vec<Stored<K>>,
    /// One for each token of a recovered parse, and otherwise empty.
    pub(super) origins: Vec<Origin>,
    pub(super) comments: Vec<NotedComment>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Read,
    Missing,
    Skipped,
}

impl<'a, K: Lexicon> TokenList<'a, K> {
    /// The list of a parse that has read exactly these `tokens`.
    pub(crate) fn new(
        source: &'a str,
        mut tokens: Vec<Stored<K>>,
        comments: Vec<NotedComment>,
    ) -> Self {
        // A grammar may read the end of the input.
        while tokens.pop_if(|(kind, _)| *kind == K::END).is_some() {}
        let source = if u32::try_from(source.len()).is_ok() { source } else { "" };
        Self { source, tokens, origins: Vec::new(), comments }
    }

    /// The list of all that `stream` gives.
    pub(crate) fn of_stream(source: &'a str, stream: TokenStream<'a, K>, is_valid: bool) -> Self {
        let (tokens, comments) = stream.into_kept();
        let mut list = Self::new(source, tokens, comments);
        if K::EXTERNAL || !is_valid {
            list.put_in_order();
        }
        if K::EXTERNAL {
            list.comments = Vec::from_iter(list.gaps().filter_map(|gap| list.as_comment(gap)));
        }
        list
    }

    /// An external lexer may give any spans, and those of a token that is missing or a mistake of
    /// layout need not follow each other. Tokens with text keep their places, as far as they can.
    pub(super) fn put_in_order(&mut self) {
        let mut end = 0;
        for (_, place) in self.tokens.iter_mut().filter(|it| !it.1.span().is_empty()) {
            let span = place.span();
            if span.start() < end || self.source.get(span.range()).is_none() {
                *place = Packed(Span::empty(end));
            }
            end = place.span().end();
        }
        let mut next = self.source.len();
        for (_, place) in self.tokens.iter_mut().rev() {
            match place.span() {
                span if span.is_empty() => *place = Packed(Span::empty(span.start().min(next))),
                span => next = span.start(),
            }
        }
        let mut end = 0;
        for (_, place) in &mut self.tokens {
            let start = place.span().start();
            if start < end || !self.source.is_char_boundary(start) {
                *place = Packed(Span::empty(end));
            }
            end = place.span().end();
        }
    }

    /// The spans between the tokens that have text, past a byte-order mark.
    pub(super) fn gaps(&self) -> impl Iterator<Item = Span> {
        let written = self.tokens.iter().map(|it| it.1.span()).filter(|span| !span.is_empty());
        let mut end =
            self.source.len() - self.source.strip_prefix(MARK).unwrap_or(self.source).len();
        let gaps = written
            .chain([Span::empty(self.source.len())])
            .map(move |next| Span::new(core::mem::replace(&mut end, next.end()), next.start()));
        gaps.filter(|gap| !gap.is_empty())
    }

    /// What an external lexer has passed over is taken for one comment.
    pub(super) fn as_comment(&self, gap: Span) -> Option<NotedComment> {
        NotedComment::new(self.source, gap.range(), None)
    }

    /// The text that was parsed.
    #[must_use]
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// The indices of the first and the last token that has text and lies in `span`.
    pub(super) fn ends_of(&self, span: Span) -> Option<[usize; 2]> {
        let first = self.tokens.partition_point(|it| it.1.span().start < span.start);
        let end = self.tokens.partition_point(|it| it.1.span().end <= span.end);
        let mut written = (first..end).filter(|&index| !self.span_of(index).is_empty());
        let first = written.next()?;
        Some([first, written.next_back().unwrap_or(first)])
    }

    #[inline]
    pub(super) fn span_of(&self, index: usize) -> Span {
        self.tokens[index].1.span()
    }
}

pub(super) const MARK: &str = "\u{feff}";

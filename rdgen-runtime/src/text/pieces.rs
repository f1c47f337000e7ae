//! Reading a [`TokenList`]. The text between its tokens is cut up only here.

use core::fmt;
use core::iter::FusedIterator;

use super::token_list::{MARK, Origin, TokenList};
use crate::lexicon::INVALID;
use crate::{Lexicon, Span};

/// What a [`Piece`] is. `K` is the parser's `TokenKind`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PieceKind<K> {
    /// A token. One that a line end or indentation stands for, or that was left out, is empty.
    Token(K),
    /// A token that recovery has inserted. It is empty.
    Missing(K),
    /// A token that recovery has left out, or with the kind `Invalid`, text that the lexer has dropped.
    Skipped(K),
    /// All the white space between two other pieces.
    WhiteSpace,
    /// A [`Comment`](crate::Comment).
    Comment,
    /// U+FEFF at the start of the source.
    ByteOrderMark,
}

/// An entry of a [`TokenList`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Piece<'a, K> {
    kind: PieceKind<K>,
    span: Span,
    source: &'a str,
    rule: Option<&'static str>,
}

impl<'a, K: Copy> Piece<'a, K> {
    /// What it is.
    #[must_use]
    pub fn kind(&self) -> PieceKind<K> {
        self.kind
    }

    /// Where it stands in the source.
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// Its part of the source.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'a str {
        self.source.get(self.span.range()).unwrap_or_default()
    }

    /// For a comment, the same as [`Comment::rule`](crate::Comment::rule).
    #[must_use]
    pub fn rule(&self) -> Option<&'static str> {
        self.rule
    }

    /// The kind of a token that the parser has read.
    pub(super) fn token(&self) -> Option<K> {
        if let PieceKind::Token(kind) = self.kind { Some(kind) } else { None }
    }

    pub(super) fn is_comment(&self) -> bool {
        matches!(self.kind, PieceKind::Comment)
    }
}

impl<K: Copy + fmt::Debug> fmt::Debug for Piece<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}@{:?}", self.kind, self.text(), self.span)
    }
}

/// The pieces of a [`TokenList`], in order.
#[derive(Clone)]
pub struct Pieces<'l, 'a, K> {
    list: &'l TokenList<'a, K>,
    offset: usize,
    /// The indices of the next token and the next comment.
    token: usize,
    comment: usize,
}

impl<'a, K: Lexicon> TokenList<'a, K> {
    /// All pieces, in order.
    #[must_use]
    pub fn iter(&self) -> Pieces<'_, 'a, K> {
        Pieces { list: self, offset: 0, token: 0, comment: 0 }
    }

    /// The pieces that lie in `span`, such as that of a node. A span cannot tell whose the empty
    /// tokens at its edges are, so they are left out.
    pub fn within(&self, span: Span) -> impl Iterator<Item = Piece<'a, K>> {
        self.iter_from(span.start())
            .skip_while(move |it| it.span.start < span.start || it.span.end == span.start)
            .take_while(move |it| it.span.start < span.end && it.span.end <= span.end)
    }

    /// The piece that holds the byte at `offset`.
    #[must_use]
    pub fn at(&self, offset: usize) -> Option<Piece<'a, K>> {
        self.iter_from(offset).find(|piece| piece.span.end() > offset)
    }

    /// The pieces from one that begins at `offset`, or shortly before.
    pub(super) fn iter_from(&self, offset: usize) -> Pieces<'_, 'a, K> {
        let token = self.tokens.partition_point(|it| it.1.span().end() <= offset);
        let comment = self.comments.partition_point(|it| it.span.end() <= offset);
        let after_token = token.checked_sub(1).map_or(0, |last| self.span_of(last).end());
        let after_comment = self.comments[..comment].last().map_or(0, |last| last.span.end());
        let offset = match self.alphabet() {
            Some(_) => {
                let mut offsets = 0..=offset.min(self.source.len());
                offsets.rfind(|&offset| self.source.is_char_boundary(offset)).unwrap_or(0)
            }
            None => after_token.max(after_comment),
        };
        Pieces { list: self, offset, token, comment }
    }

    /// The alphabet, if each character is a token that is not stored.
    #[inline]
    fn alphabet(&self) -> Option<&'static crate::Alphabet<K>> {
        K::ALPHABET.filter(|_| self.tokens.is_empty())
    }
}

impl<'a, K: Lexicon> Pieces<'_, 'a, K> {
    #[inline]
    fn piece(&mut self, kind: PieceKind<K>, end: usize) -> Piece<'a, K> {
        let span = Span { start: self.offset as u32, end: end as u32 };
        self.offset = end;
        Piece { kind, span, source: self.list.source, rule: None }
    }

    /// The next piece of a gap that goes on to `end`.
    #[inline]
    fn in_gap(&mut self, end: usize) -> Option<Piece<'a, K>> {
        let (list, start) = (self.list, self.offset);
        if start == 0 && list.source.starts_with(MARK) {
            return Some(self.piece(PieceKind::ByteOrderMark, MARK.len()));
        } else if let Some(alphabet) = list.alphabet() {
            let (kind, end) = alphabet.at(list.source, start);
            return Some(self.piece(PieceKind::Token(kind), end));
        }
        let comment = list.comments.get(self.comment);
        if let Some(comment) = comment.filter(|comment| comment.span.start() == start) {
            self.comment += 1;
            let piece = self.piece(PieceKind::Comment, comment.span.end());
            return Some(Piece { rule: comment.rule, ..piece });
        }
        let end = comment.map_or(end, |comment| comment.span.start().min(end));
        let text = list.source.get(start..end)?;
        match text.bytes().all(|byte| byte.is_ascii_whitespace()) {
            true => Some(self.piece(PieceKind::WhiteSpace, end)),
            false => Some(self.unusual(text)),
        }
    }

    /// White space beyond ASCII, or what the lexer has neither given nor reported, such as the
    /// beginning of a token that `more` holds when the input ends.
    #[cold]
    fn unusual(&mut self, text: &str) -> Piece<'a, K> {
        let invalid = K::VOCABULARY.kinds.get(INVALID).copied().unwrap_or(K::END);
        match text.len() - text.trim_start().len() {
            0 => self.piece(PieceKind::Skipped(invalid), self.offset + text.trim_end().len()),
            blank => self.piece(PieceKind::WhiteSpace, self.offset + blank),
        }
    }
}

impl<'a, K: Lexicon> Iterator for Pieces<'_, 'a, K> {
    type Item = Piece<'a, K>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let list = self.list;
        let token = list.tokens.get(self.token).map(|&(kind, packed)| (kind, packed.span()));
        let next = token.map_or(list.source.len(), |(_, span)| span.start());
        if self.offset < next {
            return self.in_gap(next);
        }
        let (kind, span) = token?;
        let kind = match list.origins.get(self.token) {
            None | Some(Origin::Read) => PieceKind::Token(kind),
            Some(Origin::Missing) => PieceKind::Missing(kind),
            Some(Origin::Skipped) => PieceKind::Skipped(kind),
        };
        self.token += 1;
        Some(self.piece(kind, span.end()))
    }
}

impl<K: Lexicon> FusedIterator for Pieces<'_, '_, K> {}

impl<'l, 'a, K: Lexicon> IntoIterator for &'l TokenList<'a, K> {
    type Item = Piece<'a, K>;
    type IntoIter = Pieces<'l, 'a, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K: Lexicon + fmt::Debug> fmt::Debug for Pieces<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<K: Lexicon + fmt::Debug> fmt::Debug for TokenList<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

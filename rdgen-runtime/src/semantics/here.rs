//! What a hook sees of the input.

use crate::token::Source;
use crate::tokens::{Packed, Stored, TokenStream};
use crate::{Lexicon, Span, Token};

/// A place between two tokens, at which a hook is called.
///
/// Tokens are counted from there: 0 is the next one, 1 the one after it, and -1 the one that was
/// just read. Outside the input, a token is empty and of the kind for the end. In a grammar over
/// characters, each character is a token.
///
/// In a grammar with `%external` tokens, the input seems to end early. A condition sees eight tokens
/// from its place on, an action only the next one, and a scanner none. Those tokens were read with
/// your state as it was then: an action sees the next one before it is read again.
#[derive(Clone, Copy)]
pub struct Here<'h, 'a, K> {
    source: &'a Source<'a>,
    /// None in a grammar over characters, where `position` is an offset.
    tokens: Option<&'h [Stored<K>]>,
    /// The index and the offset of each token that recovery has inserted.
    missing: &'h [(u32, u32)],
    position: usize,
    /// The offset at which the input seems to end.
    end: usize,
}

impl<'h, 'a, K: Lexicon> Here<'h, 'a, K> {
    /// The place before the token at `position`, from which the first `count` tokens can be seen.
    #[inline]
    pub(crate) fn new(
        source: &'a Source<'a>,
        (stream, count): (&'h TokenStream<'a, K>, usize),
        position: usize,
    ) -> Self {
        let (tokens, missing) = (stream.stored(count), stream.missing());
        Self { source, tokens, missing, position, end: source.len() }
    }

    /// The place at `offset`, of which only the `tokens` before it are known.
    #[inline]
    pub(crate) fn after(source: &'a Source<'a>, tokens: &'h [Stored<K>], offset: usize) -> Self {
        Self { source, tokens: Some(tokens), missing: &[], position: tokens.len(), end: offset }
    }

    /// The next token, which has not been read yet.
    #[inline]
    #[must_use]
    pub fn next(&self) -> Token<'a> {
        self.token(0)
    }

    /// The token that was just read.
    #[inline]
    #[must_use]
    pub fn previous(&self) -> Token<'a> {
        self.token(-1)
    }

    /// The token at this `distance`.
    #[inline]
    #[must_use]
    pub fn token(&self, distance: isize) -> Token<'a> {
        let index = self.position.wrapping_add_signed(distance);
        if K::RECOVERS
            && let Ok(place) = self.missing.binary_search_by_key(&index, |it| it.0 as usize)
        {
            return Token::new(Source::MISSING, Span::empty(self.missing[place].1 as usize));
        }
        Token::new(self.source, self.at(distance).1)
    }

    /// The kind of the token at this `distance`.
    #[inline]
    #[must_use]
    pub fn kind(&self, distance: isize) -> K {
        self.at(distance).0
    }

    /// The white space and the comments between the previous token and the next.
    #[must_use]
    pub fn skipped(&self) -> &'a str {
        self.source().get(self.at(-1).1.end()..self.at(0).1.start()).unwrap_or_default()
    }

    /// The whole input.
    #[inline]
    #[must_use]
    pub fn source(&self) -> &'a str {
        self.source
    }

    #[inline]
    fn at(&self, distance: isize) -> (K, Span) {
        let outside = (K::END, Span::empty(if distance < 0 { 0 } else { self.end }));
        let found = match self.tokens {
            Some(tokens) => (self.position.checked_add_signed(distance))
                .and_then(|index| tokens.get(index))
                .map(|&(kind, Packed(span))| (kind, span)),
            None => self.character(distance),
        };
        found.unwrap_or(outside)
    }

    fn character(&self, distance: isize) -> Option<(K, Span)> {
        let (before, after) = self.source.split_at_checked(self.position)?;
        let start = match usize::try_from(distance) {
            Ok(ahead) => self.position + after.char_indices().nth(ahead)?.0,
            Err(_) => before.char_indices().nth_back(distance.unsigned_abs() - 1)?.0,
        };
        let (kind, end) = K::ALPHABET?.at(self.source, start);
        Some((kind, Span::new(start, end)))
    }
}

impl<K: Lexicon> core::fmt::Debug for Here<'_, '_, K> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Here")
            .field("previous", &self.previous())
            .field("next", &self.next())
            .finish()
    }
}

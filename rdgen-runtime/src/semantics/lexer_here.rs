//! What a hook of the lexer sees of the input.

use crate::token::Source;
use crate::{Span, Token};

/// A place inside a token, at which a lexer rule calls a hook.
#[derive(Clone, Copy)]
pub struct LexerHere<'a, K> {
    source: &'a Source<'a>,
    span: Span,
    previous: Option<(K, Span)>,
}

impl<'a, K: Copy> LexerHere<'a, K> {
    #[inline]
    pub(crate) fn new(source: &'a Source<'a>, span: Span, previous: Option<(K, Span)>) -> Self {
        Self { source, span, previous }
    }

    /// The text of the token up to this place, with any that `more` holds.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'a str {
        self.source().get(self.span.range()).unwrap_or_default()
    }

    /// Where that text stands in the source.
    #[inline]
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }

    /// The last token that a lexer rule has given to the parser.
    #[inline]
    #[must_use]
    pub fn previous(&self) -> Option<Token<'a>> {
        self.previous.map(|(_, span)| Token::new(self.source, span))
    }

    /// The kind of that token.
    #[inline]
    #[must_use]
    pub fn previous_kind(&self) -> Option<K> {
        self.previous.map(|(kind, _)| kind)
    }

    /// The whole input.
    #[inline]
    #[must_use]
    pub fn source(&self) -> &'a str {
        self.source
    }
}

impl<K: Copy> core::fmt::Debug for LexerHere<'_, K> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("LexerHere")
            .field("previous", &self.previous())
            .field("text", &self.text())
            .finish()
    }
}

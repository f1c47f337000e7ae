//! The leaves of a tree.

use core::fmt;
use core::ops::Deref;

use crate::Span;

/// A token in the tree: its text and where it stands.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    // A thin pointer keeps a token at 16 bytes, and leaves slicing to those who want the text.
    source: &'a Source<'a>,
    span: Span,
}

/// The text that tokens refer to.
pub(crate) struct Source<'a> {
    text: &'a str,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Parsed,
    /// It is the text of one token that a program made, whatever that token's span.
    Made,
    /// Recovery has inserted the token, which has no text.
    Missing,
}

impl<'a> Source<'a> {
    pub const MISSING: &'static Source<'static> = &Source { text: "", origin: Origin::Missing };

    #[inline]
    pub fn parsed(text: &'a str) -> Self {
        Self { text, origin: Origin::Parsed }
    }

    pub fn of_token(text: &'a str) -> Self {
        Self { text, origin: Origin::Made }
    }
}

impl Deref for Source<'_> {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        self.text
    }
}

impl<'a> Token<'a> {
    #[inline(always)]
    pub(crate) fn new(source: &'a Source<'a>, span: Span) -> Self {
        Self { source, span }
    }

    /// Whether one is a copy of the other, which takes no look at the text.
    #[inline]
    pub(crate) fn is_copy_of(self, other: Self) -> bool {
        core::ptr::eq(self.source, other.source) && self.span == other.span
    }

    /// The token's text, borrowed from the source or, if you made the token, from the arena.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'a str {
        let Source { text, origin } = *self.source;
        if origin == Origin::Parsed {
            text.get(self.span.range()).unwrap_or_default()
        } else {
            text
        }
    }

    /// Whether recovery has inserted it in place of a token that the source lacks. Its text and its
    /// span are then empty.
    #[inline]
    #[must_use]
    pub fn is_missing(&self) -> bool {
        self.source.origin == Origin::Missing
    }

    /// Where the token stands in the source.
    #[inline]
    #[must_use]
    pub fn span(&self) -> Span {
        self.span
    }
}

impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span
            && self.text() == other.text()
            && self.is_missing() == other.is_missing()
    }
}

impl Eq for Token<'_> {}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.is_missing() {
            true => write!(f, "missing@{:?}", self.span),
            false => write!(f, "{:?}@{:?}", self.text(), self.span),
        }
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Token<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut token = serializer.serialize_struct("Token", 2 + usize::from(self.is_missing()))?;
        token.serialize_field("text", self.text())?;
        token.serialize_field("span", &self.span)?;
        if self.is_missing() {
            token.serialize_field("missing", &true)?;
        }
        token.end()
    }
}

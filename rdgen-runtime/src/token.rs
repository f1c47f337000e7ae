//! The leaves of a tree.

use core::fmt;

use crate::Span;

/// A token in the tree: its text and where it stands.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    // A thin pointer keeps a token at 16 bytes, and leaves slicing to those who want the text.
    source: &'a &'a str,
    span: Span,
}

impl<'a> Token<'a> {
    #[inline(always)]
    pub(crate) fn new(source: &'a &'a str, span: Span) -> Self {
        Self { source, span }
    }

    /// The token's text, borrowed from the source.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'a str {
        self.source.get(self.span.range()).unwrap_or_default()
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
        self.span == other.span && self.text() == other.text()
    }
}

impl Eq for Token<'_> {}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.text(), self.span)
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
        let mut token = serializer.serialize_struct("Token", 2)?;
        token.serialize_field("text", self.text())?;
        token.serialize_field("span", &self.span)?;
        token.end()
    }
}

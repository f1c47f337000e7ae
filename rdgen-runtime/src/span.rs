//! Byte ranges in the source.

use core::fmt;
use core::ops::Range;

use crate::line_counter::LineCounter;

/// A range of bytes in the source. It lies on character boundaries and never includes the white
/// space around a node. Index the source with it: `&source[span.range()]`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The span from `start` to `end`. Offsets past 4 GiB, which no parser accepts, saturate.
    #[inline]
    #[must_use]
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(start), end: narrow(end.max(start)) }
    }

    /// The empty span at `offset`.
    #[inline]
    #[must_use]
    pub fn empty(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    /// The offset of the first byte.
    #[inline]
    #[must_use]
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset just past the last byte.
    #[inline]
    #[must_use]
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The span as a range, for indexing the source.
    #[inline]
    #[must_use]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The line and the column at which it begins in `source`, as errors count them: from 1, and
    /// in characters. This reads the source up to the span.
    #[must_use]
    pub fn line_and_column(self, source: &str) -> (usize, usize) {
        LineCounter::default().line_and_column(source, self.start())
    }

    /// For a span from a program's lexer, which may be any: itself if it lies in `text` after the
    /// offset `end`, and else the empty one there.
    pub(crate) fn checked_after(self, end: usize, text: &str) -> Self {
        let is_sound = self.start() >= end && text.get(self.range()).is_some();
        if is_sound { self } else { Self::empty(end) }
    }

    /// The length in bytes.
    #[must_use]
    pub fn len(self) -> usize {
        self.range().len()
    }

    /// Whether the span covers nothing, as that of an empty alternative does.
    #[must_use]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

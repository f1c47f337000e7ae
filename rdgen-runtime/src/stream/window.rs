//! The text that one parse reads, and where it stands in the stream.

use core::ops::Range;

use crate::Span;
#[cfg(feature = "std")]
use crate::line_counter::LineCounter;
use crate::line_counter::Place;

/// A window is the text before the stream's first item, and then the text from some later item on.
#[derive(Debug, Clone, Copy, Default)]
pub struct Window {
    /// Where the second part begins in the window, with its line and column in the stream.
    pub(super) origin: Place,
    /// Where that part begins in the stream.
    pub(super) offset: u64,
}

impl Window {
    /// Where an `offset` of the window is in the stream.
    #[must_use]
    pub fn offset_of(self, offset: usize) -> u64 {
        let after_origin = offset.checked_sub(self.origin.offset);
        after_origin.map_or(offset as u64, |distance| self.offset + distance as u64)
    }

    /// The same for a `span`.
    #[must_use]
    pub fn range_of(self, span: Span) -> Range<u64> {
        self.offset_of(span.start())..self.offset_of(span.end())
    }

    #[cfg(feature = "std")]
    pub(super) fn line_counter(self) -> LineCounter {
        LineCounter::with_origin(self.origin)
    }
}

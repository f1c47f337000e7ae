//! Offsets as JavaScript counts them.

use std::ops::Range;

use rdgen_runtime::text::{LineIndex, Unit};

/// For each byte offset of a text, the offset in UTF-16.
pub struct Units {
    index: LineIndex,
    before: usize,
}

impl Units {
    pub fn new(text: &str) -> Self {
        Self::after(0, text)
    }

    /// For a text that has `count` units before it.
    pub fn after(count: usize, text: &str) -> Self {
        Self { index: LineIndex::new(text), before: count }
    }

    pub fn range(&self, bytes: Range<usize>) -> [usize; 2] {
        [bytes.start, bytes.end].map(|at| self.before + self.index.units_before(at, Unit::Utf16))
    }
}

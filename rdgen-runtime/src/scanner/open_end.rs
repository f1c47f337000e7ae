//! For a source that is only the beginning of a text: which matches more text could change.
//!
//! A scan that has seen the end of the source either ends there, goes back from there, or has
//! tried a text that did not fit. The first shows in its span. The other two are noted, on paths
//! that are rare anyway.

use super::Scanner;

impl<'a> Scanner<'a> {
    /// Where the first match begins that has stopped short of the end after seeing it. No part of
    /// the interface.
    #[doc(hidden)]
    #[inline(always)]
    #[must_use]
    pub fn unsettled(&self) -> usize {
        self.unsettled
    }

    #[cold]
    #[inline]
    pub(super) fn note_unsettled(&mut self) {
        self.unsettled = self.unsettled.min(self.start);
    }

    /// As many bytes as `text` has, if the source has them.
    #[inline(always)]
    pub(super) fn next_bytes(&mut self, text: &[u8]) -> Option<&'a [u8]> {
        let next = self.rest().get(..text.len());
        if next.is_none() && begins_with(text, self.rest()) {
            self.note_unsettled();
        }
        next
    }
}

#[cold]
#[inline(never)]
fn begins_with(text: &[u8], rest: &[u8]) -> bool {
    text.get(..rest.len()).is_some_and(|first| first.eq_ignore_ascii_case(rest))
}

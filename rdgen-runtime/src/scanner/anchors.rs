//! Rules that match only at the start of a line, or before some text that is no part of the token.

use super::Scanner;

impl Scanner<'_> {
    /// Whether a line begins here.
    #[inline]
    #[must_use]
    pub fn at_line_start(&self) -> bool {
        let before = self.source.as_bytes().get(..self.end).unwrap_or_default();
        matches!(before, [] | [.., b'\n'] | [0xef, 0xbb, 0xbf])
    }

    /// Leaves the last `count` characters of the match to the next one.
    #[inline]
    pub fn give_back(&mut self, count: usize) {
        let length: usize = self.text().chars().rev().take(count).map(char::len_utf8).sum();
        self.shorten(self.end - length);
    }

    /// Keeps as much of the match as `head` reads, and leaves the rest to the next one.
    #[inline]
    pub fn keep(&mut self, head: impl FnOnce(&mut Self) -> bool) {
        let source = self.source.get(..self.end).unwrap_or_default();
        let mut inner = Self { start: self.start, end: self.start, ..Self::new(source) };
        inner.attempt(head);
        self.shorten(inner.end);
    }

    /// The match stays whole where empty ones would never end.
    fn shorten(&mut self, end: usize) {
        let whole = self.end;
        self.fall_back(end);
        if end == self.start && !self.eat_nothing() {
            self.end = whole;
        }
    }
}

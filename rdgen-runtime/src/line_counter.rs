//! Lines and columns.

use alloc::vec::Vec;

/// The distance between checkpoints, in bytes.
const INTERVAL: usize = 1 << 12;

/// Finds lines and columns in one source. It keeps checkpoints, so that a whole file of errors is
/// located in linear time, in any order.
#[derive(Debug, Default)]
pub(crate) struct LineCounter {
    /// In a window of a stream, the place after the text that is left out.
    origin: Place,
    checkpoints: Vec<Place>,
    last: Place,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Place {
    pub offset: usize,
    lines_before: usize,
    characters_before: usize,
}

impl LineCounter {
    pub(crate) fn with_origin(origin: Place) -> Self {
        Self { origin, checkpoints: Vec::new(), last: origin }
    }

    /// Both count from 1.
    pub(crate) fn line_and_column(&mut self, source: &str, offset: usize) -> (usize, usize) {
        let offset = offset.min(source.len());
        let Some(distance) = offset.checked_sub(self.origin.offset) else {
            return Self::default().line_and_column(source, offset);
        };
        while self.checkpoints.len() < distance / INTERVAL {
            let last = self.checkpoints.last().copied().unwrap_or(self.origin);
            self.checkpoints.push(last.moved_to(source, last.offset + INTERVAL));
        }
        let before = self.checkpoints[..distance / INTERVAL].last().copied().unwrap_or(self.origin);
        let is_nearer = (before.offset..=offset).contains(&self.last.offset);
        self.last = if is_nearer { self.last } else { before }.moved_to(source, offset);
        (self.last.lines_before.saturating_add(1), self.last.characters_before.saturating_add(1))
    }
}

impl Place {
    /// The same line and column, in a source that has it at `offset`.
    #[cfg(feature = "std")]
    pub fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    pub fn moved_to(self, source: &str, offset: usize) -> Self {
        let has_mark =
            (self.lines_before, self.characters_before) == (0, 0) && source.starts_with('\u{feff}');
        let mark = if has_mark { '\u{feff}'.len_utf8() } else { 0 };
        let (bytes, from) = (source.as_bytes(), self.offset.max(mark).min(offset));
        let ends_line = |&index: &usize| {
            bytes[index] == b'\n' || (bytes[index] == b'\r' && bytes.get(index + 1) != Some(&b'\n'))
        };
        let passed = &bytes[from..offset];
        let lines = match count(passed, |byte| byte == b'\r') {
            0 => count(passed, |byte| byte == b'\n'),
            _ => (from..offset).filter(ends_line).count(),
        };
        let last_end = if lines == 0 { None } else { (from..offset).rev().find(ends_line) };
        let (line_start, before) =
            last_end.map_or((from, self.characters_before), |end| (end + 1, 0));
        let characters = count(&bytes[line_start..offset], |byte| byte as i8 >= -0x40);
        Self {
            offset,
            lines_before: self.lines_before.saturating_add(lines),
            characters_before: before.saturating_add(characters),
        }
    }
}

/// Sums of bytes become vector instructions, unlike `Iterator::count`.
#[inline]
fn count(bytes: &[u8], holds: impl Fn(u8) -> bool) -> usize {
    let in_chunk =
        |chunk: &[u8]| chunk.iter().fold(0, |sum: u8, &byte| sum + u8::from(holds(byte)));
    bytes.chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

//! Lines and columns.

use alloc::vec::Vec;

/// The distance between checkpoints, in bytes.
const INTERVAL: usize = 1 << 12;

/// Finds lines and columns in one source. It keeps checkpoints, so that a whole file of errors is
/// located in linear time, in any order.
#[derive(Debug, Default)]
pub(crate) struct LineCounter {
    checkpoints: Vec<Place>,
    last: Place,
}

#[derive(Debug, Clone, Copy, Default)]
struct Place {
    offset: usize,
    lines_before: usize,
    characters_before: usize,
}

impl LineCounter {
    /// Both count from 1.
    pub(crate) fn line_and_column(&mut self, source: &str, offset: usize) -> (usize, usize) {
        let offset = offset.min(source.len());
        while self.checkpoints.len() < offset / INTERVAL {
            let last = self.checkpoints.last().copied().unwrap_or_default();
            self.checkpoints.push(last.moved_to(source, last.offset + INTERVAL));
        }
        let before = self.checkpoints[..offset / INTERVAL].last().copied().unwrap_or_default();
        let is_nearer = (before.offset..=offset).contains(&self.last.offset);
        self.last = if is_nearer { self.last } else { before }.moved_to(source, offset);
        (self.last.lines_before + 1, self.last.characters_before + 1)
    }
}

impl Place {
    fn moved_to(mut self, source: &str, offset: usize) -> Self {
        let mark = if source.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let (bytes, from) = (source.as_bytes(), self.offset.max(mark).min(offset));
        let ends_line = |&index: &usize| {
            bytes[index] == b'\n' || (bytes[index] == b'\r' && bytes.get(index + 1) != Some(&b'\n'))
        };
        let passed = &bytes[from..offset];
        self.lines_before += match count(passed, |byte| byte == b'\r') {
            0 => count(passed, |byte| byte == b'\n'),
            _ => (from..offset).filter(ends_line).count(),
        };
        let line_start = (from..offset).rev().find(ends_line).map(|end| end + 1);
        let before = if line_start.is_some() { 0 } else { self.characters_before };
        let characters =
            count(&bytes[line_start.unwrap_or(from)..offset], |byte| byte as i8 >= -0x40);
        Self { offset, characters_before: before + characters, ..self }
    }
}

/// Sums of bytes become vector instructions, unlike `Iterator::count`.
#[inline]
fn count(bytes: &[u8], holds: impl Fn(u8) -> bool) -> usize {
    let in_chunk =
        |chunk: &[u8]| chunk.iter().fold(0, |sum: u8, &byte| sum + u8::from(holds(byte)));
    bytes.chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
}

//! Offsets as lines and columns, and back.

use alloc::vec::Vec;
use core::ops::Range;

const BLOCK: usize = u64::BITS as usize;

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Bytes.
    Utf8,
    /// 16-bit units, as in JavaScript and by default in the Language Server Protocol.
    Utf16,
    /// Characters, as in errors.
    Char,
}

/// A line and a column. Both count from 0, while those of an error count from 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// How many lines come before it.
    pub line: usize,
    /// How many [units](Unit) come before it in its line.
    pub column: usize,
}

/// Turns the offsets of one text into positions and back, in logarithmic time.
///
/// A line ends with LF, CRLF or a lone CR. A byte-order mark counts as a character. The index does
/// not borrow the text.
///
/// ```
/// use rdgen_runtime::text::{LineIndex, Position, Unit};
///
/// let lines = LineIndex::new("a\r\n😀b");
/// assert_eq!(lines.position(7, Unit::Utf16), Position { line: 1, column: 2 });
/// assert_eq!(lines.offset(Position { line: 1, column: 1 }, Unit::Char), 7);
/// ```
#[derive(Debug, Clone)]
pub struct LineIndex {
    /// Without their line ends. There is at least one.
    lines: Vec<Range<usize>>,
    /// Empty if the text is ASCII. Otherwise they cover it, and the offset of its end.
    blocks: Vec<Block>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Block {
    characters: Starts,
    /// The second unit of a character is taken to start at its second byte.
    utf16: Starts,
}

/// The bytes of a block at which a unit starts.
#[derive(Debug, Clone, Copy, Default)]
struct Starts {
    /// The count of all earlier blocks.
    earlier: usize,
    bits: u64,
}

impl Starts {
    fn followed_by(self, bits: u64) -> Self {
        Self { earlier: self.earlier + self.bits.count_ones() as usize, bits }
    }

    fn before(self, offset: usize) -> usize {
        self.earlier + (self.bits & ((1 << (offset % BLOCK)) - 1)).count_ones() as usize
    }
}

impl LineIndex {
    /// Reads `text` once.
    #[must_use]
    pub fn new(text: &str) -> Self {
        let blocks = if text.is_ascii() { Vec::new() } else { blocks(text.as_bytes()) };
        Self { lines: lines(text.as_bytes()), blocks }
    }

    /// The bytes of a line, without its line end. A text that ends with one has an empty last line.
    #[must_use]
    pub fn line(&self, line: usize) -> Option<Range<usize>> {
        self.lines.get(line).cloned()
    }

    /// The position of `offset`. One that is past the end or inside a character moves back.
    #[must_use]
    pub fn position(&self, offset: usize, unit: Unit) -> Position {
        let line = self.lines.partition_point(|line| line.start <= offset) - 1;
        let before_line = self.units_before(self.lines[line].start, unit);
        Position { line, column: self.units_before(offset, unit) - before_line }
    }

    /// The offset of `position`. One that is past the end of its line or of the text, or inside a
    /// character, moves back.
    #[must_use]
    pub fn offset(&self, position: Position, unit: Unit) -> usize {
        let Some(Range { mut start, mut end }) = self.line(position.line) else {
            return self.end();
        };
        let wanted = self.units_before(start, unit).saturating_add(position.column);
        while start < end {
            let middle = end - (end - start) / 2;
            if self.units_before(middle, unit) <= wanted {
                start = middle;
            } else {
                end = middle - 1;
            }
        }
        self.boundary(start)
    }

    /// How many units the whole text has before `offset`, which moves back as in
    /// [`position`](Self::position).
    #[must_use]
    pub fn units_before(&self, offset: usize, unit: Unit) -> usize {
        let offset = self.boundary(offset);
        match (self.blocks.get(offset / BLOCK), unit) {
            (None, _) | (_, Unit::Utf8) => offset,
            (Some(block), Unit::Utf16) => block.utf16.before(offset),
            (Some(block), Unit::Char) => block.characters.before(offset),
        }
    }

    fn end(&self) -> usize {
        self.lines.last().map_or(0, |last| last.end)
    }

    /// The last boundary of a character up to `offset`.
    fn boundary(&self, offset: usize) -> usize {
        let is_boundary = |&offset: &usize| {
            let block = self.blocks.get(offset / BLOCK);
            block.is_none_or(|block| block.characters.bits >> (offset % BLOCK) & 1 == 1)
        };
        (0..=offset.min(self.end())).rfind(is_boundary).unwrap_or(0)
    }
}

fn lines(bytes: &[u8]) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while let Some(length) = bytes[start..].iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
        let end = start + length;
        lines.push(start..end);
        start = end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 };
    }
    lines.push(start..bytes.len());
    lines
}

fn blocks(bytes: &[u8]) -> Vec<Block> {
    let mut last = Block::default();
    let block = |start: usize| {
        let (mut characters, mut seconds) = (0, 0);
        for (bit, offset) in (start..=bytes.len()).take(BLOCK).enumerate() {
            let is_inside = bytes.get(offset).is_some_and(|byte| (0x80..0xc0).contains(byte));
            characters |= u64::from(!is_inside) << bit;
            seconds |= u64::from(is_inside && bytes[offset - 1] >= 0xf0) << bit;
        }
        last.characters = last.characters.followed_by(characters);
        last.utf16 = last.utf16.followed_by(characters | seconds);
        last
    };
    (0..=bytes.len()).step_by(BLOCK).map(block).collect()
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;
    use crate::Span;

    #[test]
    fn positions_are_those_of_a_scan_and_lead_back() {
        let mut state = 1_u32;
        for round in 0..300 {
            let letters = &['a', 'b', '\r', '\n', 'é', '→', '😀', '😀'][round % 3 * 2..];
            let letters = if round % 10 == 0 { &['a', '\r', '\n'] } else { letters };
            let text = String::from_iter((0..round / 3).map(|_| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                letters[(state >> 16) as usize % letters.len()]
            }));
            let index = LineIndex::new(&text);
            for offset in (0..text.len() + 2).chain([usize::MAX]) {
                check(&text, &index, offset);
            }
        }
    }

    fn check(text: &str, index: &LineIndex, offset: usize) {
        let at = (0..=offset.min(text.len())).rfind(|&it| text.is_char_boundary(it)).unwrap();
        let (line, column) = Span::empty(at).line_and_column(text);
        let range = index.line(line - 1).unwrap();
        assert!(!text[range.clone()].contains(['\r', '\n']));
        let before = &text[range.start..at];
        let utf16 = before.encode_utf16().count();
        for (unit, column) in
            [(Unit::Utf8, before.len()), (Unit::Utf16, utf16), (Unit::Char, column - 1)]
        {
            let position = Position { line: line - 1, column };
            assert_eq!(index.position(offset, unit), position, "{text:?} {offset}");
            assert_eq!(index.offset(position, unit), at.min(range.end), "{text:?} {offset}");
        }
        assert_eq!(index.units_before(offset, Unit::Utf16), text[..at].encode_utf16().count());
    }

    #[test]
    fn a_position_that_does_not_exist_moves_back() {
        let index = LineIndex::new("é😀a\r\nb");
        let offset = |line, column, unit| index.offset(Position { line, column }, unit);
        assert_eq!([offset(0, 2, Unit::Utf16), offset(0, 5, Unit::Utf8)], [2, 2]);
        assert_eq!([offset(0, usize::MAX, Unit::Char), offset(usize::MAX, 0, Unit::Char)], [7, 10]);
    }
}

//! Offsets as the protocol counts them.

use lsp_types::{Position, PositionEncodingKind};
use rdgen_runtime::text::{self, LineIndex, Unit};

pub const MARK: char = '\u{feff}';

const ENCODINGS: [(Unit, PositionEncodingKind); 3] = [
    (Unit::Utf8, PositionEncodingKind::UTF8),
    (Unit::Utf16, PositionEncodingKind::UTF16),
    (Unit::Char, PositionEncodingKind::UTF32),
];

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(Unit);

/// Every client knows UTF-16.
impl Default for Encoding {
    fn default() -> Self {
        Self(Unit::Utf16)
    }
}

impl Encoding {
    /// The first of these that is known.
    pub fn choose(offered: &[PositionEncodingKind]) -> Self {
        let known = |kind| ENCODINGS.into_iter().find(|(_, own)| own == kind);
        offered.iter().find_map(known).map_or_else(Self::default, |(unit, _)| Self(unit))
    }

    pub fn kind(self) -> PositionEncodingKind {
        let known = ENCODINGS.into_iter().find(|&(unit, _)| unit == self.0);
        known.map_or(PositionEncodingKind::UTF16, |(_, kind)| kind)
    }
}

pub struct Positions {
    index: LineIndex,
    unit: Unit,
    /// The units of a byte-order mark that the editor has before the text.
    mark: usize,
}

impl Positions {
    pub fn new(text: &str, Encoding(unit): Encoding, has_mark: bool) -> Self {
        let mark = if unit == Unit::Utf8 { MARK.len_utf8() } else { 1 };
        Self { index: LineIndex::new(text), unit, mark: if has_mark { mark } else { 0 } }
    }

    fn margin(&self, line: usize) -> usize {
        if line == 0 { self.mark } else { 0 }
    }

    /// The protocol has no position inside a line end.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.index.position(offset, self.unit).line;
        let offset = self.index.line(line).map_or(offset, |line| offset.min(line.end));
        let column = self.index.position(offset, self.unit).column;
        Position::new(line as u32, (column + self.margin(line)) as u32)
    }

    /// A position past the end of its line or of the text, or inside a character, moves back.
    pub fn offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        let column = (position.character as usize).saturating_sub(self.margin(line));
        self.index.offset(text::Position { line, column }, self.unit)
    }

    /// The parts of a span that lie on one line each.
    pub fn by_line(&self, start: usize, end: usize) -> impl Iterator<Item = (usize, usize)> {
        let lines = (self.position(start).line as usize..).map_while(|line| self.index.line(line));
        let parts = lines.take_while(move |line| line.start < end);
        let parts = parts.map(move |line| (line.start.max(start), line.end.min(end)));
        parts.filter(|(from, to)| from < to)
    }
}

#[cfg(test)]
#[test]
fn columns_count_the_agreed_unit_and_every_line_end() {
    let text = "é😀a\r\nb\rc→\n";
    for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Char, 2)] {
        let positions = Positions::new(text, Encoding(unit), false);
        assert_eq!(positions.position(6), Position::new(0, column));
        assert_eq!(positions.position(11), Position::new(2, 0));
        for (offset, _) in text.char_indices().filter(|&(offset, _)| offset != 8) {
            assert_eq!(positions.offset(positions.position(offset)), offset);
        }
    }
    let positions = Positions::new(text, Encoding::default(), true);
    let offset = |line, column| positions.offset(Position::new(line, column));
    assert_eq!([offset(0, 0), offset(0, 3), offset(0, 99), offset(9, 0)], [0, 2, 7, text.len()]);
    assert_eq!(Vec::from_iter(positions.by_line(6, 12)), [(6, 7), (9, 10), (11, 12)]);
}

//! Lines and columns.

/// An offset with its line and column. Moving one forward reads only the text in between, so a
/// whole file of errors is located in one pass.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LineCounter {
    offset: usize,
    lines_before: usize,
    characters_before: usize,
}

impl LineCounter {
    pub(crate) fn move_to(&mut self, source: &str, offset: usize) {
        if offset < self.offset {
            *self = Self::default();
        }
        if self.offset == 0 && source.starts_with('\u{feff}') {
            self.offset = '\u{feff}'.len_utf8();
        }
        let bytes = source.as_bytes();
        for index in self.offset..offset.min(bytes.len()) {
            let byte = bytes[index];
            if byte == b'\n' || (byte == b'\r' && bytes.get(index + 1) != Some(&b'\n')) {
                self.lines_before += 1;
                self.characters_before = 0;
            } else if source.is_char_boundary(index) {
                self.characters_before += 1;
            }
        }
        self.offset = self.offset.max(offset);
    }

    pub(crate) fn line_and_column(&self) -> (usize, usize) {
        (self.lines_before + 1, self.characters_before + 1)
    }
}

//! Text in columns.

use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;

/// Rows of cells. A cell may have several lines.
#[derive(Default)]
pub struct Grid {
    lines: Vec<Vec<String>>,
    widths: Vec<usize>,
}

impl Grid {
    pub fn push<C: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = C>) {
        let first = self.lines.len();
        self.lines.push(Vec::new());
        for (column, cell) in cells.into_iter().enumerate() {
            self.widths.resize(self.widths.len().max(column + 1), 0);
            for (index, text) in (first..).zip(cell.as_ref().lines()) {
                self.lines.resize(self.lines.len().max(index + 1), Vec::new());
                self.lines[index].resize(column, String::new());
                self.lines[index].push(text.to_owned());
                self.widths[column] = self.widths[column].max(text.width());
            }
        }
    }

    pub fn width(&self) -> usize {
        self.widths.iter().map(|width| width + GAP).sum::<usize>().saturating_sub(GAP)
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.lines.iter().map(|cells| {
            let padded = cells
                .iter()
                .zip(&self.widths)
                .map(|(text, width)| format!("{text}{}", " ".repeat(width + GAP - text.width())));
            padded.collect::<String>().trim_end().to_owned()
        })
    }
}

/// `words` with spaces between them, on lines of about `width` columns.
pub fn wrapped(words: &[&str], width: usize) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for word in words {
        if column > 0 {
            let is_full = column + word.width() > width;
            text.push(if is_full { '\n' } else { ' ' });
            column = if is_full { 0 } else { column };
        }
        text += word;
        column += word.width() + 1;
    }
    text
}

//! An error with its source line and a caret.

use alloc::format;
use alloc::string::{String, ToString};

use unicode_width::UnicodeWidthStr;

use super::{LineCounter, ParseError};

/// How many characters of a long line are shown on each side of the caret.
const CONTEXT: usize = 60;

impl ParseError {
    /// The error with its line of `source` and a caret under the offending token.
    ///
    /// ```text
    /// error: expected NUMBER or "(", found "*"
    ///  --> 1:5
    ///   |
    /// 1 | 1 + * 2
    ///   |     ^
    /// ```
    #[must_use]
    pub fn render(&self, source: &str) -> String {
        self.render_at("", source)
    }

    /// Like [`render`](Self::render), with the name of the file before line and column.
    #[must_use]
    pub fn render_in(&self, file: &str, source: &str) -> String {
        self.render_at(&format!("{file}:"), source)
    }

    fn render_at(&self, file: &str, source: &str) -> String {
        let (line, column) = (self.line(), self.column());
        let gutter = " ".repeat(line.to_string().len());
        let mut text = format!("error: {}\n{gutter}--> {file}{line}:{column}\n", self.message());
        // With some other source there is no line to show.
        if let Some((before, from_token)) = source.split_at_checked(self.span().start()) {
            text += &format!("{gutter} |\n");
            if from_token.is_empty()
                && let Some((last, shown)) = last_written_line(source).filter(|it| it.0 < line)
            {
                // The input ends on a blank line, which alone would tell the reader nothing.
                text += &format!("{last:>0$} | {shown}\n", gutter.len());
            }
            let before = visible(&line_end(before));
            let rest = up_to_line_end(&mut from_token.chars());
            let token = rest.get(..self.span().len()).unwrap_or(&rest);
            let shown = format!("{before}{}", visible(&rest));
            let indent = " ".repeat(before.width());
            let carets = "^".repeat(visible(token).width().max(1));
            text += format!("{line} | {shown}").trim_end();
            text += &format!("\n{gutter} | {indent}{carets}\n");
        }
        if let Some(opener) = self.opener()
            && let Some(bracket) = source.get(opener.range())
        {
            let (line, column) = opener.line_and_column(source);
            text += &format!("{gutter} = note: the {bracket:?} at {line}:{column} is not closed\n");
        }
        text
    }
}

/// The number and the end of the last line that is not blank.
fn last_written_line(source: &str) -> Option<(usize, String)> {
    let (written, mut lines) = (source.trim_end(), LineCounter::default());
    lines.move_to(source, written.len());
    let shown = visible(&line_end(written));
    (!shown.is_empty()).then(|| (lines.line_and_column().0, shown))
}

/// The end of the last line of `text`.
fn line_end(text: &str) -> String {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    up_to_line_end(&mut text.chars().rev()).chars().rev().collect()
}

/// The `characters` before the first line end, or their first few and an ellipsis.
fn up_to_line_end(characters: &mut dyn Iterator<Item = char>) -> String {
    let line = characters.take_while(|character| !matches!(character, '\n' | '\r'));
    let shown = |(index, character)| if index < CONTEXT { character } else { '…' };
    line.take(CONTEXT + 1).enumerate().map(shown).collect()
}

/// Tabs become spaces so that the caret lines up, and input cannot steer the terminal.
fn visible(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace('\t', "    ").replace(steers, "\u{fffd}")
}

//! An error with its source line and a caret.

use alloc::format;
use alloc::string::{String, ToString};

use unicode_width::UnicodeWidthStr;

use super::{LineCounter, Note, ParseError};

/// How many characters of a long line are shown on each side of the caret.
const CONTEXT: usize = 60;

impl ParseError {
    /// The error with its line of `source` and a caret under its [`place`](Self::place). Its notes
    /// and its first repair follow.
    ///
    /// ```text
    /// error: expected a number or "(", found "*"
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
        if let Some((before, from_token)) = source.split_at_checked(self.place().start()) {
            text += &format!("{gutter} |\n");
            if (from_token.is_empty() || from_token.starts_with(['\n', '\r']))
                && let Some((last, shown)) = last_written_line(before, line)
            {
                // A blank line alone would tell the reader nothing.
                text += &format!("{last:>0$} | {shown}\n", gutter.len());
            }
            let before = visible(&line_end(before));
            let rest = up_to_line_end(&mut from_token.chars());
            let token = rest.get(..self.place().len()).unwrap_or(&rest);
            let shown = format!("{before}{}", visible(&rest));
            let indent = " ".repeat(before.width());
            let carets = "^".repeat(visible(token).width().max(1));
            text += format!("{line} | {shown}").trim_end();
            text += &format!("\n{gutter} | {indent}{carets}\n");
        }
        // The message may have named what is not closed.
        let is_named = |note: &&Note| {
            note.message()
                .strip_suffix(" is not closed")
                .is_some_and(|it| self.message().ends_with(it))
        };
        for note in self.notes().iter().filter(|note| !is_named(note)) {
            text += &format!("{gutter} = note: {}\n", note.message());
        }
        if let Some(repair) = self.repairs().first().filter(|_| !self.0.hides_help) {
            text += &format!("{gutter} = help: {repair}\n");
        }
        text
    }
}

/// The number and the end of the last line of `text` that is not blank, if its last `line` is.
fn last_written_line(text: &str, line: usize) -> Option<(usize, String)> {
    let written = text.trim_end();
    let blank = &text[written.len()..];
    let (lines, _) = LineCounter::default().line_and_column(blank, blank.len());
    let shown = visible(&line_end(written));
    (lines > 1 && !shown.is_empty()).then(|| ((line + 1).saturating_sub(lines), shown))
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

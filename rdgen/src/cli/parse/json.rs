//! The verdict on one input, as a line of JSON.

use std::io::{self, Write};

use rdgen_runtime::{Edit, Note, ParseError, Repair, Span};
use serde_json::{Value, json};

use super::decide::{Remark, Verdict};
use crate::cli::inputs::Input;
use crate::report::trees::Printer;

pub fn write_json(
    input: Input<'_>,
    verdict: &Verdict,
    trees: &[Printer<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let word = match verdict.remark {
        Some(Remark::Ambiguous) => "ambiguous",
        Some(Remark::OutOfBudget) => "undecided",
        Some(Remark::Derivable) => "derivable",
        None if verdict.is_accepted() => "accepted",
        None => "rejected",
    };
    let (name, line) = (json!(input.name), json!(input.line));
    let mut lines = Lines::new(input.text);
    let errors: Value = verdict.errors.iter().map(|error| error_json(error, &mut lines)).collect();
    write!(
        out,
        r#"{{"input":{name},"line":{line},"verdict":"{word}","errors":{errors},"trees":["#
    )?;
    for (index, tree) in trees.iter().enumerate() {
        write!(out, "{}", if index > 0 { "," } else { "" })?;
        tree.write_json(out)?;
    }
    write!(out, "]")?;
    if !trees.is_empty() && !verdict.errors.is_empty() {
        let range = |span: &Span| json!({ "start": span.start(), "end": span.end() });
        write!(out, r#","skipped":{}"#, verdict.skipped.iter().map(range).collect::<Value>())?;
    }
    writeln!(out, "}}")
}

/// `line` and `column` are those of `start`, wherever the message is placed.
fn error_json(error: &ParseError, lines: &mut Lines<'_>) -> Value {
    let (span, place) = (error.span(), error.place());
    let (line, column) = lines.move_to(span.start());
    let with_text = |span: Span, key: &str, text: &str| json!({ "start": span.start(), "end": span.end(), key: text });
    let note = |note: &Note| with_text(note.span(), "message", note.message());
    let edit = |edit: &Edit| with_text(edit.span(), "replacement", edit.text());
    let repair = |repair: &Repair| {
        let edits: Value = repair.edits().iter().map(edit).collect();
        json!({ "message": repair.to_string(), "edits": edits })
    };
    json!({
        "message": error.message(),
        "line": line,
        "column": column,
        "start": span.start(),
        "end": span.end(),
        "expected": error.expected(),
        "found": error.found(),
        "place": {
            "line": error.line(),
            "column": error.column(),
            "start": place.start(),
            "end": place.end(),
        },
        "notes": error.notes().iter().map(note).collect::<Value>(),
        "repairs": error.repairs().iter().map(repair).collect::<Value>(),
    })
}

/// Gives the lines and columns of ascending offsets in one pass.
struct Lines<'s> {
    source: &'s str,
    offset: usize,
    position: (usize, usize),
}

impl<'s> Lines<'s> {
    fn new(source: &'s str) -> Self {
        Self { source, offset: 0, position: (1, 1) }
    }

    fn move_to(&mut self, offset: usize) -> (usize, usize) {
        if offset < self.offset {
            *self = Self::new(self.source);
        }
        let ((line, column), rest) = (self.position, &self.source[self.offset..]);
        self.position = match Span::empty(offset - self.offset).line_and_column(rest) {
            (1, columns) => (line, column + columns - 1),
            (lines, column) => (line + lines - 1, column),
        };
        self.offset = offset;
        self.position
    }
}

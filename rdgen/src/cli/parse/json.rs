//! The verdict on one input, as a line of JSON.

use std::cell::LazyCell;
use std::io::{self, Write};
use std::ops::Range;

use rdgen_runtime::stream::StreamError;
use rdgen_runtime::stream::interpreted::Window;
use rdgen_runtime::text::{LineIndex, Position, Unit};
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
    let lines = LazyCell::new(|| Lines::new(input.text));
    let located = |error: &ParseError| {
        let range = |span: Span| span.start() as u64..span.end() as u64;
        error_json(error, lines.at(error.span().start()), &range)
    };
    let errors: Value = verdict.errors.iter().map(located).collect();
    write_head(input, word, &errors, out)?;
    for (index, tree) in trees.iter().enumerate() {
        write!(out, "{}", if index > 0 { "," } else { "" })?;
        tree.write_json((Window::default(), 0), out)?;
    }
    write!(out, "]")?;
    if !trees.is_empty() && !verdict.errors.is_empty() {
        let range = |span: &Span| json!({ "start": span.start(), "end": span.end() });
        write!(out, r#","skipped":{}"#, verdict.skipped.iter().map(range).collect::<Value>())?;
    }
    writeln!(out, "}}")
}

/// An item of a stream has the line of an accepted input.
pub fn write_item(
    input: Input<'_>,
    tree: &Printer<'_>,
    place: (Window, usize),
    out: &mut impl Write,
) -> io::Result<()> {
    write_head(input, "accepted", &json!([]), out)?;
    tree.write_json(place, out)?;
    writeln!(out, "]}}")
}

/// A syntax error in a stream has that of a rejected one.
pub fn write_stream_error(
    input: Input<'_>,
    error: &StreamError,
    out: &mut impl Write,
) -> io::Result<()> {
    let located = |syntax: &ParseError| {
        error_json(syntax, error.line_and_column_of(syntax.span()), &|span| error.range_of(span))
    };
    write_head(input, "rejected", &error.syntax().into_iter().map(located).collect(), out)?;
    writeln!(out, "]}}")
}

/// All before the first tree.
fn write_head(
    input: Input<'_>,
    word: &str,
    errors: &Value,
    out: &mut impl Write,
) -> io::Result<()> {
    let (name, line) = (json!(input.name), json!(input.line));
    write!(out, r#"{{"input":{name},"line":{line},"verdict":"{word}","errors":{errors},"trees":["#)
}

/// `line` and `column` are those of `start`, wherever the message is placed.
fn error_json(
    error: &ParseError,
    (line, column): (usize, usize),
    range_of: &dyn Fn(Span) -> Range<u64>,
) -> Value {
    let (span, place) = (range_of(error.span()), range_of(error.place()));
    let with_text = |span: Span, key: &str, text: &str| {
        let Range { start, end } = range_of(span);
        json!({ "start": start, "end": end, key: text })
    };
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
        "start": span.start,
        "end": span.end,
        "expected": error.expected(),
        "found": error.found(),
        "place": {
            "line": error.line(),
            "column": error.column(),
            "start": place.start,
            "end": place.end,
        },
        "notes": error.notes().iter().map(note).collect::<Value>(),
        "repairs": error.repairs().iter().map(repair).collect::<Value>(),
    })
}

/// Gives lines and columns as errors count them: from 1, and without a byte-order mark.
struct Lines {
    index: LineIndex,
    has_mark: bool,
}

impl Lines {
    fn new(source: &str) -> Self {
        Self { index: LineIndex::new(source), has_mark: source.starts_with('\u{feff}') }
    }

    fn at(&self, offset: usize) -> (usize, usize) {
        let Position { line, column } = self.index.position(offset, Unit::Char);
        (line + 1, column.saturating_sub(usize::from(self.has_mark && line == 0)) + 1)
    }
}

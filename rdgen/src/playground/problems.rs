//! Diagnostics for the editor.

use rdgen_runtime::{ParseError, Repair, Span};
use serde_json::{Value, json};

use crate::diagnostic::{Diagnostic, Findings, Severity, Suggestion};
use crate::report::page::Units;
use crate::source::Location;

/// More would only slow the page down.
pub const MAX_SHOWN: usize = 100;

/// The gravest first.
pub fn to_json(findings: &Findings, units: &Units) -> Vec<Value> {
    let place = |at: Location, text: &str| {
        // What a notation supplies, such as the core rules of ABNF, is not in the editor.
        let [from, to] = if at.file.index() == 0 { units.range(at.start..at.end) } else { [0, 0] };
        json!({ "from": from, "to": to, "text": text })
    };
    let fix = |suggestion: &Suggestion| {
        let edits = suggestion.edits.iter().map(|edit| edit.resolve(&findings.sources));
        let edits: Value = edits.map(|(at, text)| place(at, &text)).collect();
        json!({ "message": suggestion.message, "edits": edits })
    };
    let problem = |diagnostic: &Diagnostic| {
        json!({
            "severity": match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "note",
            },
            "message": diagnostic.message,
            "labels": diagnostic.labels.iter().map(|(at, text)| place(*at, text)).collect::<Value>(),
            "notes": diagnostic.notes,
            "help": diagnostic.help,
            "fixes": diagnostic.suggestions.iter().map(fix).collect::<Value>(),
        })
    };
    findings.in_order().into_iter().take(MAX_SHOWN).map(problem).collect()
}

/// An error in the input, in the same form.
pub fn of_input(error: &ParseError, units: &Units) -> Value {
    let place = |span: Span, text: &str| {
        let [from, to] = units.range(span.range());
        json!({ "from": from, "to": to, "text": text })
    };
    let fix = |repair: &Repair| {
        let edits: Value = repair.edits().iter().map(|it| place(it.span(), it.text())).collect();
        json!({ "message": repair.to_string(), "edits": edits })
    };
    let notes = error.notes().iter().map(|note| place(note.span(), note.message()));
    json!({
        "severity": "error",
        "message": error.message(),
        "labels": std::iter::once(place(error.place(), "")).chain(notes).collect::<Value>(),
        "notes": [],
        "help": [],
        "fixes": error.repairs().iter().map(fix).collect::<Value>(),
    })
}

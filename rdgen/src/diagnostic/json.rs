//! Diagnostics as JSON, for editors. docs/commands.md promises these fields.

use rdgen_runtime::text::{LineIndex, Unit};
use serde_json::{Map, Value, json};

use super::render::range_in;
use super::{Findings, Severity, Suggestion};
use crate::source::Location;

impl Findings {
    /// `{"diagnostics": [...]}`, with all of them.
    pub fn to_json(&self) -> Value {
        let lines = Vec::from_iter(self.sources.files.iter().map(|it| LineIndex::new(&it.text)));
        let diagnostics = self.in_order().into_iter().map(|diagnostic| {
            let severity = match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note => "note",
            };
            let labels = diagnostic.labels.iter().map(|(at, label)| {
                let mut fields = self.locate(Some(*at), &lines);
                fields.insert("message".into(), json!(label));
                fields
            });
            let mut fields = self.locate(diagnostic.labels.first().map(|(at, _)| *at), &lines);
            fields.insert("severity".into(), json!(severity));
            fields.insert("message".into(), json!(diagnostic.message));
            fields.insert("labels".into(), labels.collect());
            fields.insert("notes".into(), json!(diagnostic.notes));
            fields.insert("help".into(), json!(Vec::from_iter(diagnostic.all_help())));
            let suggestions = diagnostic.suggestions.iter().map(|it| self.suggestion(it, &lines));
            fields.insert("suggestions".into(), suggestions.collect());
            fields
        });
        json!({ "diagnostics": diagnostics.collect::<Value>() })
    }

    fn suggestion(&self, suggestion: &Suggestion, lines: &[LineIndex]) -> Value {
        let edits = suggestion.edits.iter().map(|edit| {
            let (at, replacement) = edit.resolve(&self.sources);
            let mut fields = self.locate(Some(at), lines);
            fields.insert("replacement".into(), json!(replacement));
            fields
        });
        json!({ "message": suggestion.message, "edits": edits.collect::<Value>() })
    }

    /// The fields that say where something is. They are null if it is nowhere.
    fn locate(&self, at: Option<Location>, lines: &[LineIndex]) -> Map<String, Value> {
        let file = at.map(|at| self.sources.files[at.file].path.to_string_lossy());
        let numbers = at.map_or([None; 6], |at| {
            let range = range_in(&self.sources.files[at.file].text, at);
            let [(line, column), (end_line, end_column)] = [range.start, range.end]
                .map(|offset| lines[at.file.index()].position(offset, Unit::Char))
                .map(|position| (position.line + 1, position.column + 1));
            [line, column, end_line, end_column, range.start, range.end].map(Some)
        });
        let names = ["line", "column", "end_line", "end_column", "start", "end"];
        let fields = names.into_iter().zip(numbers.map(Value::from)).chain([("file", json!(file))]);
        fields.map(|(name, value)| (name.to_owned(), value)).collect()
    }
}

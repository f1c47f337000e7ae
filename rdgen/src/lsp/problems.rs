//! Diagnostics and their quick fixes, from the JSON of `rdgen check`.

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity};
use serde::Deserialize;
use serde_json::Value;

use super::capabilities::Capabilities;
use super::snapshot::{Changes, Snapshot};
use super::uri;
use crate::source::{FileId, Location};

/// Editors grow slow with more. The gravest come first.
const MAX_PROBLEMS: usize = 500;
const ROOT: FileId = FileId::new(0);

#[derive(Deserialize)]
struct JsonDiagnostic {
    severity: String,
    message: String,
    labels: Vec<JsonSpan>,
    notes: Vec<String>,
    help: Vec<String>,
    suggestions: Vec<Suggestion>,
}

#[derive(Deserialize)]
struct Suggestion {
    message: String,
    edits: Vec<JsonSpan>,
}

#[derive(Deserialize)]
struct JsonSpan {
    file: String,
    start: usize,
    end: usize,
    #[serde(alias = "message", alias = "replacement")]
    text: String,
}

pub struct Problem {
    pub file: FileId,
    pub diagnostic: Diagnostic,
    /// Each with its title.
    pub fixes: Vec<(String, Changes)>,
}

pub fn from_json(snapshot: &Snapshot, json: &Value, shows_notes: bool) -> Vec<Problem> {
    let all = json["diagnostics"].as_array().into_iter().flatten();
    let json = all.filter_map(|one| JsonDiagnostic::deserialize(one).ok());
    let json = json.filter(|json| json.message != crate::notation::LEX_ALONE);
    let shown = json.filter(|json| shows_notes || json.severity != "note").take(MAX_PROBLEMS);
    let mut problems: Vec<Problem> = shown.map(|json| Problem::new(snapshot, json)).collect();
    problems.extend(in_closed_files(snapshot, &problems));
    problems
}

impl JsonSpan {
    fn location(&self, snapshot: &Snapshot) -> Location {
        let mut sources = snapshot.findings.sources.files.iter();
        let file = sources.position(|source| source.path.to_string_lossy() == self.file);
        Location { file: file.map_or(ROOT, FileId::new), start: self.start, end: self.end }
    }
}

impl Problem {
    fn new(snapshot: &Snapshot, json: JsonDiagnostic) -> Self {
        let top = Location { file: ROOT, start: 0, end: 0 };
        let at = json.labels.first().map_or(top, |label| label.location(snapshot));
        let label = json.labels.first().map(|label| label.text.clone()).filter(|it| !it.is_empty());
        let notes = json.notes.iter().map(|note| format!("note: {note}"));
        let help = json.help.iter().map(|help| format!("help: {help}"));
        let lines =
            Vec::from_iter([json.message].into_iter().chain(label).chain(notes).chain(help));
        let severity = match json.severity.as_str() {
            "error" => DiagnosticSeverity::ERROR,
            "warning" => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::HINT,
        };
        let related = json.labels.iter().skip(1).map(|label| DiagnosticRelatedInformation {
            location: snapshot.location(label.location(snapshot)),
            message: if label.text.is_empty() { "and here".into() } else { label.text.clone() },
        });
        let fix = |suggestion: Suggestion| {
            let title = suggestion.message.split_whitespace().collect::<Vec<_>>().join(" ");
            let mut changes = Changes::new();
            for edit in suggestion.edits {
                snapshot.add_edit(&mut changes, edit.location(snapshot), &edit.text);
            }
            (title, changes)
        };
        let mut problem = Self::plain(snapshot, at, severity, lines.join("\n"), related.collect());
        problem.fixes = json.suggestions.into_iter().map(fix).collect();
        problem
    }

    fn plain(
        snapshot: &Snapshot,
        at: Location,
        severity: DiagnosticSeverity,
        message: String,
        related: Vec<DiagnosticRelatedInformation>,
    ) -> Self {
        let (range, source) = (snapshot.range(at), Some("rdgen".into()));
        let related = Some(related).filter(|related| !related.is_empty());
        let diagnostic =
            Diagnostic::new(range, Some(severity), None, source, message, related, None);
        Self { file: at.file, diagnostic, fixes: Vec::new() }
    }

    pub fn unfinished(snapshot: &Snapshot, why: &str) -> Self {
        let top = Location { file: ROOT, start: 0, end: 0 };
        let message = format!("this grammar was not checked for conflicts: {why}");
        Self::plain(snapshot, top, DiagnosticSeverity::WARNING, message, Vec::new())
    }

    pub fn is_error(&self) -> bool {
        self.diagnostic.severity == Some(DiagnosticSeverity::ERROR)
    }

    /// If the client shows no related information, that becomes a part of the message.
    pub fn shown_to(&self, client: &Capabilities) -> Diagnostic {
        let mut shown = self.diagnostic.clone();
        let unseen = shown.related_information.take_if(|_| !client.related_information);
        for DiagnosticRelatedInformation { location, message } in unseen.into_iter().flatten() {
            let (path, line) = (uri::to_path(&location.uri), location.range.start.line + 1);
            let name = path.file_name().unwrap_or_default().display();
            shown.message += &format!("\n{name}:{line}: {message}");
        }
        shown
    }
}

/// The first error of each closed file, again where an open one includes it.
fn in_closed_files(snapshot: &Snapshot, problems: &[Problem]) -> Vec<Problem> {
    let includes = &snapshot.reading.project.includes;
    let includer = |file| includes.iter().filter(|&(_, &it)| it == file).map(|(&at, _)| at).min();
    let closed =
        (0..snapshot.files.len()).map(FileId::new).filter(|&it| !snapshot.files[it].is_open);
    let again = |file: FileId| {
        let first = problems.iter().find(|problem| problem.file == file && problem.is_error())?;
        let mut outwards = std::iter::successors(includer(file), |at| includer(at.file));
        let at = outwards.find(|at| snapshot.files[at.file].is_open)?;
        let Diagnostic { range, message, .. } = &first.diagnostic;
        let location = lsp_types::Location::new(snapshot.files[file].uri.clone(), *range);
        let related = DiagnosticRelatedInformation { location, message: "here".into() };
        let name = snapshot.path(file).file_name()?.to_string_lossy();
        let message = format!("{name}:{}: {message}", range.start.line + 1);
        let problem =
            Problem::plain(snapshot, at, DiagnosticSeverity::ERROR, message, vec![related]);
        Some(Problem { fixes: first.fixes.clone(), ..problem })
    };
    closed.filter_map(again).collect()
}

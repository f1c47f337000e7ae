//! Diagnostics in rustc's style.

use std::ops::{Range, RangeBounds};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, Findings, Severity};
use crate::json::steers_terminal;
use crate::source::{FileId, Location, SourceFile};

const MAX_SHOWN: usize = 50;
const MAX_LABELS: usize = 20;
/// In characters, for one line of a message, which may quote a name of any length.
const MAX_LINE: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Colors {
    Off,
    #[cfg(feature = "cli")]
    On,
}

impl Findings {
    /// One text for each diagnostic of these `severities`, without a final line break.
    pub fn render(&self, severities: impl RangeBounds<Severity>, colors: Colors) -> Vec<String> {
        let mut chosen = self.in_order();
        chosen.retain(|diagnostic| severities.contains(&diagnostic.severity));
        let hidden = chosen.len().saturating_sub(MAX_SHOWN);
        let rest = (hidden > 0).then(|| Diagnostic::note(format!("{hidden} more not shown")));
        self.render_all(chosen.into_iter().take(MAX_SHOWN).chain(&rest), colors)
    }

    pub fn render_all<'d>(
        &self,
        shown: impl Iterator<Item = &'d Diagnostic>,
        colors: Colors,
    ) -> Vec<String> {
        let renderer = if colors == Colors::Off { Renderer::plain() } else { Renderer::styled() };
        let files: Vec<ShownFile> = self.sources.files.iter().map(ShownFile::new).collect();
        shown.map(|diagnostic| renderer.render(&[group(diagnostic, &files)])).collect()
    }
}

/// One line of text that cannot steer a terminal.
pub fn visible(text: &str) -> String {
    let mut characters = text.chars().map(|it| if steers_terminal(it) { '\u{fffd}' } else { it });
    let mut line: String = characters.by_ref().take(MAX_LINE).collect();
    line.extend(characters.next().map(|_| '…'));
    line
}

fn visible_lines(text: &str) -> String {
    text.lines().map(visible).collect::<Vec<_>>().join("\n")
}

fn group<'f>(diagnostic: &Diagnostic, files: &'f [ShownFile]) -> Group<'f> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let labels = &diagnostic.labels[..diagnostic.labels.len().min(MAX_LABELS)];
    let mut labelled_files: Vec<FileId> = Vec::new();
    for (at, _) in labels {
        if !labelled_files.contains(&at.file) {
            labelled_files.push(at.file);
        }
    }
    let snippets = labelled_files.into_iter().filter_map(|id| {
        let file = files.get(id.index())?;
        let own = labels.iter().enumerate().filter(|(_, (at, _))| at.file == id);
        let annotations = own.map(|(index, (at, label))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(range_in(&file.text, *at)).label((!label.is_empty()).then(|| visible(label)))
        });
        Some(Snippet::source(&file.text).path(&file.path).annotations(annotations))
    });
    Group::with_title(level.primary_title(visible_lines(&diagnostic.message)))
        .elements(snippets)
        .elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(visible_lines(note))))
        .elements(diagnostic.all_help().map(|help| Level::HELP.message(visible_lines(help))))
}

/// `at`, moved inside `text` and onto character boundaries.
pub(super) fn range_in(text: &str, at: Location) -> Range<usize> {
    let boundary = |offset: usize| {
        (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
    };
    boundary(at.start)..boundary(at.end.max(at.start))
}

/// Whether the character at `offset` ends a line, as LF and a CR on its own do.
fn ends_line(text: &str, offset: usize) -> bool {
    matches!(text.as_bytes()[offset..], [b'\n', ..] | [b'\r'] | [b'\r', ..=9 | 11.., ..])
}

/// A file without what the renderer would pass on raw. Every offset stays as it was.
struct ShownFile {
    path: String,
    text: String,
}

impl ShownFile {
    fn new(file: &SourceFile) -> Self {
        let characters = file.text.char_indices().map(|(offset, character)| match character {
            _ if ends_line(&file.text, offset) => '\n',
            '\u{80}'..='\u{9f}' => '¿',
            _ => character,
        });
        Self { path: visible(&file.path.to_string_lossy()), text: characters.collect() }
    }
}

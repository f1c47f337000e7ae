//! The grammar in the editor: read at once, and analysed when that is asked for.

use std::io;
use std::path::Path;

use serde_json::{Value, json};

use super::problems;
use super::views::{FILE_NAME, Views};
use crate::advice::{self, Shown};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Findings};
use crate::grammar::Grammar;
use crate::interpret::assumptions::Assumptions;
use crate::notation::syntax::{Piece, PieceKind};
use crate::notation::{self, Files, Options, Reading};
use crate::report::page::Units;

pub struct Subject {
    text: String,
    options: Options,
    pieces: Vec<Piece>,
    findings: Findings,
    /// What came of reading, until it is analysed.
    unreviewed: Option<Option<Grammar>>,
    analysis: Option<Analysis>,
    /// The same without the tests of hooks, if it has any.
    assumed: Option<Analysis>,
}

struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::Error::other("the playground has only one file, so paste its rules here"))
    }
}

impl Subject {
    pub fn read(text: &str, options: Options) -> Self {
        let mut findings = Findings::default();
        let Findings { sources, diagnostics } = &mut findings;
        let (path, bytes) = (Path::new(FILE_NAME), text.as_bytes());
        let Reading { mut project, grammar, .. } =
            notation::read_from(&NoFiles, path, bytes, &options, sources, diagnostics);
        let pieces =
            project.trees.remove(&project.root).map(|tree| tree.pieces).unwrap_or_default();
        let (text, unreviewed) = (text.to_owned(), Some(grammar));
        Self { text, options, pieces, findings, unreviewed, analysis: None, assumed: None }
    }

    pub fn is(&self, text: &str, options: &Options) -> bool {
        self.text == text && self.options == *options
    }

    pub fn analyze(&mut self) {
        if let Some(grammar) = self.unreviewed.take() {
            self.analysis =
                advice::review(grammar, &self.options, Shown::Warnings, &mut self.findings);
            let Some(analysis @ Analysis { grammar, .. }) = &self.analysis else { return };
            let (hooks, diagnostics) =
                (Assumptions::new(grammar, Vec::new()), &mut self.findings.diagnostics);
            self.assumed = hooks.applied_to(analysis, diagnostics);
            let note =
                |note: String| Diagnostic::note(note).with_label(grammar.semantics.hooks[0].at, "");
            diagnostics.extend(hooks.note(grammar).map(note));
        }
    }

    pub fn views<'v>(&'v self, start: &str, input: &'v str) -> Option<Views<'v>> {
        let written = self.analysis.as_ref()?;
        Some(Views::new(
            [written, self.assumed.as_ref().unwrap_or(written)],
            &self.findings,
            start,
            input,
        ))
    }

    /// They have no fixes until the review has tried those.
    pub fn problems(&self) -> Value {
        let mut problems = problems::to_json(&self.findings, &self.units());
        if self.unreviewed.is_some() {
            problems.iter_mut().for_each(|problem| problem["fixes"] = json!([]));
        }
        problems.into()
    }

    /// `[from, to, style]` for each piece that has a style.
    pub fn pieces(&self) -> Value {
        let units = self.units();
        let styled = self.pieces.iter().filter_map(|piece| {
            let style = match piece.kind {
                PieceKind::Comment | PieceKind::Ignored | PieceKind::Prose => "comment",
                PieceKind::Word | PieceKind::Mark => "mark",
                PieceKind::Literal => "string",
                PieceKind::Pattern => "type",
                PieceKind::Directive => "keyword",
                _ => return None,
            };
            let [from, to] = units.range(piece.at.start..piece.at.end);
            Some(json!([from, to, style]))
        });
        styled.collect()
    }

    /// Places are in the text without its byte order mark, and the editor's has it.
    fn units(&self) -> Units {
        let mark = self.text.strip_prefix('\u{feff}');
        Units::after(usize::from(mark.is_some()), mark.unwrap_or(&self.text))
    }
}

//! Gives a grammar its diagnostics, and keeps only the suggestions that have been seen to work.

mod bottom_up;
mod edited;
mod lookaheads;
mod mistakes;
mod other_notation;
mod scans;
mod verify;

use std::path::Path;

use crate::analysis::Analysis;
use crate::conflicts::{self, Examples, Finding};
use crate::diagnostic::{Findings, Severity};
use crate::grammar::Grammar;
use crate::notation::{self, Options};
use verify::Verifier;
pub use verify::examine;

/// What the user will be shown besides errors. Nothing else is searched for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Shown {
    /// The number of warnings.
    Count,
    #[default]
    Warnings,
    Notes,
}

/// Reads, analyses and reviews a grammar. Gives `None` after an error.
pub fn analyze(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    shown: Shown,
    findings: &mut Findings,
) -> Option<Analysis> {
    let Findings { sources, diagnostics } = findings;
    review(notation::read(path, bytes, options, sources, diagnostics), options, shown, findings)
}

/// The same for a grammar that has been read into `findings`, with or without success.
pub fn review(
    grammar: Option<Grammar>,
    options: &Options,
    shown: Shown,
    findings: &mut Findings,
) -> Option<Analysis> {
    let Findings { sources, diagnostics } = findings;
    if grammar.is_none() {
        other_notation::suggest(sources, options, diagnostics);
    }
    let analysis =
        grammar.and_then(|grammar| examine(grammar, diagnostics)?.with_shape(diagnostics));
    diagnostics.extend(analysis.iter().flat_map(mistakes::warnings));
    diagnostics.extend(analysis.iter().flat_map(lookaheads::warnings));
    diagnostics.extend(analysis.iter().flat_map(scans::warnings));
    let examples = analysis.as_ref().map(Examples::new);
    let mildest = if shown == Shown::Notes { Severity::Note } else { Severity::Warning };
    let mut all = Vec::from_iter(diagnostics.drain(..).map(Finding::from));
    all.extend(examples.iter().flat_map(|examples| conflicts::explain(examples, mildest)));
    let noted = examples.iter().filter(|_| shown == Shown::Notes);
    all.extend(noted.flat_map(conflicts::losses));
    Verifier::new(sources, options, examples.as_ref(), &all, shown).keep_verified(&mut all);
    diagnostics.extend(all.into_iter().map(|finding| finding.diagnostic));
    drop(examples);
    analysis
}

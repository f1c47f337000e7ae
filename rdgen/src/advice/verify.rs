//! Verifies each suggestion on a copy of the grammar. It is kept only if it removes its message,
//! adds no other, and either keeps the language or can show a sentence that it loses.

use std::collections::HashMap;

use super::Shown;
use super::edited::Edited;
use crate::analysis::Analysis;
use crate::conflicts::{self, Examples, Finding, quoted};
use crate::diagnostic::{Diagnostic, Severity, Suggestion, has_errors};
use crate::grammar::{Grammar, RuleId};
use crate::interpret::Interpreter;
use crate::notation::Options;
use crate::plan::conflict::Cause;
use crate::source::Sources;

/// The budgets for all suggestions, in the unit of [`Analysis::work`]: one that a build can wait
/// for, and one for `rdgen check` or a grammar with errors.
const BUILD_BUDGET: usize = 2_000_000;
const FULL_BUDGET: usize = 40_000_000;
/// What it takes to read one byte, and to make one step of a search for examples.
const BYTE: usize = 30;
const SEARCH_STEP: usize = 50;

pub struct Verifier<'t, 'a> {
    sources: &'t Sources,
    options: &'t Options,
    /// None if the grammar has errors.
    examples: Option<&'t Examples<'a>>,
    shown: Shown,
    /// How often each warning is given.
    warnings: HashMap<String, usize>,
    /// How many more suggestions the budget allows to be verified.
    left: usize,
}

struct Verified {
    /// Its message includes what the verification found.
    suggestion: Suggestion,
    loses: bool,
}

impl<'t, 'a> Verifier<'t, 'a> {
    pub fn new(
        sources: &'t Sources,
        options: &'t Options,
        examples: Option<&'t Examples<'a>>,
        findings: &[Finding<'_>],
        shown: Shown,
    ) -> Self {
        let bytes: usize = sources.files.iter().map(|file| file.text.len()).sum();
        let work = examples.map_or(0, |it| it.analysis.work() + SEARCH_STEP * it.steps());
        let work = 1 + work + BYTE * bytes;
        let left = match (examples, shown) {
            (None, _) | (_, Shown::Notes) => 1 + FULL_BUDGET / work,
            (_, Shown::Warnings) => BUILD_BUDGET / work,
            (_, Shown::Count) => 0,
        };
        let warnings = count_warnings(findings.iter().map(|finding| &finding.diagnostic));
        Self { sources, options, examples, shown, warnings, left }
    }

    pub fn keep_verified(mut self, findings: &mut [Finding<'_>]) {
        let can_accept = self.shown != Shown::Count && self.acceptances_hold(findings);
        let mut by_severity = Vec::from_iter(findings);
        by_severity
            .sort_by_key(|it| (it.diagnostic.severity, it.lost.is_none(), !it.is_about_trees()));
        for finding in by_severity {
            let is_hidden = finding.diagnostic.severity == Severity::Note;
            let mut proposed = std::mem::take(&mut finding.diagnostic.suggestions);
            proposed.retain(|_| !is_hidden || self.shown == Shown::Notes);
            let is_cut_short = proposed.len() > self.left && self.shown == Shown::Warnings;
            let mut kept: Vec<Verified> = Vec::new();
            for suggestion in proposed {
                // Suggestions with the same words are ways to make one change.
                if kept.iter().all(|earlier| earlier.suggestion.message != suggestion.message) {
                    kept.extend(self.verify(finding, suggestion));
                }
            }
            // Where reading on is harmless, `%greedy` says more than `%backtrack`, and as safely.
            let is_served =
                !kept.is_empty() && finding.conflicts.iter().all(|it| it.cause == Cause::Greedy);
            let acceptance = finding.acceptance.take().filter(|_| can_accept && !is_served);
            kept.extend(acceptance.map(|suggestion| Verified { suggestion, loses: false }));
            if is_cut_short && kept.is_empty() {
                finding.diagnostic.help.push("`rdgen check` may have advice".to_owned());
            }
            kept.sort_by_key(|verified| verified.loses);
            finding.diagnostic.suggestions = kept.into_iter().map(|it| it.suggestion).collect();
        }
    }

    /// `%backtrack` lines change no plan and are independent, so they are verified all at once.
    fn acceptances_hold(&self, findings: &[Finding<'_>]) -> bool {
        let accepted = || findings.iter().filter(|finding| finding.acceptance.is_some());
        let edits = accepted().flat_map(|finding| &finding.acceptance).flat_map(|it| &it.edits);
        let read = || Edited::new(self.sources, edits)?.read(self.options, &mut Vec::new());
        accepted().next().and_then(|_| read()).is_some_and(|grammar| {
            accepted().flat_map(|finding| &finding.conflicts).all(|it| it.is_accepted(&grammar))
        })
    }

    fn verify(&mut self, finding: &Finding<'_>, mut suggestion: Suggestion) -> Option<Verified> {
        self.left = self.left.checked_sub(1)?;
        let (edited, mut reported) = (Edited::new(self.sources, &suggestion.edits)?, Vec::new());
        let grammar = edited.read(self.options, &mut reported);
        let Some(examples) = self.examples else {
            // Fixing one error may reveal others, but none may lie in the inserted text.
            let is_own = |other: &Diagnostic| {
                other.severity == Severity::Error
                    && other.labels.first().is_some_and(|&(at, _)| edited.wrote(at))
            };
            let works =
                !remains(&finding.diagnostic, &reported, &edited) && !reported.iter().any(is_own);
            return works.then_some(Verified { suggestion, loses: false });
        };
        let (before, after) = (examples.analysis, examine(grammar?, &mut reported)?);
        let severity = finding.diagnostic.severity;
        let found = conflicts::explain(&Examples::new(&after), severity);
        reported.extend(found.into_iter().map(|finding| finding.diagnostic));
        let is_new = |(message, count): (String, usize)| {
            self.warnings.get(&message).is_none_or(|&earlier| earlier < count)
        };
        // Other suggestions change the rules, and it is their purpose to change the language.
        let is_directive = finding.is_about_trees();
        let is_lost = |(start, input): &(RuleId, String)| {
            !Interpreter::without_helpers(&after).may_accept(*start, input)
        };
        if has_errors(&reported)
            || finding.lost.as_ref().is_some_and(is_lost)
            || remains(&finding.diagnostic, &reported, &edited)
            || (is_directive && count_warnings(&reported).into_iter().any(is_new))
        {
            return None;
        }
        let lost = match is_directive {
            true if commitments(&after) > commitments(before) => {
                Some(examples.lost(&finding.conflicts, before, &after)?)
            }
            true => examples.lost_to_levels(&after).map(|(_, lost)| lost),
            false => None,
        };
        if let Some(grouping) = &finding.grouping {
            let [_, grouped] = grouping.by(&after)?;
            if grouping.by(before).is_some_and(|[_, earlier]| earlier != grouped) {
                suggestion.message += &format!("; that gives {grouped}");
            }
        }
        suggestion.message.extend(lost.iter().map(|it| format!("; that gives up {}", quoted(it))));
        Some(Verified { suggestion, loses: lost.is_some() })
    }
}

/// Analyses `grammar`, with all diagnostics except those about conflicts.
pub fn examine(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Analysis> {
    let analysis = match grammar.bottom_up {
        Some(_) => super::bottom_up::analyse(&grammar, diagnostics)?,
        None => Analysis::of_grammar(grammar, diagnostics)?,
    };
    let Analysis { grammar, lexer, context, .. } = &analysis;
    context.warn_of_losses((grammar, lexer), &Interpreter::without_helpers(&analysis), diagnostics);
    Some(analysis)
}

fn remains(diagnostic: &Diagnostic, reported: &[Diagnostic], edited: &Edited) -> bool {
    let place = diagnostic.labels.first().map(|&(at, _)| (at.file, edited.moved(at)));
    reported.iter().any(|other| {
        other.message == diagnostic.message
            && other.labels.first().map(|(at, _)| (at.file, at.start)) == place
    })
}

fn count_warnings<'d>(all: impl IntoIterator<Item = &'d Diagnostic>) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    for warning in all.into_iter().filter(|one| one.severity == Severity::Warning) {
        *counts.entry(warning.message.clone()).or_default() += 1;
    }
    counts
}

/// How many tokens `%greedy` takes at the risk of a sentence, over all places.
fn commitments(analysis: &Analysis) -> usize {
    analysis.conflicts.all.iter().map(|conflict| conflict.committed.len()).sum()
}

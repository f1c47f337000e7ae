//! Turns the planner's conflicts into warnings, each with an input that shows it.

mod contrast;
mod example;
mod places;
mod search;
mod unused;
mod warning;

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::plan::Conflicts;
use crate::plan::conflict::Conflict;
use crate::source::Location;
use example::Examples;
use places::Places;

/// Past this many, conflicts are only counted.
const MAX_WARNINGS: usize = 100;

pub fn explain(analysis: &Analysis, found: Conflicts<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let Conflicts { look, all } = found;
    unused::report(analysis, &all, diagnostics);
    let mut open = all
        .iter()
        .filter(|conflict| {
            analysis.plan.rules[conflict.rule].is_called && !conflict.is_accepted(&analysis.grammar)
        })
        .peekable();
    if open.peek().is_none() {
        return;
    }
    let (places, mut examples) = (Places::new(analysis), Examples::new(analysis, &look));
    let mut shown: Vec<(&Conflict, Location)> = Vec::new();
    while let Some(conflict) = open.next() {
        let at = places.of(analysis, &look.rules, conflict);
        // Rewriting copies alternatives, and with them their conflicts.
        let is_copy = |&(earlier, place): &(&Conflict, Location)| {
            let is_same_cycle = earlier.rule != conflict.rule
                && look.rules.cycles[conflict.rule].contains(&earlier.rule);
            (place == at[0] || (is_same_cycle && earlier.tokens.intersects(&conflict.tokens)))
                && (earlier.cause.may_lose_sentences() || !conflict.cause.may_lose_sentences())
        };
        if shown.iter().any(is_copy) {
            continue;
        }
        if shown.len() == MAX_WARNINGS {
            return diagnostics.push(Diagnostic::warning(format!(
                "up to {} more conflicts are not shown",
                open.count() + 1
            )));
        }
        shown.push((conflict, at[0]));
        diagnostics.push(warning::word(
            analysis,
            &look.rules,
            conflict,
            &at,
            &examples.find(conflict),
        ));
    }
}

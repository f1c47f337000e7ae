//! Says what the planner's conflicts mean to the author: a warning for each cause of ambiguity,
//! and a note for each hard decision, with inputs that show them.

mod borrowed;
mod causes;
mod contrast;
mod example;
mod greedy;
mod inner_operands;
mod levels;
mod locator;
mod search;
mod unused;
mod wording;

pub use borrowed::Grouping;
pub use example::{Examples, quoted};
pub use wording::directive_name;

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity, Suggestion};
use crate::grammar::RuleId;
use crate::plan::conflict::{Cause, Conflict};
use locator::Locator;

/// Past this many of each, warnings and notes are only counted.
const MAX_TOLD: usize = 100;

/// A diagnostic whose suggestions have not been tried, with what it takes to try them.
pub struct Finding<'a> {
    pub diagnostic: Diagnostic,
    pub conflicts: Vec<&'a Conflict>,
    /// The `%backtrack` line that accepts them. It changes no plan.
    pub acceptance: Option<Suggestion>,
    /// An input that a suggestion may group in another way.
    pub grouping: Option<Grouping>,
    /// An input that a suggestion must make valid, with its start rule.
    pub lost: Option<(RuleId, String)>,
}

impl Finding<'_> {
    /// Whether it is about which tree an input gets.
    pub fn is_about_trees(&self) -> bool {
        !self.conflicts.is_empty() || self.grouping.is_some()
    }
}

impl From<Diagnostic> for Finding<'_> {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, conflicts: Vec::new(), acceptance: None, grouping: None, lost: None }
    }
}

/// Notes on sentences that are rejected, because of levels or of the lexer's longest match.
pub fn losses<'a>(examples: &Examples<'a>) -> Vec<Finding<'a>> {
    let Analysis { grammar, sets, lexer, context, .. } = examples.analysis;
    let surroundings = |rule: RuleId| {
        examples.search().context(rule).map(|it| (it.start, &it.before[..], &it.after[..]))
    };
    let losses = context.losses_to_longest_match(
        (grammar, sets, lexer),
        &examples.interpreter,
        &surroundings,
    );
    let losses = losses.into_iter().map(|it| Finding { lost: Some(it.input), ..it.note.into() });
    losses.chain(inner_operands::note(examples)).collect()
}

/// The findings up to this `severity`. Nothing is searched for the sake of others.
pub fn explain<'a>(examples: &Examples<'a>, severity: Severity) -> Vec<Finding<'a>> {
    let analysis @ Analysis { grammar, plan, conflicts, .. } = examples.analysis;
    let (locator, has_notes) = (Locator::new(analysis), severity == Severity::Note);
    let mut findings = Vec::from_iter(unused::report(analysis).into_iter().map(Finding::from));
    findings.extend(borrowed::warnings(examples, &locator));
    let is_open = |conflict: &&Conflict| {
        let may_warn = causes::warns_of_ambiguity(grammar) || conflict.cause == Cause::Undeclared;
        (may_warn || has_notes)
            && plan.rules[conflict.rule].is_called
            && !conflict.is_accepted(grammar)
    };
    let topics = causes::find(examples, &locator, conflicts.all.iter().filter(is_open));
    let (grave, mild): (Vec<_>, Vec<_>) =
        topics.into_iter().partition(|topic| topic.deserves_warning(grammar));
    if let hidden @ 1.. = grave.len().saturating_sub(MAX_TOLD) {
        findings.push(Diagnostic::warning(format!("{hidden} more conflicts are not shown")).into());
    }
    findings.extend(
        grave.into_iter().take(MAX_TOLD).map(|it| wording::warning(analysis, it, has_notes)),
    );
    if has_notes {
        let mut notes = greedy::notes(examples, &locator);
        notes.extend(mild.iter().take(MAX_TOLD).map(|topic| wording::note(examples, topic)));
        if let hidden @ 1.. = mild.len().saturating_sub(MAX_TOLD) {
            notes.push(Diagnostic::note(format!("{hidden} more decisions are not shown")));
        }
        findings.extend(notes.into_iter().map(Finding::from));
    }
    findings
}

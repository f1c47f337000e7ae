//! Notes that show which sentences each `%greedy` makes the parser reject.

use super::causes::by_place;
use super::example::{Examples, quoted};
use super::locator::Locator;
use super::wording::directive_name;
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::Greedy;
use crate::plan::conflict::Conflict;

/// Each line takes one more analysis. All of them may take this much work.
const BUDGET: usize = 40_000_000;
/// The places that are searched for one line.
const MAX_PLACES: usize = 8;

/// One note for each place where a line commits.
pub fn notes(examples: &Examples<'_>, locator: &Locator<'_>) -> Vec<Diagnostic> {
    let analysis @ Analysis { grammar, plan, conflicts, .. } = examples.analysis;
    let (mut notes, mut affordable) = (Vec::new(), 0..=BUDGET / analysis.work());
    for (index, line) in grammar.greedy.iter().enumerate() {
        let commits = |it: &&Conflict| plan.rules[it.rule].is_called && is_committed_by(it, line);
        let topics = by_place(analysis, locator, conflicts.all.iter().filter(commits));
        let is_searched = !topics.is_empty() && affordable.next().is_some();
        let without = is_searched.then(|| analysis.without_greedy(index)).flatten();
        let free = without.as_ref().map(|without| (Examples::new(without), Locator::new(without)));
        for (count, topic) in topics.iter().enumerate() {
            let free = free.as_ref().filter(|_| count < MAX_PLACES);
            let lost = free.and_then(|(free, locator)| {
                // Search the grammar without the line: there the place is a hard decision, and the
                // plan keeps the paths that the search needs.
                let is_twin =
                    |it: &&Conflict| it.cause.is_hard() && locator.of(it)[0] == topic.at[0];
                let twins = Vec::from_iter(free.analysis.conflicts.all.iter().filter(is_twin));
                let lost = free.lost(&twins, free.analysis, analysis);
                lost.or_else(|| examples.lost(&topic.conflicts, free.analysis, analysis))
            });
            let directive = format!("`%greedy {}`", directive_name(grammar, line.rule));
            let note = match lost {
                Some(input) => Diagnostic::note(format!("{directive} gives up {}", quoted(&input))),
                None => Diagnostic::note(format!("{directive} may give up sentences"))
                    .with_note("a short search found none"),
            };
            let tokens = grammar.show_choice_of(&topic.conflicts[0].committed);
            notes.push(note.with_label(line.at, "").with_label(
                topic.at[0],
                format!("this takes {tokens}, even where only what follows could"),
            ));
        }
    }
    notes
}

fn is_committed_by(conflict: &Conflict, line: &Greedy) -> bool {
    conflict.owners.contains(&line.rule)
        && !conflict.committed.is_empty()
        && (line.tokens.is_empty() || line.tokens.iter().any(|&it| conflict.committed.contains(it)))
}

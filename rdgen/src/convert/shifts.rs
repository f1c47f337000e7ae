//! What a grammar needs in place of `%prefer shift`.

use std::collections::HashSet;

use super::draft::{Draft, change_choices, name};
use super::items::plain;
use crate::analysis::Analysis;
use crate::conflicts::{self, Examples};
use crate::diagnostic::{Edit, Severity};
use crate::notation::syntax::{Choice, Definition, DirectiveKind, Item};
use crate::source::Location;

fn is_level(kind: DirectiveKind) -> bool {
    matches!(kind, DirectiveKind::Precedence(_))
}

/// Leaves out what only yacc lets pass: a level of nothing that is used, and `%prec` without one.
pub fn remove_idle_levels(draft: &mut Draft) {
    let levels = draft.directives.iter().filter(|it| is_level(it.kind));
    let listed: HashSet<String> = levels.flat_map(|it| &it.arguments).map(plain).collect();
    for rule in draft.definitions.iter_mut().filter(|_| !draft.shifts) {
        change_choices(&mut rule.choices, &mut |choice| {
            choice.precedence.take_if(|level| !listed.contains(&plain(level)));
        });
    }
    let symbols = |rule: &Definition| {
        let levels = rule.all_choices().filter_map(|choice| choice.precedence.as_deref());
        Vec::from_iter(rule.items().filter(|it| it.children().is_empty()).chain(levels).map(plain))
    };
    let used: HashSet<String> = draft.definitions.iter().flat_map(symbols).collect();
    retain_levels(draft, |item| used.contains(&plain(item)));
}

/// Writes the empty rule that yacc makes of each action in the middle of an alternative.
pub fn add_markers(draft: &mut Draft) {
    let (mut rules, mut count) = (Vec::new(), 0);
    for mut rule in std::mem::take(&mut draft.definitions) {
        for choice in &mut rule.choices {
            for at in std::mem::take(&mut choice.markers) {
                count += 1;
                let (own, head) = (
                    format!("{}_action_{count}", rule.name),
                    Location { end: rule.whole.start, ..rule.whole },
                );
                let place = choice.items.partition_point(|item| item.at < at);
                choice.items.insert(place, Item { label: Some("_".to_owned()), ..name(&own, at) });
                rules.push(Definition::new(own, at, head, vec![Choice::new(Vec::new(), head)]));
            }
        }
        rules.push(rule);
    }
    draft.definitions = rules;
}

fn retain_levels(draft: &mut Draft, is_kept: impl Fn(&Item) -> bool) {
    for directive in draft.directives.iter_mut().filter(|it| is_level(it.kind)) {
        directive.arguments.retain(&is_kept);
    }
    draft.directives.retain(|it| !is_level(it.kind) || !it.arguments.is_empty());
}

pub enum Review {
    Clean,
    /// The draft has changed, and is worth another look.
    Mended,
    Ambiguous,
}

/// Follows the warnings about `result`, which was read from `text`: it drops levels that have no
/// effect, and adds the `%greedy` lines that are suggested.
pub fn review(draft: &mut Draft, result: &Analysis, text: &str, nowhere: Location) -> Review {
    let examples = Examples::new(result);
    let mut findings = conflicts::explain(&examples, Severity::Warning);
    findings.retain(|it| it.diagnostic.severity == Severity::Warning);
    let (mut idle, mut lines) = (HashSet::new(), Vec::new());
    let operators = result.grammar.precedence.iter().flat_map(|level| &level.operators);
    let operators: HashSet<Location> = operators.map(|it| it.1).collect();
    for finding in &findings {
        let edits = finding.diagnostic.suggestions.iter().flat_map(|it| &it.edits);
        let mut greedy = edits.filter_map(|edit| match edit {
            Edit::Append(line) | Edit::Above(_, line) => line.strip_prefix("%greedy "),
            _ => None,
        });
        let mut places = finding.diagnostic.labels.iter().map(|it| it.0);
        match greedy.next() {
            Some(line) => lines.extend((!lines.contains(&line)).then_some(line)),
            None if !finding.is_about_trees()
                && places.clone().all(|it| operators.contains(&it)) =>
            {
                idle.extend(places.by_ref().map(|at| &text[at.start..at.end]));
            }
            None => return Review::Ambiguous,
        }
    }
    let choices = draft.definitions.iter().flat_map(Definition::all_choices);
    let named: HashSet<String> =
        choices.filter_map(|it| it.precedence.as_deref()).map(plain).collect();
    retain_levels(draft, |item| !idle.contains(&*plain(item)) || named.contains(&plain(item)));
    for line in lines {
        // The line is in the notation already.
        draft.direct(DirectiveKind::Greedy, vec![name(line, nowhere)], nowhere);
    }
    if findings.is_empty() { Review::Clean } else { Review::Mended }
}

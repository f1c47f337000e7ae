//! Writes the warning or note for a group of conflicts with one cause.

use std::collections::{BTreeMap, BTreeSet};

use super::causes::Topic;
use super::example::{Ambiguity, Examples, quoted};
use super::locator::written_in;
use super::{Finding, levels};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::print::listing;
use crate::grammar::{Condition, ConditionId, Grammar, Requirement, RuleId, TokenSet};
use crate::plan::conflict::{Cause, Conflict};

/// A `%greedy` line that would list more tokens than this lists none.
const FEW_TOKENS: usize = 4;

/// `is_thorough` adds advice that is seldom taken and slow to try.
pub fn warning<'a>(analysis: &Analysis, topic: Topic<'a>, is_thorough: bool) -> Finding<'a> {
    let (grammar, conflict) = (&analysis.grammar, topic.conflicts[0]);
    let rule = written_in(grammar, conflict, topic.at[0]);
    let is_undeclared = conflict.cause == Cause::Undeclared;
    let mut diagnostic = Diagnostic::warning(match is_undeclared {
        true => format!(
            "{} has no precedence, unlike other operators of `{}`",
            grammar.show_choice_of(&conflict.tokens),
            grammar.rules[conflict.rule].name
        ),
        false => format!("`{}` is ambiguous", grammar.rules[rule].name),
    });
    describe(&mut diagnostic, grammar, &topic);
    let only = is_undeclared.then_some(&conflict.tokens);
    diagnostic.suggestions.extend(levels::for_undeclared(analysis, conflict.rule, only));
    if is_undeclared {
        return Finding { conflicts: topic.conflicts, ..diagnostic.into() };
    }
    let mut rules: BTreeMap<RuleId, TokenSet> = BTreeMap::from([(rule, TokenSet::default())]);
    for conflict in &topic.conflicts {
        let owner = conflict.owners.iter().find(|owner| rules.contains_key(owner));
        rules.entry(*owner.unwrap_or(&conflict.rule)).or_default().add(&conflict.tokens);
    }
    if is_thorough || !conflict.cause.is_hard() {
        diagnostic.suggestions.extend(greedy(grammar, conflict, &rules));
    }
    let names = Vec::from_iter(rules.keys().map(|&rule| directive_name(grammar, rule)));
    let line = format!("%backtrack {}", names.join(" "));
    let acceptance = Suggestion::append(format!("to accept this, add `{line}`"), line);
    Finding { conflicts: topic.conflicts, acceptance: Some(acceptance), ..diagnostic.into() }
}

pub fn note(examples: &Examples<'_>, topic: &Topic<'_>) -> Diagnostic {
    let (grammar, conflict) = (&examples.analysis.grammar, topic.conflicts[0]);
    let name = &grammar.rules[written_in(grammar, conflict, topic.at[0])].name;
    let hard = topic.conflicts.iter().find(|conflict| conflict.cause.is_hard());
    let mut note = Diagnostic::note(match conflict.cause {
        _ if topic.ambiguity.is_some() => format!("`{name}` is ambiguous"),
        _ if hard.is_some() => format!("`{name}` has a hard decision"),
        Cause::Greedy => {
            let tokens = grammar.show_choice_of(&conflict.tokens);
            format!("{tokens} can both continue `{name}` and follow it")
        }
        _ => format!("`{name}` can match the same text in two ways"),
    });
    describe(&mut note, grammar, topic);
    let Some(hard) = hard else { return note };
    if topic.ambiguity.is_none() {
        let after = examples.prefix(hard).map(|input| format!("after {} ", quoted(&input)));
        let after = after.unwrap_or_default();
        note.notes.push(format!("{after}both are possible, and no input with two trees was found"));
    }
    note.with_note(
        "the parser looks ahead until only one fits, so it goes over that stretch twice; \
         no sentence is lost",
    )
}

/// Adds the places, the example and what the parser does.
fn describe(diagnostic: &mut Diagnostic, grammar: &Grammar, topic: &Topic<'_>) {
    let (conflict, is_alone) = (topic.conflicts[0], topic.at.len() == 1);
    let tokens = grammar.show_choice_of(&conflict.tokens);
    let label = |index: usize| match (conflict.cause, index) {
        (Cause::Undeclared, _) => String::new(),
        (Cause::EmptyRound, 0) => "this can repeat without reading anything".to_owned(),
        (Cause::Ambiguous, 0) if is_alone => "this has two readings of the same text".to_owned(),
        (Cause::Ambiguous, 0) => "this can match the same text".to_owned(),
        (Cause::Ambiguous, _) => "as this".to_owned(),
        (Cause::Greedy | Cause::HardEnding, 0) => {
            format!("{tokens} can belong here, or to what follows")
        }
        (Cause::HardChoice, 0) if is_alone => {
            format!("two readings of this can go on with {tokens}")
        }
        (Cause::HardChoice, 0) => format!("this can go on with {tokens}"),
        _ => "and so can this".to_owned(),
    };
    diagnostic.labels.extend(topic.at.iter().enumerate().map(|(index, &at)| (at, label(index))));
    diagnostic.notes.extend(topic.ambiguity.as_ref().map(trees));
    diagnostic.notes.extend(topic.ambiguity.as_ref().and_then(|it| answers(grammar, it)));
    let choice = match conflict.cause {
        Cause::Ambiguous => "the earlier reading".to_owned(),
        Cause::EmptyRound => "a round only where that reads something".to_owned(),
        Cause::Undeclared => "it as the tightest operator, leaning left".to_owned(),
        Cause::Greedy => format!("{tokens} in the innermost rule that can take it"),
        Cause::HardEnding | Cause::HardChoice => {
            "the preferred reading of those that fit".to_owned()
        }
    };
    diagnostic.notes.extend(match &topic.ambiguity {
        Some(Ambiguity { is_first_taken: true, .. }) => Some("the parser gives the first".into()),
        None if topic.conflicts.iter().any(|conflict| conflict.cause.is_hard()) => None,
        _ => Some(format!("the parser takes {choice}")),
    });
}

fn trees(Ambiguity { input, trees: [one, other], are_cut, .. }: &Ambiguity) -> String {
    let cut = if *are_cut { ", here cut down to where they differ" } else { "" };
    format!("{} has two trees{cut}:\n  {one}\n  {other}", quoted(input))
}

/// What the example assumes of hooks.
fn answers(grammar: &Grammar, Ambiguity { answers, .. }: &Ambiguity) -> Option<String> {
    let conditions = BTreeSet::from_iter(answers.iter().map(|answer| answer.condition));
    let answer = |condition: ConditionId| {
        let Condition::Hook(call) = &grammar.semantics.conditions[condition] else { return None };
        let has = |holds: bool| answers.contains(&Requirement { condition, holds });
        let verb = match (has(true), has(false)) {
            (true, true) => "holds in some places",
            (true, false) => "holds",
            (false, _) => "does not hold",
        };
        Some(format!("`{}` {verb}", grammar.show_call(call)))
    };
    let all = Vec::from_iter(conditions.into_iter().filter_map(answer));
    (!all.is_empty()).then(|| {
        format!("this is where {}; no answers of the hooks give the second", listing(&all, "and"))
    })
}

fn greedy(
    grammar: &Grammar,
    conflict: &Conflict,
    rules: &BTreeMap<RuleId, TokenSet>,
) -> Option<Suggestion> {
    let purpose = match conflict.cause {
        Cause::Greedy => "to accept this",
        Cause::HardEnding => "to read on without looking ahead",
        _ => return None,
    };
    let words = rules.iter().flat_map(|(&rule, tokens)| {
        let names: Option<Vec<&str>> = tokens.iter().map(|it| levels::name(grammar, it)).collect();
        let names = names.filter(|names| names.len() <= FEW_TOKENS).unwrap_or_default();
        [directive_name(grammar, rule)].into_iter().chain(names.into_iter().map(String::from))
    });
    let line = format!("%greedy {}", Vec::from_iter(words).join(" "));
    Some(Suggestion::append(format!("{purpose}, add `{line}`"), line))
}

pub fn directive_name(grammar: &Grammar, rule: RuleId) -> String {
    let name = &grammar.rules[rule].name;
    if name.contains(char::is_whitespace) { format!("<{name}>") } else { name.clone() }
}

//! Faults that a grammar has whichever way it is parsed.

use std::collections::HashMap;

use super::{Alternative, Grammar, Labels, Repetition, Rule, RuleId, Term, TermKind};
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::graph::{component_numbers, reachable};

/// Each costs a comparison with every rule.
const MENDED_HEADS: usize = 20;

pub fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let uses: Vec<Vec<RuleId>> =
        grammar.rules.iter().map(|rule| grammar.rules_named_in(&rule.alternatives)).collect();
    diagnostics.extend(unreachable_rules(grammar, &uses));
    diagnostics.extend(endless_rules(grammar).into_iter().map(|rule| {
        Diagnostic::error(format!("rule `{}` derives nothing", grammar.rules[rule].name))
            .with_label(grammar.rules[rule].at, "every alternative needs a rule that never ends")
            .with_help("add an alternative that ends the recursion")
    }));
    diagnostics.extend(repeated_alternatives(grammar));
    super::check_semantics::check(grammar, diagnostics);
}

fn unreachable_rules(grammar: &Grammar, uses: &[Vec<RuleId>]) -> Vec<Diagnostic> {
    let reached = reachable(uses, &grammar.starts);
    let start = grammar.starts[0];
    let warnings =
        grammar.rule_ids().filter(|&rule| !reached[rule]).enumerate().map(|(count, id)| {
            let rule = &grammar.rules[id];
            let line = format!("%start {} {}", grammar.symbol(start), grammar.symbol(id));
            let mut warning = Diagnostic::warning(format!("rule `{}` is unreachable", rule.name));
            let others = grammar.rule_ids().filter(|&other| reached[other] && count < MENDED_HEADS);
            warning
                .suggestions
                .extend(mended_head(rule, others.map(|other| &grammar.rules[other])));
            warning
                .with_label(rule.at, format!("`{}` never leads here", grammar.rules[start].name))
                .with_suggestion(Suggestion::append(
                    format!("to make it an entry point, add `{line}`"),
                    line,
                ))
                .with_help("use it, or remove it")
        });
    warnings.collect()
}

/// Where each alternative repeats its head, a mistyped head makes a rule of its own.
fn mended_head<'g>(rule: &Rule, mut others: impl Iterator<Item = &'g Rule>) -> Option<Suggestion> {
    let letters = |rule: &Rule| rule.name.replace(char::is_numeric, "");
    let is_close = |other: &&Rule| {
        other.at.file == rule.at.file
            && (other.name.len() > 3 || rule.name.strip_suffix('\'') == Some(&other.name))
            && strsim::osa_distance(&letters(rule), &letters(other)) == 1
    };
    let name = &others.find(is_close).filter(|_| rule.alternatives.len() == 1)?.name;
    let is_angled = rule.at.end - rule.at.start == rule.name.len() + 2;
    let spelled = if is_angled { format!("<{name}>") } else { name.clone() };
    let message = format!("if the head `{}` is mistyped, change it to `{name}`", rule.name);
    Some(Suggestion::replace(message, rule.at, spelled))
}

/// For each rule, whether it derives something.
fn productive(grammar: &Grammar) -> Vec<bool> {
    let mut productive = vec![false; grammar.rules.len()];
    grammar.until_stable(|rule| {
        let is_new =
            !productive[rule] && any_productive(&grammar.rules[rule].alternatives, &productive);
        productive[rule] |= is_new;
        is_new
    });
    productive
}

pub fn has_sentences(grammar: &Grammar) -> bool {
    let productive = productive(grammar);
    grammar.starts.iter().any(|&start| productive[start])
}

/// The unproductive rules that lie on a cycle. The others only fail because they need one of these.
pub fn endless_rules(grammar: &Grammar) -> Vec<RuleId> {
    let productive = productive(grammar);
    if !productive.contains(&false) {
        return Vec::new();
    }
    let endless =
        |rules: &Vec<RuleId>| rules.iter().copied().filter(|&rule| !productive[rule]).collect();
    let needs: Vec<Vec<RuleId>> = grammar
        .rule_ids()
        .map(
            |rule| {
                if productive[rule] { Vec::new() } else { endless(&grammar.rules[rule].calls()) }
            },
        )
        .collect();
    let component = component_numbers(&needs);
    let is_on_cycle =
        |&rule: &RuleId| needs[rule].iter().any(|&need| component[need] == component[rule]);
    grammar.rule_ids().filter(is_on_cycle).collect()
}

fn any_productive(alternatives: &[Alternative], productive: &[bool]) -> bool {
    let is_productive = |term: &Term| match &term.kind {
        TermKind::Token(_)
        | TermKind::Semantic(_)
        | TermKind::Group(Repetition::Optional | Repetition::ZeroOrMore, _) => true,
        TermKind::Rule(rule) => productive[rule.index()],
        TermKind::Group(Repetition::Once | Repetition::OneOrMore, inner) => {
            any_productive(inner, productive)
        }
    };
    alternatives.iter().any(|alternative| alternative.terms.iter().all(is_productive))
}

fn repeated_alternatives(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for rule in &grammar.rules {
        let mut seen = HashMap::new();
        // To an LR parser, an action in the middle sets an alternative apart.
        let is_marked = |one: &&Alternative| {
            grammar.bottom_up.iter().any(|it| it.markers.contains_key(&one.at))
        };
        for alternative in rule.alternatives.iter().filter(|one| !is_marked(one)) {
            let text = grammar.show_alternative(alternative, Labels::Hidden);
            let first = *seen.entry(text).or_insert(alternative.at);
            let mut bare = alternative.clone();
            bare.terms.retain(|term| term.required().is_none());
            let unconditional = (bare.terms.len() < alternative.terms.len())
                .then(|| seen.get(&grammar.show_alternative(&bare, Labels::Hidden)));
            if let Some(&earlier) = unconditional.flatten() {
                warnings.push(
                    Diagnostic::warning(format!("a condition of `{}` has no effect", rule.name))
                        .with_label(alternative.at, "this one is never chosen")
                        .with_label(earlier, "this matches the same, without a condition")
                        .with_help("put the alternative with the condition first"),
                );
            } else if first != alternative.at {
                warnings.push(
                    Diagnostic::warning(format!(
                        "rule `{}` has the same alternative twice",
                        rule.name
                    ))
                    .with_label(alternative.at, "this one is never chosen")
                    .with_label(first, "first written here"),
                );
            }
        }
    }
    warnings
}

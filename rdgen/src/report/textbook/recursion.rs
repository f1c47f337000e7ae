//! Removing left recursion into primed rules.

use super::primes::Primed;
use super::{StepKind, same_alternatives, with_terms};
use crate::grammar::{Alternative, Grammar, RuleId, Sets, Term, TermKind};
use crate::graph;

/// Substitution can grow exponentially. Past this many added symbols nobody checks it by hand.
const MAX_SUBSTITUTED: usize = 5_000;

/// The algorithm of the textbooks: take the rules of a cycle in order; in each, substitute the
/// earlier ones at the left edge, then remove the direct recursion. `None` where that leaves some.
pub fn by_substitution(grammar: &Grammar, sets: &Sets) -> Option<Primed> {
    let mut primed = Primed::new(grammar);
    let mut room = MAX_SUBSTITUTED;
    for members in left_cycles(grammar, sets) {
        for (index, &rule) in members.iter().enumerate() {
            for &earlier in &members[..index] {
                let alternatives = substituted(&primed.grammar, rule, earlier, &mut room)?;
                primed.rewrite(StepKind::Substitution(earlier), rule, |_| alternatives);
            }
            primed.rewrite(StepKind::DirectRecursion, rule, |primed| without_direct(primed, rule));
        }
    }
    primed.remove_brackets();
    left_cycles(&primed.grammar, &Sets::new(&primed.grammar)).is_empty().then_some(primed)
}

/// The same from `loops`, the generator's own rewriting of `grammar`, which works on any.
pub fn from_loops(grammar: &Grammar, loops: &Grammar) -> Primed {
    let mut begun = loops.clone();
    begun.rules[..grammar.rules.len()].clone_from_slice(&grammar.rules);
    let mut primed = Primed::new(&begun);
    for extra in loops.rule_ids().skip(grammar.rules.len()) {
        let at = loops.rules[extra].at;
        let origin = grammar.rule_ids().find(|&rule| grammar.rules[rule].at == at);
        primed.origins[extra] = origin.unwrap_or(grammar.starts[0]);
    }
    for rule in grammar.rule_ids() {
        let alternatives = &loops.rules[rule].alternatives;
        if !same_alternatives(alternatives, &grammar.rules[rule].alternatives) {
            primed.rewrite_plain(StepKind::GeneralRecursion, rule, alternatives);
        }
    }
    primed.remove_brackets();
    primed
}

/// The groups of rules that can call each other, or one that can call itself, before reading.
pub fn left_cycles(grammar: &Grammar, sets: &Sets) -> Vec<Vec<RuleId>> {
    let corners: Vec<Vec<RuleId>> =
        grammar.rules.iter().map(|rule| left_corners(&rule.alternatives, sets)).collect();
    let mut cycles = graph::components(&corners);
    cycles.retain(|members| corners[members[0]].iter().any(|corner| members.contains(corner)));
    cycles
}

fn left_corners(alternatives: &[Alternative], sets: &Sets) -> Vec<RuleId> {
    let mut corners = Vec::new();
    for alternative in alternatives {
        for term in &alternative.terms {
            match &term.kind {
                TermKind::Token(_) | TermKind::Semantic(_) => {}
                TermKind::Rule(rule) => corners.push(*rule),
                TermKind::Group(_, inner) => corners.extend(left_corners(inner, sets)),
            }
            if sets.length_of(std::slice::from_ref(term)) > 0 {
                break;
            }
        }
    }
    corners
}

/// What follows `rule` in `alternative`, if it begins with that.
fn after(rule: RuleId, alternative: &Alternative) -> Option<&[Term]> {
    let (first, rest) = alternative.terms.split_first()?;
    matches!(first.kind, TermKind::Rule(first) if first == rule).then_some(rest)
}

fn substituted(
    grammar: &Grammar,
    rule: RuleId,
    earlier: RuleId,
    room: &mut usize,
) -> Option<Vec<Alternative>> {
    let mut alternatives = Vec::new();
    for alternative in &grammar.rules[rule].alternatives {
        let Some(rest) = after(earlier, alternative) else {
            alternatives.push(alternative.clone());
            continue;
        };
        for head in &grammar.rules[earlier].alternatives {
            let (joined, mut size) = (with_terms(alternative, &[&head.terms, rest]), 1);
            joined.walk(&mut |_| size += 1);
            *room = room.checked_sub(size)?;
            alternatives.push(joined);
        }
    }
    Some(alternatives)
}

/// `A → A α | β` becomes `A → β A'` with `A' → α A' | ε`. `A → A` adds nothing, and goes.
fn without_direct(primed: &mut Primed, rule: RuleId) -> Vec<Alternative> {
    let (mut bases, mut tails) = (Vec::new(), Vec::new());
    for alternative in &primed.grammar.rules[rule].alternatives {
        match after(rule, alternative) {
            None => bases.push(alternative.clone()),
            Some([]) => {}
            Some(tail) => tails.push(with_terms(alternative, &[tail])),
        }
    }
    if tails.is_empty() {
        return bases;
    }
    let prime = primed.add_rule(rule);
    primed.define_optional(prime, primed.followed_by(&tails, prime));
    primed.followed_by(&bases, prime)
}

//! Drops the white space that a grammar over characters has to spell out.

use crate::grammar::{Alternative, Grammar, Role, RuleId, Term, TermKind};
use crate::graph;

/// For each rule, whether it is a text of nothing but white space.
pub fn find(grammar: &Grammar, calls: &[Vec<RuleId>]) -> Vec<bool> {
    let mut is_blank = vec![false; grammar.rules.len()];
    let texts = graph::components(calls).into_iter().flatten();
    for rule in texts.filter(|&rule| grammar.text(rule).is_some()) {
        let mut all = true;
        for alternative in &grammar.rules[rule].alternatives {
            alternative.walk(&mut |term| match term.kind {
                TermKind::Token(token) => {
                    let ranges = grammar.tokens[token].characters();
                    let mut letters = ranges.iter().flat_map(|&(first, last)| first..=last);
                    all &= !ranges.is_empty() && letters.all(char::is_whitespace);
                }
                TermKind::Rule(inner) => all &= inner == rule || is_blank[inner],
                TermKind::Group(..) | TermKind::Semantic(_) => {}
            });
        }
        is_blank[rule] = all;
    }
    is_blank
}

/// A label keeps such a rule.
pub fn drop_in(alternatives: &mut [Alternative], is_blank: &impl Fn(RuleId) -> bool) {
    for term in alternatives.iter_mut().flat_map(|one| &mut one.terms) {
        let Term { label: None, role: Role::Plain | Role::Lazy, kind, .. } = term else { continue };
        match kind {
            TermKind::Rule(rule) if is_blank(*rule) => term.role = Role::Dropped,
            TermKind::Group(_, inner) => drop_in(inner, is_blank),
            TermKind::Rule(_) | TermKind::Token(_) | TermKind::Semantic(_) => {}
        }
    }
}

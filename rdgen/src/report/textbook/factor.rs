//! Left factoring: `a b | a c | a` becomes `a [ b | c ]`.

use super::{group, shared_prefix, with_terms};
use crate::grammar::{Alternative, Grammar, Repetition, Semantic, Term, TermKind};

/// No two of the result begin with the same term, nor do two inside one of its groups. A token
/// with its conditions and its label counts as one term.
pub fn factored(grammar: &Grammar, alternatives: &[Alternative]) -> Vec<Alternative> {
    let mut families: Vec<Vec<&Alternative>> = Vec::new();
    for alternative in alternatives {
        let is_kin = |eldest: &Alternative| {
            shared(grammar, eldest, alternative) > 0
                || (eldest.terms.is_empty() && alternative.terms.is_empty())
        };
        match families.iter_mut().find(|family| is_kin(family[0])) {
            Some(family) => family.push(alternative),
            None => families.push(vec![alternative]),
        }
    }
    families.iter().map(|family| merged(grammar, family)).collect()
}

/// How many terms they share, without parting a token from what is said of it.
fn shared(grammar: &Grammar, one: &Alternative, other: &Alternative) -> usize {
    let is_label = |term: &Term| matches!(term.semantic(), Some(Semantic::Remember(_)));
    let is_between = |&length: &usize| {
        !grammar.is_about_token(&one.terms[length - 1])
            && ![one, other].iter().any(|it| it.terms.get(length).is_some_and(is_label))
    };
    (1..=shared_prefix(one, other)).rfind(is_between).unwrap_or(0)
}

fn merged(grammar: &Grammar, family: &[&Alternative]) -> Alternative {
    let eldest = family[0];
    let shared = family.iter().map(|member| shared(grammar, eldest, member)).min().unwrap_or(0);
    let mut terms: Vec<Term> =
        eldest.terms[..shared].iter().map(|term| factored_inside(grammar, term)).collect();
    let rests: Vec<Alternative> = (family.iter())
        .filter(|member| member.terms.len() > shared)
        .map(|member| with_terms(member, &[&member.terms[shared..]]))
        .collect();
    if !rests.is_empty() {
        let may_end = rests.len() < family.len();
        let repetition = if may_end { Repetition::Optional } else { Repetition::Once };
        terms.push(group(repetition, factored(grammar, &rests)));
    }
    with_terms(eldest, &[&terms])
}

fn factored_inside(grammar: &Grammar, term: &Term) -> Term {
    match &term.kind {
        TermKind::Group(repetition, inner) => group(*repetition, factored(grammar, inner)),
        TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => {
            Term { label: None, ..term.clone() }
        }
    }
}

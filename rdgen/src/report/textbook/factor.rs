//! Left factoring: `a b | a c | a` becomes `a [ b | c ]`.

use super::{group, shared_prefix, with_terms};
use crate::grammar::{Alternative, Repetition, Term, TermKind};

/// No two of the result begin with the same term, nor do two inside one of its groups.
pub fn factored(alternatives: &[Alternative]) -> Vec<Alternative> {
    let mut families: Vec<Vec<&Alternative>> = Vec::new();
    for alternative in alternatives {
        let is_kin = |eldest: &Alternative| {
            shared_prefix(eldest, alternative) > 0
                || (eldest.terms.is_empty() && alternative.terms.is_empty())
        };
        match families.iter_mut().find(|family| is_kin(family[0])) {
            Some(family) => family.push(alternative),
            None => families.push(vec![alternative]),
        }
    }
    families.iter().map(|family| merged(family)).collect()
}

fn merged(family: &[&Alternative]) -> Alternative {
    let eldest = family[0];
    let shared = family.iter().map(|member| shared_prefix(eldest, member)).min().unwrap_or(0);
    let mut terms: Vec<Term> = eldest.terms[..shared].iter().map(factored_inside).collect();
    let rests: Vec<Alternative> = (family.iter())
        .filter(|member| member.terms.len() > shared)
        .map(|member| with_terms(member, &[&member.terms[shared..]]))
        .collect();
    if !rests.is_empty() {
        let may_end = rests.len() < family.len();
        let repetition = if may_end { Repetition::Optional } else { Repetition::Once };
        terms.push(group(repetition, factored(&rests)));
    }
    with_terms(eldest, &[&terms])
}

fn factored_inside(term: &Term) -> Term {
    match &term.kind {
        TermKind::Group(repetition, inner) => group(*repetition, factored(inner)),
        TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => {
            Term { label: None, ..term.clone() }
        }
    }
}

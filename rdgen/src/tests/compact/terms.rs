//! Questions about terms and alternatives, which need no rule's result.

use std::collections::BTreeSet;

use crate::grammar::{Alternative, List, Repetition, Role, RuleId, Sets, Term, TermKind, TokenId};

pub fn rule_in(term: &Term) -> Option<RuleId> {
    if let TermKind::Rule(rule) = term.kind { Some(rule) } else { None }
}

pub fn group_in(term: &Term) -> Option<(Repetition, &[Alternative])> {
    match &term.kind {
        TermKind::Group(repetition, inner) if term.role != Role::Dropped => {
            Some((*repetition, inner))
        }
        _ => None,
    }
}

/// The alternatives in round brackets.
pub fn choice_in(term: &Term) -> Option<&[Alternative]> {
    group_in(term).filter(|it| it.0 == Repetition::Once && term.role == Role::Plain).map(|it| it.1)
}

/// Whether it is an option, or a loop that may have no round.
pub fn is_optional(term: &Term) -> bool {
    matches!(term.kind, TermKind::Group(Repetition::Optional | Repetition::ZeroOrMore, _))
}

pub fn is_dropped(term: &Term) -> bool {
    let is_all = |it: &Alternative| !it.terms.is_empty() && it.terms.iter().all(is_dropped);
    term.role == Role::Dropped
        || matches!(term.kind, TermKind::Token(TokenId::END))
        || group_in(term).is_some_and(|it| it.1.iter().all(is_all))
}

/// The choice in the brackets, if those are all of `choice`.
pub fn unbracketed(choice: &[Alternative]) -> &[Alternative] {
    match choice {
        [Alternative { label: None, precedence: None, terms, .. }] => match &terms[..] {
            [only] if only.label.is_none() => choice_in(only).map_or(choice, unbracketed),
            _ => choice,
        },
        _ => choice,
    }
}

/// If just the first or the last alternative is empty: the others.
pub fn without_empty(choice: &[Alternative]) -> Option<&[Alternative]> {
    let is_empty = |it: &Alternative| it.terms.is_empty() && it.label.is_none();
    match choice {
        [others @ .., empty] | [empty, others @ ..] if is_empty(empty) => Some(others),
        _ => None,
    }
    .filter(|others| !others.is_empty() && others.iter().all(|it| !it.terms.is_empty()))
}

/// Marks separators as dropped. For a compact tree, also opens round brackets without a choice, and
/// makes `[ x ]` of `( x | )`.
pub fn prepared(choice: &[Alternative], is_compact: bool) -> Vec<Alternative> {
    let is_bare = |it: &Alternative| it.label.is_none() && it.precedence.is_none();
    let prepare = |term: &Term| -> Vec<Term> {
        if let Some(List { item, separator, may_be_empty }) = term.as_list() {
            let repetition =
                if may_be_empty { Repetition::ZeroOrMore } else { Repetition::OneOrMore };
            let list = Term::list(item.clone(), separator.clone().dropped(), repetition, term.at);
            return vec![Term { label: term.label.clone(), ..list }];
        }
        let Some((mut repetition, inner)) = group_in(term) else { return vec![term.clone()] };
        let (mut inner, mut role) = (prepared(inner, is_compact), term.role);
        if is_compact && choice_in(term).is_some() {
            if let [only] = &inner[..]
                && term.label.is_none()
                && is_bare(only)
            {
                return only.terms.clone();
            } else if let Some(others) = without_empty(&inner) {
                role = if inner[0].terms.is_empty() { Role::Lazy } else { role };
                (inner, repetition) = (others.to_vec(), Repetition::Optional);
            }
        }
        vec![Term { role, kind: TermKind::Group(repetition, inner), ..term.clone() }]
    };
    let prepare = |it: &Alternative| Alternative {
        terms: it.terms.iter().flat_map(prepare).collect(),
        ..it.clone()
    };
    choice.iter().map(prepare).collect()
}

/// The rules with which `choice` can begin, or end.
pub fn corners(sets: &Sets, choice: &[Alternative], is_first: bool, found: &mut Vec<RuleId>) {
    for alternative in choice {
        let mut terms = Vec::from_iter(&alternative.terms);
        if !is_first {
            terms.reverse();
        }
        for term in terms {
            found.extend(rule_in(term));
            if let TermKind::Group(_, inner) = &term.kind {
                corners(sets, inner, is_first, found);
            }
            if sets.length_of(std::slice::from_ref(term)) > 0 {
                break;
            }
        }
    }
}

/// The rules that may be all that `choice` matches.
pub fn passed(choice: &[Alternative]) -> Vec<RuleId> {
    let of_one = |one: &Alternative| match Vec::from_iter(
        one.terms.iter().filter(|it| !is_optional(it)),
    )[..]
    {
        [only] => choice_in(only).map_or(Vec::from_iter(rule_in(only)), passed),
        _ => Vec::new(),
    };
    choice.iter().flat_map(of_one).collect()
}

/// What one or more steps reach.
pub fn reached(from: RuleId, step: impl Fn(RuleId) -> Vec<RuleId>) -> BTreeSet<RuleId> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
    while let Some(rule) = pending.pop() {
        pending.extend(step(rule).into_iter().filter(|&it| seen.insert(it)));
    }
    seen
}

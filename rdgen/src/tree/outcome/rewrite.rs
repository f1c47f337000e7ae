//! Writes a rule again with options and loops, where those make the same decisions.

use crate::grammar::{
    Alternative, Grammar, Preference, Repetition, Role, RuleId, Sets, Term, TermKind, TokenSet,
};
use crate::graph;
use crate::source::Location;
use crate::tree::passage::Symbols;
use crate::tree::terms::{self, alternative, are_alike, are_separators, bracketed};

/// The most symbols between two items that are recognised as such.
const MAX_SEPARATORS: usize = 4;

/// For each rule, whether a loop in its place could group an input otherwise. That is so if it
/// begins with itself through other rules, or if it ends an operation that has a precedence.
pub struct Recursion(Vec<bool>);

impl Recursion {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let edges = |is_left: bool| -> Vec<Vec<RuleId>> {
            grammar.rules.iter().map(|it| corners(sets, &it.alternatives, is_left)).collect()
        };
        let (left, mut is_indirect) = (edges(true), vec![false; grammar.rules.len()]);
        for cycle in graph::components(&left).into_iter().filter(|it| it.len() > 1) {
            cycle.into_iter().for_each(|rule| is_indirect[rule] = true);
        }
        let has_operators = |&rule: &RuleId| is_indirect[rule] || left[rule].contains(&rule);
        let mut right = graph::components(&edges(false));
        right.retain(|it| it.len() > 1 && it.iter().any(has_operators));
        let has_levels = !grammar.precedence.is_empty() && grammar.bottom_up.is_none();
        for rule in right.into_iter().flatten().filter(|_| has_levels) {
            is_indirect[rule] = true;
        }
        let restricted = grammar.restrictions().into_iter().flat_map(|it| &it.keeps_recursion);
        is_indirect.iter_mut().zip(restricted).for_each(|(own, keeps)| *own |= keeps);
        Self(is_indirect)
    }

    pub fn is_indirect(&self, rule: RuleId) -> bool {
        self.0[rule]
    }
}

/// The rules with which `alternatives` can begin, or end.
fn corners(sets: &Sets, alternatives: &[Alternative], is_left: bool) -> Vec<RuleId> {
    let mut found = Vec::new();
    for Alternative { terms, .. } in alternatives {
        for index in 0..terms.len() {
            let term = &terms[if is_left { index } else { terms.len() - 1 - index }];
            match &term.kind {
                TermKind::Token(_) | TermKind::Semantic(_) => {}
                TermKind::Rule(rule) => found.push(*rule),
                TermKind::Group(_, inner) => found.extend(corners(sets, inner, is_left)),
            }
            if sets.length_of(std::slice::from_ref(term)) > 0 {
                break;
            }
        }
    }
    found
}

/// Opens round brackets that hold no choice or are a whole rule, and turns `( x | )` into `[ x ]`.
/// Puts brackets around an item of several symbols, as in `a b < "," a b >`.
pub fn without_needless_groups(
    grammar: &Grammar,
    alternatives: &[Alternative],
) -> Vec<Alternative> {
    let simple = Vec::from_iter(alternatives.iter().map(|one| {
        let mut terms = Vec::new();
        for term in &one.terms {
            add_simplified(grammar, term, &mut terms);
            bracket_items(grammar, &mut terms);
        }
        Alternative { terms, label: one.label.clone(), ..*one }
    }));
    match &simple[..] {
        [only] if is_bare(only) => match &only.terms[..] {
            [term] if term.label.is_none() => terms::choice(term).map(<[Alternative]>::to_vec),
            _ => None,
        },
        _ => None,
    }
    .unwrap_or(simple)
}

/// If `terms` end in a loop that repeats several of those before it, makes them one item.
fn bracket_items(grammar: &Grammar, terms: &mut Vec<Term>) {
    let Some((Term { label: None, role: Role::Plain | Role::Lazy, kind, .. }, before)) =
        terms.split_last_mut()
    else {
        return;
    };
    let TermKind::Group(Repetition::ZeroOrMore | Repetition::OneOrMore, rounds) = kind else {
        return;
    };
    let [Alternative { label: None, precedence: None, terms: round, .. }] = &mut rounds[..] else {
        return;
    };
    let is_item = |&separators: &usize| {
        let item = &round[separators..];
        are_separators(grammar, &round[..separators])
            && item.iter().filter(|term| !terms::is_dropped(term)).count() > 1
            && are_alike(grammar, item, &before[before.len().saturating_sub(item.len())..])
    };
    let Some(separators) = (0..round.len().min(MAX_SEPARATORS + 1)).find(is_item) else { return };
    let item = round.split_off(separators);
    round.push(bracketed(&item));
    let first = before.len() - item.len()..before.len();
    let item = bracketed(&terms[first.clone()]);
    terms.splice(first, [item]);
}

fn add_simplified(grammar: &Grammar, term: &Term, terms: &mut Vec<Term>) {
    let (Role::Plain | Role::Lazy, TermKind::Group(repetition, inner)) = (term.role, &term.kind)
    else {
        return terms.push(term.clone());
    };
    let (mut inner, is_choice) =
        (without_needless_groups(grammar, inner), terms::choice(term).is_some());
    let (role, kind) = match (&mut inner[..], is_choice) {
        ([only], true) if term.label.is_none() && is_bare(only) => {
            return terms.append(&mut only.terms);
        }
        (all, true) if let_out(all).is_some() => {
            let (role, others) = let_out(all).unwrap_or((Role::Plain, &[]));
            (role, TermKind::Group(Repetition::Optional, others.to_vec()))
        }
        _ => (term.role, TermKind::Group(*repetition, inner)),
    };
    terms.push(Term { label: term.label.clone(), role, kind, at: term.at });
}

fn is_bare(alternative: &Alternative) -> bool {
    alternative.label.is_none() && alternative.precedence.is_none()
}

/// If only the first or the last alternative is empty: the others, and the role of their option.
fn let_out(alternatives: &[Alternative]) -> Option<(Role, &[Alternative])> {
    let is_empty = |one: &Alternative| one.terms.is_empty() && is_bare(one);
    let (role, others) = match alternatives {
        [others @ .., last] if is_empty(last) => (Role::Plain, others),
        [first, others @ ..] if is_empty(first) => (Role::Lazy, others),
        _ => return None,
    };
    let has_value = |one: &Alternative| !one.terms.is_empty() && !terms::is_all_dropped(one);
    (!others.is_empty() && others.iter().all(has_value)).then_some((role, others))
}

pub fn one_token(alternatives: Vec<Alternative>, at: Location) -> Term {
    Term {
        role: Role::OneToken,
        ..Term::plain(TermKind::Group(Repetition::Once, alternatives), at)
    }
}

/// `ε | x` as `[ x ]`.
pub fn option(symbols: &Symbols<'_>, rule: RuleId, body: &[Alternative]) -> Option<Term> {
    let ((role, others), at) = (let_out(body)?, symbols.grammar.rules[rule].at);
    let inner = match others.len() > 1 && symbols.are_tokens(others) {
        true => vec![alternative(vec![one_token(others.to_vec(), at)], at)],
        false => others.to_vec(),
    };
    let is_simple = uses(rule, body) == 0 && others.iter().all(is_bare);
    is_simple
        .then(|| Term { role, ..Term::plain(TermKind::Group(Repetition::Optional, inner), at) })
}

/// A recursive list, as terms that are one slice.
pub fn list(
    symbols: &Symbols<'_>,
    recursion: &Recursion,
    rule: RuleId,
    body: &[Alternative],
) -> Option<Vec<Term>> {
    let (grammar, at) = (symbols.grammar, symbols.grammar.rules[rule].at);
    let is_self = |term: &Term| terms::rule(term) == Some(rule) && term.role == Role::Plain;
    let is_item =
        |terms: &[Term]| symbols.sets.length_of(terms) > 0 && !terms.iter().all(terms::is_dropped);
    let repeat = |rounds: Vec<Vec<Term>>, is_lazy: bool| {
        let rounds = rounds.into_iter().map(|round| alternative(round, at)).collect();
        let role = if is_lazy { Role::Lazy } else { Role::Plain };
        Term { role, ..Term::plain(TermKind::Group(Repetition::ZeroOrMore, rounds), at) }
    };
    let separated = |item: &[Term], separators: &[Term], is_lazy: bool| {
        let round = [separators, &[bracketed(item)]].concat();
        vec![bracketed(item), repeat(vec![round], is_lazy)]
    };
    let (rounds, bases): (Vec<&Alternative>, Vec<&Alternative>) =
        body.iter().partition(|one| uses(rule, std::slice::from_ref(one)) > 0);
    if recursion.is_indirect(rule) || rounds.is_empty() || uses(rule, body) != rounds.len() {
        return None;
    }
    let base = match (&bases[..], &rounds[..]) {
        ([base], _) => &base.terms[..],
        // `x [ "," list ]`
        ([], [only]) => {
            let (last, item) = only.terms.split_last()?;
            let TermKind::Group(Repetition::Optional, inner) = &last.kind else { return None };
            let [Alternative { label: None, terms: tail, .. }] = &inner[..] else { return None };
            let (again, separators) = tail.split_last()?;
            let is_list = matches!(last.role, Role::Plain | Role::Lazy)
                && is_self(again)
                && is_item(item)
                && are_separators(grammar, separators);
            return is_list.then(|| separated(item, separators, last.role == Role::Lazy));
        }
        _ => return None,
    };
    let is_left = rounds.iter().all(|one| is_self(&one.terms[0]));
    let is_right = rounds.iter().all(|one| one.terms.last().is_some_and(is_self));
    let rests: Vec<&[Term]> = match (is_left, is_right) {
        (true, false) => rounds.iter().map(|one| &one.terms[1..]).collect(),
        (false, true) => rounds.iter().map(|one| &one.terms[..one.terms.len() - 1]).collect(),
        _ => return None,
    };
    let keeps_order = is_right && grammar.prefer == Preference::First;
    let is_lazy = keeps_order && std::ptr::eq(bases[0], &body[0]);
    // Recursion would choose a round by its place or by the length of all the rest.
    let firsts = Vec::from_iter(rests.iter().map(|rest| symbols.sets.first_of(rest)));
    if is_right && !TokenSet::overlap(&firsts).is_empty() {
        return None;
    }
    if keeps_order && !is_lazy && body.last().is_some_and(|last| !std::ptr::eq(bases[0], last)) {
        return None;
    }
    if base.is_empty() {
        let rounds = rests.iter().map(|rest| is_item(rest).then(|| rest.to_vec()));
        return Some(vec![repeat(rounds.collect::<Option<_>>()?, is_lazy)]);
    }
    let [rest] = rests[..] else { return None };
    let (item, separators) = match is_left {
        true => {
            rest.split_at_checked(rest.len().checked_sub(base.len())?).map(|it| (it.1, it.0))?
        }
        false => rest.split_at_checked(base.len())?,
    };
    if !is_item(base) || !are_alike(grammar, item, base) || !are_separators(grammar, separators) {
        return None;
    }
    // The order of the alternatives then comes before the preferred match of an item.
    if keeps_order && !matches!(item, [only] if symbols.is_one_token(only)) {
        let round = [&[bracketed(item)], separators].concat();
        return Some(vec![repeat(vec![round], is_lazy), bracketed(item)]);
    }
    Some(separated(item, separators, is_lazy))
}

fn uses(rule: RuleId, alternatives: &[Alternative]) -> usize {
    let mut count = 0;
    for alternative in alternatives {
        alternative.walk(&mut |term| count += usize::from(terms::rule(term) == Some(rule)));
    }
    count
}

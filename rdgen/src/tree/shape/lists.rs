//! Lists with separators, each as one slice.

use super::slots::Slot;
use super::{Lone, Shaper};
use crate::grammar::{Labels, List, Repetition, Term, TermKind};
use crate::source::Location;
use crate::tree::terms::{SpelledList, is_dropped, min_rounds};
use crate::tree::{Part, Sequence};

/// A part that stands for several terms.
pub(super) struct Run {
    pub part: Part,
    pub slot: Option<Slot>,
    pub terms: usize,
}

impl Shaper<'_> {
    /// The list with which `terms` begin, if they do.
    pub(super) fn leading_list(&mut self, terms: &[Term]) -> Option<Run> {
        self.padded_list(terms).or_else(|| self.spelled_list(terms))
    }

    /// `x < "," x >`, and in a compact tree or an inlined rule `< x "," > x` too.
    fn spelled_list(&mut self, terms: &[Term]) -> Option<Run> {
        let (is_compact, is_inlined) = (self.tree.is_compact, self.outcomes.is_inlined[self.rule]);
        let SpelledList { item, repeat, round, separators, min_rounds, ends_in_item } =
            SpelledList::at_start(self.grammar, terms)
                .filter(|it| is_compact || is_inlined || !it.ends_in_item)?;
        let (outer, slot) = self.term(item, Lone::Kept);
        let mut parts: Vec<Part> = separators.iter().map(|term| self.dropped(term)).collect();
        let (place, outer) = (if ends_in_item { 0 } else { parts.len() }, Some(Box::new(outer)));
        parts.insert(place, self.term(&round.terms[place], Lone::Kept).0);
        let (first, last) = if ends_in_item { (None, outer) } else { (outer, None) };
        let rounds = vec![Sequence::same(parts, round.at)];
        let list = Part::List { first, rounds, last, min_rounds, at: repeat.at };
        let slot = slot.map(|slot| slot.into_slice(is_compact));
        Some(Run { part: list.lazy_like(repeat), slot, terms: 2 })
    }

    /// `x ++ sep` or `x ** sep`, with any optional separators before and after it.
    fn padded_list(&mut self, terms: &[Term]) -> Option<Run> {
        let place = terms.iter().take(2).position(|term| term.as_list().is_some())?;
        let (term, list) = (&terms[place], terms[place].as_list()?);
        let is_padding = |term: &&Term| is_padding(term, list.separator);
        let before = terms[..place].first();
        if is_dropped(term) || before.is_some_and(|term| !is_padding(&term)) {
            return None;
        }
        let after = terms.get(place + 1).filter(is_padding);
        let (item, slot) = self.term(list.item, Lone::Kept);
        let slot = slot?.into_slice(!list.may_be_empty).labelled_by(term);

        // `x ++ s+ s*` is `x < s [ x ] >`, in which one token decides everything.
        let single = repeated(list.separator, Repetition::OneOrMore);
        let is_run = |padding: Option<&Term>| {
            let inner = padding.and_then(|padding| any_number_of(padding));
            let show = |term: &Term| self.show_inside(term);
            inner.zip(single).is_some_and(|(one, other)| show(one) == show(other))
        };
        let at = term.at;
        let dropped = |padding: Option<&Term>| padding.map(|term| self.dropped(term)).into_iter();
        let parts = match single.filter(|_| is_run(after)) {
            Some(single) => {
                let maybe = Part::Group(
                    vec![Sequence::same(vec![item.clone()], at), Sequence::nothing(at)],
                    at,
                );
                let round = vec![self.dropped_once(single), maybe.clone()];
                match (list.may_be_empty, is_run(before)) {
                    (true, true) => vec![slice(maybe, round, at)],
                    (true, false) => {
                        let none = dropped(after).chain([Part::EmptyList]);
                        let ways = [vec![slice(item, round, at)], none.collect()];
                        let group = Part::Group(ways.map(|way| Sequence::same(way, at)).into(), at);
                        dropped(before).chain([group]).collect()
                    }
                    (false, _) => dropped(before).chain([slice(item, round, at)]).collect(),
                }
            }
            None => {
                let middle = self.separated(item, list, at);
                dropped(before).chain([middle]).chain(dropped(after)).collect()
            }
        };
        let terms = place + 1 + usize::from(after.is_some());
        Some(Run {
            part: Part::Group(vec![Sequence::same(parts, at)], at),
            slot: Some(slot),
            terms,
        })
    }

    fn separated(&self, item: Part, list: List<'_>, at: Location) -> Part {
        let filled = slice(item.clone(), vec![self.dropped(list.separator), item], at);
        if !list.may_be_empty {
            return filled;
        }
        Part::Group(
            vec![Sequence::same(vec![filled], at), Sequence::same(vec![Part::EmptyList], at)],
            at,
        )
    }

    /// Reads `term`, and keeps nothing of it.
    pub(super) fn dropped(&self, term: &Term) -> Part {
        let part = match &term.kind {
            &TermKind::Token(token) => return Part::Token { token, kept: false },
            &TermKind::Semantic(semantic) => return Part::Semantic(semantic),
            &TermKind::Rule(rule) if self.grammar.is_nameless(rule) => {
                return self.spelling.skip(rule);
            }
            &TermKind::Rule(rule) => Part::Rule(rule),
            TermKind::Group(Repetition::Once, _) => return self.dropped_once(term),
            TermKind::Group(Repetition::Optional, _) => {
                let ways =
                    self.dropped_alternatives(term).into_iter().chain([Sequence::nothing(term.at)]);
                Part::Group(ways.collect(), term.at)
            }
            TermKind::Group(repetition, _) => {
                let least = min_rounds(*repetition).unwrap_or(0);
                Part::list(None, self.dropped_alternatives(term), least, term.at)
            }
        };
        Part::Dropped(Box::new(part.lazy_like(term)))
    }

    /// Reads the inside of `group` once.
    fn dropped_once(&self, group: &Term) -> Part {
        Part::Dropped(Box::new(Part::Group(self.dropped_alternatives(group), group.at)))
    }

    fn dropped_alternatives(&self, group: &Term) -> Vec<Sequence> {
        let TermKind::Group(_, alternatives) = &group.kind else { return Vec::new() };
        let sequences = alternatives.iter().map(|alternative| Sequence {
            parts: alternative.terms.iter().map(|term| self.dropped(term)).collect(),
            ..Sequence::nothing(alternative.at)
        });
        sequences.collect()
    }

    fn show_inside(&self, group: &Term) -> String {
        match &group.kind {
            TermKind::Group(_, inner) => self.grammar.show_alternatives(inner, Labels::Hidden),
            TermKind::Token(_) | TermKind::Rule(_) | TermKind::Semantic(_) => String::new(),
        }
    }
}

fn slice(first: Part, round: Vec<Part>, at: Location) -> Part {
    Part::list(Some(first), vec![Sequence::same(round, at)], 0, at)
}

/// The group that `term` is, in whatever round brackets, if it has this `repetition`.
fn repeated(term: &Term, repetition: Repetition) -> Option<&Term> {
    match &term.kind {
        TermKind::Group(own, _) if *own == repetition => Some(term),
        TermKind::Group(Repetition::Once, _) => repeated(only_term(term)?, repetition),
        _ => None,
    }
}

/// The loop in `s*` or `[ s+ ]`.
fn any_number_of(term: &Term) -> Option<&Term> {
    repeated(term, Repetition::ZeroOrMore).or_else(|| {
        repeated(only_term(repeated(term, Repetition::Optional)?)?, Repetition::OneOrMore)
    })
}

fn only_term(group: &Term) -> Option<&Term> {
    let TermKind::Group(_, inner) = &group.kind else { return None };
    let [alternative] = &inner[..] else { return None };
    alternative.terms.first().filter(|_| alternative.terms.len() == 1)
}

/// Whether `term` is an option or a loop of nothing but what `separator` is made of.
fn is_padding(term: &Term, separator: &Term) -> bool {
    let is_same = |one: &Term, other: &Term| match (&one.kind, &other.kind) {
        (TermKind::Token(one), TermKind::Token(other)) => one == other,
        (TermKind::Rule(one), TermKind::Rule(other)) => one == other,
        _ => false,
    };
    let (mut is_separator, mut known) = (true, Vec::new());
    separator.walk(&mut |term| known.push(term));
    term.walk(&mut |term| {
        is_separator &= term.label.is_none()
            && (matches!(term.kind, TermKind::Group(..))
                || known.iter().any(|other| is_same(term, other)));
    });
    let is_optional = |repetition| repeated(term, repetition).is_some();
    is_separator && (is_optional(Repetition::Optional) || is_optional(Repetition::ZeroOrMore))
}

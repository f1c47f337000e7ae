//! Alternatives that may do nothing but pass an operand on, as `term < "+" term >` does.

use super::terms::{self, is_dropped, is_optional};
use crate::grammar::{Alternative, Grammar, Preference, Role, RuleId, Sets, Term, TermKind};

/// What is known of the grammar's symbols before any type is made.
pub struct Symbols<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    /// Whether a rule is one token in the tree.
    pub is_token: Vec<bool>,
}

/// A rule, or a choice in round brackets, beside nothing but options and loops.
pub struct Passage<'t> {
    pub prefix: Option<&'t Term>,
    pub head: &'t Term,
    pub suffixes: &'t [Term],
}

impl Symbols<'_> {
    pub fn is_one_token(&self, term: &Term) -> bool {
        !is_dropped(term)
            && match &term.kind {
                TermKind::Token(_) => true,
                TermKind::Semantic(_) => false,
                TermKind::Rule(rule) => self.is_token[*rule],
                TermKind::Group(..) if term.role == Role::OneToken => true,
                TermKind::Group(..) => terms::choice(term).is_some_and(|it| self.are_tokens(it)),
            }
    }

    /// Whether they only choose among tokens, with no label to tell those apart.
    pub fn are_tokens(&self, alternatives: &[Alternative]) -> bool {
        alternatives.iter().all(|one| match &one.terms[..] {
            [only] => {
                one.label.is_none()
                    && (only.label.is_none() || alternatives.len() == 1)
                    && self.is_one_token(only)
            }
            _ => false,
        })
    }

    pub fn passage<'t>(&self, alternative: &'t Alternative) -> Option<Passage<'t>> {
        let is_affix = |term: &Term| {
            let reads = |one: &Alternative| self.sets.length_of(&one.terms) > 0;
            is_optional(term)
                && matches!(term.role, Role::Plain | Role::Lazy)
                && !is_dropped(term)
                && matches!(&term.kind, TermKind::Group(_, inner) if inner.iter().all(reads))
        };
        let (prefix, rest) = match alternative.terms.split_first()? {
            (first, rest) if is_affix(first) => (Some(first), rest),
            _ => (None, &alternative.terms[..]),
        };
        let (head, suffixes) = rest.split_first()?;
        // `[ p ] x` is read as `p x | x`, of which the longer would win where both fit.
        let is_decided = |prefix: &Term| {
            let first = self.sets.first_of(std::slice::from_ref(prefix));
            self.grammar.prefer == Preference::First || !first.intersects(&self.sets.first_of(rest))
        };
        let is_passage = head.role == Role::Plain
            && (terms::rule(head).is_some() || terms::choice(head).is_some())
            && suffixes.iter().all(is_affix)
            && (head.label.is_none() || alternative.terms.len() > 1)
            && prefix.is_none_or(|prefix| is_decided(prefix) && !has_prefixed_choice(head));
        is_passage.then_some(Passage { prefix, head, suffixes })
    }

    /// The rules whose node an alternative of `rule` may pass on.
    pub fn operands(&self, rule: RuleId, alternative: &Alternative) -> Vec<RuleId> {
        let Some(Passage { head, .. }) = self.passage(alternative) else { return Vec::new() };
        match terms::choice(head) {
            Some(inner) => inner.iter().flat_map(|one| self.operands(rule, one)).collect(),
            None => Vec::from_iter(terms::rule(head).filter(|&operand| {
                operand != rule && !self.is_token[operand] && !self.sets.nullable(operand)
            })),
        }
    }
}

/// What follows a prefix is read in two places, so these would double with each level.
fn has_prefixed_choice(head: &Term) -> bool {
    terms::choice(head).into_iter().flatten().any(|one| match &one.terms[..] {
        [first, second, ..] if is_optional(first) => terms::choice(second).is_some(),
        terms => terms.first().is_some_and(has_prefixed_choice),
    })
}

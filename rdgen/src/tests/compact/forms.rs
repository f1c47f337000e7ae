//! Which alternatives pass an operand on, and which are operations.

use super::rules::{Gives, Rules};
use super::terms::{choice_in, group_in, is_optional, rule_in};
use crate::grammar::{Alternative, Preference, Repetition, Role, RuleId, Term, TermKind};

impl Rules<'_> {
    pub fn is_a_literal(&self, alternative: &Alternative) -> bool {
        alternative.label.is_none()
            && matches!(&alternative.terms[..], [only] if self.is_bare(only))
    }

    /// The place of the operand, if `terms` in `rule` may be nothing but a node of type `of`.
    pub fn passed_operand(&self, of: RuleId, rule: RuleId, terms: &[Term]) -> Option<usize> {
        let is_member = |it: RuleId| it != rule && self.gives[it] == Gives::Node(of);
        if !self.is_ladder[of] {
            let [only] = terms else { return None };
            return rule_in(only).filter(|&it| is_member(it) && self.is_inlined(it)).map(|_| 0);
        }
        let wraps = |term: &Term| {
            let reads = |it: &Alternative| self.sets.length_of(&it.terms) > 0;
            is_optional(term)
                && term.role != Role::List
                && group_in(term).is_some_and(|it| it.1.iter().all(reads))
        };
        let place = usize::from(wraps(terms.first()?));
        let (before, [head, after @ ..]) = terms.split_at(place) else { return None };
        let passes = match choice_in(head) {
            Some(inner) => {
                inner.iter().any(|it| self.passed_operand(of, rule, &it.terms).is_some())
            }
            None => {
                head.role == Role::Plain
                    && rule_in(head).is_some_and(|it| is_member(it) && !self.sets.nullable(it))
            }
        };
        let overlaps = self.sets.first_of(before).intersects(&self.sets.first_of(&terms[place..]));
        let is_clear = !overlaps || self.grammar.prefer == Preference::First;
        let is_field = terms.len() == 1 && head.label.is_some();
        (passes && !is_field && is_clear && after.iter().all(wraps)).then_some(place)
    }

    /// `None` stands for the node so far.
    pub fn kind_of_operation(&self, of: RuleId, terms: &[Option<&Term>]) -> Option<&'static str> {
        let is_operand = |it: &Option<&Term>| it.is_none_or(|it| self.owner(it) == Some(of));
        let is_token = |it: &Option<&Term>| it.is_some_and(|it| self.is_token(it));
        let is_literal = |it: &Option<&Term>| {
            it.is_some_and(|it| {
                let mut first = self
                    .sets
                    .first_of(std::slice::from_ref(it))
                    .iter()
                    .collect::<Vec<_>>()
                    .into_iter();
                self.literal(it).is_some()
                    || first.all(|it| self.grammar.tokens[it].literal().is_some())
            })
        };
        let is_run = |it: &Option<&Term>| {
            matches!(it.and_then(group_in), Some((Repetition::OneOrMore, inner))
                if self.is_choice_of_tokens(inner))
        };
        Some(match terms {
            _ if !self.is_ladder[of] => return None,
            [left, op, right] if is_operand(left) && is_token(op) && is_operand(right) => "Binary",
            [left, op @ .., right]
                if is_operand(left)
                    && is_operand(right)
                    && !op.is_empty()
                    && op.iter().all(|it| it.is_some_and(|it| self.is_signs(it))) =>
            {
                "Binary"
            }
            [op, operand] if is_token(op) && is_literal(op) && is_operand(operand) => "Unary",
            [operand, op] if is_operand(operand) && is_token(op) && is_literal(op) => "Postfix",
            [ops, operand] if is_run(ops) && is_literal(ops) && is_operand(operand) => "Prefixed",
            _ => return None,
        })
    }

    fn is_signs(&self, term: &Term) -> bool {
        match group_in(term) {
            Some((Repetition::Once, inner)) => inner.iter().all(|it| {
                it.label.is_none()
                    && !it.terms.is_empty()
                    && it.terms.iter().all(|it| self.is_signs(it))
            }),
            _ => self.literal(term).is_some_and(|it| {
                !it.contains(char::is_alphabetic)
                    && !"( ) [ ] { } , ;".split(' ').any(|own| own == it)
            }),
        }
    }

    /// How `term` is written, where the levels of a ladder look alike, and whether it is a keyword.
    pub fn symbol(&self, of: RuleId, term: Option<&Term>) -> (String, bool) {
        let Some(term) = term else { return ("#".to_owned(), false) };
        let label = term.label.as_ref().map_or(String::new(), |it| format!("{it}:"));
        let text = match &term.kind {
            TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
            _ if self.is_ladder[of] && self.owner(term) == Some(of) => "#".to_owned(),
            TermKind::Token(token) => self.grammar.tokens[*token].name.clone(),
            TermKind::Rule(rule) => self.grammar.rules[*rule].name.clone(),
            TermKind::Group(repetition, inner) => {
                let symbols = |terms: &[Term]| {
                    Vec::from_iter(terms.iter().map(|it| self.symbol(of, Some(it)).0))
                };
                let inner = Vec::from_iter(inner.iter().map(|it| symbols(&it.terms).join(" ")));
                format!("{repetition:?}({})", inner.join(" | "))
            }
        };
        (
            format!("{label}{text}"),
            self.literal(term).is_some_and(|it| it.contains(char::is_alphabetic))
                && term.label.is_none(),
        )
    }
}

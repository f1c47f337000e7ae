//! The alternatives of a ladder: those that pass an operand on, and operations.

use super::alternatives::Twin;
use super::slots::Slot;
use super::variants::Draft;
use super::{Lone, Shaper};
use crate::grammar::{Alternative, Labels, Repetition, Role, Term, TermKind, TokenId};
use crate::tree::passage::Passage;
use crate::tree::terms::{self, SpelledList, is_bare_literal, keyword, literal};
use crate::tree::words::snake;
use crate::tree::{FieldType, Part, Sequence, Template, descriptions};

/// An operand, with the term that may give it a label.
type Operand<'t> = (Part, Option<&'t Term>);

impl Shaper<'_> {
    /// The value of `alternative`, if it may be just an operand of the type that is being made.
    pub(super) fn passage(&mut self, alternative: &Alternative) -> Option<Part> {
        let symbols = &self.outcomes.symbols;
        let mut operands = symbols.operands(self.rule, alternative).into_iter();
        if !operands.any(|operand| self.is_own_type(operand)) {
            return None;
        }
        let Passage { prefix, head, suffixes } = symbols.passage(alternative)?;
        let mut value = match terms::choice(head) {
            Some(inner) => Part::Group(self.alternatives(inner, None), head.at),
            None => Part::Rule(terms::rule(head)?),
        };
        // The sign in `[ "-" ] term < "+" term >` belongs to the first term.
        let ends_in_operand =
            |one: &Alternative| one.terms.last().is_some_and(|it| self.is_operand(it));
        let is_binary = |it: &Term| matches!(&it.kind, TermKind::Group(_, all) if all.iter().any(ends_in_operand));
        let is_inner = suffixes.iter().any(is_binary);
        if let Some(prefix) = prefix.filter(|_| is_inner) {
            value = self.prefixed(prefix, head, value);
        }
        for suffix in suffixes {
            let TermKind::Group(repetition, inner) = &suffix.kind else { continue };
            let twins = self.twins(inner);
            let tail = |(one, twin): (&Alternative, Option<Twin>)| {
                let text = self.show(&[std::slice::from_ref(head), &one.terms].concat());
                self.operation(one, text, [Some((Part::SoFar, Some(head))), None], twin)
            };
            let tails = inner.iter().zip(twins).map(tail).collect();
            let (operand, repeats) = (Box::new(value), *repetition != Repetition::Optional);
            value = Part::Wrapped { operand, tails, repeats, at: suffix.at }.lazy_like(suffix);
        }
        Some(match prefix.filter(|_| !is_inner) {
            Some(prefix) => self.prefixed(prefix, head, value),
            None => value,
        })
    }

    /// `[ p ] x` as `p x | x`, and `< p > x` as `p+ x | x`.
    fn prefixed(&mut self, prefix: &Term, head: &Term, operand: Part) -> Part {
        let TermKind::Group(repetition, inner) = &prefix.kind else { return operand };
        let required = |repetition: Repetition| Term {
            kind: TermKind::Group(repetition, inner.clone()),
            label: prefix.label.clone(),
            role: if repetition == Repetition::Once { Role::Plain } else { prefix.role },
            at: prefix.at,
        };
        let terms = match (repetition, &inner[..]) {
            (Repetition::Optional, [only]) if prefix.label.is_none() && only.label.is_none() => {
                only.terms.clone()
            }
            (Repetition::Optional, _) => vec![required(Repetition::Once)],
            _ => vec![required(Repetition::OneOrMore)],
        };
        let text = self.show(&[&terms[..], std::slice::from_ref(head)].concat());
        let ends = [None, Some((operand.clone(), Some(head)))];
        let present = self.operation(&terms::alternative(terms, prefix.at), text, ends, None);
        let absent = Sequence::same(vec![operand], prefix.at);
        Part::Group(vec![present, absent], prefix.at).lazy_like(prefix)
    }

    /// Drafts `alternative`, before and after which the `ends` are read.
    pub(super) fn operation<'t>(
        &mut self,
        alternative: &'t Alternative,
        text: String,
        ends: [Option<Operand<'t>>; 2],
        twin: Option<Twin>,
    ) -> Sequence {
        let ([mut left, mut right], mut middle) = (ends, &alternative.terms[..]);
        let operand = |term: &'t Term| Some((Part::Rule(terms::rule(term)?), Some(term)));
        let is_list = |terms: &[Term]| SpelledList::at_start(self.grammar, terms).is_some();
        if let ([first, rest @ ..], None) = (middle, &left)
            && (self.is_operand(first) && !rest.is_empty() && !is_list(middle))
        {
            (left, middle) = (operand(first), rest);
        }
        if let ([rest @ .., last], None) = (middle, &right)
            && (self.is_operand(last) && (left.is_some() || !rest.is_empty()))
            && !is_list(&middle[rest.len().saturating_sub(1)..])
        {
            (right, middle) = (operand(last), rest);
        }
        let (name, roles): (&str, &'static [&'static str]) = match (&left, &right) {
            (Some(_), Some(_)) => ("Binary", &["left", "op", "right"]),
            (Some(_), None) => ("Postfix", &["operand", "op"]),
            (None, Some(_)) => ("Unary", &["op", "operand"]),
            (None, None) => return self.alternative(alternative, twin),
        };
        let (parts, slots, words, key, roles) = match self.operator(middle, roles.len() == 3) {
            Some((part, slot)) => {
                let name = if slot.kind == FieldType::Token { name } else { "Prefixed" };
                let key = Some(format!("operation {name}"));
                (vec![part], vec![slot], vec![name.to_owned()], key, roles)
            }
            None => {
                let skipped = usize::from(matches!(left, Some((Part::Rule(_), _))));
                let mut middle = middle.to_vec();
                let mut words = self.operation_words(&middle, left.is_some(), right.is_some());
                if let Some(twin) = &twin {
                    twin.keep(&mut middle[twin.place - skipped], &mut words);
                } else if roles.len() == 3
                    && !middle.is_empty()
                    && middle.iter().all(|it| is_bare_literal(self.grammar, it))
                {
                    middle[0].label = Some("op".to_owned());
                }
                let (parts, slots) = self.read(&middle, Lone::Dropped);
                (parts, slots, words, twin.map(|twin| twin.key), &[][..])
            }
        };
        let names =
            if left.is_some() && right.is_some() { ["left", "right"] } else { ["operand"; 2] };
        let end = |end: Option<Operand<'_>>, name: &str| {
            let slot = Slot::new(name, FieldType::Node(self.owner));
            end.map(|(part, term)| (part, term.into_iter().fold(slot, Slot::labelled_by))).unzip()
        };
        let ((left, left_slot), (right, right_slot)) = (end(left, names[0]), end(right, names[1]));
        let slots = left_slot.into_iter().chain(slots).chain(right_slot).collect();
        let draft = Draft { words, key, roles, text, ..self.draft(slots) };
        let parts = left.into_iter().chain(parts).chain(right).collect();
        self.add_draft(draft, alternative, parts)
    }

    /// The operator that is all of `middle`: one token, signs side by side, or a run of prefixes.
    fn operator(&mut self, middle: &[Term], is_binary: bool) -> Option<(Part, Slot)> {
        let symbols = &self.outcomes.symbols;
        let is_literal = |token: TokenId| self.grammar.tokens[token].literal().is_some();
        let are_literals = |term: &Term| {
            literal(self.grammar, term).is_some()
                || symbols.sets.first_of(std::slice::from_ref(term)).iter().all(is_literal)
        };
        let slot = Slot::new("op", FieldType::Token);
        match middle {
            [only] if symbols.is_one_token(only) && (is_binary || are_literals(only)) => {
                Some((self.one_token(only), slot.labelled_by(only)))
            }
            [only @ Term { kind: TermKind::Group(Repetition::OneOrMore, inner), .. }]
                if !is_binary && symbols.are_tokens(inner) && are_literals(only) =>
            {
                let round = Sequence::same(vec![self.choice_of_tokens(inner, only.at)], only.at);
                let part = Part::list(None, vec![round], 1, only.at).lazy_like(only);
                Some((part, slot.into_slice(true).labelled_by(only)))
            }
            [first, ..] if is_binary && self.are_signs(middle) => {
                let parts = middle.iter().map(|term| self.dropped(term)).collect();
                let text = self.tree.add_helper(String::new(), self.rule, self.show(middle));
                let value = Template::Node(self.tree.make_text(text), Vec::new());
                let makes = self.tree.add_production(None, value);
                let part = Part::Group(vec![Sequence { parts, makes, at: first.at }], first.at);
                Some((part, slot.labelled_by(first)))
            }
            _ => None,
        }
    }

    /// Whether `terms` are nothing but punctuation, as `"<" "<" | ">" ">"` is.
    fn are_signs(&self, terms: &[Term]) -> bool {
        terms.iter().all(|term| match terms::choice(term) {
            Some(inner) => inner
                .iter()
                .all(|it| !it.terms.is_empty() && it.label.is_none() && self.are_signs(&it.terms)),
            None => {
                literal(self.grammar, term).is_some_and(terms::is_operator)
                    && keyword(self.grammar, term).is_none()
            }
        })
    }

    fn operation_words(&self, middle: &[Term], has_left: bool, has_right: bool) -> Vec<String> {
        let mut words = descriptions::of_terms(self.grammar, middle);
        let first = middle
            .first()
            .map(|term| terms::choice(term).map_or(term, |it| it[0].terms.first().unwrap_or(term)));
        let usual = match (first.map(|term| literal(self.grammar, term)), has_left, has_right) {
            (Some(Some("(")), true, false) => "call",
            (Some(Some("[")), true, false) => "index",
            (Some(Some("." | "->")), true, false) => "member",
            (Some(Some("?")), true, true) => "conditional",
            (None, ..) => {
                let name = snake(&self.grammar.rules[self.rule].name);
                return vec![if self.rule == self.owner { "adjacent".to_owned() } else { name }];
            }
            _ => return words,
        };
        words.insert(0, usual.to_owned());
        words
    }

    fn is_operand(&self, term: &Term) -> bool {
        term.role == Role::Plain && terms::rule(term).is_some_and(|rule| self.is_own_type(rule))
    }

    fn show(&self, terms: &[Term]) -> String {
        let alternative = terms::alternative(terms.to_vec(), self.grammar.rules[self.rule].at);
        self.grammar.show_alternative(&alternative, Labels::Hidden)
    }
}

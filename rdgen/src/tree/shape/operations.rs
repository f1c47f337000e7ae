//! The alternatives of a ladder: those that pass an operand on, and operations.

use super::alternatives::Twin;
use super::slots::Slot;
use super::variants::Draft;
use super::{Lone, Read, Shaper};
use crate::grammar::{Alternative, Labels, Repetition, Role, Term, TermKind, TokenId};
use crate::tree::passage::Passage;
use crate::tree::terms::{self, SpelledList, is_bare_literal, keyword, literal};
use crate::tree::words::snake;
use crate::tree::{FieldType, Part, Sequence, Template, descriptions};

/// An operand, with the term that may give it a label.
type Operand<'t> = (Part, &'t Term);
type Roles = &'static [&'static str];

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
                self.variant = descriptions::of_variant(self.grammar, one);
                let text = self.show(&[std::slice::from_ref(head), &one.terms].concat());
                self.operation(one, text, [Some((Part::SoFar, head)), None], twin)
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
        let ends = [None, Some((operand.clone(), head))];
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
        let operand = |term: &'t Term| Some((Part::Rule(terms::rule(term)?), term));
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
        let (name, roles): (&str, Roles) = match (&left, &right) {
            (Some(_), Some(_)) => ("Binary", &["left", "op", "right"]),
            (Some(_), None) => ("Postfix", &["operand", "op"]),
            (None, Some(_)) => ("Unary", &["op", "operand"]),
            (None, None) => return self.alternative(alternative, twin),
        };
        let skipped = usize::from(matches!(left, Some((Part::Rule(_), _))));
        let twin = twin.map(|mut twin| {
            twin.place -= skipped;
            twin
        });
        let [before, operator, after] = terms::between_dropped(middle);
        let (parts, mut slots, words, key, roles) = match self.operator(operator, name) {
            Some((part, slot)) => {
                let [before, after] =
                    [before, after].map(|all| all.iter().map(|it| self.dropped(it)));
                let parts = before.chain([part]).chain(after).collect();
                let name = if slot.kind == FieldType::Token { name } else { "Prefixed" }.to_owned();
                (parts, vec![slot], vec![name.clone()], Some(name), roles)
            }
            None => {
                let ((parts, slots), words) = self.between_operands(middle, name, twin.as_ref());
                let key = twin.map(|twin| twin.key).or_else(|| self.form(name, middle, &slots));
                (parts, slots, words, key, &[][..])
            }
        };
        // In `a "join" b [ "on" c ]`, the right operand is not the last symbol.
        let last = middle.iter().rfind(|term| !terms::is_optional(term));
        let has_right = name == "Postfix" && last.is_some_and(|term| self.is_operand(term));
        let (names, inner) = match name {
            _ if words[0] == "conditional" => (["condition", "otherwise"], Some("then")),
            _ if words[0] == "index" => (["operand"; 2], Some("index")),
            _ if has_right => (["left"; 2], Some("right")),
            "Binary" => (["left", "right"], None),
            _ => (["operand"; 2], None),
        };
        let mut operands = slots.iter_mut().filter(|it| it.kind == FieldType::Node(self.owner));
        if let (Some(slot), None, Some(name)) = (operands.next(), operands.next(), inner) {
            slot.name = if slot.labelled { slot.name.clone() } else { name.to_owned() };
        }
        let end = |end: Option<Operand<'_>>, name: &str| {
            let slot = Slot::new(name, FieldType::Node(self.owner));
            end.map(|(part, term)| (part, slot.labelled_by(term))).unzip()
        };
        let ((left, left_slot), (right, right_slot)) = (end(left, names[0]), end(right, names[1]));
        let slots = left_slot.into_iter().chain(slots).chain(right_slot).collect();
        let draft = Draft { words, key, roles, text, ..self.draft(slots) };
        let parts = left.into_iter().chain(parts).chain(right).collect();
        self.add_draft(draft, alternative, parts)
    }

    /// Reads what is more than an operator, in an operation of this `kind`. Gives its words too.
    fn between_operands(
        &mut self,
        middle: &[Term],
        kind: &str,
        twin: Option<&Twin>,
    ) -> (Read, Vec<String>) {
        let (mut terms, mut words) = (middle.to_vec(), self.operation_words(middle, kind));
        words.insert(1, kind.to_owned());
        let are_literals = middle.iter().all(|term| is_bare_literal(self.grammar, term));
        match (twin, terms.first_mut()) {
            (Some(twin), _) => twin.keep(&mut terms[twin.place], &mut words),
            (None, Some(first)) if kind == "Binary" && are_literals => {
                first.label = Some("op".to_owned())
            }
            (None, _) => {}
        }
        (self.read(&terms, Lone::Dropped), words)
    }

    /// The operator that is all of `middle`: one token, signs side by side, or a run of prefixes.
    fn operator(&mut self, middle: &[Term], kind: &str) -> Option<(Part, Slot)> {
        let (symbols, is_binary) = (&self.outcomes.symbols, kind == "Binary");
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
                if kind == "Unary" && symbols.are_tokens(inner) && are_literals(only) =>
            {
                let round = Sequence::same(vec![self.choice_of_tokens(inner, only.at)], only.at);
                let part = Part::list(None, vec![round], 1, only.at).lazy_like(only);
                Some((part, slot.into_slice(true).labelled_by(only)))
            }
            [first, ..] if is_binary && self.are_signs(middle) => {
                let parts = middle.iter().map(|term| self.dropped(term)).collect();
                let text = self.tree.add_helper("Op".to_owned(), self.rule, self.show(middle));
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

    fn operation_words(&self, middle: &[Term], kind: &str) -> Vec<String> {
        let mut words = descriptions::of_terms(self.grammar, &self.without_levels(middle));
        let first = middle
            .first()
            .map(|term| terms::choice(term).map_or(term, |it| it[0].terms.first().unwrap_or(term)));
        let usual = match (first.map(|term| literal(self.grammar, term)), kind) {
            (Some(Some("(")), "Postfix") => "call",
            (Some(Some("[")), "Postfix") => "index",
            (Some(Some("." | "->")), "Postfix") => "member",
            (Some(Some("?")), "Binary") => "conditional",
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

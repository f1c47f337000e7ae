//! Applies the steps of docs/tree.md to a plain derivation.

use std::collections::HashSet;
use std::ops::Range;

use rdgen_runtime::Span;

use super::derived::{Part, Round};
use super::rules::{Gives, Rules};
use super::terms::{choice_in, group_in, is_dropped, is_optional, rule_in, unbracketed};
use crate::grammar::{Alternative, Repetition, Role, RuleId, Term, TermKind, TokenId};

#[derive(Debug)]
pub enum Expected {
    Token {
        span: Span,
        is_kept: bool,
    },
    /// The length of a slice.
    Slice(usize),
    Node {
        of: RuleId,
        class: Class,
        span: Span,
        children: Vec<Expected>,
    },
}

/// What decides the variant of a node.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Labelled(String),
    /// `Binary`, `Unary`, `Postfix` or `Prefixed`.
    Operation(&'static str),
    /// The symbols of its alternative, each with whether it is a keyword, and the choice that it is in.
    Symbols(Vec<(String, bool)>, Choice),
}

impl Class {
    pub fn name(&self) -> Option<String> {
        match self {
            Self::Labelled(label) => Some(label.to_lowercase().replace('_', "")),
            Self::Operation(name) => Some(name.to_lowercase()),
            Self::Symbols(..) => None,
        }
    }
}

/// A rule, and for a group in it, the offset of that.
pub type Choice = (RuleId, Option<usize>);

pub struct Steps<'s> {
    pub rules: &'s Rules<'s>,
    pub tokens: &'s [(TokenId, Span)],
    pub source: &'s str,
    /// The tokens that the plain tree holds.
    pub kept: HashSet<Span>,
}

/// A symbol of an operation: the node so far, or a part of the rule.
enum Symbol<'p, 'r> {
    Operand(Expected),
    Part(&'p Part<'r>),
    /// With the term that stands for it where it is present.
    Prefix(&'p Term, &'p Part<'r>),
}

impl Steps<'_> {
    fn span(&self, Range { start, end }: Range<usize>) -> Span {
        let from = self.tokens.get(start).map_or(self.source.len(), |it| it.1.start());
        Span::new(from, if start == end { from } else { self.tokens[end - 1].1.end() })
    }

    /// What the function of `rule` gives. A text has no round.
    pub fn rule(
        &self,
        rule: RuleId,
        round: Option<&Round<'_>>,
        tokens: Range<usize>,
    ) -> Vec<Expected> {
        let span = self.span(tokens);
        let Some(round) = round.map(|it| self.unbracketed(it, &self.rules.alternatives[rule]))
        else {
            return vec![Expected::Token { span, is_kept: self.kept.contains(&span) }];
        };
        let is_literal =
            self.rules.is_a_literal(round.alternative) && self.rules.body(rule).len() <= 2;
        let inside = |gives: Gives| match gives {
            Gives::Slice => self.list(rule, round),
            // A literal has no field, and an optional one is a `bool`.
            Gives::Fields | Gives::Option if is_literal => {
                vec![Expected::Token { span, is_kept: false }]
            }
            // An inlined rule without fields may give all its text.
            Gives::Fields
                if self
                    .contents(round)
                    .iter()
                    .all(|it| matches!(it, Expected::Token { is_kept: false, .. })) =>
            {
                vec![Expected::Token { span, is_kept: false }]
            }
            _ => self.contents(round),
        };
        match (self.rules.gives[rule], self.rules.holds[rule]) {
            (Gives::Token, _) => vec![Expected::Token { span, is_kept: true }],
            (Gives::Node(of), Some(held)) => {
                vec![Expected::Node {
                    of,
                    class: Class::Symbols(Vec::new(), (rule, None)),
                    span,
                    children: inside(held),
                }]
            }
            (Gives::Node(of), None) => vec![self.node(of, (rule, None), round)],
            (gives, _) => inside(gives),
        }
    }

    /// The round inside any brackets around all of `choice`, of which `round` matches one.
    fn unbracketed<'p, 'r>(&self, round: &'p Round<'r>, choice: &[Alternative]) -> &'p Round<'r> {
        match self.rules.grammar.tree.is_compact && !std::ptr::eq(unbracketed(choice), choice) {
            true => {
                self.unbracketed(&round.parts[0].rounds[0], choice_in(round.parts[0].term).unwrap())
            }
            false => round,
        }
    }

    fn rounds<'p, 'r>(&self, group: &'p Part<'r>) -> Vec<&'p Round<'r>> {
        let (_, choice) = group_in(group.term).unwrap();
        group.rounds.iter().map(|round| self.unbracketed(round, choice)).collect()
    }

    fn contents(&self, round: &Round<'_>) -> Vec<Expected> {
        round.parts.iter().flat_map(|part| self.part(part)).collect()
    }

    fn part(&self, part: &Part<'_>) -> Vec<Expected> {
        match part.term.kind {
            _ if part.tokens.is_empty()
                && rule_in(part.term).is_none()
                && part.rounds.is_empty() =>
            {
                Vec::new()
            }
            TermKind::Rule(rule) if part.term.role != Role::Dropped => {
                self.rule(rule, part.rounds.first(), part.tokens.clone())
            }
            // A choice of literals has no spans, even if it was written `( "+" | "-" | )`.
            TermKind::Group(repetition, ref inner)
                if (repetition == Repetition::Optional || inner.len() > 1)
                    && part.term.role != Role::OneToken
                    && inner.iter().all(|it| self.rules.is_a_literal(it)) =>
            {
                let token = |it: &Round<'_>| Expected::Token {
                    span: self.span(it.tokens.clone()),
                    is_kept: false,
                };
                part.rounds.iter().map(token).collect()
            }
            TermKind::Group(..) if group_in(part.term).is_some() => {
                part.rounds.iter().flat_map(|round| self.contents(round)).collect()
            }
            _ => {
                let span = self.span(part.tokens.clone());
                vec![Expected::Token { span, is_kept: self.kept.contains(&span) }]
            }
        }
    }

    fn list(&self, rule: RuleId, round: &Round<'_>) -> Vec<Expected> {
        let (mut items, only) = (Vec::new(), self.rules.only_terms(rule));
        let length = match only.filter(|_| !self.rules.is_recursive_list(rule)) {
            None => self.recursive_list(rule, round, &mut items),
            Some(_) if self.rules.tail(rule).is_some() => {
                self.list_with_tail(rule, round, &mut items)
            }
            Some(range) => {
                items = self.contents(round);
                let is_after = self.rules.ends_with_rounds(&round.alternative.terms[range.clone()]);
                match &round.parts[range] {
                    [only] => {
                        let further = only.rounds.first().filter(|_| only.term.role == Role::List);
                        only.rounds.len() + further.map_or(0, |it| it.parts[1].rounds.len())
                    }
                    parts => 1 + parts[if is_after { parts.len() - 1 } else { 0 }].rounds.len(),
                }
            }
        };
        items.insert(0, Expected::Slice(length));
        items
    }

    /// Gives the number of items.
    fn recursive_list(&self, rule: RuleId, round: &Round<'_>, items: &mut Vec<Expected>) -> usize {
        let (mut length, is_alone) = (0, self.rules.body(rule).len() == 1);
        for (index, part) in round.parts.iter().enumerate() {
            let is_end = index == 0 || index + 1 == round.parts.len();
            if rule_in(part.term) == Some(rule) && is_end {
                let inner = self.unbracketed(&part.rounds[0], &self.rules.alternatives[rule]);
                length += self.recursive_list(rule, inner, items);
            } else if is_alone && index + 1 == round.parts.len() && is_optional(part.term) {
                // The option in `x [ "," l ]`, which is no item.
                length += part
                    .rounds
                    .iter()
                    .map(|it| self.recursive_list(rule, it, items) - 1)
                    .sum::<usize>();
            } else {
                items.extend(self.part(part));
            }
        }
        length + usize::from(!round.parts.is_empty())
    }

    /// Gives the number of items in `E = T E'`.
    fn list_with_tail(&self, rule: RuleId, round: &Round<'_>, items: &mut Vec<Expected>) -> usize {
        items.extend(self.part(&round.parts[0]));
        let rounds = self.rounds_of_tail(&round.parts[1]);
        let mut length = 1 + rounds.len();
        for part in rounds.into_iter().flatten() {
            match rule_in(part.term) == Some(rule) {
                true => length += self.list_with_tail(rule, &part.rounds[0], items) - 1,
                false => items.extend(self.part(part)),
            }
        }
        length
    }

    /// What each round of the `E'` in `E = T E'` has read.
    fn rounds_of_tail<'p, 'r>(&self, tail: &'p Part<'r>) -> Vec<&'p [Part<'r>]> {
        let is_again = |it: &Part<'_>| rule_in(it.term) == rule_in(tail.term);
        match &tail.rounds[0].parts[..] {
            [] => Vec::new(),
            [own @ .., last] if is_again(last) => [vec![own], self.rounds_of_tail(last)].concat(),
            [first, own @ ..] if is_again(first) => {
                [self.rounds_of_tail(first), vec![own]].concat()
            }
            own => vec![own],
        }
    }

    /// The node of type `of` for an alternative of `choice`.
    fn node(&self, of: RuleId, choice @ (rule, _): Choice, round: &Round<'_>) -> Expected {
        if let Some((tail, _)) = self.rules.tail(rule)
            && self.rules.passed_operand(of, rule, &round.alternative.terms[..1]).is_some()
        {
            let wrap = |node: Expected, parts: &[Part<'_>]| {
                let symbols =
                    [Symbol::Operand(node)].into_iter().chain(parts.iter().map(Symbol::Part));
                let tokens = round.tokens.start..parts[parts.len() - 1].tokens.end;
                self.operation((of, (tail, None)), None, symbols.collect(), tokens)
            };
            let first = self.part(&round.parts[0]).remove(0);
            return self.rounds_of_tail(&round.parts[1]).into_iter().fold(first, wrap);
        }
        if let Some((tail, _)) = self.rules.tail(rule)
            && self.rules.is_recursive_list(tail)
            && self.rules.is_a_list(rule)
        {
            let (class, span) =
                (Class::Symbols(Vec::new(), choice), self.span(round.tokens.clone()));
            return Expected::Node { of, class, span, children: self.list(rule, round) };
        }
        let Some(place) = self.rules.passed_operand(of, rule, &round.alternative.terms) else {
            let symbols = round.parts.iter().map(Symbol::Part).collect();
            // An inlined sequence has a variant of its own.
            let own = self.rules.is_inlined(rule) && self.rules.body(rule).len() == 1;
            let name = own.then(|| &self.rules.grammar.rules[rule].name);
            let label = round.alternative.label.as_ref().or(name);
            return self.operation(
                (of, choice),
                label.map(|it| &it[..]),
                symbols,
                round.tokens.clone(),
            );
        };
        let (head, after) = (&round.parts[place], &round.parts[place + 1..]);
        let inner = |group: &Part<'_>| (rule, Some(group.term.at.start));
        let mut node = match rule_in(head.term) {
            Some(_) => self.part(head).remove(0),
            None => self.node(of, inner(head), self.rounds(head)[0]),
        };
        let mut tokens = head.tokens.clone();
        let mut tails =
            after.iter().filter_map(|it| group_in(it.term)).flat_map(|it| unbracketed(it.1));
        let is_binary =
            tails.any(|it| it.terms.last().is_some_and(|it| self.rules.owner(it) == Some(of)));
        let mut before = round.parts[..place].first().filter(|it| !it.rounds.is_empty());
        if let Some(prefix) = before.take_if(|_| is_binary) {
            tokens.start = prefix.tokens.start;
            node = self.prefixed((of, inner(prefix)), prefix, node, tokens.clone());
        }
        for (group, round) in
            after.iter().flat_map(|it| self.rounds(it).into_iter().map(move |round| (it, round)))
        {
            tokens.end = round.tokens.end;
            let symbols =
                [Symbol::Operand(node)].into_iter().chain(round.parts.iter().map(Symbol::Part));
            node = self.operation(
                (of, inner(group)),
                round.alternative.label.as_deref(),
                symbols.collect(),
                tokens.clone(),
            );
        }
        match before {
            Some(prefix) => self.prefixed((of, inner(prefix)), prefix, node, round.tokens.clone()),
            None => node,
        }
    }

    /// A prefix with a choice or a loop is one symbol.
    fn prefixed(
        &self,
        place: (RuleId, Choice),
        prefix: &Part<'_>,
        node: Expected,
        tokens: Range<usize>,
    ) -> Expected {
        let (repetition, inner) = group_in(prefix.term).unwrap();
        let is_option = repetition == Repetition::Optional;
        let repetition = if is_option { Repetition::Once } else { Repetition::OneOrMore };
        let inner = unbracketed(inner);
        let present = Term {
            kind: TermKind::Group(repetition, inner.to_vec()),
            role: Role::Plain,
            ..prefix.term.clone()
        };
        let mut symbols = match inner {
            [Alternative { label: None, .. }] if is_option && present.label.is_none() => {
                prefix.rounds[0].parts.iter().map(Symbol::Part).collect()
            }
            _ => vec![Symbol::Prefix(&present, prefix)],
        };
        symbols.push(Symbol::Operand(node));
        self.operation(place, None, symbols, tokens)
    }

    fn operation(
        &self,
        (of, choice): (RuleId, Choice),
        label: Option<&str>,
        symbols: Vec<Symbol<'_, '_>>,
        tokens: Range<usize>,
    ) -> Expected {
        let terms = Vec::from_iter(symbols.iter().map(|symbol| match symbol {
            Symbol::Operand(_) => None,
            Symbol::Part(part) => Some(part.term),
            Symbol::Prefix(term, _) => Some(*term),
        }));
        let kept = Vec::from_iter(terms.iter().copied().filter(|it| !it.is_some_and(is_dropped)));
        let kind = self.rules.kind_of_operation(of, &kept);
        let class = match (label, kind) {
            (Some(label), _) => Class::Labelled(label.to_owned()),
            (_, Some(name)) => Class::Operation(name),
            _ => {
                Class::Symbols(terms.iter().map(|it| self.rules.symbol(of, *it)).collect(), choice)
            }
        };
        let mut children = Vec::new();
        for symbol in symbols {
            match symbol {
                Symbol::Operand(node) => children.push(node),
                Symbol::Part(part) if kind.is_some() && is_dropped(part.term) => {}
                Symbol::Part(part) | Symbol::Prefix(_, part) => children.extend(self.part(part)),
            }
        }
        if let Some(kind) = kind {
            keep_operators(&mut children, kind == "Binary");
        }
        Expected::Node { of, class, span: self.span(tokens), children }
    }
}

/// Signs side by side become one token.
fn keep_operators(children: &mut Vec<Expected>, is_one: bool) {
    for child in children.iter_mut() {
        if let Expected::Token { is_kept, .. } = child {
            *is_kept = true;
        }
    }
    children.dedup_by(|next, last| match (next, last) {
        (Expected::Token { span: next, .. }, Expected::Token { span, .. }) if is_one => {
            *span = Span::new(span.start(), next.end());
            true
        }
        _ => false,
    });
}

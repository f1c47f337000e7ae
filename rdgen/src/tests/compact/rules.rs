//! What docs/tree.md says that each rule gives.

use std::ops::Range;

use super::actual::{Signature, has_operations, signatures};
use super::terms::{
    choice_in, corners, group_in, is_dropped, passed, prepared, reached, rule_in, unbracketed,
    without_empty,
};
use crate::analysis::Analysis;
use crate::grammar::{
    Alternative, Grammar, Labels, Preference, Repetition, Role, RuleId, Sets, Term, TermKind, Text,
    TokenSet,
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Gives {
    Token,
    /// What the only rule in it gives.
    Another(RuleId),
    Slice,
    Option,
    /// Its fields, as after `%inline`.
    Fields,
    /// A node of this rule's type.
    Node(RuleId),
}

pub struct Rules<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    /// With the round brackets opened.
    pub alternatives: Vec<Vec<Alternative>>,
    signatures: Vec<Signature>,
    pub gives: Vec<Gives>,
    /// For each rule, whether its type is a ladder's.
    pub is_ladder: Vec<bool>,
    /// For each rule, whether it is a struct around a slice or an option.
    pub holds: Vec<Option<Gives>>,
}

impl<'g> Rules<'g> {
    /// Which rules share a type is taken from the signatures, and then checked.
    pub fn new(shaped: &'g Analysis) -> Result<Self, String> {
        let (grammar, signatures) = (&shaped.grammar, signatures(shaped));
        let open =
            |rule: RuleId| prepared(&grammar.rules[rule].alternatives, grammar.tree.is_compact);
        let mut rules = Self {
            grammar,
            sets: &shaped.sets,
            alternatives: grammar.rule_ids().map(open).collect(),
            signatures: signatures.clone(),
            gives: grammar.rule_ids().map(Gives::Node).collect(),
            is_ladder: vec![false; signatures.len()],
            holds: vec![None; signatures.len()],
        };
        let may_change = |rule: RuleId| grammar.tree.is_compact || rules.is_inlined(rule);
        let may_change = Vec::from_iter(grammar.rule_ids().map(may_change));
        // Each pass may find choices of the tokens that the last one found.
        while let Some(rule) = grammar.rule_ids().find(|&rule| {
            rules.gives[rule] != Gives::Token
                && (grammar.text(rule).is_some()
                    || may_change[rule]
                        && rules.is_choice_of_tokens(&rules.alternatives[rule])
                        && (grammar.tree.is_compact || rules.alternatives[rule].len() > 1))
        }) {
            rules.gives[rule] = Gives::Token;
        }
        for rule in grammar.rule_ids() {
            let Signature::Node(owner) = signatures[rule] else { continue };
            let joins = owner != rule
                && !rules.is_inlined(rule)
                && rules.another(rule).is_none_or(|it| signatures[it] != signatures[rule]);
            let passes = owner == rule
                && rules.another(rule).is_some_and(|it| signatures[it] == signatures[rule]);
            rules.is_ladder[owner] |=
                grammar.tree.is_compact && (joins || passes || has_operations(shaped, owner));
        }
        for rule in grammar.rule_ids().filter(|&rule| may_change[rule]) {
            if rules.gives[rule] != Gives::Token {
                rules.gives[rule] = rules.decide(rule, signatures[rule]);
            }
        }
        for rule in grammar.rule_ids().filter(|&rule| !grammar.is_nameless(rule)) {
            let (expected, found) = (rules.signature(rule), signatures[rule]);
            if expected.is_some_and(|it| it != found) || !rules.is_linked(rule) {
                let (rule, gives) = (grammar.show_rule(rule), rules.gives[rule]);
                return Err(format!("{rule}\ngives {found:?}, not {expected:?} as {gives:?} does"));
            }
        }
        Ok(rules)
    }

    pub fn is_inlined(&self, rule: RuleId) -> bool {
        self.grammar.tree.inline.iter().any(|it| it.0 == rule)
    }

    fn decide(&mut self, rule: RuleId, signature: Signature) -> Gives {
        if let Signature::Node(owner) = signature
            && (self.is_ladder[owner] || owner != rule && self.is_inlined(rule))
            && !(owner != rule && self.is_a_field(rule, owner))
        {
            return Gives::Node(owner);
        }
        let (is_compact, is_inlined) = (self.grammar.tree.is_compact, self.is_inlined(rule));
        let has_node = signature == Signature::Node(rule);
        let is_sequence = !is_compact && self.alternatives[rule].len() == 1;
        let gives = match self.another(rule) {
            _ if self.is_a_list(rule) => Gives::Slice,
            Some(other) => Gives::Another(other),
            None if self.optional(rule).is_some() && !is_sequence => Gives::Option,
            None if is_inlined => Gives::Fields,
            // It has dropped symbols beside it.
            None if matches!(self.unlabelled_terms(rule), [only] if self.is_token(only) && choice_in(only).is_none()) => {
                Gives::Fields
            }
            None => return Gives::Node(rule),
        };
        // Which of several rules that would hold each other keeps its node is left open.
        let holds_itself = || {
            reached(rule, |it| match self.signatures[it] {
                Signature::Node(owner) if owner == it && it != rule => Vec::new(),
                _ => self.grammar.rules[it].calls(),
            })
            .contains(&rule)
        };
        if has_node && (self.grammar.starts.contains(&rule) || holds_itself()) {
            self.holds[rule] = Some(gives);
            return Gives::Node(rule);
        }
        gives
    }

    /// Whether `rule` gives a node of `owner` only as the one field of a sequence, which is inlined
    /// or otherwise dropped.
    fn is_a_field(&self, rule: RuleId, owner: RuleId) -> bool {
        let is_member = |it: &RuleId| self.signatures[*it] == Signature::Node(owner);
        if let Some(other) = self.another(rule)
            && (self.body(rule)[0].terms.len() > 1
                || other != rule && self.is_a_field(other, owner))
            && !self.is_inlined(rule)
        {
            let mut levels =
                self.grammar.rule_ids().filter(is_member).filter(|&it| self.another(it).is_none());
            return !levels.any(|it| self.passed(it).contains(&rule));
        }
        let is_level = self.is_ladder[owner] && self.passed(rule).iter().any(is_member);
        self.is_inlined(rule) && self.body(rule).len() == 1 && !is_level &&
        self.grammar.rule_ids().any(|user| {
            let uses = self.grammar.rules[user].calls().into_iter().filter(|&it| it == rule).count();
            let (body, is_own) = (self.body(user), self.signatures[user] == Signature::Node(owner));
            let is_whole = |it: &&Alternative| matches!(&it.terms[..], [only] if rule_in(only) == Some(rule));
            uses > if is_own && body.len() > 1 { body.iter().filter(is_whole).count() } else { 0 }
        })
    }

    /// `None` where the manual leaves it open.
    fn signature(&self, rule: RuleId) -> Option<Signature> {
        Some(match self.gives[rule] {
            Gives::Token => Signature::Token,
            Gives::Another(other) => self.signature(other)?,
            Gives::Slice => Signature::Slice,
            Gives::Option if !self.grammar.tree.is_compact => return None,
            Gives::Option if self.is_full_list(self.optional(rule)?) => Signature::Slice,
            Gives::Option => Signature::Option,
            Gives::Fields => return None,
            Gives::Node(owner) => Signature::Node(owner),
        })
    }

    /// The rule whose type `term` has, if that is a node.
    pub fn owner(&self, term: &Term) -> Option<RuleId> {
        let rule = rule_in(term).filter(|_| term.role != Role::Dropped)?;
        if let Gives::Node(owner) = self.gives[rule] { Some(owner) } else { None }
    }

    /// Whether the rules that share the type of `rule` are joined by passing on to each other.
    fn is_linked(&self, rule: RuleId) -> bool {
        let Gives::Node(owner) = self.gives[rule] else { return true };
        let passes = |from: RuleId, to: RuleId| self.passed(from).contains(&to);
        let neighbours = |one: RuleId| {
            let members =
                self.grammar.rule_ids().filter(|&it| self.gives[it] == Gives::Node(owner));
            members.filter(|&it| passes(one, it) || passes(it, one)).collect()
        };
        rule == owner || reached(rule, neighbours).contains(&owner)
    }

    /// The alternatives of `rule`, from inside any brackets around them all.
    pub fn body(&self, rule: RuleId) -> &[Alternative] {
        let written = &self.alternatives[rule];
        if self.grammar.tree.is_compact { unbracketed(written) } else { written }
    }

    /// The terms of a rule's only alternative, without dropped ones before and after them.
    pub fn only_terms(&self, rule: RuleId) -> Option<Range<usize>> {
        let [Alternative { terms, .. }] = self.body(rule) else { return None };
        let is_kept = |it: &Term| !self.grammar.tree.is_compact || !is_dropped(it);
        Some(terms.iter().position(is_kept)?..terms.iter().rposition(is_kept)? + 1)
    }

    fn unlabelled_terms(&self, rule: RuleId) -> &[Term] {
        let range = self.only_terms(rule).filter(|_| self.is_unlabelled(rule));
        range.map_or(&[], |range| &self.body(rule)[0].terms[range])
    }

    fn is_unlabelled(&self, rule: RuleId) -> bool {
        let alternatives = self.body(rule);
        alternatives.iter().all(|it| it.label.is_none())
            && !matches!(alternatives, [only] if only.terms.iter().any(|it| it.label.is_some()))
    }

    fn another(&self, rule: RuleId) -> Option<RuleId> {
        let [only] = self.unlabelled_terms(rule) else { return None };
        rule_in(only).filter(|_| only.role != Role::Dropped)
    }

    pub fn is_choice_of_tokens(&self, choice: &[Alternative]) -> bool {
        let is_one = |it: &Alternative| {
            it.label.is_none()
                && matches!(&it.terms[..], [only] if (only.label.is_none() || choice.len() == 1) && self.is_token(only))
        };
        choice.iter().all(is_one)
    }

    /// Whether `term` is always one token.
    pub fn is_token(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
            _ if is_dropped(term) => false,
            TermKind::Token(_) => true,
            TermKind::Rule(rule) => self.gives[*rule] == Gives::Token,
            TermKind::Group(Repetition::Once, inner) if term.role != Role::List => {
                self.is_choice_of_tokens(inner)
            }
            TermKind::Group(..) => false,
        }
    }

    pub fn literal(&self, term: &Term) -> Option<&'g str> {
        match term.kind {
            TermKind::Semantic(_) => unreachable!("these grammars have no conditions"),
            TermKind::Token(token) => self.grammar.tokens[token].literal().map(|it| &it.text[..]),
            TermKind::Rule(rule) => match self.grammar.text(rule) {
                Some(Text::Literal(text)) => Some(text),
                _ => None,
            },
            TermKind::Group(..) => None,
        }
    }

    /// The `x` of `[ x ]`, `ε | x` or `x | ε`.
    fn optional(&self, rule: RuleId) -> Option<&[Alternative]> {
        match self.body(rule) {
            _ if !self.is_unlabelled(rule) => None,
            [_] => match Vec::from_iter(self.unlabelled_terms(rule).iter().map(group_in))[..] {
                [Some((Repetition::Optional, inner))] => Some(unbracketed(inner)),
                _ => None,
            },
            _ if self.grammar.rules[rule].calls().contains(&rule) => None,
            several => without_empty(several),
        }
    }

    pub fn is_bare(&self, term: &Term) -> bool {
        is_dropped(term) || term.label.is_none() && self.literal(term).is_some()
    }

    /// Whether `choice` holds only a list that cannot be empty.
    fn is_full_list(&self, choice: &[Alternative]) -> bool {
        let [Alternative { terms, label: None, .. }] = choice else { return false };
        match &Vec::from_iter(terms.iter().filter(|it| !self.is_bare(it)).cloned())[..] {
            _ if self.is_separated(terms) => true,
            [only] => match rule_in(only).map(|it| (it, self.gives[it])) {
                Some((rule, Gives::Slice)) if self.is_recursive_list(rule) => {
                    self.body(rule).iter().all(|it| !it.terms.is_empty())
                }
                Some((rule, Gives::Slice)) if self.tail(rule).is_some() => true,
                Some((rule, Gives::Slice | Gives::Another(_) | Gives::Fields)) => {
                    self.is_full_list(self.body(rule))
                }
                _ => {
                    matches!(group_in(only), Some((Repetition::OneOrMore, _)))
                        || only.as_list().is_some_and(|it| !it.may_be_empty)
                }
            },
            terms => self.is_separated(terms),
        }
    }

    fn same(&self, one: &[Term], other: &[Term]) -> bool {
        let show = |it: &Term| self.grammar.show_term(it, Labels::Shown);
        one.iter().map(show).eq(other.iter().map(show))
    }

    /// Whether `round` is `item` with nothing but literals on one side.
    fn repeats(&self, item: &[Term], round: &[Term], is_after: bool) -> bool {
        let Some(extra) = round.len().checked_sub(item.len()) else { return false };
        let (separator, again) = match is_after {
            true => round.split_at(extra),
            false => (&round[item.len()..], &round[..item.len()]),
        };
        separator.iter().all(|it| self.is_bare(it)) && self.same(item, again)
    }

    fn is_loop_of(&self, (rounds, item): (&Term, &[Term]), is_after: bool) -> bool {
        matches!(group_in(rounds), Some((Repetition::ZeroOrMore | Repetition::OneOrMore, [round]))
            if (item.len() == 1 || is_after && self.grammar.tree.is_compact && !item.is_empty()) && round.label.is_none() && self.repeats(item, &round.terms, is_after))
    }

    /// `x < "," x >`.
    pub fn ends_with_rounds(&self, terms: &[Term]) -> bool {
        terms.split_last().is_some_and(|it| self.is_loop_of(it, true))
    }

    /// That, or `< x "," > x`.
    fn is_separated(&self, terms: &[Term]) -> bool {
        self.ends_with_rounds(terms)
            || terms.split_first().is_some_and(|it| self.is_loop_of(it, false))
    }

    pub fn is_recursive_list(&self, rule: RuleId) -> bool {
        let is_own = |it: &Term| rule_in(it) == Some(rule);
        let is_item = |terms: &[Term]| {
            let mut recurs = false;
            terms.iter().for_each(|term| term.walk(&mut |it| recurs |= is_own(it)));
            !recurs && self.sets.length_of(terms) > 0
        };
        let is_step = |base: &[Term], step: &[Term], is_after: bool| {
            let split = if is_after { step.split_first() } else { step.split_last() };
            split.is_some_and(|(own, rest)| {
                is_own(own)
                    && is_item(rest)
                    && (base.is_empty() || is_item(base) && self.repeats(base, rest, is_after))
            })
        };
        let body = Vec::from_iter(self.body(rule).iter().map(|it| &it.terms[..]));
        let is_either = |base, step| is_step(base, step, true) || is_step(base, step, false);
        match body[..] {
            [[item @ .., last]] => matches!(group_in(last), Some((Repetition::Optional, [more]))
                if !item.is_empty() && more.label.is_none() && is_step(item, &[item, &more.terms].concat(), false)),
            [one, other] => is_either(one, other) || is_either(other, one),
            _ => {
                let has_steps = |is_after: bool| {
                    body.iter().filter(|it| !is_step(&[], it, is_after)).map(|it| it.len()).eq([0])
                };
                let steps = body.iter().filter_map(|it| it.split_last());
                let firsts = Vec::from_iter(steps.map(|it| self.sets.first_of(it.1)));
                let is_ordered = self.grammar.prefer == Preference::Longest
                    || body[0].is_empty()
                    || body[body.len() - 1].is_empty();
                let are_apart = TokenSet::overlap(&firsts).is_empty();
                body.len() > 2 && (has_steps(true) || has_steps(false) && are_apart && is_ordered)
            }
        }
    }

    /// Whether `rule` begins with itself through other rules, or can end an operation that has a
    /// precedence.
    fn must_stay(&self, rule: RuleId) -> bool {
        let ends = |from: RuleId, is_first: bool| {
            reached(from, |it| {
                let mut found = Vec::new();
                corners(self.sets, &self.grammar.rules[it].alternatives, is_first, &mut found);
                found
            })
        };
        let cycle = |is_first: bool| {
            Vec::from_iter(
                ends(rule, is_first).into_iter().filter(|&it| ends(it, is_first).contains(&rule)),
            )
        };
        let is_operation = |&it: &RuleId| ends(it, true).contains(&it);
        cycle(true).len() > 1
            || !self.grammar.precedence.is_empty()
                && cycle(false).len() > 1
                && cycle(false).iter().any(is_operation)
    }

    /// The `E'` of `E = T E'`, if that counts as a loop or an option in `E`, and its rounds.
    pub fn tail(&self, rule: RuleId) -> Option<(RuleId, Vec<&[Term]>)> {
        let (grammar, [only]) = (self.grammar, self.body(rule)) else { return None };
        let [first, last] = &only.terms[..] else { return None };
        let tail = rule_in(last).filter(|_| last.label.is_none() && last.role == Role::Plain)?;
        let users = grammar.rule_ids().filter(|&it| it != tail);
        let uses = users.flat_map(|it| grammar.rules[it].calls()).filter(|&it| it == tail).count();
        let is_list = self.is_recursive_list(tail) && self.is_a_list(tail);
        let steps = self.body(tail).iter().filter(|it| !it.terms.is_empty());
        let rounds = Vec::from_iter(steps.map(|Alternative { terms, .. }| match is_list {
            true if rule_in(&terms[0]) == Some(tail) => &terms[1..],
            true => &terms[..terms.len() - 1],
            false => terms,
        }));
        let goes_on = |round: &&[Term]| {
            let last = &round[round.len().saturating_sub(1)..];
            self.same(last, std::slice::from_ref(first))
                || !is_list && last.first().and_then(rule_in) == Some(rule)
        };
        let is_directed = |it: RuleId| {
            grammar.is_tight(it)
                || grammar.greedy.iter().any(|line| line.rule == it)
                || grammar.recover.iter().any(|line| line.0 == it)
        };
        let is_joined = grammar.tree.is_compact
            && (uses, rounds.len() + 1) == (1, self.body(tail).len())
            && (is_list || self.optional(tail).is_some())
            && rounds.iter().all(goes_on)
            && !(self.must_stay(rule) || is_directed(rule) || is_directed(tail));
        is_joined.then_some((tail, rounds))
    }

    /// The rules that may be all that `rule` matches.
    fn passed(&self, rule: RuleId) -> Vec<RuleId> {
        match self.tail(rule) {
            Some(_) => Vec::from_iter(rule_in(&self.body(rule)[0].terms[0])),
            None => passed(&self.alternatives[rule]),
        }
    }

    pub fn is_a_list(&self, rule: RuleId) -> bool {
        match self.body(rule) {
            [only] if !self.is_recursive_list(rule) && self.tail(rule).is_some() => {
                let Some((tail, rounds)) = self.tail(rule) else { return false };
                let is_item = match (&rounds[..], self.is_recursive_list(tail)) {
                    ([round], true) => self.repeats(&only.terms[..1], round, true),
                    ([[separators @ .., again]], false) => {
                        rule_in(again) == Some(rule)
                            && separators.iter().all(|it| self.is_bare(it))
                            && self.sets.length_of(&only.terms[..1]) > 0
                    }
                    _ => false,
                };
                is_item && self.is_unlabelled(rule)
            }
            body if self.is_recursive_list(rule) => {
                body.iter().all(|it| it.label.is_none()) && !self.must_stay(rule)
            }
            [_] => match self.unlabelled_terms(rule) {
                [only] => {
                    only.role == Role::List
                        || matches!(
                            group_in(only),
                            Some((Repetition::ZeroOrMore | Repetition::OneOrMore, _))
                        )
                }
                terms => self.is_separated(terms),
            },
            _ => false,
        }
    }
}

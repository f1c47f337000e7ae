//! Nullable, FIRST, LAST, FOLLOW and shortest sentences of the grammar as written.

use std::collections::VecDeque;

use super::{Alternative, Grammar, Repetition, Rule, RuleId, Term, TermKind, TokenId, TokenSet};
use crate::graph;
use crate::index::Id;

/// Lengths saturate here. No example or sample is ever this long.
pub const ENDLESS: usize = 1 << 20;

#[derive(Clone)]
pub struct Sets {
    pub first: Vec<TokenSet>,
    /// The length in tokens of each rule's shortest sentence.
    pub shortest: Vec<usize>,
    /// The order in which those lengths were found. A shortest sentence needs only rules that were
    /// found earlier, so writing it out always ends.
    pub found_at: Vec<usize>,
}

/// What can come next at some position of a rule, before that rule returns.
#[derive(Clone, Default)]
pub struct Next {
    pub tokens: TokenSet,
    /// Those of them that a call would read.
    pub in_calls: TokenSet,
    /// Whether the rule can return from here.
    pub can_end: bool,
}

impl Next {
    /// The tokens that can come if `follow` follows the rule.
    pub fn with_follow(&self, follow: &TokenSet) -> TokenSet {
        [&self.tokens].into_iter().chain(self.can_end.then_some(follow)).sum()
    }
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.rules.len();
        let mut sets = Self {
            first: vec![TokenSet::default(); count],
            shortest: vec![ENDLESS; count],
            found_at: vec![usize::MAX; count],
        };
        let mut clock = 0;
        grammar.until_stable(|id| {
            let alternatives = &grammar.rules[id].alternatives;
            let (length, first) = (sets.length(alternatives), sets.first_of_any(alternatives));
            let shorter = length < sets.shortest[id];
            if shorter {
                clock += 1;
                (sets.shortest[id], sets.found_at[id]) = (length, clock);
            }
            sets.first[id].add(&first) || shorter
        });
        sets
    }

    pub fn nullable(&self, rule: RuleId) -> bool {
        self.shortest[rule] == 0
    }

    pub fn first_of(&self, terms: &[Term]) -> TokenSet {
        let mut next = Next::default();
        self.add_first(terms, &mut next);
        next.tokens
    }

    pub fn first_of_any(&self, alternatives: &[Alternative]) -> TokenSet {
        alternatives.iter().map(|alternative| self.first_of(&alternative.terms)).sum()
    }

    fn add_first(&self, terms: &[Term], next: &mut Next) {
        for term in terms {
            match &term.kind {
                TermKind::Token(token) => next.tokens.insert(*token),
                TermKind::Rule(rule) => {
                    next.tokens.add(&self.first[*rule]);
                    next.in_calls.add(&self.first[*rule]);
                }
                TermKind::Group(_, inner) => {
                    inner.iter().for_each(|one| self.add_first(&one.terms, next));
                }
                TermKind::Semantic(_) => {}
            }
            if self.term_length(term) > 0 {
                break;
            }
        }
    }

    /// Every term of `rule` with what can come after it, in the order of the text.
    pub fn next_after_terms<'g>(&self, rule: &'g Rule) -> Vec<(&'g Term, Next)> {
        let mut found = Vec::new();
        self.add_terms(&rule.alternatives, &Next { can_end: true, ..Next::default() }, &mut found);
        found.reverse();
        found
    }

    /// Works backwards from `after`, and so fills `found` in reverse.
    fn add_terms<'g>(
        &self,
        among: &'g [Alternative],
        after: &Next,
        found: &mut Vec<(&'g Term, Next)>,
    ) {
        for alternative in among.iter().rev() {
            let mut next = after.clone();
            for term in alternative.terms.iter().rev() {
                let mut before =
                    if self.term_length(term) == 0 { next.clone() } else { Next::default() };
                self.add_first(std::slice::from_ref(term), &mut before);
                if let TermKind::Group(repetition, inner) = &term.kind {
                    let mut after_round = next.clone();
                    if matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore) {
                        self.add_first(std::slice::from_ref(term), &mut after_round);
                    }
                    self.add_terms(inner, &after_round, found);
                }
                found.push((term, std::mem::replace(&mut next, before)));
            }
        }
    }

    /// The tokens that can follow each rule.
    pub fn follow(&self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut follow = vec![TokenSet::default(); grammar.rules.len()];
        let mut includes = vec![Vec::new(); grammar.rules.len()];
        grammar.starts.iter().for_each(|&start| follow[start].insert(TokenId::END));
        for caller in grammar.rule_ids() {
            for (term, next) in self.next_after_terms(&grammar.rules[caller]) {
                if let TermKind::Rule(callee) = term.kind {
                    follow[callee].add(&next.tokens);
                    includes[callee].extend(next.can_end.then_some(caller));
                }
            }
        }
        TokenSet::digraph(follow, &includes)
    }

    /// The tokens that each rule can end in.
    pub fn last(&self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut last = vec![TokenSet::default(); grammar.rules.len()];
        let mut includes = vec![Vec::new(); grammar.rules.len()];
        for rule in grammar.rule_ids() {
            let terms = self.next_after_terms(&grammar.rules[rule]);
            for (term, _) in terms.into_iter().filter(|(_, next)| next.can_end) {
                match term.kind {
                    TermKind::Token(token) => last[rule].insert(token),
                    TermKind::Rule(callee) => includes[rule].push(callee),
                    TermKind::Group(..) | TermKind::Semantic(_) => {}
                }
            }
        }
        TokenSet::digraph(last, &includes)
    }

    /// The length of the shortest sentence of `terms`.
    pub fn length_of(&self, terms: &[Term]) -> usize {
        terms.iter().map(|term| self.term_length(term)).sum::<usize>().min(ENDLESS)
    }

    fn length(&self, alternatives: &[Alternative]) -> usize {
        let lengths = alternatives.iter().map(|alternative| self.length_of(&alternative.terms));
        lengths.min().unwrap_or(ENDLESS)
    }

    fn term_length(&self, term: &Term) -> usize {
        match &term.kind {
            TermKind::Token(_) => 1,
            TermKind::Rule(rule) => self.shortest[*rule],
            TermKind::Group(Repetition::Optional | Repetition::ZeroOrMore, _)
            | TermKind::Semantic(_) => 0,
            TermKind::Group(Repetition::Once | Repetition::OneOrMore, inner) => self.length(inner),
        }
    }

    /// Appends the shortest sentence of `rule`, which must be shorter than [`ENDLESS`].
    pub fn write_shortest(&self, grammar: &Grammar, rule: RuleId, sentence: &mut Vec<TokenId>) {
        if !self.nullable(rule) {
            let alternatives = &grammar.rules[rule].alternatives;
            self.write_any(grammar, alternatives, self.found_at[rule], sentence);
        }
    }

    fn write_any(
        &self,
        grammar: &Grammar,
        alternatives: &[Alternative],
        before: usize,
        sentence: &mut Vec<TokenId>,
    ) {
        for term in
            self.shortest_among(alternatives, before).map_or(&[][..], |chosen| &chosen.terms)
        {
            match &term.kind {
                TermKind::Token(token) => sentence.push(*token),
                TermKind::Rule(rule) => self.write_shortest(grammar, *rule, sentence),
                TermKind::Semantic(_) => {}
                TermKind::Group(..) if self.term_length(term) == 0 => {}
                TermKind::Group(_, inner) => self.write_any(grammar, inner, before, sentence),
            }
        }
    }

    /// A shortest alternative that needs only rules found `before`.
    fn shortest_among<'g>(
        &self,
        among: &'g [Alternative],
        before: usize,
    ) -> Option<&'g Alternative> {
        let is_earlier = |term: &Term| match &term.kind {
            _ if self.term_length(term) == 0 => true,
            TermKind::Token(_) | TermKind::Semantic(_) => true,
            TermKind::Rule(rule) => self.found_at[*rule] < before,
            TermKind::Group(_, inner) => self.shortest_among(inner, before).is_some(),
        };
        let length = self.length(among);
        among
            .iter()
            .find(|one| self.length_of(&one.terms) == length && one.terms.iter().all(is_earlier))
    }
}

impl TokenSet {
    /// The digraph algorithm of DeRemer and Pennello: adds to the set of each rule those of all the
    /// rules that it `includes`, directly or through others.
    pub fn digraph<N: Id>(mut sets: Vec<Self>, includes: &[Vec<N>]) -> Vec<Self> {
        for members in graph::components(includes) {
            let included = members.iter().flat_map(|member| &includes[member.index()]);
            let union: Self = members.iter().chain(included).map(|it| &sets[it.index()]).sum();
            members.iter().for_each(|member| sets[member.index()] = union.clone());
        }
        sets
    }

    /// The tokens that more than one of the `sets` has.
    pub fn overlap<'s>(sets: impl IntoIterator<Item = &'s Self>) -> Self {
        let (mut seen, mut shared) = (Self::default(), Self::default());
        for tokens in sets {
            shared.add(&seen.intersection(tokens));
            seen.add(tokens);
        }
        shared
    }
}

impl Grammar {
    /// Calls `update` on every rule, and again on the users of each rule for which it says that
    /// something changed.
    pub fn until_stable(&self, mut update: impl FnMut(RuleId) -> bool) {
        let mut users = vec![Vec::new(); self.rules.len()];
        for user in self.rule_ids() {
            self.rules[user].calls().into_iter().for_each(|used| users[used].push(user));
        }
        let mut queue: VecDeque<RuleId> = self.rule_ids().rev().collect();
        let mut queued = vec![true; self.rules.len()];
        while let Some(rule) = queue.pop_front() {
            queued[rule] = false;
            if update(rule) {
                queue.extend(
                    users[rule].iter().filter(|&&user| !std::mem::replace(&mut queued[user], true)),
                );
            }
        }
    }
}

//! What the function of each rule gives. In a plain tree, that is a node of the rule's own type.

mod blanks;
mod inline;
mod ladders;
mod rewrite;

use std::borrow::Cow;
use std::slice::from_ref;

use super::passage::Symbols;
use super::terms::{self, SpelledList};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Grammar, Lexing, Role, RuleId, Sets, Term, TermKind};
use crate::graph;
use rewrite::Recursion;

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// A node of the type of this rule, which need not be the one that is read.
    Node(RuleId),
    /// All that it reads, in a grammar over characters.
    Text,
    /// One of its first tokens, whichever rules lead to that.
    Token,
    /// What its only alternative holds, with no node around it.
    Contents,
}

pub struct Outcomes<'g> {
    pub symbols: Symbols<'g>,
    pub is_compact: bool,
    pub kinds: Vec<Outcome>,
    /// The alternatives to shape. They match as the written ones do, ambiguous input included.
    pub bodies: Vec<Cow<'g, [Alternative]>>,
    /// For a rule that names a type, whether that is the type of a ladder.
    pub is_ladder: Vec<bool>,
    /// Whether `%inline` names it.
    pub is_inlined: Vec<bool>,
}

/// For each rule that a compact tree takes for a list or an option, the terms that say so.
pub fn repetitions(grammar: &Grammar, sets: &Sets) -> Vec<Option<Vec<Term>>> {
    let (plain, recursion) = (Outcomes::plain(grammar, sets), Recursion::new(grammar, sets));
    let mut compact = Outcomes::plain(grammar, sets);
    compact.compact(&recursion);
    let is_level = |rule: RuleId| matches!(compact.kinds[rule], Outcome::Node(owner) if compact.is_ladder[owner]);
    let written = |rule: RuleId| {
        let body = &grammar.rules[rule].alternatives;
        let is_bare = body.iter().all(|one| one.label.is_none() && one.precedence.is_none());
        let option = || Some(vec![rewrite::option(&plain.symbols, rule, body)?]);
        let terms = || rewrite::list(&plain.symbols, &recursion, rule, body).or_else(option);
        (is_bare && !is_level(rule)).then(terms)?
    };
    grammar.rule_ids().map(written).collect()
}

impl<'g> Outcomes<'g> {
    pub fn plain(grammar: &'g Grammar, sets: &'g Sets) -> Self {
        let is_text = Vec::from_iter(grammar.rule_ids().map(|rule| grammar.text(rule).is_some()));
        let kind = |rule: RuleId| if is_text[rule] { Outcome::Text } else { Outcome::Node(rule) };
        Self {
            is_compact: false,
            kinds: grammar.rule_ids().map(kind).collect(),
            bodies: grammar.rules.iter().map(|rule| Cow::from(&rule.alternatives)).collect(),
            is_ladder: vec![false; grammar.rules.len()],
            is_inlined: vec![false; grammar.rules.len()],
            symbols: Symbols { grammar, sets, is_token: is_text },
        }
    }

    /// With the grammar's shape and its `%inline`.
    pub fn chosen(grammar: &'g Grammar, sets: &'g Sets) -> Result<Self, Vec<Diagnostic>> {
        let (mut outcomes, recursion) = (Self::plain(grammar, sets), Recursion::new(grammar, sets));
        if grammar.tree.is_compact {
            outcomes.compact(&recursion);
        }
        outcomes.inline(&recursion)?;
        Ok(outcomes)
    }

    /// The rules that give their contents come first, each after those that it holds.
    pub fn order(&self) -> Vec<RuleId> {
        let rules = || self.symbols.grammar.rule_ids();
        let has_contents = |rule: &RuleId| self.kinds[*rule] == Outcome::Contents;
        if !rules().any(|rule| has_contents(&rule)) {
            return rules().collect();
        }
        let first = graph::components(&self.contents()).into_iter().flatten().filter(has_contents);
        first.chain(rules().filter(|rule| !has_contents(rule))).collect()
    }

    fn compact(&mut self, recursion: &Recursion) {
        let grammar = self.symbols.grammar;
        self.is_compact = true;
        let calls = Vec::from_iter(grammar.rules.iter().map(|rule| rule.calls()));
        let is_blank = blanks::find(grammar, &calls);
        for rule in grammar.rule_ids().filter(|&rule| grammar.text(rule).is_none()) {
            blanks::drop_in(self.bodies[rule].to_mut(), &|it| {
                is_blank[it] && !grammar.is_nameless(it)
            });
            self.bodies[rule] =
                rewrite::without_needless_groups(grammar, &self.bodies[rule]).into();
        }
        for rule in graph::components(&calls).into_iter().flatten() {
            self.as_token(rule);
        }
        let mut uses = vec![0; calls.len()];
        for (caller, callees) in grammar.rule_ids().zip(&calls) {
            callees
                .iter()
                .filter(|&&callee| callee != caller)
                .for_each(|&callee| uses[callee] += 1);
        }
        for rule in grammar.rule_ids() {
            if let Some(joined) = self.with_tail(rule, &uses, recursion) {
                self.bodies[rule] = vec![joined].into();
            }
        }
        let rewritten: Vec<Option<Alternative>> =
            grammar.rule_ids().map(|rule| self.as_list_or_option(rule, recursion)).collect();
        let is_rewritable = Vec::from_iter(rewritten.iter().map(Option::is_some));
        let owners = ladders::find(&self.symbols, &self.bodies, &is_rewritable);
        for ((rule, owner), rewritten) in grammar.rule_ids().zip(owners).zip(rewritten) {
            if let Some(owner) = owner {
                (self.kinds[rule], self.is_ladder[owner]) = (Outcome::Node(owner), true);
            } else if self.kinds[rule] == Outcome::Node(rule) {
                self.bodies[rule] =
                    rewritten.map_or(self.bodies[rule].clone(), |it| vec![it].into());
                if !grammar.starts.contains(&rule) && self.is_one_value(rule) {
                    self.kinds[rule] = Outcome::Contents;
                }
            }
        }
        // No type can hold itself without a node between.
        for (_, rule) in graph::back_edges(&self.contents(), grammar.rule_ids()) {
            self.kinds[rule] = Outcome::Node(rule);
        }
    }

    /// For each rule that gives its contents, the others of that kind which it names.
    fn contents(&self) -> Vec<Vec<RuleId>> {
        let has_contents = |rule: &RuleId| self.kinds[*rule] == Outcome::Contents;
        let named = |rule: RuleId| {
            let mut named = Vec::new();
            for one in self.bodies[rule].iter().filter(|_| has_contents(&rule)) {
                one.walk(&mut |term| named.extend(terms::rule(term).filter(has_contents)));
            }
            named
        };
        self.symbols.grammar.rule_ids().map(named).collect()
    }

    /// Makes `rule` give a token, if it only chooses among tokens.
    fn as_token(&mut self, rule: RuleId) {
        let (grammar, body) = (self.symbols.grammar, &self.bodies[rule]);
        if self.kinds[rule] != Outcome::Node(rule) || !self.symbols.are_tokens(body) {
            return;
        }
        // Where a directive concerns a rule, its function must still be called.
        let is_passable = |inner: RuleId| {
            self.kinds[inner] == Outcome::Token
                && !grammar.is_tight(inner)
                && !grammar.recovers(inner)
        };
        let is_one_step = grammar.lexical.lexing != Lexing::Characters
            && grammar.rules[rule].calls().into_iter().all(is_passable);
        self.symbols.is_token[rule] = true;
        if is_one_step {
            self.kinds[rule] = Outcome::Token;
        } else {
            let token = rewrite::one_token(body.to_vec(), grammar.rules[rule].at);
            self.bodies[rule] =
                vec![terms::alternative(vec![token], grammar.rules[rule].at)].into();
            self.kinds[rule] = Outcome::Contents;
        }
    }

    /// `E = T E'` as `E = T < "+" T >`, if `E'` is nothing but that loop, or such an option.
    fn with_tail(
        &self,
        rule: RuleId,
        uses: &[usize],
        recursion: &Recursion,
    ) -> Option<Alternative> {
        let (grammar, [only]) = (self.symbols.grammar, &self.bodies[rule][..]) else { return None };
        let [first, last @ Term { label: None, role: Role::Plain, .. }] = &only.terms[..] else {
            return None;
        };
        let tail = terms::rule(last).filter(|&tail| uses[tail.index()] == 1 && tail != rule)?;
        let [group] = &self.as_list_or_option(tail, recursion)?.terms[..] else { return None };
        let TermKind::Group(_, rounds) = &group.kind else { return None };
        let goes_on = |round: &Alternative| match round.terms.last() {
            Some(last) if terms::rule(last) == Some(rule) => terms::is_option(group),
            last => last.is_some_and(|it| terms::are_alike(grammar, from_ref(it), from_ref(first))),
        };
        let is_directed = |rule: RuleId| {
            grammar.is_tight(rule)
                || grammar.greedy.iter().any(|it| it.rule == rule)
                || grammar.recovers(rule)
        };
        let is_joined = self.kinds[rule] == Outcome::Node(rule)
            && rounds.iter().all(goes_on)
            && !recursion.is_indirect(rule)
            && grammar.bottom_up.is_none()
            && ![rule, tail].into_iter().any(is_directed);
        is_joined.then(|| Alternative { terms: vec![first.clone(), group.clone()], ..only.clone() })
    }

    fn as_list_or_option(&self, rule: RuleId, recursion: &Recursion) -> Option<Alternative> {
        let (body, at) = (&self.bodies[rule], self.symbols.grammar.rules[rule].at);
        if self.kinds[rule] != Outcome::Node(rule) || body.iter().any(|one| one.label.is_some()) {
            return None;
        }
        let option = || Some(vec![rewrite::option(&self.symbols, rule, body)?]);
        let terms = rewrite::list(&self.symbols, recursion, rule, body).or_else(option)?;
        Some(terms::alternative(terms, at))
    }

    /// Whether `rule` is another name for a rule, an option or a list. A label asks for a node.
    fn is_one_value(&self, rule: RuleId) -> bool {
        let [Alternative { label: None, terms, .. }] = &self.bodies[rule][..] else { return false };
        let [_, terms, _] = terms::between_dropped(terms);
        terms.iter().all(|term| term.label.is_none())
            && match terms {
                [Term { kind: TermKind::Rule(_), .. }] => true,
                [only] => only.role == Role::List || terms::choice(only).is_none(),
                [_, _] => SpelledList::at_start(self.symbols.grammar, terms).is_some(),
                _ => false,
            }
    }
}

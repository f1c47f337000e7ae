//! The right sides of the rules as nondeterministic automata.

use std::collections::HashSet;

use crate::grammar::{
    Alternative, Condition, ConditionId, Grammar, Repetition, RuleId, Semantic, Sets, Term,
    TermKind, TokenId,
};
use crate::index::index_type;
use crate::lexer::Identifier;

index_type! {
    /// A place between the symbols of a rule.
    DotId
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

pub enum Dot {
    Before(Symbol, DotId),
    Fork(Vec<DotId>),
    /// A condition, or the wish to keep a token for one.
    Test(Semantic, DotId),
    End {
        alternative: u32,
    },
}

/// What decides a condition.
#[derive(Clone, Copy)]
pub enum Form {
    Hook,
    /// The input goes on with this entry of the network.
    Ahead(RuleId),
    Same,
}

/// Leaves out whatever derives nothing, so that every dot can reach the end of its rule.
pub struct Network {
    pub dots: Vec<Dot>,
    /// The first dot of each rule, and then of each lookahead.
    pub entries: Vec<DotId>,
    /// For each condition.
    pub forms: Vec<Form>,
    /// Present if there are conditions.
    sets: Option<Sets>,
    /// Each `%soft` keyword with an identifier token that it can stand for, and each kind for
    /// tight places with its token.
    soft: Vec<(TokenId, TokenId)>,
    productive: Vec<bool>,
    waived: Vec<ConditionId>,
    /// For each rule, whether nothing may be skipped between its symbols.
    pub is_tight: Vec<bool>,
}

impl Network {
    pub fn new(grammar: &Grammar, identifiers: &[Identifier]) -> Self {
        let is_soft =
            |token: TokenId| grammar.tokens[token].literal().is_some_and(|it| it.soft.is_some());
        let tight = grammar.token_ids().map(|token| (token, grammar.plain_kind(token)));
        let soft = identifiers
            .iter()
            .flat_map(|word| word.keywords.iter().map(|&keyword| (keyword, word.token)))
            .filter(|&(keyword, _)| is_soft(keyword))
            .chain(tight.filter(|(tight, plain)| tight != plain))
            .collect();
        let productive = vec![false; grammar.rules.len()];
        let is_tight = grammar.rule_ids().map(|rule| grammar.is_tight(rule)).collect();
        let (dots, entries, forms) = Default::default();
        let sets = (!grammar.semantics.conditions.is_empty()).then(|| Sets::new(grammar));
        let waived = grammar.semantics.waived.clone();
        let mut network = Self { dots, entries, forms, sets, soft, productive, waived, is_tight };
        grammar.until_stable(|rule| {
            let alternatives = &grammar.rules[rule].alternatives;
            let found = !network.productive[rule]
                && alternatives.iter().any(|alternative| network.is_productive(alternative));
            network.productive[rule] |= found;
            found
        });
        grammar.rules.iter().for_each(|rule| _ = network.add_entry(&rule.alternatives));
        for condition in &grammar.semantics.conditions {
            let form = match condition {
                Condition::Hook(_) => Form::Hook,
                Condition::Ahead(alternatives, _) => Form::Ahead(network.add_entry(alternatives)),
                Condition::Same(_) => Form::Same,
            };
            network.forms.push(form);
        }
        network.is_tight.resize(network.entries.len(), false);
        network
    }

    fn add_entry(&mut self, alternatives: &[Alternative]) -> RuleId {
        let branches = (0..).zip(alternatives).filter_map(|(index, alternative)| {
            let end = self.add(Dot::End { alternative: index });
            self.sequence(alternative, end)
        });
        let fork = Dot::Fork(branches.collect());
        let entry = self.add(fork);
        self.entries.push(entry);
        RuleId::new(self.entries.len() - 1)
    }

    /// False if `token` cannot come next after `dot`, whatever the conditions say.
    pub fn may_go_on(&self, dot: DotId, token: TokenId) -> bool {
        let Some(sets) = &self.sets else { return true };
        let fits = |wanted: TokenId| self.matches(Symbol::Token(wanted), Symbol::Token(token));
        let (mut pending, mut seen) = (vec![dot], HashSet::new());
        while let Some(dot) = pending.pop() {
            match self.dots[dot] {
                _ if !seen.insert(dot) => {}
                Dot::End { .. } => return true,
                Dot::Before(Symbol::Token(wanted), _) if fits(wanted) => return true,
                Dot::Before(Symbol::Token(_), _) => {}
                Dot::Before(Symbol::Rule(rule), _) if sets.first[rule].iter().any(fits) => {
                    return true;
                }
                Dot::Before(Symbol::Rule(rule), next) => {
                    pending.extend(sets.nullable(rule).then_some(next));
                }
                Dot::Fork(ref branches) => pending.extend(branches),
                Dot::Test(_, next) => pending.push(next),
            }
        }
        false
    }

    /// Whether `found` in the input can stand where the grammar has `wanted`.
    pub fn matches(&self, wanted: Symbol, found: Symbol) -> bool {
        wanted == found
            || matches!((wanted, found), (Symbol::Token(word), Symbol::Token(keyword))
                if self.soft.contains(&(keyword, word)))
    }

    fn is_productive(&self, alternative: &Alternative) -> bool {
        alternative.terms.iter().all(|term| match &term.kind {
            TermKind::Rule(rule) => self.productive[*rule],
            TermKind::Group(Repetition::Once | Repetition::OneOrMore, inner) => {
                inner.iter().any(|alternative| self.is_productive(alternative))
            }
            TermKind::Token(_) | TermKind::Group(..) | TermKind::Semantic(_) => true,
        })
    }

    fn add(&mut self, dot: Dot) -> DotId {
        self.dots.push(dot);
        DotId::new(self.dots.len() - 1)
    }

    fn sequence(&mut self, alternative: &Alternative, next: DotId) -> Option<DotId> {
        let terms = alternative.terms.iter().rev();
        self.is_productive(alternative).then(|| terms.fold(next, |next, it| self.term(it, next)))
    }

    fn term(&mut self, term: &Term, next: DotId) -> DotId {
        match &term.kind {
            TermKind::Token(token) => self.add(Dot::Before(Symbol::Token(*token), next)),
            TermKind::Rule(rule) => self.add(Dot::Before(Symbol::Rule(*rule), next)),
            TermKind::Semantic(Semantic::Act(_)) => next,
            TermKind::Semantic(Semantic::Require(own)) if self.waived.contains(&own.condition) => {
                next
            }
            TermKind::Semantic(semantic) => self.add(Dot::Test(*semantic, next)),
            TermKind::Group(repetition, alternatives) => {
                let body = self.add(Dot::Fork(Vec::new()));
                let body_or_next = self.add(Dot::Fork(vec![body, next]));
                let (entry, after_body) = match repetition {
                    Repetition::Once => (body, next),
                    Repetition::Optional => (body_or_next, next),
                    Repetition::ZeroOrMore => (body_or_next, body_or_next),
                    Repetition::OneOrMore => (body, body_or_next),
                };
                let branches = alternatives.iter().filter_map(|it| self.sequence(it, after_body));
                self.dots[body] = Dot::Fork(branches.collect());
                entry
            }
        }
    }
}

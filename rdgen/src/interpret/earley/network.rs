//! The right sides of the rules as nondeterministic automata.

use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Term, TermKind, TokenId};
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
    End { alternative: u32 },
}

/// Leaves out whatever derives nothing, so that every dot can reach the end of its rule.
pub struct Network {
    pub dots: Vec<Dot>,
    /// For each rule, its first dot.
    pub entries: Vec<DotId>,
    /// Each `%soft` keyword with an identifier token that it can stand for, and each kind for
    /// tight places with its token.
    soft: Vec<(TokenId, TokenId)>,
    productive: Vec<bool>,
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
        let mut network =
            Self { dots: Vec::new(), entries: Vec::new(), soft, productive, is_tight };
        grammar.until_stable(|rule| {
            let alternatives = &grammar.rules[rule].alternatives;
            let found = !network.productive[rule]
                && alternatives.iter().any(|alternative| network.is_productive(alternative));
            network.productive[rule] |= found;
            found
        });
        for rule in &grammar.rules {
            let branches = (0..).zip(&rule.alternatives).filter_map(|(index, alternative)| {
                let end = network.add(Dot::End { alternative: index });
                network.sequence(alternative, end)
            });
            let fork = Dot::Fork(branches.collect());
            let entry = network.add(fork);
            network.entries.push(entry);
        }
        network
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
            TermKind::Semantic(_) => next,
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

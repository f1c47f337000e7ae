//! A grammar with `%error` → the tables from which the runtime finds the mistake in an input.
//!
//! The grammar has been read twice, with its mistakes and without. Here the first is put in terms
//! of the second, whose tokens the parser has, and planned for a network of its own.

use std::sync::Arc;

use crate::grammar::regex::{Chars, Regex, ranges};
use crate::grammar::{
    Alternative, Grammar, Mistakes, PatternKind, Rule, RuleId, Sets, Symbol, TermKind, TokenDef,
    TokenId, TokenKind,
};
use crate::lexer::dfa::{Dfa, MAX_STATES, State};
use crate::lexer::network::Network;
use crate::plan::{Plan, Wording};
use crate::tree::Tree;

/// From a state, by a range of characters, to a state, and whether that accepts.
pub type Edge = (u16, char, char, u16, bool);

#[derive(Default)]
pub struct Tables {
    /// Empty if there are no mistakes, or if it would be too large.
    pub network: Vec<u32>,
    pub messages: Vec<String>,
    /// Those that only mistakes use, each with whether it ignores case.
    pub literals: Vec<(String, bool)>,
    pub patterns: Vec<Vec<Edge>>,
}

impl Tables {
    pub fn new(valid: &Grammar, wording: &Wording) -> Self {
        let Some(mistakes) = &valid.mistakes else { return Self::default() };
        let (grammar, first_marker) = merge(valid, mistakes);
        let texts = &grammar.tokens[valid.tokens.len()..first_marker.index()];
        let sets = Sets::new(&grammar);
        let network = (grammar.tokens.len() <= TokenId::LIMIT)
            .then(|| Plan::network_of(&grammar, &sets, &Tree::new(&grammar, &sets), wording).ok());
        Self {
            network: network.flatten().unwrap_or_default(),
            messages: mistakes.written.iter().map(|(_, message)| message.clone()).collect(),
            literals: (texts.iter().filter_map(TokenDef::literal))
                .map(|literal| (literal.text.clone(), literal.ignore_case))
                .collect(),
            patterns: (texts.iter().filter(|token| token.literal().is_none()))
                .map(|token| automaton(token).unwrap_or_default())
                .collect(),
        }
    }
}

/// `valid` with the mistakes, and the first of their markers. Its rules and tokens keep their
/// numbers, and are followed by the new literals, the new patterns and the markers.
pub fn merge(valid: &Grammar, mistakes: &Mistakes) -> (Grammar, TokenId) {
    let (full, mut both) = (&mistakes.grammar, valid.clone());
    let mut tokens = Vec::from_iter(full.tokens.iter().map(|token| same_token(valid, token)));
    let markers = Vec::from_iter(mistakes.written.iter().map(|&(at, _)| full.marker_at(at)));
    let mut new = Vec::from_iter(
        full.token_ids().filter(|&it| tokens[it].is_none() && !markers.contains(&Some(it))),
    );
    new.sort_by_key(|&token| full.tokens[token].literal().is_none());
    let first_marker = TokenId::new(valid.tokens.len() + new.len());
    for token in new.into_iter().map(Some).chain(markers) {
        token
            .inspect(|&token| tokens[token] = Some(Symbol::Token(TokenId::new(both.tokens.len()))));
        both.tokens.push(full.tokens[token.unwrap_or(TokenId::INVALID)].clone());
    }
    let number = |rule: &Rule| {
        let known = valid.rule_ids().find(|&it| valid.rules[it].name == rule.name);
        known.unwrap_or_else(|| {
            both.rules.push(rule.clone());
            RuleId::new(both.rules.len() - 1)
        })
    };
    let rules = Vec::from_iter(full.rules.iter().map(number));
    for (rule, &number) in full.rules.iter().zip(&rules) {
        both.rules[number].alternatives.clone_from(&rule.alternatives);
        renumber(&mut both.rules[number].alternatives, &tokens, &rules);
    }
    both.precedence.clone_from(&full.precedence);
    for level in &mut both.precedence {
        level.operators.retain_mut(|(operator, _)| match tokens[*operator] {
            Some(Symbol::Token(token)) => {
                *operator = token;
                true
            }
            _ => false,
        });
    }
    // The network may allow more than the parser does: it is only asked about the mistakes.
    (both.texts, both.greedy, both.recover, both.lexical.tight) = Default::default();
    both.bottom_up = None;
    (both, first_marker)
}

/// What `valid` has for `token`. Over characters, that is the rule that spells it.
fn same_token(valid: &Grammar, token: &TokenDef) -> Option<Symbol> {
    if !valid.texts.is_empty() && !matches!(token.kind, TokenKind::Undefined) {
        return valid.rule_ids().find(|&it| valid.rules[it].name == token.name).map(Symbol::Rule);
    }
    // The name of a pattern that has none depends on how many there are.
    let rank = |own: &TokenDef| match (&own.kind, &token.kind) {
        (TokenKind::Pattern(one), TokenKind::Pattern(other)) => {
            (one.at == other.at, one.text == other.text)
        }
        (TokenKind::Tight(_), _) => (false, false),
        _ => (own.name == token.name, false),
    };
    let all = (0..valid.tokens.len()).map(TokenId::new).rev();
    let best =
        all.max_by_key(|&own| (rank(&valid.tokens[own]), valid.tokens[own].name == token.name));
    best.filter(|&own| rank(&valid.tokens[own]) != (false, false)).map(Symbol::Token)
}

/// It also drops conditions and actions, which the search for errors passes.
fn renumber(alternatives: &mut [Alternative], tokens: &[Option<Symbol>], rules: &[RuleId]) {
    alternatives.iter_mut().for_each(|one| one.terms.retain(|term| term.semantic().is_none()));
    for term in alternatives.iter_mut().flat_map(|alternative| &mut alternative.terms) {
        match &mut term.kind {
            TermKind::Token(token) => match tokens[token.index()] {
                Some(Symbol::Rule(rule)) => term.kind = TermKind::Rule(rule),
                Some(Symbol::Token(own)) => *token = own,
                None => {}
            },
            TermKind::Rule(rule) => *rule = rules[rule.index()],
            TermKind::Group(_, inner) => renumber(inner, tokens, rules),
            TermKind::Semantic(_) => {}
        }
    }
}

/// The edges in order. Gives `None` for what no automaton can match.
fn automaton(token: &TokenDef) -> Option<Vec<Edge>> {
    let TokenKind::Pattern(pattern) = &token.kind else { return None };
    let graph = |root: &Regex, called: &[Regex]| {
        Regex::Graph(Arc::new(Network::new(root, called).automaton(MAX_STATES).0))
    };
    let regex = match &pattern.kind {
        PatternKind::Regular(regex) => regex.clone(),
        PatternKind::Extended { root, called } => graph(root, called),
        PatternKind::Until { open, close, .. } if close.groups.is_empty() => {
            let mut any = Chars::empty();
            any.negate();
            let inside = Regex::Lazy(Box::new(Regex::Char(any).repeat(0, None)));
            let parts = open.items.iter().chain([&inside]).chain(&close.parts);
            graph(&Regex::sequence(parts.cloned()), &[])
        }
        PatternKind::Until { .. } => return None,
    };
    let (dfa, mut edges) = (Dfa::of_pattern(&regex).ok()?, Vec::new());
    let number = |state: State| u16::try_from(state.index() - State::START.index()).ok();
    for state in dfa.states() {
        for (symbol, next) in dfa.edges(state) {
            for (first, last) in ranges(dfa.alphabet.chars(symbol)) {
                edges.push((number(state)?, first, last, number(next)?, dfa.accepts(next)));
            }
        }
    }
    edges.sort_unstable();
    edges.dedup_by(|next: &mut Edge, edge| {
        let joins = (edge.0, edge.2 as u32 + 1, edge.3) == (next.0, next.1 as u32, next.3);
        edge.2 = if joins { next.2 } else { edge.2 };
        joins
    });
    Some(edges)
}

//! Rules and tokens as a textbook prints them: `E' → + T E' | ε`.

use std::collections::HashSet;

use crate::grammar::print::sequence;
use crate::grammar::{Alternative, Grammar, Labels, RuleId, Term, TermKind, TokenId, TokenSet};
use crate::json::steers_terminal;

/// What a report uses for its own purposes, so that a literal needs its quotes.
const RESERVED: [&str; 6] = ["|", "ε", "$", "→", "…", "✗"];
/// A longer rule gets a line for each alternative.
const SHORT_RULE: usize = 72;

pub struct Symbols<'g> {
    grammar: &'g Grammar,
    has_brackets: bool,
    tokens: Vec<String>,
}

impl<'g> Symbols<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let rules = grammar.rule_ids().map(|rule| grammar.symbol(rule));
        let names = grammar.tokens.iter().map(|token| token.name.clone());
        let taken: HashSet<String> = rules.chain(names).chain(RESERVED.map(String::from)).collect();
        let is_clear = |text: &&String| {
            !taken.contains(*text)
                && !text.contains(|it: char| it.is_whitespace() || steers_terminal(it))
        };
        let mut tokens: Vec<String> = (grammar.tokens.iter())
            .map(|token| {
                token.literal().map(|it| &it.text).filter(is_clear).unwrap_or(&token.name).clone()
            })
            .collect();
        tokens[TokenId::END] = "$".into();
        let has_brackets = grammar.rules.iter().any(|rule| has_brackets(&rule.alternatives));
        Self { grammar, has_brackets, tokens }
    }

    pub fn token(&self, token: TokenId) -> &str {
        &self.tokens[token]
    }

    pub fn tokens(&self, tokens: &TokenSet) -> Vec<&str> {
        end_last(tokens).map(|token| self.token(token)).collect()
    }

    /// Where brackets may group, literals keep their quotes.
    pub fn terms(&self, terms: &[Term]) -> String {
        self.sequence(terms, self.has_brackets)
    }

    pub fn rule(&self, rule: RuleId, alternatives: &[Alternative]) -> String {
        let is_quoted = has_brackets(alternatives);
        let sides: Vec<String> =
            alternatives.iter().map(|it| self.sequence(&it.terms, is_quoted)).collect();
        let name = self.grammar.symbol(rule);
        let one_line = format!("{name} → {}", sides.join(" | "));
        if one_line.chars().count() <= SHORT_RULE {
            return one_line;
        }
        format!("{name} → {}", sides.join(&format!("\n{} | ", " ".repeat(name.chars().count()))))
    }

    fn sequence(&self, terms: &[Term], is_quoted: bool) -> String {
        // So may those of a condition.
        let is_quoted = is_quoted || !self.grammar.semantics.conditions.is_empty();
        let word = |term: &Term| match term.kind {
            TermKind::Token(token) if !is_quoted => self.token(token).to_owned(),
            _ => self.grammar.show_term(term, Labels::Hidden),
        };
        sequence(self.grammar.show_terms_by(terms, &word))
    }
}

/// The tokens in the grammar's order, then the end of the input.
pub fn end_last(tokens: &TokenSet) -> impl Iterator<Item = TokenId> {
    let own = tokens.iter().filter(|&token| token != TokenId::END);
    own.chain(tokens.contains(TokenId::END).then_some(TokenId::END))
}

fn has_brackets(alternatives: &[Alternative]) -> bool {
    alternatives
        .iter()
        .flat_map(|alternative| &alternative.terms)
        .any(|term| matches!(term.kind, TermKind::Group(..)))
}

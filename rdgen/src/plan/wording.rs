//! Which tokens can be taken for which others.

use std::collections::BTreeMap;

use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::Lexer;

#[derive(Debug, Default)]
pub struct Wording {
    /// Each identifier token, with the keywords that cannot stand for it.
    pub reserved: Vec<(TokenId, TokenSet)>,
    /// Each identifier token, with the keywords that can.
    pub soft: Vec<(TokenId, TokenSet)>,
    /// Each token, with the pattern tokens that some of its texts could be taken for.
    pub alike: Vec<(TokenId, TokenSet)>,
}

impl Wording {
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Self {
        let is_soft = |token: TokenId| {
            grammar.tokens[token].literal().is_some_and(|literal| literal.soft.is_some())
        };
        let keywords = |soft: bool| {
            let each = lexer.identifiers().iter().map(|word| {
                let keywords = word.keywords.iter().copied().filter(|&it| is_soft(it) == soft);
                (word.token, keywords.collect::<TokenSet>())
            });
            each.filter(|(_, keywords)| !keywords.is_empty()).collect()
        };
        Self { reserved: keywords(false), soft: keywords(true), alike: alike(lexer) }
    }

    /// Lets the second kind of each pair stand for the first, as a soft keyword does for a name.
    pub fn with_stand_ins(mut self, pairs: impl Iterator<Item = (TokenId, TokenId)>) -> Self {
        self.soft.extend(pairs.map(|(token, other)| (token, TokenSet::of(other))));
        self
    }

    /// Adds the soft keywords that may stand for a token in the set.
    pub fn widen(&self, mut tokens: TokenSet) -> TokenSet {
        for (word, keywords) in &self.soft {
            if tokens.contains(*word) {
                tokens.add(keywords);
            }
        }
        tokens
    }
}

fn alike(lexer: &Lexer) -> Vec<(TokenId, TokenSet)> {
    let mut alike = BTreeMap::<TokenId, TokenSet>::new();
    for state in lexer.dfa.states() {
        let patterns = lexer.dfa.matches(state).iter().map(|&lexeme| &lexer.lexemes[lexeme]);
        let patterns: TokenSet =
            patterns.filter(|it| it.literal().is_none()).filter_map(|it| it.token).collect();
        for token in patterns.iter().filter(|_| patterns.len() > 1) {
            alike.entry(token).or_default().add(&patterns.without(&TokenSet::of(token)));
        }
    }
    alike.into_iter().collect()
}

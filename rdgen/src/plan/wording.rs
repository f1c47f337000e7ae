//! The words that a parser's error messages use besides the names of tokens.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::grammar::{Grammar, RuleId, Sets, TokenId, TokenSet};
use crate::lexer::Lexer;

/// The runtime shortens no list of this many tokens or fewer.
const SHORT_LIST: usize = 5;
const MIN_PHRASE: usize = 3;

#[derive(Debug, Default)]
pub struct Wording {
    /// The rules whose names may stand for the tokens that begin them.
    pub phrases: Vec<RuleId>,
    /// Each identifier token, with the keywords that cannot stand for it.
    pub reserved: Vec<(TokenId, TokenSet)>,
    /// Each identifier token, with the keywords that can.
    pub soft: Vec<(TokenId, TokenSet)>,
    /// Each token, with the pattern tokens that some of its texts could be taken for.
    pub alike: Vec<(TokenId, TokenSet)>,
}

impl Wording {
    pub fn new(grammar: &Grammar, sets: &Sets, lexer: &Lexer) -> Self {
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
        let (phrases, alike) = (phrases(grammar, sets), alike(lexer));
        Self { phrases, reserved: keywords(false), soft: keywords(true), alike }
    }

    /// Lets the second kind of each pair stand for the first, as a soft keyword does for a name.
    pub fn with_stand_ins(mut self, pairs: impl Iterator<Item = (TokenId, TokenId)>) -> Self {
        self.soft.extend(pairs.map(|(token, other)| (token, TokenSet::of(other))));
        self
    }

    /// What a note calls `rule`. It is empty for one that the author did not write.
    pub fn rule<'g>(&self, grammar: &'g Grammar, rule: RuleId) -> &'g str {
        if grammar.is_nameless(rule) { "" } else { &grammar.rules[rule].name }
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

/// Of the rules that begin with the same tokens, the one that is used most: `exp`, not `explist`.
fn phrases(grammar: &Grammar, sets: &Sets) -> Vec<RuleId> {
    if grammar.token_ids().count() <= SHORT_LIST {
        return Vec::new();
    }
    let mut users = vec![Vec::new(); grammar.rules.len()];
    for user in grammar.rule_ids() {
        for used in grammar.rules[user].calls() {
            if used != user && users[used].last() != Some(&user) {
                users[used].push(user);
            }
        }
    }
    let mut phrases: Vec<RuleId> = grammar
        .rule_ids()
        .filter(|&rule| !sets.nullable(rule) && sets.first[rule].len() >= MIN_PHRASE)
        .filter(|&rule| !grammar.is_nameless(rule) || sets.shortest[rule] == 1)
        .collect();
    let weight = |rule: RuleId| {
        users[rule].len() + usize::from(grammar.starts.contains(&rule) && !users[rule].is_empty())
    };
    phrases.sort_by_key(|&rule| (&sets.first[rule], Reverse(weight(rule)), rule));
    phrases.dedup_by_key(|rule| &sets.first[*rule]);
    phrases.sort();
    phrases
}

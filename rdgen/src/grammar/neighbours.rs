//! Which tokens can stand side by side, and which can stand in each other's place.

use std::collections::BTreeSet;

use super::{Alternative, Grammar, Sets, Term, TermKind, TokenId, TokenSet};

/// Each list has a set for each token.
#[derive(Debug, Default)]
pub struct Neighbours {
    /// What can follow it with something skipped in between. `END` stands for the start too.
    pub after_gap: Vec<TokenSet>,
    /// What can follow it in a tight rule.
    pub tightly_after: Vec<TokenSet>,
    /// The tokens that begin a rule which a tight rule calls after its first token.
    pub tight_in_calls: TokenSet,
}

impl Neighbours {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let none = vec![TokenSet::default(); grammar.tokens.len()];
        let mut neighbours =
            Self { after_gap: none.clone(), tightly_after: none, ..Self::default() };
        let last = sets.last(grammar);
        for rule in grammar.rule_ids() {
            let is_tight = grammar.is_tight(rule);
            let after =
                if is_tight { &mut neighbours.tightly_after } else { &mut neighbours.after_gap };
            for (term, next) in sets.next_after_terms(&grammar.rules[rule]) {
                let left = match term.kind {
                    TermKind::Token(token) => &TokenSet::of(token),
                    TermKind::Rule(callee) => &last[callee],
                    TermKind::Group(..) | TermKind::Semantic(_) => continue,
                };
                left.iter().for_each(|token| _ = after[token].add(&next.tokens));
                if is_tight && !left.is_empty() {
                    neighbours.tight_in_calls.add(&next.in_calls);
                }
            }
        }
        for &start in &grammar.starts {
            neighbours.after_gap[TokenId::END].add(&sets.first[start]);
        }
        if let Some(omit) = &grammar.lexical.lines.omit {
            let closers: TokenSet = omit.neighbours.iter().copied().collect();
            let before = neighbours.after_gap.iter_mut().filter(|next| next.contains(omit.token));
            before.for_each(|next| _ = next.add(&closers));
        }
        neighbours
    }

    /// For each token, those that may be able to come where it can.
    pub fn beside(&self) -> Vec<TokenSet> {
        let mut beside = vec![TokenSet::default(); self.after_gap.len()];
        let afters = (0..beside.len()).map(|token| self.after(TokenId::new(token)));
        for after in afters.collect::<BTreeSet<TokenSet>>() {
            after.iter().for_each(|token| _ = beside[token].add(&after));
        }
        beside
    }

    pub fn after(&self, token: TokenId) -> TokenSet {
        [&self.after_gap[token], &self.tightly_after[token]].into_iter().sum()
    }
}

/// For each token, the tokens that are its alternatives in every use. `None` if no rule uses it.
#[derive(Debug)]
pub struct Siblings {
    /// Tokens that can come wherever it can.
    beside: Vec<Option<TokenSet>>,
    /// Tokens that can take its place in every sentence.
    substitutes: Vec<Option<TokenSet>>,
}

impl Siblings {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let none = vec![None; grammar.tokens.len()];
        let mut siblings = Self { beside: none.clone(), substitutes: none };
        let mut pending: Vec<&[Alternative]> =
            grammar.rules.iter().map(|rule| &rule.alternatives[..]).collect();
        while let Some(choice) = pending.pop() {
            let first = sets.first_of_any(choice);
            let single = |one: &Alternative| match one.terms[..] {
                [Term { kind: TermKind::Token(token), .. }] => Some(token),
                _ => None,
            };
            let (singles, none) = (choice.iter().filter_map(single).collect(), TokenSet::default());
            for Alternative { terms, .. } in choice {
                for (index, term) in terms.iter().enumerate() {
                    match &term.kind {
                        &TermKind::Token(token) => {
                            let beside = if index == 0 { &first } else { &none };
                            let substitutes = if terms.len() == 1 { &singles } else { &none };
                            intersect(&mut siblings.beside[token], beside);
                            intersect(&mut siblings.substitutes[token], substitutes);
                        }
                        TermKind::Group(_, inner) => pending.push(inner),
                        TermKind::Rule(_) | TermKind::Semantic(_) => {}
                    }
                }
            }
        }
        siblings
    }

    /// Whether `other` is sure to be able to come wherever `token` can.
    pub fn is_always_beside(&self, token: TokenId, other: TokenId) -> bool {
        self.beside[token].as_ref().is_none_or(|beside| beside.contains(other))
    }

    /// Whether `other` can replace `token` in every sentence.
    pub fn can_replace(&self, token: TokenId, other: TokenId) -> bool {
        self.substitutes[token].as_ref().is_none_or(|substitutes| substitutes.contains(other))
    }
}

fn intersect(known: &mut Option<TokenSet>, to: &TokenSet) {
    *known = Some(known.as_ref().map_or_else(|| to.clone(), |known| known.intersection(to)));
}

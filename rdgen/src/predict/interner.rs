//! Interning: each distinct value gets a number, so that comparing and hashing take one step.

use std::hash::Hash;
use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::grammar::{TokenId, TokenSet};
use crate::index::{Id, index_type};

pub struct Interner<I, T> {
    values: Vec<T>,
    ids: FxHashMap<T, I>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { values: Vec::new(), ids: FxHashMap::default() }
    }
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn add(&mut self, value: T) -> I {
        if let Some(&known) = self.ids.get(&value) {
            return known;
        }
        let id = I::new(self.values.len());
        self.values.push(value.clone());
        self.ids.insert(value, id);
        id
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }
}

impl<I: Id, T> Index<I> for Interner<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}

index_type! {
    /// A set of tokens in [`TokenSets`].
    Tokens
}

impl Default for Tokens {
    fn default() -> Self {
        Self::NONE
    }
}

impl Tokens {
    pub const NONE: Self = Self::new(0);
    pub const ALL: Self = Self::new(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Intersection,
    Union,
    Difference,
}

/// Sets of tokens, and the results of the operations on them so far.
pub struct TokenSets {
    sets: Interner<Tokens, TokenSet>,
    results: FxHashMap<(Operation, Tokens, Tokens), Tokens>,
}

impl Index<Tokens> for TokenSets {
    type Output = TokenSet;

    fn index(&self, id: Tokens) -> &TokenSet {
        &self.sets[id]
    }
}

impl TokenSets {
    pub fn new(kinds: usize) -> Self {
        let mut sets = Interner::default();
        sets.add(TokenSet::default());
        sets.add((0..kinds).map(TokenId::new).collect());
        Self { sets, results: FxHashMap::default() }
    }

    pub fn add(&mut self, tokens: TokenSet) -> Tokens {
        self.sets.add(tokens)
    }

    pub fn intersection(&mut self, one: Tokens, other: Tokens) -> Tokens {
        match (one, other) {
            (Tokens::ALL, only) | (only, Tokens::ALL) => only,
            _ if one == other => one,
            _ if !self[one].intersects(&self[other]) => Tokens::NONE,
            _ if self[one].is_subset(&self[other]) => one,
            _ if self[other].is_subset(&self[one]) => other,
            _ => self.apply(Operation::Intersection, one, other),
        }
    }

    pub fn union(&mut self, one: Tokens, other: Tokens) -> Tokens {
        if self[other].is_subset(&self[one]) {
            return one;
        } else if self[one].is_subset(&self[other]) {
            return other;
        }
        self.apply(Operation::Union, one, other)
    }

    pub fn without(&mut self, one: Tokens, other: Tokens) -> Tokens {
        if !self[one].intersects(&self[other]) {
            return one;
        } else if self[one].is_subset(&self[other]) {
            return Tokens::NONE;
        }
        self.apply(Operation::Difference, one, other)
    }

    fn apply(&mut self, operation: Operation, one: Tokens, other: Tokens) -> Tokens {
        *self.results.entry((operation, one, other)).or_insert_with(|| {
            let (one, other) = (&self.sets[one], &self.sets[other]);
            self.sets.add(match operation {
                Operation::Intersection => one.intersection(other),
                Operation::Union => [one, other].into_iter().sum(),
                Operation::Difference => one.without(other),
            })
        })
    }

    /// `tokens`, cut into the largest parts that none of `splits` divides.
    pub fn classes(&mut self, tokens: Tokens, splits: impl Iterator<Item = Tokens>) -> Vec<Tokens> {
        let mut splits: Vec<Tokens> = splits.collect();
        splits.sort_unstable();
        splits.dedup();
        let mut classes = Vec::from_iter((tokens != Tokens::NONE).then_some(tokens));
        splits.into_iter().for_each(|split| self.refine(&mut classes, split));
        classes.sort_by_key(|&class| self.first(class));
        classes
    }

    pub fn refine(&mut self, classes: &mut Vec<Tokens>, split: Tokens) {
        for index in 0..classes.len() {
            let (class, by) = (&self[classes[index]], &self[split]);
            if class.intersects(by) && !class.is_subset(by) {
                classes.push(self.without(classes[index], split));
                classes[index] = self.intersection(classes[index], split);
            }
        }
    }

    /// A token that stands for its whole class.
    pub fn first(&self, class: Tokens) -> TokenId {
        self[class].iter().next().unwrap_or(TokenId::INVALID)
    }
}

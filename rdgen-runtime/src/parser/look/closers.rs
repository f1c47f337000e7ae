//! Finds the closer of a bracket, so that lookahead can pass the pair in one step.

use alloc::vec::Vec;

use crate::hash::Map;
use crate::parser::Parser;
use crate::tokens::PAST_END;
use crate::{Dispatch, Lexicon};

/// For the position of each opener that lookahead has passed, that after its closer.
#[derive(Default)]
pub(super) struct Closers {
    /// How far on it lies, or 0 if that is not known. A byte will do for nearly all.
    distances: Vec<u8>,
    distant: Map<usize, usize>,
    /// The openers around the one whose closer is being looked for.
    open: Vec<usize>,
}

impl Closers {
    #[inline(always)]
    fn get(&self, opener: usize) -> Option<usize> {
        match *self.distances.get(opener)? {
            0 => None,
            u8::MAX => self.distant.get(&opener).copied(),
            distance => Some(opener + usize::from(distance)),
        }
    }

    #[inline(always)]
    fn insert(&mut self, opener: usize, end: usize) {
        const BATCH: usize = 1024;
        if opener >= self.distances.len() {
            self.distances.resize(opener + BATCH, 0);
        }
        self.distances[opener] = u8::try_from(end - opener).unwrap_or(u8::MAX);
        if self.distances[opener] == u8::MAX {
            self.distant.insert(opener, end);
        }
    }
}

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Gives an interpreter's parser what [`Lexicon::BRACKETS`] gives a generated one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_brackets(self, brackets: &'a [(K, K)]) -> Self {
        Self { brackets, ..self }
    }

    #[inline(always)]
    pub(in crate::parser) fn closer_of(&self, kind: K) -> Option<K> {
        self.pairs().iter().find(|pair| pair.0 == kind).map(|pair| pair.1)
    }

    #[inline(always)]
    fn is_closer(&self, kind: K) -> bool {
        self.pairs().iter().any(|pair| pair.1 == kind)
    }

    #[inline(always)]
    fn pairs(&self) -> &[(K, K)] {
        if K::BRACKETS.is_empty() { self.brackets } else { K::BRACKETS }
    }

    /// The position after the token at `position`, or after its closer if it is an opener.
    #[inline(always)]
    pub(in crate::parser) fn after_item(&mut self, position: usize) -> usize {
        let (kind, next) = self.kind_at(position);
        self.closer_of(kind).map_or(next, |closer| self.after_closer(position, (kind, closer)))
    }

    #[inline(always)]
    pub(super) fn after_closer(&mut self, opener: usize, pair: (K, K)) -> usize {
        self.lookahead.closers.get(opener).unwrap_or_else(|| self.find_closer(opener, pair))
    }

    /// Also notes the closers of the brackets inside, so that no token is read twice for this.
    #[inline(never)]
    fn find_closer(&mut self, opener: usize, (open, close): (K, K)) -> usize {
        let (mut innermost, mut position) = (opener, self.kind_at(opener).1);
        let (mut awaited, looks) = (close, self.tokens.looks_past_end);
        loop {
            let (kind, next) = self.kind_at(position);
            if kind == awaited || kind == K::END || self.is_closer(kind) {
                let end = if kind == awaited { next } else { PAST_END };
                self.lookahead.closers.insert(innermost, end);
                // A missing closer matters only to lookahead that goes there.
                self.tokens.looks_past_end = looks;
                let Some(outer) = self.lookahead.closers.open.pop() else { return end };
                let kind = self.kind_at(outer).0;
                (innermost, awaited) = (outer, self.closer_of(kind).unwrap_or(close));
                position = if end == PAST_END { position } else { end };
                continue;
            }
            // A pair that the grammar balances only here does not count inside other brackets.
            let own = (kind == open && awaited == close).then_some(close);
            let Some(closer) = self.closer_of(kind).or(own) else {
                position = next;
                continue;
            };
            position = self.lookahead.closers.get(position).unwrap_or_else(|| {
                self.lookahead.closers.open.push(innermost);
                (innermost, awaited) = (position, closer);
                next
            });
        }
    }
}

//! Finds the closer of a bracket, so that lookahead can pass the pair in one step.

use crate::Lexicon;
use crate::parser::Parser;
use crate::tokens::PAST_END;

impl<'a, K: Lexicon, M> Parser<'a, K, M> {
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
        let (kind, next) = self.tokens.at(position);
        self.closer_of(kind).map_or(next, |closer| self.after_closer(position, (kind, closer)))
    }

    #[inline(always)]
    pub(super) fn after_closer(&mut self, opener: usize, pair: (K, K)) -> usize {
        match self.lookahead.ends.get(opener) {
            Some(&end @ 1..) => end as usize,
            _ => self.find_closer(opener, pair),
        }
    }

    /// Also notes the closers of the brackets inside, so that no token is read twice for this.
    #[inline(never)]
    fn find_closer(&mut self, opener: usize, (open, close): (K, K)) -> usize {
        // Until its closer is found, an opener's entry holds the position of the opener around it.
        let (mut innermost, mut position) = (opener, self.tokens.at(opener).1);
        let mut awaited = close;
        loop {
            let (kind, next) = self.tokens.at(position);
            if kind == awaited || kind == K::END || self.is_closer(kind) {
                let end = if kind == awaited { next } else { PAST_END };
                let outer = core::mem::replace(self.end_of(innermost), end as u32) as usize;
                if innermost == opener {
                    return end;
                }
                let kind = self.tokens.at(outer).0;
                (innermost, awaited) = (outer, self.closer_of(kind).unwrap_or(close));
                position = if end == PAST_END { position } else { end };
                continue;
            }
            // A pair that the grammar balances only here does not count inside other brackets.
            let own = (kind == open && awaited == close).then_some(close);
            position = match (self.closer_of(kind).or(own), self.lookahead.ends.get(position)) {
                (None, _) => next,
                (Some(_), Some(&end @ 1..)) => end as usize,
                (Some(closer), _) => {
                    *self.end_of(position) = innermost as u32;
                    (innermost, awaited) = (position, closer);
                    next
                }
            };
        }
    }

    #[inline(always)]
    fn end_of(&mut self, opener: usize) -> &mut u32 {
        const BATCH: usize = 1024;
        if opener >= self.lookahead.ends.len() {
            self.lookahead.ends.resize(opener + BATCH, 0);
        }
        &mut self.lookahead.ends[opener]
    }
}

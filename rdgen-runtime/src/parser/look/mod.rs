//! Looking ahead without building: the methods of the helpers that make hard decisions.

mod call_sites;
mod closers;

use alloc::vec::Vec;
use core::panic::Location;

use super::Parser;
use crate::hash::Map;
use crate::lexicon::{Bits, Kinds};
use crate::tokens::PAST_END;
use crate::{Dispatch, Lexicon, Span};
use closers::Closers;

/// A loop has a checkpoint at each multiple of this position. It is a power of two.
const CHECKPOINT_INTERVAL: usize = 32;

/// A loop of some helper, and the position at which one of its rounds begins.
type LoopRound = (usize, usize);

/// What the helpers of one parse share.
#[derive(Default)]
pub(super) struct Lookahead {
    closers: Closers,
    /// The checkpoints of the last long lookahead, each with where the call of its function began.
    visited: Vec<(LoopRound, usize)>,
    /// From a checkpoint of an earlier lookahead to the last one of its loop. Without this, a list
    /// that only its end decides would be read again from each of its items.
    last_rounds: Map<LoopRound, usize>,
    /// Whether a hook may have had a part in those two.
    has_asked_hook: bool,
    /// The marked calls that are open. Each has a position up to which its brackets are all closed.
    callers: Vec<(u32, usize)>,
    /// A position, and the questions that have been counted there.
    counted: (usize, Vec<u32>),
}

/// A cursor at or after the parser's current token. Moving it consumes nothing.
pub struct Look<'p, 'a, K: Lexicon, M = (), H = ()> {
    parser: &'p mut Parser<'a, K, M, H>,
    position: usize,
    kind: K,
    /// The position of the next checkpoint.
    next_checkpoint: usize,
    /// Where the running helper or skip has begun.
    begun: usize,
    has_visited: bool,
}

/// # Methods that look ahead
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Begins to look ahead, at the current token.
    #[inline(always)]
    pub fn look(&mut self) -> Look<'_, 'a, K, M, H> {
        let (position, kind) = (self.token_position(), self.kind);
        self.tokens.looks_past_end += usize::from(K::STREAMS && kind == K::END);
        Look {
            parser: self,
            position,
            kind,
            next_checkpoint: position + CHECKPOINT_INTERVAL,
            begun: position,
            has_visited: false,
        }
    }

    /// Whether the token after the current one is one of `kinds`.
    #[inline(always)]
    pub fn followed_by(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        let mut ahead = self.look();
        ahead.bump();
        ahead.at_any(kinds)
    }
}

impl Lookahead {
    /// Drops what an action may make untrue.
    #[inline]
    pub fn forget_answers_of_hooks(&mut self) {
        if core::mem::take(&mut self.has_asked_hook) && !self.visited.is_empty() {
            (self.visited, self.last_rounds) = Default::default();
        }
    }

    /// Records a checkpoint, and gives the position at which its loop goes on: there, or at the
    /// last checkpoint of an earlier lookahead. The first call of a lookahead passes the position
    /// of the `parser`.
    #[cold]
    fn note(&mut self, round: LoopRound, begun: usize, parser: Option<usize>) -> usize {
        parser.into_iter().for_each(|start| self.remember_visited(start));
        let position = self.last_rounds.get(&round).copied().unwrap_or(round.1);
        self.visited.push((round, begun));
        self.visited.extend((position > round.1).then_some(((round.0, position), begun)));
        position
    }

    /// Forgets how far loops have gone, because the tokens ahead have changed. A grammar in which
    /// they can change has no brackets to skip.
    #[inline]
    pub(super) fn forget_loops(&mut self) {
        self.visited.clear();
        if !self.last_rounds.is_empty() {
            self.last_rounds = Map::default();
        }
    }

    fn remember_visited(&mut self, here: usize) {
        let mut lasts: Map<(usize, usize), usize> = Map::default();
        for (round, begun) in self.visited.drain(..).rev().take_while(|(round, _)| round.1 >= here)
        {
            let last = *lasts.entry((round.0, begun)).or_insert(round.1);
            self.last_rounds.extend((last > round.1).then_some((round, last)));
        }
    }
}

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Look<'_, 'a, K, M, H> {
    /// The kind of the token here.
    #[inline(always)]
    #[must_use]
    pub fn peek(&self) -> K {
        self.kind
    }

    /// The same at the head of a loop. If an earlier lookahead has run this loop from here, it
    /// jumps to near where that ended.
    #[inline(always)]
    #[track_caller]
    pub fn peek_in_loop(&mut self) -> K {
        self.peek_in(core::ptr::from_ref(Location::caller()).addr())
    }

    /// For an interpreter, which has its own numbers for loops.
    #[doc(hidden)]
    #[inline(always)]
    pub fn peek_in(&mut self, head: usize) -> K {
        if self.position >= self.next_checkpoint {
            let is_first = !core::mem::replace(&mut self.has_visited, true);
            let parser = is_first.then(|| self.parser.token_position());
            let position = self.parser.lookahead.note((head, self.position), self.begun, parser);
            self.next_checkpoint = (position | (CHECKPOINT_INTERVAL - 1)).saturating_add(1);
            self.go_to(position);
        }
        self.kind
    }

    /// For an interpreter's trace: the token here.
    #[doc(hidden)]
    pub fn span(&mut self) -> Span {
        self.parser.token_at(self.position).1
    }

    /// Whether the token here is a `kind`.
    #[inline(always)]
    #[must_use]
    pub fn at(&self, kind: K) -> bool {
        self.kind == kind
    }

    /// Whether the token here is one of `kinds`.
    #[inline(always)]
    #[must_use]
    pub fn at_any(&self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        kinds.mask().contains(self.kind.index())
    }

    /// Whether this `condition` holds at the token here.
    #[inline]
    pub fn holds(&mut self, condition: u32) -> bool {
        self.parser.lookahead.has_asked_hook = true;
        self.parser.holds_ahead(condition, self.position)
    }

    /// Passes one token.
    #[inline(always)]
    pub fn bump(&mut self) {
        let next = match K::BUFFERED {
            true => self.position + usize::from(self.position != PAST_END),
            false => self.parser.kind_at(self.position).1,
        };
        self.go_to(next);
    }

    /// Passes the token here if it is a `kind`.
    #[inline(always)]
    pub fn eat(&mut self, kind: K) -> bool {
        self.eat_any(&[kind])
    }

    /// Passes the token here if it is one of `kinds`.
    #[inline(always)]
    pub fn eat_any(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        let found = self.at_any(kinds);
        if found {
            self.bump();
        }
        found
    }

    /// Passes tokens for as long as they are among `kinds`.
    #[inline(always)]
    #[track_caller]
    pub fn skip_while(&mut self, kinds: &(impl Kinds<K> + ?Sized)) {
        while kinds.mask().contains(self.peek_in_loop().index()) {
            self.bump();
        }
    }

    /// Calls a function that skips a rule.
    #[inline(always)]
    pub fn run(&mut self, skip: impl FnOnce(&mut Self)) {
        let outer = (self.begun, self.next_checkpoint);
        (self.begun, self.next_checkpoint) =
            (self.position, self.position.saturating_add(CHECKPOINT_INTERVAL));
        skip(self);
        (self.begun, self.next_checkpoint) = outer;
    }

    /// Passes the opening bracket here, all inside it, and its closer.
    #[inline(always)]
    pub fn skip_brackets(&mut self) {
        let next = self.parser.after_item(self.position);
        self.go_to(next);
    }

    /// The same for a pair that is not always a bracket, such as `<` and `>`. If the opener has no
    /// closer, the input seems to end.
    #[inline]
    pub fn skip_balanced(&mut self, opener: K, closer: K) {
        let next = self.parser.after_closer(self.position, (opener, closer));
        self.go_to(next);
    }

    /// Passes the rest of the brackets that it is in, and their `closer`.
    #[inline(never)]
    pub fn skip_past(&mut self, closer: K) {
        while !self.at(closer) && !self.at(K::END) {
            self.skip_brackets();
        }
        self.bump();
    }

    #[inline(always)]
    fn go_to(&mut self, position: usize) {
        (self.position, self.kind) = (position, self.parser.kind_at(position).0);
    }
}

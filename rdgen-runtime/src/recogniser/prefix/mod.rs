//! Which tokens can come after those so far, in any reading of them.
//!
//! The readings are the state of an automaton that is made as input needs it. Whole stacks would
//! make nearly every state a new one. So after an opening bracket the state is set aside, and the
//! next begins with stacks that end at the bracket. When a reading returns past that end, the
//! stacks are joined again. Ordinary input then costs one look-up for each token.

mod automaton;
mod distances;
mod paths;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::cache::CachedNetwork;
use super::limits::{MAX_TABLE_BYTES, allowed_steps};
use super::network::Network;
use crate::undo_stack::{StackMark, UndoStack};
use automaton::{ANYTHING, Automaton, NESTS, OUTER, Row, STUCK};
pub use paths::{Path, Paths};

/// All readings of the first tokens of an input. Once the budget is spent, any token can come.
pub struct Prefix<'a> {
    source: CachedNetwork<'a>,
    network: Network<'a>,
    /// The opening brackets, after which a state is set aside.
    openers: Vec<usize>,
    automaton: Box<Automaton>,
    state: Row,
    outer: UndoStack<Row>,
    tokens: usize,
    /// How often the states have got new numbers.
    numbering: u32,
    /// Whether an earlier parse has filled the automaton, and whether that has met a limit since.
    is_warm: bool,
    is_stale: bool,
}

/// A place to which a [`Prefix`] can go back.
#[derive(Clone, Copy)]
pub struct PrefixMark {
    state: Row,
    outer: StackMark,
    tokens: usize,
    numbering: u32,
}

/// Two ways to go on from a [`Prefix`], which are compared by how far they read.
pub struct Comparison {
    states: [Row; 2],
    /// How many of the prefix's outer states lie under them.
    depth: usize,
}

/// A token that may be of several kinds. `None` stands for no token.
pub trait Readings: Iterator<Item = Option<usize>> + Clone {}

impl<I: Iterator<Item = Option<usize>> + Clone> Readings for I {}

impl<'a> Prefix<'a> {
    /// No tokens yet, of any rule.
    pub fn new(source: CachedNetwork<'a>, openers: Vec<usize>) -> Self {
        let (network, automaton) = (Network::new(source.numbers), source.take::<Automaton>());
        let (is_warm, (state, outer, tokens, numbering, is_stale)) =
            (automaton.stepper.work > 0, Default::default());
        let mut prefix = Self {
            source,
            network,
            openers,
            automaton,
            state,
            outer,
            tokens,
            numbering,
            is_warm,
            is_stale,
        };
        prefix.restart(None);
        prefix
    }

    /// Goes back to the start of the rule with the number `start`, or of any rule.
    pub fn restart(&mut self, start: Option<u32>) {
        self.automaton.stepper.widens = true;
        self.state = self.automaton.start(&self.network, start);
        self.outer.clear();
        self.tokens = 0;
    }

    #[inline]
    pub fn mark(&mut self) -> PrefixMark {
        let Self { state, tokens, numbering, .. } = *self;
        PrefixMark { state, outer: self.outer.mark(), tokens, numbering }
    }

    /// Gives false if the states of `mark` have been forgotten.
    #[inline]
    pub fn go_back(&mut self, mark: PrefixMark) -> bool {
        let is_known = mark.numbering == self.numbering;
        if is_known {
            (self.state, self.tokens) = (mark.state, mark.tokens);
            self.outer.go_back(mark.outer);
        }
        is_known
    }

    #[inline]
    pub fn drop_marks(&mut self) {
        self.outer.drop_marks();
    }

    /// Empties the automaton if that has met a limit with the work of earlier parses in it. Then
    /// the input must be read again, so that its tokens do not depend on those parses.
    pub fn renew(&mut self) -> bool {
        if self.is_stale {
            (*self.automaton, self.is_warm) = (Automaton::default(), false);
            self.numbering += 1;
        }
        core::mem::take(&mut self.is_stale)
    }

    /// Whether a token of the kind with this index can come next.
    #[inline]
    pub fn allows(&mut self, kind: usize) -> bool {
        loop {
            match self.edge(self.state, kind) {
                OUTER => self.restore_outer(),
                edge => return edge != STUCK,
            }
        }
    }

    /// Whether `first` can come next, and then `second`.
    #[inline]
    pub fn allows_after(&mut self, first: usize, second: usize) -> bool {
        self.allows(first) && self.after(&[first, second]) != STUCK
    }

    /// Whether all that can follow the tokens `other` is sure to be able to follow `own`.
    pub fn covers(&mut self, own: &[usize], other: &[usize]) -> bool {
        // Both results must have the same outer states restored, or they cannot be compared.
        self.after(other);
        let (own, other) = (self.after(own), self.after(other));
        self.automaton.union(own, other) == own
    }

    /// Adds tokens. At one that cannot come, it forgets what came before, and goes on.
    #[inline(always)]
    pub fn extend(&mut self, kinds: impl ExactSizeIterator<Item = usize>) {
        self.tokens += kinds.len();
        let mut state = self.state;
        for kind in kinds {
            state = match self.automaton.known(state, kind) {
                edge @ ..NESTS => edge,
                _ => {
                    self.state = state;
                    self.push_slowly(kind);
                    self.state
                }
            };
        }
        self.state = state;
    }

    #[inline(always)]
    pub fn push(&mut self, kind: usize) {
        self.extend([kind].into_iter());
    }

    fn push_slowly(&mut self, kind: usize) {
        loop {
            match self.automaton.known(self.state, kind) {
                edge @ ..NESTS => return self.state = edge,
                edge @ NESTS..OUTER => {
                    self.outer.push(edge - NESTS);
                    return self.state = self.automaton.inner(edge - NESTS);
                }
                OUTER => self.restore_outer(),
                STUCK => {
                    // Text that is no token says nothing of where the input is.
                    let anywhere = self.automaton.anywhere(&self.network);
                    if self.edge(anywhere, kind) == STUCK {
                        return;
                    }
                    self.outer.clear();
                    self.state = anywhere;
                }
                _ => {
                    self.check_limits();
                    self.edge(self.state, kind);
                }
            }
        }
    }

    #[inline]
    fn restore_outer(&mut self) {
        let outer = self.outer.pop();
        self.state = outer.map_or(ANYTHING, |outer| self.automaton.joined(outer, self.state));
    }

    /// Adds a token in all of its readings.
    pub fn push_any(&mut self, kinds: impl Readings) {
        self.tokens += 1;
        kinds.clone().flatten().for_each(|kind| _ = self.after(&[kind]));
        let next = self.after_any(self.state, kinds);
        self.state = if next < NESTS { next } else { self.state };
        self.check_limits();
    }

    /// Two sides that have read nothing yet.
    pub fn begin_comparison(&self) -> Comparison {
        Comparison { states: [self.state; 2], depth: self.outer.len() }
    }

    /// Moves each side over its token. Says, once that is settled, whether the first side goes at
    /// least as far as the second.
    pub fn compare(
        &mut self,
        comparison: &mut Comparison,
        own: impl Readings,
        other: impl Readings,
    ) -> Option<bool> {
        let [own, other] = loop {
            let [first, second] = comparison.states;
            let next = [self.after_any(first, own.clone()), self.after_any(second, other.clone())];
            if !next.contains(&OUTER) {
                break next;
            }
            comparison.depth -= 1;
            let outer = self.outer[comparison.depth];
            comparison.states = comparison.states.map(|inner| self.automaton.joined(outer, inner));
        };
        comparison.states = [own, other];
        let is_spent = self.is_spent() || self.automaton.bytes() > 2 * MAX_TABLE_BYTES;
        self.is_stale |= is_spent && self.is_warm;
        match self.automaton.union(own, other) == own {
            false if own == STUCK => Some(false),
            is_covered => (is_covered || is_spent).then_some(true),
        }
    }

    /// The state after `kinds`. It restores as many outer states as that needs.
    fn after(&mut self, kinds: &[usize]) -> Row {
        loop {
            let start = self.state;
            let step = |state, &kind: &usize| self.after_any(state, [Some(kind)].into_iter());
            match kinds.iter().fold(start, step) {
                OUTER => self.restore_outer(),
                state => return state,
            }
        }
    }

    #[inline]
    fn after_any(&mut self, state: Row, kinds: impl Readings) -> Row {
        let mut all = STUCK;
        for kind in kinds {
            let next = match kind.filter(|_| state < NESTS).map(|kind| self.edge(state, kind)) {
                Some(edge @ NESTS..OUTER) => edge - NESTS,
                edge => edge.unwrap_or(state),
            };
            if next == OUTER {
                return OUTER;
            }
            all = self.automaton.union(all, next);
        }
        all
    }

    #[inline]
    fn edge(&mut self, state: Row, kind: usize) -> Row {
        self.automaton.edge(&self.network, &self.openers, state, kind)
    }

    fn is_spent(&self) -> bool {
        self.automaton.stepper.work > allowed_steps(self.tokens)
    }

    /// Frees memory if the automaton is full, and allows every token once the budget is spent.
    #[inline]
    pub fn check_limits(&mut self) {
        let is_full = self.automaton.bytes() > MAX_TABLE_BYTES;
        self.is_stale |= self.is_warm && (is_full || self.is_spent());
        if is_full && !self.is_stale {
            self.outer.push(self.state);
            self.automaton.retain(self.outer.as_mut_slice());
            self.numbering += 1;
            self.state = self.outer.pop().unwrap_or(ANYTHING);
        }
        if self.is_spent() || self.is_stale {
            self.state = ANYTHING;
        }
    }
}

/// Keeps what has been worked out for the next input.
impl Drop for Prefix<'_> {
    fn drop(&mut self) {
        let bytes = self.automaton.bytes();
        self.source.put_back(core::mem::take(&mut self.automaton), bytes);
    }
}

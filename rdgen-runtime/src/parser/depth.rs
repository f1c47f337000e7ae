//! Recursion that cannot overflow the stack.

use super::{Failed, Halt, Parser};
use crate::Lexicon;

const DEFAULT_MAX_DEPTH: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub(super) struct Depth {
    limit: usize,
    left: usize,
    /// The address below which the stack is nearly used up.
    #[cfg(feature = "std")]
    floor: usize,
}

impl Depth {
    pub(super) fn new(limit: usize) -> Self {
        Self {
            limit,
            left: limit,
            #[cfg(feature = "std")]
            floor: 0,
        }
    }

    pub(super) fn is_outermost(&self) -> bool {
        self.left == self.limit
    }
}

impl Default for Depth {
    fn default() -> Self {
        Self::new(DEFAULT_MAX_DEPTH)
    }
}

impl<K: Lexicon, M> Parser<'_, K, M> {
    /// Calls `rule` one level of nesting deeper.
    ///
    /// # Errors
    ///
    /// If `rule` fails, or the input nests past the limit.
    #[inline(always)]
    pub fn nested<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        if self.depth.left == 0 {
            self.halt = Some(Halt::TooDeep(self.depth.limit));
            return Err(Failed(()));
        }
        self.depth.left -= 1;
        let result = self.above_floor(rule);
        self.depth.left += 1;
        result
    }

    /// Calls `rule` for the rest of a right-recursive list. That is not nesting, so the stack
    /// grows as far as it must. Without the `std` feature it cannot, and this counts as a level.
    ///
    /// # Errors
    ///
    /// If `rule` fails.
    #[inline(always)]
    pub fn recurse<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        if cfg!(feature = "std") { self.above_floor(rule) } else { self.nested(rule) }
    }
}

#[cfg(feature = "std")]
mod growing {
    use super::{Lexicon, Parser};

    /// A new piece of stack is this many times the reserve.
    const SEGMENT: usize = 16;

    #[inline(always)]
    fn stack_pointer() -> usize {
        let marker = 0_u8;
        (&raw const marker).addr()
    }

    impl<K: Lexicon, M> Parser<'_, K, M> {
        #[inline(always)]
        pub(super) fn above_floor<R>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
            if stack_pointer() > self.depth.floor { rule(self) } else { self.with_stack(rule) }
        }

        /// Finds the floor of the stack, on a new segment if this one is short, and calls `rule`.
        #[cold]
        #[inline(never)]
        pub(in crate::parser) fn with_stack<R>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
            let (outer_floor, reserve) = (self.depth.floor, K::STACK_RESERVE);
            let run = |room: usize| {
                self.depth.floor = stack_pointer().saturating_sub(room).saturating_add(reserve);
                rule(self)
            };
            let result = match stacker::remaining_stack() {
                Some(room) if room > reserve => run(room),
                _ => stacker::grow(reserve * SEGMENT, || run(reserve * (SEGMENT - 1))),
            };
            self.depth.floor = outer_floor;
            result
        }
    }
}

#[cfg(not(feature = "std"))]
impl<K: Lexicon, M> Parser<'_, K, M> {
    #[inline(always)]
    fn above_floor<R>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
        rule(self)
    }

    pub(super) fn with_stack<R>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
        rule(self)
    }
}

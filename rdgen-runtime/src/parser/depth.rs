//! Recursion that cannot overflow the stack.

use super::{Failed, Halt, Parser};
#[cfg(feature = "std")]
use crate::stack;
use crate::{Dispatch, Lexicon};

const DEFAULT_MAX_DEPTH: usize = 2000;
/// WebAssembly keeps its calls on a stack of the engine's, which a program can neither measure
/// nor grow.
const STACK_GROWS: bool = cfg!(all(feature = "std", not(target_family = "wasm")));

#[derive(Debug, Clone, Copy)]
pub(super) struct Depth {
    pub limit: usize,
    left: usize,
    /// The address below which the stack is nearly used up, or 0 before the parse.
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

/// # Methods that guard the stack
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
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
    /// grows as far as it must. Without the `std` feature, and in WebAssembly, it cannot, and
    /// this counts as a level.
    ///
    /// # Errors
    ///
    /// If `rule` fails.
    #[inline(always)]
    pub fn recurse<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        if STACK_GROWS { self.above_floor(rule) } else { self.nested(rule) }
    }
}

#[cfg(feature = "std")]
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    #[inline(always)]
    fn above_floor<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        if stack::pointer() > self.depth.floor { rule(self) } else { self.with_stack(rule) }
    }

    /// Finds the floor of the stack, on a new segment if this one is short, and calls `rule`.
    #[cold]
    #[inline(never)]
    pub(super) fn with_stack<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        let (outer_floor, mut rule, mut result) = (self.depth.floor, Some(rule), None);
        stack::with_room(K::STACK_RESERVE, outer_floor == 0, &mut |floor| {
            self.depth.floor = floor;
            result = rule.take().map(|rule| rule(self));
        });
        self.depth.floor = outer_floor;
        result.unwrap_or_else(|| {
            self.halt = Some(Halt::OutOfStack);
            Err(Failed(()))
        })
    }
}

#[cfg(not(feature = "std"))]
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    #[inline(always)]
    fn above_floor<R>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
        rule(self)
    }

    pub(super) fn with_stack<R>(&mut self, rule: impl FnOnce(&mut Self) -> R) -> R {
        rule(self)
    }
}

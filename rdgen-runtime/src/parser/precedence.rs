//! Precedence climbing.

use super::Parser;
use crate::lexicon::Bits;
use crate::{Dispatch, Failed, Kinds, Lexicon};

/// How tightly an operator binds. Levels run from 1 to 127, and a higher one binds tighter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Precedence {
    level: u8,
    operand: u8,
    chains: bool,
}

impl Precedence {
    /// `a - b - c` is `(a - b) - c`. Also the precedence of a postfix operator.
    #[must_use]
    pub const fn left(level: u8) -> Self {
        Self { level, operand: level.saturating_add(1), chains: true }
    }

    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    #[must_use]
    pub const fn right(level: u8) -> Self {
        Self { level, operand: level, chains: true }
    }

    /// `a < b < c` is an error.
    #[must_use]
    pub const fn non_associative(level: u8) -> Self {
        Self { chains: false, ..Self::left(level) }
    }

    /// The lowest level of an operator inside the right operand.
    #[must_use]
    pub const fn operand(self) -> u8 {
        self.operand
    }

    fn bit(self) -> u128 {
        1 << (self.level % 128)
    }
}

/// The non-associative levels whose operations end just before `position`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Unchainable {
    position: u32,
    levels: u128,
}

/// # Methods for operators
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The precedence of the current token, if it is one of `operators` and on level `floor` or
    /// above. The token stays where it is.
    #[inline(always)]
    pub fn operator(
        &mut self,
        operators: &[K],
        precedence: impl Fn(K) -> Option<Precedence>,
        floor: u8,
    ) -> Option<Precedence> {
        precedence(self.peek_for(operators)).filter(|operator| operator.level >= floor)
    }

    /// Like [`operator`](Self::operator), in a rule that has non-associative operators: it
    /// passes over those that [`end_operation`](Self::end_operation) has ruled out here.
    #[inline(always)]
    pub fn unchained_operator(
        &mut self,
        operators: &[K],
        precedence: impl Fn(K) -> Option<Precedence>,
        floor: u8,
    ) -> Option<Precedence> {
        let Unchainable { position, levels } = self.unchainable;
        if position != self.position() {
            return self.operator(operators, precedence, floor);
        }
        let allowed = |kind: K| precedence(kind).filter(|operator| levels & operator.bit() == 0);
        for &kind in operators {
            if allowed(kind).is_some() {
                self.expected.insert(kind.index());
            }
        }
        precedence(self.kind).filter(|&operator| self.binds(operator, floor))
    }

    /// Like [`unchained_operator`](Self::unchained_operator), for a ladder of rules. Other rules
    /// may call any of its levels, so an error lists no operator below `floor`.
    #[inline(always)]
    pub fn operator_from(
        &mut self,
        operators: &[K],
        precedence: impl Fn(K) -> Option<Precedence>,
        floor: u8,
    ) -> Option<Precedence> {
        let found = precedence(self.kind).filter(|&operator| self.binds(operator, floor));
        if found.is_none() {
            let Unchainable { position, levels } = self.unchainable;
            let refused = if position == self.position() { levels } else { 0 };
            if floor == 0 && refused == 0 {
                self.peek_for(operators);
                return None;
            }
            for &kind in operators {
                if precedence(kind).is_some_and(|it| it.level >= floor && refused & it.bit() == 0) {
                    self.expected.insert(kind.index());
                }
            }
        }
        found
    }

    /// Whether an operator of this precedence may come here: it is on level `floor` or above, and
    /// [`end_operation`](Self::end_operation) has not ruled it out.
    #[inline(always)]
    pub fn binds(&mut self, operator: Precedence, floor: u8) -> bool {
        let Unchainable { position, levels } = self.unchainable;
        let is_refused = levels & operator.bit() != 0 && position == self.position();
        if is_refused {
            self.refused_operator = Some(position);
        }
        !is_refused && operator.level >= floor
    }

    /// Tests that the current token is none of `kinds`.
    ///
    /// # Errors
    ///
    /// If it is one of them.
    #[inline(always)]
    pub fn forbid(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> Result<(), Failed> {
        self.has_forbidden = true;
        if kinds.mask().contains(self.kind.index()) {
            self.expected.remove(self.kind.index());
            return Err(self.rejected());
        }
        Ok(())
    }

    /// Like [`forbid`](Self::forbid), for operators that do not chain.
    ///
    /// # Errors
    ///
    /// If the current token is one of them.
    #[inline(always)]
    pub fn forbid_chain(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> Result<(), Failed> {
        self.forbid(kinds).inspect_err(|_| self.refused_operator = Some(self.position()))
    }

    /// Notes that the right operand of `operator` ends here. If it is non-associative, no
    /// operator of its level may come next.
    #[inline(always)]
    pub fn end_operation(&mut self, operator: Precedence) {
        if !operator.chains {
            let position = self.position();
            let inner = self.unchainable;
            let levels = if inner.position == position { inner.levels } else { 0 };
            self.unchainable = Unchainable { position, levels: levels | operator.bit() };
        }
    }
}

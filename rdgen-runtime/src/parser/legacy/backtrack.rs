//! Trying one reading, then another. Only parsers of revision 1 do.

use alloc::collections::BTreeMap;

use crate::Lexicon;
use crate::lexicon::Bits;
use crate::parser::{Cursor, Failed, Halt, Parser};

/// Memos cannot save an attempt that reads a long list from each of its items and then fails. So
/// backtracking may read each byte only this often, beyond an allowance that covers short inputs.
const MAX_PASSES: i64 = 100;
const ALLOWANCE: i64 = 16 << 20;

/// What a parser knows of its backtracking.
#[derive(Default)]
pub(in crate::parser) struct Attempts {
    pub open: u32,
    /// How many bytes it has gone back, less those that it has skipped forwards.
    rewound: i64,
}

/// Where a reading ended, and what it made.
type Attempted<K, T> = Option<(Cursor<K>, T)>;

/// What one rule made of each place where it was tried, so that no place is parsed twice.
#[derive(Debug)]
pub struct Memo<K, T>(BTreeMap<(u32, u8), Attempted<K, T>>);

impl<K, T> Default for Memo<K, T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

/// A choice among alternatives that are all tried from the same place.
#[derive(Debug)]
pub struct Longest<K, T> {
    best: Attempted<K, T>,
}

impl<K: Lexicon, T> Longest<K, T> {
    /// Tries one alternative and rewinds.
    pub fn attempt<'a, M>(
        &mut self,
        p: &mut Parser<'a, K, M>,
        alternative: impl FnOnce(&mut Parser<'a, K, M>) -> Result<T, Failed>,
    ) {
        if let Some((end, node)) = p.try_and_rewind(alternative)
            && self.best.as_ref().is_none_or(|(best, _)| end.position() > best.position())
        {
            self.best = Some((end, node));
        }
    }

    /// Takes the alternative that read the most, the earlier one on a tie.
    ///
    /// # Errors
    ///
    /// If none matched.
    pub fn finish<M>(self, p: &mut Parser<'_, K, M>) -> Result<T, Failed> {
        p.resume(self.best)?.ok_or(Failed(()))
    }
}

#[doc(hidden)]
impl<K: Lexicon, M> Parser<'_, K, M> {
    /// Begins a choice by longest match.
    #[must_use]
    pub fn longest<T>(&self) -> Longest<K, T> {
        Longest { best: None }
    }

    /// Tries `body`, and rewinds if it does not match.
    ///
    /// # Errors
    ///
    /// If the input passes a limit.
    pub fn attempt<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<Option<T>, Failed> {
        let attempted = self.try_and_rewind(body);
        self.resume(attempted)
    }

    /// Calls `rule`, unless `memo` knows what it makes of this place. `floor` is the precedence
    /// level that the rule starts from, or 0.
    ///
    /// # Errors
    ///
    /// If `rule` fails, or failed here before.
    pub fn memoized<T: Copy>(
        &mut self,
        memo: impl Fn(&mut M) -> &mut Memo<K, T>,
        floor: u8,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        let key = (self.position(), floor);
        if let Some(&attempted) = memo(&mut self.memos).0.get(&key) {
            return self.resume(attempted)?.ok_or(Failed(()));
        }
        let result = rule(self);
        // Outside an attempt the parser never comes back here.
        if self.attempts.open > 0 {
            let attempted = result.ok().map(|node| (self.cursor(), node));
            memo(&mut self.memos).0.insert(key, attempted);
        }
        result
    }

    fn try_and_rewind<T>(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Attempted<K, T> {
        if self.halt.is_some() {
            return None;
        }
        let start = self.cursor();
        self.note_farthest(self.expected);
        self.attempts.open += 1;
        let attempted = body(self).ok().map(|node| (self.cursor(), node));
        self.attempts.open -= 1;
        if self.halt.is_none() {
            self.jump(start);
        }
        if self.attempts.rewound > ALLOWANCE + MAX_PASSES * self.source.len() as i64 {
            self.halt.get_or_insert(Halt::TooMuchBacktracking);
        }
        attempted
    }

    fn resume<T>(&mut self, attempted: Attempted<K, T>) -> Result<Option<T>, Failed> {
        if self.halt.is_some() {
            return Err(Failed(()));
        }
        Ok(attempted.map(|(end, node)| {
            self.jump(end);
            node
        }))
    }

    /// Moves to `cursor`, keeping what was expected here for the error report.
    #[inline(never)]
    fn jump(&mut self, cursor: Cursor<K>) {
        self.note_farthest(self.expected);
        self.expected = K::Set::EMPTY;
        self.attempts.rewound +=
            i64::from(self.scanner.span().start) - i64::from(cursor.span.start);
        self.seek(cursor);
    }
}

//! Lexers that have modes, each with rules of its own, and that build tokens from several matches.

use alloc::vec::Vec;
use core::ops::Range;

use super::Scanner;
use crate::Span;

/// How often rules may match nothing at one place, besides once for each mode that they can leave.
const SPARE_EMPTY_MATCHES: usize = 64;

/// What a lexer with modes remembers from one match to the next.
#[derive(Debug, Default)]
pub(super) struct Modes {
    current: usize,
    stack: Vec<usize>,
    /// The text that waits to become the beginning of a token.
    held: Option<Range<usize>>,
    /// The token that is being put together is to be skipped.
    is_hidden: bool,
    /// Where a rule last matched nothing, and how many more may do so there.
    empty_matches: Option<(usize, usize)>,
    /// If present, each offset at which the modes have changed, with a number for the new ones.
    changes: Option<Vec<(u32, u64)>>,
}

impl Scanner<'_> {
    /// The current mode. The first is 0.
    #[inline]
    #[must_use]
    pub fn mode(&self) -> usize {
        self.notes.as_ref().map_or(0, |notes| notes.modes.current)
    }

    /// Goes on in `mode`.
    pub fn set_mode(&mut self, mode: usize) {
        self.notes().modes.current = mode;
        self.note_change();
    }

    /// Goes on in `mode` until [`pop_mode`](Self::pop_mode).
    pub fn push_mode(&mut self, mode: usize) {
        let modes = &mut self.notes().modes;
        modes.stack.push(core::mem::replace(&mut modes.current, mode));
        self.note_change();
    }

    /// Goes on in the mode before the last [`push_mode`](Self::push_mode), or else in the first.
    pub fn pop_mode(&mut self) {
        let modes = &mut self.notes().modes;
        modes.current = modes.stack.pop().unwrap_or(0);
        self.note_change();
    }

    /// Begins to note where the modes change. No part of the interface.
    #[doc(hidden)]
    pub fn watch_modes(&mut self) {
        self.notes().modes.changes = Some(Vec::new());
        self.note_change();
    }

    /// What has been noted since. No part of the interface.
    #[doc(hidden)]
    pub fn take_mode_changes(&mut self) -> Vec<(u32, u64)> {
        self.notes().modes.changes.take().unwrap_or_default()
    }

    #[inline]
    fn note_change(&mut self) {
        let (here, Modes { current, stack, changes, .. }) =
            (self.end as u32, &mut self.notes().modes);
        if let Some(changes) = changes {
            let outer = stack.last().map_or(0, |&outer| outer as u64);
            changes.push((here, (stack.len() as u64) << 32 | outer << 16 | *current as u64));
        }
    }

    /// Forgets all earlier matches, and goes on in `mode`.
    pub(crate) fn begin_in(&mut self, mode: usize) {
        if mode > 0 || self.notes.is_some() {
            self.notes().modes = Modes { current: mode, ..Modes::default() };
        }
    }

    /// Says whether the token that this match is a part of is to be skipped.
    pub fn set_hidden(&mut self, is_hidden: bool) {
        self.notes().modes.is_hidden = is_hidden;
    }

    /// What [`set_hidden`](Self::set_hidden) has said of the token just read.
    pub fn take_hidden(&mut self) -> bool {
        self.notes.as_mut().is_some_and(|notes| core::mem::take(&mut notes.modes.is_hidden))
    }

    /// Holds the text just read, for the next match to begin with.
    pub fn more(&mut self) {
        self.join_more();
        self.notes().modes.held = Some(self.start..self.end);
    }

    /// Whether [`more`](Self::more) holds the text before the current match.
    #[must_use]
    pub fn has_more(&self) -> bool {
        let held = self.notes.as_ref().and_then(|notes| notes.modes.held.as_ref());
        held.is_some_and(|held| held.end == self.start)
    }

    /// Makes the text that [`more`](Self::more) holds a part of the text just read.
    #[inline]
    pub fn join_more(&mut self) {
        let held = self.notes.as_mut().and_then(|notes| notes.modes.held.take());
        if let Some(held) = held.filter(|held| held.end == self.start) {
            self.start = held.start;
        }
    }

    /// The current token as far as `offset`, with the text that [`more`](Self::more) holds.
    #[inline]
    pub(super) fn token_up_to(&self, offset: usize) -> Span {
        let held = self.notes.as_ref().and_then(|notes| notes.modes.held.as_ref());
        let start = held.filter(|held| held.end == self.start).map_or(self.start, |it| it.start);
        Span::new(start, offset.min(self.source.len()))
    }

    /// Gives `kind` for the end of the input, which takes no text that [`more`](Self::more) holds.
    pub fn finish<K>(&mut self, kind: K) -> K {
        self.notes().modes.held = None;
        kind
    }

    /// Matches the empty text, unless that has happened here so often that the modes must be in a
    /// loop.
    pub fn eat_nothing(&mut self) -> bool {
        let here = self.end;
        let modes = &mut self.notes().modes;
        let left = match modes.empty_matches {
            Some((at, left)) if at == here => left,
            _ => modes.stack.len() + SPARE_EMPTY_MATCHES,
        };
        modes.empty_matches = Some((here, left.saturating_sub(1)));
        left > 0
    }

    /// Reads the end of the input as if it were one more character. Only for scans that
    /// [`wins`](Self::wins) or [`before`](Self::before) runs, which take that character back.
    #[inline]
    pub fn eat_end(&mut self) -> bool {
        self.pass_if(self.end == self.source.len(), 1)
    }

    /// Reads `length` bytes, which rdgen's own automaton has matched. No part of the interface.
    #[doc(hidden)]
    pub fn pass(&mut self, length: usize) {
        self.end += length;
    }
}

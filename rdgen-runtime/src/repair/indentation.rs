//! Finds a missing or a stray bracket by the indentation, long before the parse notices it.
//!
//! The *depth* of a place is the number of tokens that would end the input there. Lines that are
//! indented alike begin at one depth, or come back to it. Where they stop doing so, and never
//! recover, the text and its layout part:
//!
//! ```text
//! function f()    depth 0
//!   if a then           1
//!     g()               2
//!   h()                 2, but the `if` had 1: an `end` is missing before this line
//! end                   1, but the `function` had 0
//! ```

use alloc::vec::Vec;

use super::change::{Change, Side};
use super::language::Class;
use super::search::Search;
use crate::lexicon::END;

/// How many of the first mismatches are looked into, and how many tokens of a line.
const MAX_MISMATCHES: usize = 5;
const MAX_TOKENS: usize = 12;
/// How much it speaks for a change that it removes the first mismatch. A later one may only follow
/// from that.
const REMOVES_FIRST: f64 = 1e6;
const EARLIER_IS_BETTER: f64 = 10.0;
const OWN_LINE: f64 = 30.0;

/// The lines with one indentation, inside one that is indented less.
struct Level {
    indent: u16,
    depth: u32,
    /// The index of the item after its last line.
    line_end: usize,
    matched_last: bool,
    /// How many mismatches there were at its last line that had the right depth.
    mismatches: usize,
}

#[derive(Clone, Copy)]
struct Mismatch {
    /// The first item of its line, and that of the next.
    line: (usize, usize),
    /// The depth that the line should come back to, or else begin at.
    depth: u32,
    is_at_start: bool,
    /// The ends of the lines that may have opened its block.
    heads: [usize; 2],
}

impl Search<'_, '_> {
    /// Tries to insert, remove or replace a bracket or a keyword near each mismatch.
    pub(super) fn follow_indentation(&mut self) {
        let mut weight = REMOVES_FIRST;
        for mismatch in self.mismatches().iter().take(MAX_MISMATCHES) {
            let (start, end) = mismatch.line;
            let items = &self.history.input.items;
            let previous = items[..start].iter().rposition(|it| it.starts_line).unwrap_or(0);
            let mut places: Vec<usize> =
                (previous.max(start.saturating_sub(MAX_TOKENS))..end.min(start + 2)).collect();
            places.push(previous);
            places.extend(mismatch.heads.iter().flat_map(|&head| [head.saturating_sub(1), head]));
            places.sort_unstable();
            places.dedup();
            places.retain(|at| (self.history.frontier..=self.error).contains(at));
            for at in places.into_iter().rev() {
                if self.has_budget() {
                    self.rebalance(at, mismatch, weight);
                }
            }
            weight /= EARLIER_IS_BETTER;
        }
    }

    fn rebalance(&mut self, at: usize, mismatch: &Mismatch, weight: f64) {
        let (language, item) = (self.history.language, self.item(at));
        let (before, after_gap) = self.next_kinds(at);
        let mut kinds: Vec<usize> =
            before.into_iter().chain(after_gap.into_iter().flatten()).collect();
        kinds.retain(|&kind| language.is_structural(kind));
        kinds.sort_unstable();
        kinds.dedup();
        let is_structural = language.is_structural(item.kind());
        if is_structural {
            self.consider_for(mismatch, &Change::new(at, 1, &[]), weight);
            self.mend_slip(at, 2, weight);
        }
        for kind in kinds {
            let inserted = &[kind];
            if is_structural && kind != item.kind() {
                self.consider_for(mismatch, &Change::new(at, 1, inserted), weight);
            }
            let insertion = Change::new(at, 0, inserted);
            let fits = self.consider_for(mismatch, &insertion, weight);
            if item.starts_line && item.kind() != END {
                self.consider_for(mismatch, &insertion.clone().on(Side::BeforeNext), weight);
            }
            // A closer stands under the start of what it closes.
            if item.starts_line
                && (fits || (language.has_layout && language.class(kind) == Class::Closer))
                && let Some(indent) = self.history.opened_line(at, kind)
            {
                self.consider_for(
                    mismatch,
                    &insertion.on(Side::OwnLine(indent)),
                    weight * OWN_LINE,
                );
            }
        }
    }

    /// Considers `change` if it removes the `mismatch`, and says whether it does.
    fn consider_for(
        &mut self,
        mismatch: &Mismatch,
        change: &Change<&[usize]>,
        weight: f64,
    ) -> bool {
        let fits = self.depth_after(change, mismatch) == Some(mismatch.depth);
        if fits {
            self.consider(change, weight);
        }
        fits
    }

    fn depth_after(&mut self, change: &Change<&[usize]>, mismatch: &Mismatch) -> Option<u32> {
        let ((start, end), history) = (mismatch.line, &mut *self.history);
        history.after(change)?;
        let (mut progress, mut least) = (history.progress[change.at], u32::MAX);
        let patch = history.patch.iter().copied().enumerate();
        let patch = patch.map(|(number, item)| {
            (change.end() - usize::from(number < change.inserted.len() && change.end() > 0), item)
        });
        let rest =
            history.input.items.iter().copied().enumerate().take(end + 1).skip(change.end() + 1);
        for (index, item) in patch.chain(rest) {
            if index >= start {
                least = least.min(history.reader.distance_before(progress, item));
            }
            if index >= if mismatch.is_at_start { start } else { end } {
                break;
            }
            progress = history.reader.after(progress, item)?;
        }
        Some(least)
    }

    /// The lines up to the error whose depth belies their indentation, unless a later line has come
    /// back to the right one.
    fn mismatches(&mut self) -> Vec<Mismatch> {
        let (mut levels, mut mismatches) = (Vec::<Level>::new(), Vec::new());
        let history = &mut *self.history;
        let mut lines: Vec<usize> = Vec::new();
        let from = history.frontier.saturating_sub(MAX_TOKENS * MAX_TOKENS);
        lines.extend((from..=self.error).filter(|&index| history.input.items[index].starts_line));
        history.reader.paths.steps += self.error - from;
        for (number, &start) in lines.iter().enumerate() {
            let end = lines.get(number + 1).copied().unwrap_or_else(|| history.line_end(start));
            let (item, depth) = (history.input.items[start], history.distance_before(start));
            let mut inner = None;
            while let Some(level) = levels.pop_if(|level| level.indent > item.indent) {
                inner = Some(level);
            }
            let outer = levels.iter().rev().take(2).map(|level| level.line_end);
            let heads: [usize; 2] =
                core::array::from_fn(|it| outer.clone().nth(it).unwrap_or(start));
            let mismatch = Mismatch { line: (start, end), depth, is_at_start: true, heads };
            if let Some(inner) = inner.as_ref().filter(|inner| inner.depth != depth) {
                mismatches.push(Mismatch { depth: inner.depth, ..mismatch });
            }
            let Some(level) = levels.last_mut().filter(|level| level.indent == item.indent) else {
                let (indent, count) = (item.indent, mismatches.len());
                levels.push(Level {
                    indent,
                    depth,
                    line_end: end,
                    matched_last: true,
                    mismatches: count,
                });
                continue;
            };
            let matches = depth == level.depth
                || (depth > level.depth
                    && (start + 1..=end.min(self.error))
                        .any(|it| history.distance_before(it) == level.depth));
            if matches && end <= self.error {
                mismatches.truncate(level.mismatches);
            } else if matches {
                // The line of the error vouches for nothing.
            } else if level.matched_last || inner.is_some() {
                mismatches.push(Mismatch { depth: level.depth, is_at_start: false, ..mismatch });
            }
            // The first line of a list that cannot be empty is deeper than the others.
            if depth < level.depth {
                (level.depth, level.mismatches) = (depth, mismatches.len());
            }
            (level.matched_last, level.line_end) = (matches || depth == level.depth, end);
        }
        mismatches.retain(|mismatch| self.is_suspect(mismatch));
        mismatches
    }

    /// A line such as `else` or `case` goes on with an open construct, so it is rightly deeper.
    fn is_suspect(&mut self, mismatch: &Mismatch) -> bool {
        let (start, end) = mismatch.line;
        let (item, next, history) = (self.item(start), self.item(end), &mut *self.history);
        if start < history.frontier {
            return false;
        }
        let follows_block =
            history.input.items[..start].last().is_some_and(|it| it.indent > item.indent);
        let goes_on = follows_block
            && next.indent > item.indent
            && end <= self.error
            && history.distance_before(start) > mismatch.depth
            && history.distance_before(start) == history.distance_before(end);
        mismatch.is_at_start || !goes_on
    }
}

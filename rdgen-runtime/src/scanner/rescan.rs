//! Loops, kept linear when the longest match makes a lexer read the same text again.
//!
//! With the tokens `a` and `a*b`, each `a` of a long run is read to the end of the run. So once a
//! scan has gone a long way back, loops in that text note their end at checkpoints, and a later
//! loop that comes to a checkpoint jumps there. This is Reps's "Maximal-munch tokenization in
//! linear time".

use alloc::vec::Vec;
use core::any::TypeId;
use core::ops::Range;

use super::Scanner;

/// The bytes between two checkpoints. Going back by less is not worth noting.
const CHECKPOINT_INTERVAL: usize = 64;

/// Where a loop that comes to a position ends.
#[derive(Debug, Default)]
pub(super) struct LoopEnds {
    by_interval: Vec<Vec<(Checkpoint, usize)>>,
    /// The run of a class that was read last. A run that begins inside it has the same end.
    last_run: Option<(Loop, Range<usize>)>,
}

type Checkpoint = (usize, Loop);

impl LoopEnds {
    fn get(&self, checkpoint: Checkpoint) -> Option<usize> {
        let ends = self.by_interval.get(checkpoint.0 / CHECKPOINT_INTERVAL)?;
        ends.iter().find(|(known, _)| *known == checkpoint).map(|&(_, end)| end)
    }

    fn insert(&mut self, checkpoint: Checkpoint, end: usize) {
        let index = checkpoint.0 / CHECKPOINT_INTERVAL;
        self.by_interval.resize_with(self.by_interval.len().max(index + 1), Vec::new);
        self.by_interval[index].reserve_exact(1);
        self.by_interval[index].push((checkpoint, end));
    }
}

/// Tells loops apart. Each closure has a type of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Loop {
    Run(usize),
    Mix(usize, usize),
    Rounds(TypeId),
    Machine(TypeId, u32),
}

/// The checkpoints that one loop has passed.
pub(super) struct Visited {
    checkpoints: Vec<Checkpoint>,
    next_checkpoint: usize,
}

impl Visited {
    pub(super) fn new(from: usize) -> Self {
        Self {
            checkpoints: Vec::new(),
            next_checkpoint: (from + 1).next_multiple_of(CHECKPOINT_INTERVAL),
        }
    }

    /// Notes the scanner's position, or gives the end that an earlier loop reached from it.
    pub(super) fn pass(&mut self, scanner: &mut Scanner<'_>, this: Loop) -> Option<usize> {
        if scanner.end < self.next_checkpoint {
            return None;
        }
        let checkpoint = (scanner.end, this);
        self.next_checkpoint = Self::new(scanner.end).next_checkpoint;
        let end = scanner.notes().loop_ends.get(checkpoint);
        self.checkpoints.extend(end.is_none().then_some(checkpoint));
        end
    }

    /// Notes that the loop ends at the scanner's position.
    pub(super) fn finish(self, scanner: &mut Scanner<'_>) {
        let end = scanner.end;
        self.checkpoints
            .into_iter()
            .for_each(|checkpoint| scanner.notes().loop_ends.insert(checkpoint, end));
    }
}

impl Scanner<'_> {
    /// Takes back what a scan has read in vain.
    #[inline(always)]
    pub(super) fn fall_back(&mut self, to: usize) {
        if self.end != to {
            if self.end >= self.source.len() {
                self.note_unsettled();
            }
            self.go_back(to);
        }
    }

    #[inline(always)]
    pub(super) fn go_back(&mut self, to: usize) {
        if self.end.wrapping_sub(to) > CHECKPOINT_INTERVAL {
            self.expect_rescan();
        }
        self.end = to;
    }

    #[inline(always)]
    pub(super) fn is_rescanning(&self) -> bool {
        self.end < self.rescan_end
    }

    #[cold]
    fn expect_rescan(&mut self) {
        self.rescan_end = self.rescan_end.max(self.end);
    }

    #[cold]
    pub(super) fn rescan_run(&mut self, this: Loop, step: impl Fn(&mut Self) -> bool) {
        let from = self.end;
        match self.notes().loop_ends.last_run.clone() {
            Some((last, run)) if last == this && run.contains(&from) => self.end = run.end,
            _ => {
                self.rescan(this, step);
                self.notes().loop_ends.last_run = Some((this, from..self.end));
            }
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn rescan(&mut self, this: Loop, round: impl Fn(&mut Self) -> bool) {
        let mut visited = Visited::new(self.end);
        while self.attempt(&round) {
            if let Some(end) = visited.pass(self, this) {
                self.end = end;
                break;
            }
        }
        visited.finish(self);
    }
}

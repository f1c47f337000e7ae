//! Brings the walk past the token at which the functions ask, and answers all questions there.

use super::moves::RETURN;
use super::race::THEN;
use super::shortcuts::{Leaf, MAX_FRAMES, MAX_TOKENS, Seen, answer};
use super::walk::Stop;
use super::{Exhausted, Input, Recogniser, Tables};

/// An input, and the position of the farthest token that was looked at.
struct Watched<'w, I>(&'w mut I, usize);

impl<I: Input> Input for Watched<'_, I> {
    #[inline(always)]
    fn kind(&mut self, position: usize) -> usize {
        self.1 = self.1.max(position);
        self.0.kind(position)
    }

    #[inline(always)]
    fn after(&mut self, position: usize) -> usize {
        self.0.after(position)
    }

    #[inline(always)]
    fn past_run(&self, position: usize, limit: usize, row: &[u32], own: u32) -> usize {
        self.0.past_run(position, limit, row, own)
    }
}

impl Recogniser<'_> {
    /// Walks over the token at `target`, unless the walk is lost before that.
    #[inline(always)]
    pub(super) fn catch_up(
        &mut self,
        target: usize,
        input: &mut impl Input,
    ) -> Result<(), Exhausted> {
        let (mut row, mut position) = (self.walk.row, self.walk.position);
        let mut token = input.kind(position);
        self.asked.clear();
        loop {
            let (Tables { moves, shortcuts, .. }, stack) = (&*self.tables, &mut self.walk.stack);
            let entry = moves.entry(row, token);
            let answers;
            if entry < RETURN {
                (row, answers) = (entry, Some(0..0));
            } else if let Some(back) = stack.pop_if(|_| entry == RETURN) {
                row = back;
                continue;
            } else if let Some(next) = shortcuts.take(moves.shortcut(entry), position, stack, input)
            {
                (row, answers) = (next.0, Some(next.1));
            } else {
                (self.walk.row, self.walk.position) = (row, position);
                self.work_out(input)?;
                if self.is_lost {
                    return Ok(());
                }
                (row, answers) = (self.walk.row, None);
            }
            if position >= target {
                if let Some(answers) = answers {
                    (self.answered, self.answers, self.is_worked_out) = (position, answers, false);
                }
                (self.walk.row, self.walk.position) = (row, input.after(position));
                return Ok(());
            }
            position = input.after(position);
            position = input.past_run(position, target, self.tables.moves.entries(row), row);
            token = input.kind(position);
        }
    }

    /// Walks over one token move by move, and makes a shortcut of that.
    #[inline(never)]
    fn work_out(&mut self, input: &mut impl Input) -> Result<(), Exhausted> {
        let (row, position, height) = (self.walk.row, self.walk.position, self.walk.stack.len());
        let mut before = [0; MAX_FRAMES];
        let before = &mut before[..height.min(MAX_FRAMES)];
        before.copy_from_slice(&self.walk.stack[height - before.len()..]);
        (self.answered, self.walk.settled) = (position, height);
        self.worked_out.clear();
        let (mut input, mut lowest, mut is_typical) = (Watched(input, position), height, true);
        let stop = loop {
            let number = match self.walk.step(&self.network, &mut self.tables.moves, &mut input) {
                Stop::Ask(number) => number,
                stop => break stop,
            };
            let mut race = Watched(&mut *input.0, position);
            let mut verdict = self.predict(number, &mut race)?;
            is_typical &= verdict.stuck.is_none();
            if verdict.stuck.is_some() && self.doubt_start() {
                verdict = self.predict(number, &mut race)?;
            }
            lowest = lowest.min(self.walk.stack.len().saturating_sub(self.marks.depth));
            let question = self.take(number, verdict.side == THEN);
            self.worked_out.push(answer(question, verdict.side == THEN));
            input.1 = input.1.max(race.1);
        };
        if stop == Stop::Lost {
            (self.is_lost, self.is_certain) = (true, false);
        }
        let (Watched(input, reach), walk, answers) = (input, &self.walk, &self.worked_out[..]);
        let seen =
            Seen { position, reach, stack: before, depth: height - lowest.min(walk.settled) };
        is_typical &= !self.is_lost && reach - position <= MAX_TOKENS && seen.depth <= MAX_FRAMES;
        let Tables { moves, shortcuts, .. } = &mut *self.tables;
        if let Some(root) = moves.shortcut_mut(row, input.kind(position)).filter(|_| is_typical) {
            let (pops, pushes) = (height - walk.settled, &walk.stack[walk.settled..]);
            let leaf = shortcuts.leaf(&Leaf { row: walk.row, pops, pushes, answers });
            *root = shortcuts.learn(*root, &seen, leaf, input);
        }
        (self.answers, self.is_worked_out) = (0..answers.len() as u32, true);
        Ok(())
    }
}

//! Brings the walk past the token at which the functions ask, and answers all questions there.

use super::race::THEN;
use super::walk::Stop;
use super::{Exhausted, Input, Recogniser};

impl Recogniser<'_> {
    /// Walks over the token at `target`, unless the walk is lost before that.
    pub(super) fn catch_up(
        &mut self,
        target: usize,
        input: &mut impl Input,
    ) -> Result<(), Exhausted> {
        loop {
            let position = self.walk.position;
            self.pass_token(input)?;
            if self.is_lost || position >= target {
                return Ok(());
            }
            let (moves, walk) = (&mut self.tables.moves, &mut self.walk);
            // What closed brackets hold has left nothing on the stack.
            if let Some(pair) = input.opens(position)
                && let Some(end) = input.past_closer(position).filter(|&end| end <= target)
                && let Some(row) = moves.past_closer(&self.network, walk.row, pair)
            {
                (walk.row, walk.position) = (row, end);
            }
            let row = moves.entries(walk.row);
            walk.position = input.past_run(walk.position, target, row, walk.row);
        }
    }

    fn pass_token(&mut self, input: &mut impl Input) -> Result<(), Exhausted> {
        (self.answered, self.walk.settled) = (self.walk.position, self.walk.stack.len());
        self.answers.clear();
        self.looked_at += 1;
        loop {
            let number = match self.walk.step(&self.network, &mut self.tables.moves, input) {
                Stop::Ask(number) => number,
                Stop::Read => return Ok(()),
                Stop::Lost => {
                    (self.is_lost, self.is_certain) = (true, false);
                    return Ok(());
                }
            };
            let mut verdict = self.predict(number, input)?;
            if verdict.stuck.is_some() && self.doubt_start() {
                verdict = self.predict(number, input)?;
            }
            let question = self.take(number, verdict.side == THEN);
            self.answers.push((question, verdict.side == THEN));
        }
    }
}

//! Finds the first token that cannot continue any sentence, and all that could have.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::network::{Place, State};
use super::predict::{Prober, Verdict};
use super::race::{Edge, STUCK, THEN};
use super::walk::Stop;
use super::{Exhausted, Input, Recogniser, Tables};

/// The tables of races that find out whether the last side is stuck too.
#[derive(Default)]
struct Thorough(Tables);

/// The index of that token, and the kinds that could stand there.
type Blame = (usize, Vec<usize>);

/// The input with one token replaced.
struct Supposed<'s> {
    input: &'s mut dyn Input,
    position: usize,
    kind: usize,
}

impl Input for Supposed<'_> {
    fn kind(&mut self, index: usize) -> usize {
        if index == self.position { self.kind } else { self.input.kind(index) }
    }

    fn after(&mut self, position: usize) -> usize {
        self.input.after(position)
    }
}

impl Recogniser<'_> {
    /// Gives `None` if the start rule is unknown or the input is a sentence.
    #[cold]
    pub fn locate_error(&mut self, input: &mut dyn Input) -> Option<Blame> {
        let start = self.start?;
        let mut thorough: Box<Thorough> = self.source.take();
        let own = (self.spent, self.is_warm, self.looked_at);
        let blamed = loop {
            thorough.0.race.is_thorough = true;
            (self.spent, self.is_warm) = (thorough.0.work, thorough.0.work > 0);
            core::mem::swap(&mut thorough.0, &mut *self.tables);
            let blamed = self.blame_from(start, input);
            core::mem::swap(&mut thorough.0, &mut *self.tables);
            match blamed {
                // As in `history`, only tables that were empty may run out of budget.
                Err(Exhausted::Budget) if self.is_warm => *thorough = Thorough::default(),
                blamed => break blamed.ok().flatten(),
            }
        };
        let bytes = thorough.0.close();
        self.source.put_back(thorough, bytes);
        (self.spent, self.is_warm, self.looked_at) = own;
        (self.marks, self.stretches) = Default::default();
        self.jump(self.origin);
        blamed
    }

    /// A thorough race drops a side only when that is stuck or adds nothing. So all readings of the
    /// text before the token are in the first race that reaches it, or else in the walk itself.
    fn blame_from(
        &mut self,
        start: u32,
        input: &mut dyn Input,
    ) -> Result<Option<Blame>, Exhausted> {
        self.stretches = Default::default();
        let (state, position) = match self.first_stuck(start, input, usize::MAX)? {
            Some((state, position)) if position > self.walk.position => (state, position),
            _ => {
                // The walk has gone on at the token, so it goes there again.
                let position = self.walk.position;
                (self.arrive(start, input, position)?, position)
            }
        };
        let (Tables { moves, race, .. }, network) = (&mut *self.tables, &self.network);
        let fits = |&kind: &usize| {
            let (walk, input) = (&self.walk, &mut Supposed { input, position, kind });
            let mut prober = Prober::new(network, moves, walk, position, input);
            race.successor(network, state, kind, &mut prober) != STUCK
        };
        let expected: Vec<usize> = (0..network.kinds).filter(fits).collect();
        Ok((!expected.contains(&input.kind(position))).then_some((position, expected)))
    }

    /// Walks from the start until a race is stuck, the walk is lost or it has read `limit` tokens.
    fn first_stuck(
        &mut self,
        start: u32,
        mut input: &mut dyn Input,
        limit: usize,
    ) -> Result<Option<(Edge, usize)>, Exhausted> {
        self.root(self.network.entry(start), Place::at(State::FINISH), self.origin);
        self.marks = Default::default();
        let finished = self.tables.moves.row(&self.network, Place::at(State::FINISHED));
        while self.walk.position < limit && self.walk.row != finished {
            match self.walk.step(&self.network, &mut self.tables.moves, &mut input) {
                Stop::Read => self.walk.settled = self.walk.stack.len(),
                Stop::Lost => break,
                Stop::Ask(number) => match self.predict_whole(number, input)? {
                    verdict if verdict.stuck.is_some() => return Ok(verdict.stuck),
                    verdict => _ = self.take(number, verdict.side == THEN),
                },
            }
        }
        Ok(None)
    }

    /// A race that is stuck runs again, for the whole of its last state.
    fn predict_whole(
        &mut self,
        number: u32,
        mut input: &mut dyn Input,
    ) -> Result<Verdict, Exhausted> {
        let verdict = self.predict(number, &mut input)?;
        if verdict.stuck.is_none() {
            return Ok(verdict);
        }
        (self.marks, self.keeps_stacks) = (Default::default(), true);
        let verdict = self.predict(number, &mut input);
        self.keeps_stacks = false;
        verdict
    }

    /// Walks to just before the token at `position`, and gives the state with only that thread.
    fn arrive(
        &mut self,
        start: u32,
        input: &mut dyn Input,
        position: usize,
    ) -> Result<Edge, Exhausted> {
        self.first_stuck(start, input, position)?;
        let Tables { moves, race, .. } = &mut *self.tables;
        let sides = [moves.place(&self.network, self.walk.row), Place::at(State::FAIL)];
        Ok(race.start(&self.network, State::FAIL, sides, None))
    }
}

//! Finds the first token that cannot continue any sentence, and all that could have.
//!
//! It replays the input with *exhaustive* predictions, which drop a side only when that is stuck or
//! adds nothing. So all readings of the text before the error are in the first prediction that
//! reaches it, or else in the replay itself.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::cache::CachedNetwork;
use super::dfa::{Edge, STUCK, THEN};
use super::input::Input;
use super::limits::{Budget, Exhausted};
use super::network::{ProgramPoint, State};
use super::predictor::{Predictor, Tables};
use super::queries::QueryLog;
use super::replay::{Replay, Stop};

/// The position of the token, and the kinds that could stand there.
pub type ErrorLocation = (usize, Vec<usize>);

/// Exhaustive predictions have other edges. A cache tells their tables apart by this type.
#[derive(Default)]
struct ExhaustiveTables(Box<Tables>);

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

/// The error in an input that begins at `origin` and must be the rule `start`, if it has one.
pub fn locate(
    source: CachedNetwork<'_>,
    predictor: &mut Predictor<'_>,
    start: u32,
    origin: usize,
    input: &mut dyn Input,
) -> Option<ErrorLocation> {
    let (Budget { spent, looked_at, .. }, is_warm) = (predictor.budget, predictor.is_warm);
    let mut exhaustive: Box<ExhaustiveTables> = source.take();
    let own = predictor.use_tables(exhaustive.0);
    let mut search = Search { predictor, replay: Replay::default(), start, origin };
    let mut location = search.run(input);
    // As in `history`, only tables that were empty may run out of budget.
    if matches!(location, Err(Exhausted::Budget)) && search.predictor.is_warm {
        search.predictor.use_tables(Box::default());
        location = search.run(input);
    }
    exhaustive.0 = predictor.use_tables(own);
    let bytes = exhaustive.0.close();
    source.put_back(exhaustive, bytes);
    (predictor.budget.spent, predictor.budget.looked_at) = (spent, looked_at);
    predictor.is_warm = is_warm;
    predictor.forget_checkpoints();
    predictor.forget_segments();
    location.ok().flatten()
}

struct Search<'s, 'a> {
    predictor: &'s mut Predictor<'a>,
    replay: Replay,
    start: u32,
    origin: usize,
}

impl Search<'_, '_> {
    fn run(&mut self, input: &mut dyn Input) -> Result<Option<ErrorLocation>, Exhausted> {
        self.predictor.tables.dfa.is_exhaustive = true;
        self.predictor.forget_segments();
        let (state, position) = match self.first_stuck(input, usize::MAX)? {
            Some((state, position)) if position > self.replay.position => (state, position),
            _ => {
                // The replay has made decisions at the token, so it goes there again.
                let position = self.replay.position;
                (self.state_before(position, input)?, position)
            }
        };
        let network = &self.predictor.network;
        let Tables { moves, dfa, .. } = &mut *self.predictor.tables;
        let fits = |&kind: &usize| {
            let input = &mut Supposed { input, position, kind };
            let mut log = QueryLog::new(network, moves, &self.replay, position, input);
            dfa.successor(network, state, kind, &mut log) != STUCK
        };
        let expected: Vec<usize> = (0..network.kinds).filter(fits).collect();
        Ok((!expected.contains(&input.kind(position))).then_some((position, expected)))
    }

    /// Replays from the start until a prediction is stuck, the replay is lost or it is at `limit`.
    fn first_stuck(
        &mut self,
        mut input: &mut dyn Input,
        limit: usize,
    ) -> Result<Option<(Edge, usize)>, Exhausted> {
        let Self { predictor, replay, .. } = self;
        let network = predictor.network;
        let points = [network.entry(self.start), ProgramPoint::at(State::FINISH)];
        replay.restart(&network, &mut predictor.tables.moves, points, self.origin);
        predictor.forget_checkpoints();
        let finished = predictor.tables.moves.row(&network, ProgramPoint::at(State::FINISHED));
        while replay.position < limit && replay.row != finished {
            match replay.step(&network, &mut predictor.tables.moves, &mut input) {
                Stop::Read => replay.settled = replay.stack.len(),
                Stop::Act(row) => replay.row = row,
                Stop::Lost => break,
                Stop::Ask(number) => {
                    let prediction = predictor.predict_with_stacks(number, replay, &mut input)?;
                    if prediction.stuck.is_some() {
                        return Ok(prediction.stuck);
                    }
                    replay.take(&predictor.tables.moves, number, prediction.side == THEN);
                }
            }
        }
        Ok(None)
    }

    /// Replays to just before the token at `position`, and gives the state with only that thread.
    fn state_before(&mut self, position: usize, input: &mut dyn Input) -> Result<Edge, Exhausted> {
        self.first_stuck(input, position)?;
        let network = &self.predictor.network;
        let Tables { moves, dfa, .. } = &mut *self.predictor.tables;
        let sides = [moves.point(network, self.replay.row), ProgramPoint::at(State::FAIL)];
        Ok(dfa.start(network, State::FAIL, sides, None))
    }
}

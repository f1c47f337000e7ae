//! Answers what an edge of the lookahead DFA asks about the parser's stack and the input.

use alloc::vec::Vec;

use super::input::{Input, about_input};
use super::moves::Moves;
use super::network::{Network, ProgramPoint, Query, State};
use super::replay::Replay;
use super::step::Environment;
use crate::hash::Set;

/// Marks the answer for a frame that was pushed at the current token.
const FRESH: u32 = 1 << 31;
pub const NO_FRAME: u32 = !FRESH;

/// The answer to a query for the frame that has `depth` others above it.
#[inline(always)]
pub fn frame(replay: &Replay, depth: u32, position: usize) -> u32 {
    let index = replay.stack.len().wrapping_sub(depth as usize + 1);
    let is_fresh = position == replay.position && index >= replay.settled;
    replay.stack.get(index).map_or(NO_FRAME, |&row| if is_fresh { row | FRESH } else { row })
}

/// Stands for `None` where an answer is stored.
pub const UNANSWERED: u32 = u32::MAX - 1;

/// Answers the queries of one step, and records them for the edge that the step makes.
pub struct QueryLog<'p> {
    network: &'p Network<'p>,
    moves: &'p mut Moves,
    replay: &'p Replay,
    /// The index of the step's token.
    position: usize,
    input: &'p mut dyn Input,
    asked: Set<Query>,
    pub answers: Vec<(Query, u32)>,
}

impl<'p> QueryLog<'p> {
    pub fn new(
        network: &'p Network<'p>,
        moves: &'p mut Moves,
        replay: &'p Replay,
        position: usize,
        input: &'p mut dyn Input,
    ) -> Self {
        Self { network, moves, replay, position, input, asked: Set::default(), answers: Vec::new() }
    }

    fn note(&mut self, query: Query, answer: u32) {
        self.answers.extend(self.asked.insert(query).then_some((query, answer)));
    }
}

impl Environment for QueryLog<'_> {
    fn frame(&mut self, depth: u32) -> ProgramPoint {
        let answer = frame(self.replay, depth, self.position);
        self.note(Query::Frame(depth), answer);
        let point = (answer != NO_FRAME).then(|| self.moves.point(self.network, answer & !FRESH));
        point
            .filter(|&point| answer & FRESH == 0 || !self.network.needs_progress(point))
            .unwrap_or(ProgramPoint::at(State::FAIL))
    }

    fn answer(&mut self, query: Query) -> Option<u32> {
        let answer = about_input(query, &mut self.moves.texts, self.position, self.input);
        self.note(query, answer.unwrap_or(UNANSWERED));
        answer
    }
}

//! Follows the generated functions through the input, to know the stack at each hard decision.

use alloc::vec::Vec;

use super::input::{Input, about_input};
use super::moves::{Decision, MoveEnd, Moves, Row};
use super::network::{Action, Network, ProgramPoint, StateId};

/// Where the functions are, at some token that they have passed or are at.
#[derive(Default)]
pub struct Replay {
    pub row: Row,
    /// Where each open call returns to. A call that ends its function has no frame.
    pub stack: Vec<Row>,
    /// The index of the current token.
    pub position: usize,
    /// The frames above this many were pushed at the current token.
    pub settled: usize,
}

/// Why a replay has stopped.
#[derive(Clone, Copy, PartialEq)]
pub enum Stop {
    /// At the hard decision with this number.
    Ask(u32),
    /// Just after its token.
    Read,
    /// At an action, after which it goes on at this row.
    Act(Row),
    /// The token does not fit, or the caller is unknown.
    Lost,
}

impl Replay {
    /// Begins at the first of `points`, with only the second on the stack.
    pub fn restart(
        &mut self,
        network: &Network<'_>,
        moves: &mut Moves,
        points: [ProgramPoint; 2],
        position: usize,
    ) {
        let [row, bottom] = points.map(|point| moves.row(network, point));
        self.stack.clear();
        self.stack.push(bottom);
        (self.row, self.position, self.settled) = (row, position, 1);
    }

    /// Goes into one side of the decision with this `number`, and gives its `Ask` state.
    #[inline(always)]
    pub fn take(&mut self, moves: &Moves, number: u32, is_preferred: bool) -> StateId {
        let decision = &moves.decisions[number as usize];
        self.row = decision.sides[usize::from(!is_preferred)];
        decision.state
    }

    /// Goes on to the next hard decision, or else over the current token. Before the next token,
    /// the caller settles the stack.
    #[inline(always)]
    pub fn step(
        &mut self,
        network: &Network<'_>,
        moves: &mut Moves,
        input: &mut impl Input,
    ) -> Stop {
        let token = input.kind(self.position);
        loop {
            let next = moves.get(network, self.row, token);
            for index in next.frames.0..next.frames.1 {
                self.stack.push(moves.frames[index as usize]);
            }
            match next.end {
                MoveEnd::Read(row) => {
                    (self.row, self.position) = (row, input.after(self.position));
                    return Stop::Read;
                }
                MoveEnd::Return(ended) => {
                    let Some(row) = self.stack.pop() else { return Stop::Lost };
                    // The call has read nothing, though it had to. A loop would begin it again.
                    if self.stack.len() >= self.settled
                        && network.needs_progress(moves.point(network, row))
                    {
                        return Stop::Lost;
                    }
                    self.settled = self.settled.min(self.stack.len());
                    self.row =
                        if ended == 0 { row } else { with_ended(network, moves, row, ended) };
                }
                MoveEnd::TestNext(number) => {
                    let test = moves.decisions[number as usize];
                    let holds = network.contains(test.argument, input.kind_after(self.position));
                    self.row = test.sides[usize::from(!holds)];
                }
                MoveEnd::Check(number) => self.row = checked(moves, number, self.position, input),
                MoveEnd::Keep(row) => {
                    self.row = with_text(network, moves, row, self.position, input)
                }
                MoveEnd::Act(row) => return Stop::Act(row),
                MoveEnd::Ask(number) => return Stop::Ask(number),
                MoveEnd::Stop => return Stop::Lost,
            }
        }
    }
}

#[cold]
fn with_ended(network: &Network<'_>, moves: &mut Moves, row: Row, ended: u16) -> Row {
    moves.row(network, moves.point(network, row).with_ended(ended))
}

/// The side that the condition of the decision with this `number` chooses.
#[inline(never)]
fn checked(moves: &mut Moves, number: u32, position: usize, input: &mut dyn Input) -> Row {
    let Decision { argument, sides, .. } = moves.decisions[number as usize];
    let answer = about_input(moves.queries[argument as usize], &mut moves.texts, position, input);
    sides[usize::from(answer == Some(0))]
}

#[inline(never)]
fn with_text(
    network: &Network<'_>,
    moves: &mut Moves,
    row: Row,
    position: usize,
    input: &mut dyn Input,
) -> Row {
    let Action::Keep(query, next) = network.action(moves.point(network, row), 0) else {
        return row;
    };
    let kept = about_input(query, &mut moves.texts, position, input).unwrap_or(0);
    moves.row(network, next.with_kept(kept))
}

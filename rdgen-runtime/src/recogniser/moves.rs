//! The table that drives a replay: what the functions do from one token or hard decision to the
//! next. It fills as input needs it.

use alloc::vec::Vec;

use super::dfa::{Edge, UNKNOWN};
use super::network::{Action, Network, Pair, ProgramPoint, Query, SetId, State, StateId};
use super::texts::Texts;
use crate::hash::Map;

/// A program point, as the offset of its row in the table.
pub type Row = u32;

/// An entry of the table below this is a row: the token is read, and nothing else happens.
const RETURN: u32 = 1 << 31;
/// From here on, an entry is the number of a [`Move`]. [`RETURN`] itself only returns.
const FIRST_MOVE: u32 = RETURN + 1;

#[derive(Clone, Copy)]
pub enum MoveEnd {
    /// Reads the token, and goes on here.
    Read(Row),
    /// With the levels that have ended; see [`ProgramPoint::ended`].
    Return(u16),
    TestNext(u32),
    Ask(u32),
    /// A decision that a condition makes.
    Check(u32),
    /// Keeps a text, at this row.
    Keep(Row),
    /// An action comes before this row.
    Act(Row),
    /// The token does not fit, or the caller is unknown.
    Stop,
}

#[derive(Clone, Copy)]
pub struct Move {
    /// The frames that it pushes first, as a range of [`Moves::frames`].
    pub frames: (u32, u32),
    pub end: MoveEnd,
}

/// An `Ask`, a `TestNext` or a condition, where the functions go one of two ways.
#[derive(Clone, Copy)]
pub struct Decision {
    pub state: StateId,
    /// For an `Ask`, its `join`; for a `TestNext`, its set.
    pub argument: SetId,
    pub sides: [Row; 2],
    pub follow: Option<SetId>,
    /// Its first state in the lookahead DFA.
    pub start: Edge,
    /// Whether its prediction supposes any caller, instead of reading the parser's stack.
    pub guesses: bool,
}

impl Decision {
    fn new(state: StateId, argument: SetId, sides: [Row; 2], follow: Option<SetId>) -> Self {
        Self { state, argument, sides, follow, start: UNKNOWN, guesses: false }
    }
}

#[derive(Default)]
pub struct Moves {
    /// For each program point, a row with an entry for each kind of token.
    table: Vec<u32>,
    moves: Vec<Move>,
    pub frames: Vec<Row>,
    pub decisions: Vec<Decision>,
    pub texts: Texts,
    /// The query of each decision that a condition makes, by its `argument`.
    pub queries: Vec<Query>,
    points: Vec<ProgramPoint>,
    rows: Map<ProgramPoint, Row>,
    numbers: Map<ProgramPoint, u32>,
    for_any_caller: Map<StateId, Option<u32>>,
    closed: Map<Row, Option<Row>>,
    keeps_texts: Option<bool>,
}

impl Moves {
    pub fn row(&mut self, network: &Network<'_>, point: ProgramPoint) -> Row {
        *self.rows.entry(point).or_insert_with(|| {
            self.points.push(point);
            self.table.resize(self.table.len() + network.kinds, UNKNOWN);
            (self.table.len() - network.kinds) as Row
        })
    }

    pub fn point(&self, network: &Network<'_>, row: Row) -> ProgramPoint {
        self.points[row as usize / network.kinds]
    }

    #[inline(always)]
    fn entry(&self, row: Row, token: usize) -> u32 {
        self.table[row as usize + token]
    }

    /// The table from `row` on.
    #[inline(always)]
    pub fn entries(&self, row: Row) -> &[u32] {
        self.table.get(row as usize..).unwrap_or_default()
    }

    /// The row after the closer of `pair`, whose opener has led to `row`, if there is only one.
    pub fn past_closer(&mut self, network: &Network<'_>, row: Row, pair: Pair) -> Option<Row> {
        if let Some(&known) = self.closed.get(&row) {
            return known;
        }
        let point = self.point(network, row);
        let end = network.past_closer(point.state, pair, State::FAIL);
        let end = end.map(|state| self.row(network, point.past_token(state)));
        *self.closed.entry(row).or_insert(end)
    }

    #[inline(always)]
    pub fn get(&mut self, network: &Network<'_>, row: Row, token: usize) -> Move {
        let plain = |end| Move { frames: (0, 0), end };
        match self.entry(row, token) {
            next @ ..RETURN => plain(MoveEnd::Read(next)),
            RETURN => plain(MoveEnd::Return(0)),
            UNKNOWN => self.find(network, row, token),
            entry => self.moves[(entry - FIRST_MOVE) as usize],
        }
    }

    #[cold]
    fn find(&mut self, network: &Network<'_>, row: Row, token: usize) -> Move {
        let (mut point, mut calls) = (self.point(network, row), Vec::new());
        let end = loop {
            match network.action(point, token) {
                Action::Go(next) => point = next,
                Action::Call { entry, back } => {
                    calls.extend((back.state != State::RETURN).then_some(back));
                    point = entry;
                }
                Action::Return => match calls.pop() {
                    Some(back) if network.needs_progress(back) => break MoveEnd::Stop,
                    Some(back) => point = back,
                    None => break MoveEnd::Return(point.ended),
                },
                // Returning after the token saves a move before the next one.
                Action::Read(next) if next.state == State::RETURN && !calls.is_empty() => {
                    break MoveEnd::Read(self.row(network, calls.pop().unwrap_or(next)));
                }
                Action::Read(next) => break MoveEnd::Read(self.row(network, next)),
                Action::TestNext { set, then, otherwise } => {
                    break MoveEnd::TestNext(self.decision(network, point, set, [then, otherwise]));
                }
                Action::Ask { join, then, otherwise } => {
                    break MoveEnd::Ask(self.decision(network, point, join, [then, otherwise]));
                }
                Action::Check { query, then, otherwise } => {
                    self.queries.push(query);
                    let argument = self.queries.len() as u32 - 1;
                    break MoveEnd::Check(self.decision(
                        network,
                        point,
                        argument,
                        [then, otherwise],
                    ));
                }
                Action::Keep(..) => break MoveEnd::Keep(self.row(network, point)),
                Action::Act(next) => break MoveEnd::Act(self.row(network, next)),
                Action::Fail | Action::AnyCaller(_) => break MoveEnd::Stop,
            }
        };
        let start = self.frames.len() as u32;
        for back in calls {
            let frame = self.row(network, back);
            self.frames.push(frame);
        }
        let found = Move { frames: (start, self.frames.len() as u32), end };
        self.table[row as usize + token] = match (found.frames.1 - start, end) {
            (0, MoveEnd::Read(next)) => next,
            (0, MoveEnd::Return(0)) => RETURN,
            _ => {
                self.moves.push(found);
                RETURN + self.moves.len() as u32
            }
        };
        found
    }

    /// The decision of the `Ask` state `question` for any caller. There is none if its answer may
    /// depend on the precedence level that the caller passes, or on a kept text.
    #[inline]
    pub fn decision_for_any_caller(
        &mut self,
        network: &Network<'_>,
        question: StateId,
    ) -> Option<u32> {
        match self.for_any_caller.get(&question) {
            Some(&known) => known,
            None => self.find_decision_for_any_caller(network, question),
        }
    }

    #[cold]
    fn find_decision_for_any_caller(
        &mut self,
        network: &Network<'_>,
        question: StateId,
    ) -> Option<u32> {
        let point = ProgramPoint::at(question);
        let number = match network.action(point, 0) {
            Action::Ask { join, then, otherwise }
                if (network.follow(question).is_some()
                    || (join == State::FAIL && network.chains()))
                    && !*self.keeps_texts.get_or_insert_with(|| network.keeps_texts()) =>
            {
                let sides = [then, otherwise].map(|side| self.row(network, side));
                let decision = Decision::new(question, join, sides, None);
                self.decisions.push(Decision { guesses: true, ..decision });
                Some(self.decisions.len() as u32 - 1)
            }
            _ => None,
        };
        self.for_any_caller.insert(question, number);
        number
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.table[..]) + size_of_val(&self.moves[..]);
        lists
            + self.texts.bytes()
            + size_of_val(&self.frames[..])
            + 32 * (self.points.len() + self.decisions.len())
    }

    fn decision(
        &mut self,
        network: &Network<'_>,
        point: ProgramPoint,
        argument: u32,
        sides: [ProgramPoint; 2],
    ) -> u32 {
        let sides = sides.map(|side| self.row(network, side));
        *self.numbers.entry(point).or_insert_with(|| {
            let follow = network.follow(point.state);
            self.decisions.push(Decision::new(point.state, argument, sides, follow));
            self.decisions.len() as u32 - 1
        })
    }
}

//! What the functions do between two tokens where they have no hard decision, as a table that
//! fills as input needs it.

use alloc::vec::Vec;

use super::network::{Action, Network, Pair, Place, SetId, State, StateId};
use super::race::{Edge, UNKNOWN};
use super::stacks::Map;

/// A place, as the offset of its row.
pub type Row = u32;

/// An entry of the table below this is a row: the token is read, and nothing else happens.
const RETURN: u32 = 1 << 31;
/// From here on, an entry is the number of a [`Move`]. [`RETURN`] itself only returns.
const FIRST_MOVE: u32 = RETURN + 1;

#[derive(Clone, Copy)]
pub enum Outcome {
    /// Reads the token, and goes on here.
    Read(Row),
    /// With the levels that have ended; see [`Place::ended`].
    Return(u16),
    TestNext(u32),
    Ask(u32),
    /// The token does not fit, or the caller is unknown.
    Stop,
}

#[derive(Clone, Copy)]
pub struct Move {
    /// The frames that it pushes first, as a range of [`Moves::frames`].
    pub frames: (u32, u32),
    pub outcome: Outcome,
}

/// A place where the functions go one of two ways.
#[derive(Clone, Copy)]
pub struct Decision {
    pub state: StateId,
    /// For an `Ask`, its `join`; for a `TestNext`, its set.
    pub argument: SetId,
    pub sides: [Row; 2],
    pub follow: Option<SetId>,
    /// Where its race begins.
    pub start: Edge,
    /// Whether that race supposes any caller.
    pub guesses: bool,
}

#[derive(Default)]
pub struct Moves {
    /// For each place, a row with an entry for each kind of token.
    table: Vec<u32>,
    moves: Vec<Move>,
    pub frames: Vec<Row>,
    pub decisions: Vec<Decision>,
    places: Vec<Place>,
    rows: Map<Place, Row>,
    numbers: Map<Place, u32>,
    alone: Map<StateId, Option<u32>>,
    closed: Map<Row, Option<Row>>,
}

impl Moves {
    pub fn row(&mut self, network: &Network<'_>, place: Place) -> Row {
        *self.rows.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.table.resize(self.table.len() + network.kinds, UNKNOWN);
            (self.table.len() - network.kinds) as Row
        })
    }

    pub fn place(&self, network: &Network<'_>, row: Row) -> Place {
        self.places[row as usize / network.kinds]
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
        let place = self.place(network, row);
        let end = network.past_closer(place.state, pair, State::FAIL);
        let end = end.map(|state| self.row(network, place.past_token(state)));
        *self.closed.entry(row).or_insert(end)
    }

    #[inline(always)]
    pub fn get(&mut self, network: &Network<'_>, row: Row, token: usize) -> Move {
        let plain = |outcome| Move { frames: (0, 0), outcome };
        match self.entry(row, token) {
            next @ ..RETURN => plain(Outcome::Read(next)),
            RETURN => plain(Outcome::Return(0)),
            UNKNOWN => self.find(network, row, token),
            entry => self.moves[(entry - FIRST_MOVE) as usize],
        }
    }

    #[cold]
    fn find(&mut self, network: &Network<'_>, row: Row, token: usize) -> Move {
        let (mut place, mut calls) = (self.place(network, row), Vec::new());
        let outcome = loop {
            match network.action(place, token) {
                Action::Go(next) => place = next,
                Action::Call { entry, back } => {
                    calls.extend((back.state != State::RETURN).then_some(back));
                    place = entry;
                }
                Action::Return => match calls.pop() {
                    Some(back) if network.needs_progress(back) => break Outcome::Stop,
                    Some(back) => place = back,
                    None => break Outcome::Return(place.ended),
                },
                // Returning after the token saves a move before the next one.
                Action::Read(next) if next.state == State::RETURN && !calls.is_empty() => {
                    break Outcome::Read(self.row(network, calls.pop().unwrap_or(next)));
                }
                Action::Read(next) => break Outcome::Read(self.row(network, next)),
                Action::TestNext { set, then, otherwise } => {
                    break Outcome::TestNext(self.decision(network, place, set, [then, otherwise]));
                }
                Action::Ask { join, then, otherwise } => {
                    break Outcome::Ask(self.decision(network, place, join, [then, otherwise]));
                }
                Action::Fail | Action::AnyCaller(_) => break Outcome::Stop,
            }
        };
        let start = self.frames.len() as u32;
        for back in calls {
            let frame = self.row(network, back);
            self.frames.push(frame);
        }
        let found = Move { frames: (start, self.frames.len() as u32), outcome };
        self.table[row as usize + token] = match (found.frames.1 - start, outcome) {
            (0, Outcome::Read(next)) => next,
            (0, Outcome::Return(0)) => RETURN,
            _ => {
                self.moves.push(found);
                RETURN + self.moves.len() as u32
            }
        };
        found
    }

    /// The decision of the `Ask` state `question` for any caller, unless it depends on a level that
    /// the caller gives. Otherwise levels only shape the tree: the same can follow at each.
    #[inline]
    pub fn decision_alone(&mut self, network: &Network<'_>, question: StateId) -> Option<u32> {
        match self.alone.get(&question) {
            Some(&known) => known,
            None => self.find_decision_alone(network, question),
        }
    }

    #[cold]
    fn find_decision_alone(&mut self, network: &Network<'_>, question: StateId) -> Option<u32> {
        let place = Place::at(question);
        let number = match network.action(place, 0) {
            Action::Ask { join, then, otherwise }
                if network.follow(question).is_some()
                    || (join == State::FAIL && network.chains()) =>
            {
                let sides = [then, otherwise].map(|side| self.row(network, side));
                let (state, argument, follow, start) = (question, join, None, UNKNOWN);
                self.decisions.push(Decision {
                    state,
                    argument,
                    sides,
                    follow,
                    start,
                    guesses: true,
                });
                Some(self.decisions.len() as u32 - 1)
            }
            _ => None,
        };
        self.alone.insert(question, number);
        number
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.table[..]) + size_of_val(&self.moves[..]);
        lists + size_of_val(&self.frames[..]) + 32 * (self.places.len() + self.decisions.len())
    }

    fn decision(
        &mut self,
        network: &Network<'_>,
        place: Place,
        argument: u32,
        sides: [Place; 2],
    ) -> u32 {
        let sides = sides.map(|side| self.row(network, side));
        *self.numbers.entry(place).or_insert_with(|| {
            let (state, follow) = (place.state, network.follow(place.state));
            self.decisions.push(Decision {
                state,
                argument,
                sides,
                follow,
                start: UNKNOWN,
                guesses: false,
            });
            self.decisions.len() as u32 - 1
        })
    }
}

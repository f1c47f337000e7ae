//! Answers the hard decisions that helpers leave open, and builds nothing.
//!
//! The recogniser has its own copy of the functions, a [`network`]. Asked a question, it *races*
//! the two sides of the decision over the tokens ahead. At first it supposes that any caller may
//! have called. If that leaves both sides, it needs the true stack of callers. For that it *walks*
//! the copy up to the same token. Both keep what they work out in tables, and pass brackets in one
//! step where their contents cannot matter.
//!
//! Take `stmt = "if" expr "{" "}" ; expr = ID [ "{" "}" ]` and the input `if x { }`:
//!
//! 1. `parse_expr` has read `x`, sees `{` and asks. The walk reads `if x`, and so has the frame
//!    `stmt = "if" expr • "{" "}"` on its stack.
//! 2. The preferred side reads `{` inside `expr`. The other returns, which probes that frame, and
//!    reads `{` in `stmt`. Both read `}`.
//! 3. At the end of the input, the preferred side returns to the frame and is stuck. The answer is
//!    no. With `if x { } { }` the other side is stuck instead.

mod automaton;
mod blame;
mod cache;
mod catch_up;
mod history;
mod moves;
mod nesting;
pub mod network;
mod predict;
mod prefix;
mod race;
mod stacks;
mod step;
mod stretches;
#[cfg(test)]
mod tests;
mod walk;

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub use cache::Cache;
pub(crate) use cache::Source;
pub(crate) use prefix::{Kinds, Prefix};

use history::{Event, History};
use moves::Moves;
use network::{Network, Pair, Place, State, StateId};
use predict::Marks;
use race::Race;
use stretches::Stretches;
use walk::Walk;

/// The tables of races are emptied when they pass this size.
const MAX_TABLE_BYTES: usize = 64 << 20;

/// A walk that is so near answers sooner than a race of its own would.
const NEAR: usize = 8;

/// A long race notes where it is whenever it passes a multiple of this, which is a power of two.
const STRIDE: usize = 16;

/// How many steps of looking ahead this many tokens may take.
fn budget(tokens: usize) -> u64 {
    const ALLOWANCE: u64 = 1 << 28;
    const PER_TOKEN: u64 = 512;
    ALLOWANCE + PER_TOKEN * tokens as u64
}

/// The limit that a race has met.
pub(crate) enum Exhausted {
    Budget,
    Depth,
}

/// The tokens of an input. After the last, there are only end markers.
pub(crate) trait Input {
    /// The index of the kind of the token at `position`.
    fn kind(&mut self, position: usize) -> usize;

    /// The position of the token after that.
    #[inline(always)]
    fn after(&mut self, position: usize) -> usize {
        position + 1
    }

    /// Passes some of the tokens before `limit` whose entry in `row` is `own`. It pays only where
    /// one loop reads many in a row, as it does characters: no step has to wait for the one before.
    #[inline(always)]
    fn past_run(&self, position: usize, _limit: usize, _row: &[u32], _own: u32) -> usize {
        position
    }

    /// The kinds of the opening bracket at `position` and of its closer, if every rule pairs them.
    #[inline(always)]
    fn opens(&mut self, _position: usize) -> Option<Pair> {
        None
    }

    /// The position after the closer of that bracket, if it has one.
    fn past_closer(&mut self, _opener: usize) -> Option<usize> {
        None
    }

    fn kind_after(&mut self, position: usize) -> usize {
        let next = self.after(position);
        self.kind(next)
    }
}

/// The search for an error reads through this, which knows no brackets: it may lie inside one.
impl Input for &mut dyn Input {
    fn kind(&mut self, index: usize) -> usize {
        (**self).kind(index)
    }

    fn after(&mut self, position: usize) -> usize {
        (**self).after(position)
    }
}

#[derive(Default)]
struct Tables {
    moves: Moves,
    race: Race,
    /// What it has taken to fill them.
    work: u64,
}

impl Tables {
    /// Makes them ready for a cache, and gives their size.
    fn close(&mut self) -> usize {
        self.work += predict::THREAD_COST * core::mem::take(&mut self.race.stepper.work);
        self.moves.bytes() + self.race.bytes()
    }
}

pub(crate) struct Recogniser<'a> {
    source: Source<'a>,
    network: Network<'a>,
    tables: Box<Tables>,
    /// Whether they have been taken from the cache, and whether an earlier parse has filled them.
    has_tables: bool,
    is_warm: bool,
    history: History,
    /// The rule that the whole input must be, if its function has said so.
    start: Option<u32>,
    /// The position of the first token.
    pub origin: usize,
    pub max_depth: usize,
    walk: Walk,
    /// Whether the walk has been lost or has never begun. Then it begins again at an entrance.
    is_lost: bool,
    /// Whether the walk comes from the start rule, and so needs no entrances.
    is_certain: bool,
    /// The rules whose functions have announced themselves since, each with its token.
    entrances: VecDeque<(u32, usize)>,
    /// The position of the token whose questions the walk has answered last.
    answered: usize,
    /// Those that the functions have not asked yet, each with its answer.
    answers: Vec<(StateId, bool)>,
    marks: Marks,
    stretches: Stretches,
    /// Whether races set nothing aside, so that the state in which one is stuck is whole.
    keeps_stacks: bool,
    spent: u64,
    farthest: usize,
    looked_at: u64,
}

impl<'a> Recogniser<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self {
            source,
            network: Network::new(source.numbers),
            tables: Box::default(),
            has_tables: false,
            is_warm: false,
            history: History::new(),
            start: None,
            origin: 0,
            max_depth: usize::MAX,
            walk: Walk::default(),
            is_lost: true,
            is_certain: false,
            entrances: VecDeque::new(),
            answered: 0,
            answers: Vec::new(),
            marks: Marks::default(),
            stretches: Stretches::default(),
            keeps_stacks: false,
            spent: 0,
            farthest: 0,
            looked_at: 0,
        }
    }

    /// Keeps the tables for the next parse.
    pub fn finish(mut self) {
        if self.has_tables {
            let bytes = self.tables.close();
            self.source.put_back(self.tables, bytes);
            self.source.count(self.looked_at);
        }
    }

    /// Notes that the function of `rule` begins at the token at `position`.
    #[inline]
    pub fn enter(&mut self, rule: u32, position: usize) {
        if !self.is_certain {
            self.note_entrance(rule, position);
        }
    }

    fn note_entrance(&mut self, rule: u32, position: usize) {
        self.history.note(Event::Enter(rule, position as u32));
        if position == self.origin && self.is_lost && self.entrances.is_empty() {
            (self.start, self.is_certain) = (Some(rule), true);
        } else {
            self.entrances.push_back((rule, position));
        }
    }

    /// Notes that the functions have jumped to the token at `position`, where no walk leads.
    pub fn jump(&mut self, position: usize) {
        self.history.note(Event::Jump(position as u32));
        (self.is_lost, self.is_certain, self.start) = (true, false, None);
        self.walk.position = position;
        self.answers.clear();
        self.entrances.clear();
    }

    /// The answer to the `Ask` state `question` at `position`, if the walk has been there. Nested
    /// calls may ask the same question at one token, and each has its own answer.
    #[inline(always)]
    fn known(&mut self, question: StateId, position: usize) -> Option<bool> {
        let index = self.answers.iter().position(|&(asked, _)| asked == question)?;
        (position == self.answered).then(|| self.answers.remove(index).1)
    }

    #[inline(always)]
    fn find_answer(
        &mut self,
        question: StateId,
        position: usize,
        input: &mut impl Input,
    ) -> Result<bool, Exhausted> {
        let is_near = !self.is_lost && position < self.walk.position + NEAR;
        // After an error, the reading that goes farthest must be that of the true callers.
        if self.is_certain
            && !is_near
            && let Some(fits) = self.answer_for_any_caller(question, position, input)?
        {
            return Ok(fits);
        }
        loop {
            if let Some(answer) = self.known(question, position) {
                return Ok(answer);
            } else if self.is_lost || self.walk.position > position {
                self.find_way(question, position);
            }
            self.catch_up(position, input)?;
        }
    }

    /// Moves the walk into one side of a decision, and gives the state of that decision.
    #[inline(always)]
    fn take(&mut self, number: u32, is_preferred: bool) -> StateId {
        let decision = &self.tables.moves.decisions[number as usize];
        self.walk.row = decision.sides[usize::from(!is_preferred)];
        decision.state
    }

    /// Begins a walk: the first from the start rule. A later one does not know its callers, and
    /// begins at the first entrance that the last has not passed, or else at the question itself.
    #[cold]
    fn find_way(&mut self, question: StateId, position: usize) {
        if let Some(start) = self.start.filter(|_| self.is_certain && self.is_lost) {
            return self.root(self.network.entry(start), Place::at(State::FINISH), self.origin);
        }
        self.is_certain = false;
        while self.entrances.front().is_some_and(|&(_, at)| at < self.walk.position) {
            self.entrances.pop_front();
        }
        let (place, position) = match self.entrances.pop_front() {
            Some((rule, at)) => (self.network.entry(rule), at),
            None => (Place::at(question), position),
        };
        let caller = self.network.any_caller(self.network.rule_of(place.state));
        self.root(place, caller, position);
    }

    /// The function that was announced first may have been called by one that was not. Then the
    /// input need not end with it.
    #[cold]
    fn doubt_start(&mut self) -> bool {
        let Some(start) = self.start.filter(|_| self.is_certain) else { return false };
        let caller = self.tables.moves.row(&self.network, self.network.any_caller(start));
        self.walk.stack.iter_mut().take(1).for_each(|bottom| *bottom = caller);
        self.is_certain = false;
        true
    }

    fn root(&mut self, place: Place, bottom: Place, position: usize) {
        let [row, bottom] = [place, bottom].map(|it| self.tables.moves.row(&self.network, it));
        self.walk.restart(row, bottom, position);
        self.is_lost = false;
    }
}

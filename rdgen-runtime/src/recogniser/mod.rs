//! Answers the hard decisions that helpers leave open, and builds nothing.
//!
//! The recogniser has its own copy of the generated functions, a [`network`]. Asked a question, the
//! `predictor` runs both sides of the decision over the tokens ahead until one is left, as ALL(\*)
//! does. At first it supposes any caller. If that leaves both sides, it needs the parser's true
//! stack, and `callers` gets that by a `replay` of the network from the start of the input. Both
//! keep their steps in tables, and pass brackets in one step where the contents cannot matter.
//!
//! Take `stmt = "if" expr "{" "}" ; expr = ID [ "{" "}" ]` and the input `if x { }`:
//!
//! 1. `parse_expr` has read `x`, sees `{` and asks. The replay reads `if x`, and so has the frame
//!    `stmt = "if" expr • "{" "}"` on its stack.
//! 2. The preferred side reads `{` inside `expr`. The other returns, which queries that frame, and
//!    reads `{` in `stmt`. Both read `}`.
//! 3. At the end of the input, the preferred side returns to the frame and is stuck. The answer is
//!    no. With `if x { } { }` the other side is stuck instead.
//!
//! The same network serves `locate`, which finds the exact error, and `prefix`, which tells a lexer
//! and the search for repairs what can come next.

mod ahead;
mod cache;
mod callers;
mod dfa;
mod history;
mod input;
mod limits;
mod locate;
mod moves;
mod nesting;
pub mod network;
mod predictor;
mod prefix;
mod queries;
mod replay;
mod stacks;
mod step;
#[cfg(test)]
mod tests;
mod texts;

pub(crate) use ahead::Seeker;
pub use cache::Cache;
pub(crate) use cache::CachedNetwork;
pub(crate) use input::Input;
pub(crate) use limits::{Exhausted, allowed_steps};
pub(crate) use prefix::{Path, Paths, Prefix, PrefixMark, Readings};

use callers::Callers;
use history::{Event, History};
use limits::Budget;
use locate::ErrorLocation;
use network::{Network, StateId};
use predictor::Predictor;

pub(crate) struct Recogniser<'a> {
    source: CachedNetwork<'a>,
    /// Whether the predictor's tables have been taken from the cache. Most parses need none.
    has_tables: bool,
    /// Whether its tables come from the cache and go back there.
    shares_tables: bool,
    history: History,
    predictor: Predictor<'a>,
    callers: Callers,
}

impl<'a> Recogniser<'a> {
    pub fn new(source: CachedNetwork<'a>) -> Self {
        Self {
            source,
            has_tables: false,
            shares_tables: true,
            history: History::recording(),
            predictor: Predictor::new(Network::new(source.numbers)),
            callers: Callers::new(0),
        }
    }

    /// Notes the position of the first token, and how deep the input may nest.
    #[inline]
    pub fn begin(&mut self, origin: usize, max_depth: usize) {
        (self.callers.origin, self.predictor.budget.max_depth) = (origin, max_depth);
    }

    /// Tables that an earlier parse has filled may make it begin again, which it cannot once an action
    /// has run. So with actions, it keeps to its own.
    pub fn expect_actions(&mut self) {
        (self.has_tables, self.shares_tables) = (true, false);
        self.history.stop();
    }

    /// Follows the functions past the action that they are about to run at `position`.
    pub fn pass_action(
        &mut self,
        position: usize,
        input: &mut impl Input,
    ) -> Result<(), Exhausted> {
        self.callers.pass_action(position, &mut self.predictor, input)?;
        self.predictor.forget_input();
        Ok(())
    }

    pub fn numbers(&self) -> &'a [u32] {
        self.source.numbers
    }

    /// The rule that the whole input must be, if its function has said so.
    pub fn start(&self) -> Option<u32> {
        self.callers.start()
    }

    /// Keeps the tables for the next parse.
    pub fn finish(mut self) {
        if self.has_tables && self.shares_tables {
            let bytes = self.predictor.tables.close();
            self.source.put_back(self.predictor.tables, bytes);
            self.source.count(self.predictor.budget.looked_at);
        }
    }

    /// Notes that the function of `rule` begins at the token at `position`.
    #[inline]
    pub fn enter(&mut self, rule: u32, position: usize) {
        if !self.callers.is_certain() {
            self.note_entrance(rule, position);
        }
    }

    fn note_entrance(&mut self, rule: u32, position: usize) {
        self.history.note(Event::Enter(rule, position as u32));
        self.callers.enter(rule, position);
    }

    /// Notes that the functions have jumped to the token at `position`, which no replay can follow.
    pub fn jump(&mut self, position: usize) {
        self.history.note(Event::Jump(position as u32));
        self.callers.jump(position);
    }

    /// Whether this `question` is answered with its preferred side at `position`.
    #[inline(always)]
    pub fn answer(
        &mut self,
        question: StateId,
        position: usize,
        input: &mut impl Input,
    ) -> Result<bool, Exhausted> {
        self.take_tables();
        self.history.note(Event::Ask(question, position as u32));
        match self.find_answer(question, position, input) {
            Err(Exhausted::Budget) if self.predictor.is_warm => self.begin_again(input),
            answer => answer,
        }
    }

    /// Gives `None` if the start rule is unknown or the input is a sentence.
    #[cold]
    pub fn locate_error(&mut self, input: &mut dyn Input) -> Option<ErrorLocation> {
        let (start, origin) = (self.callers.start()?, self.callers.origin);
        let location = locate::locate(self.source, &mut self.predictor, start, origin, input);
        self.jump(origin);
        location
    }

    #[inline(always)]
    fn take_tables(&mut self) {
        if !core::mem::replace(&mut self.has_tables, true) {
            self.predictor.use_tables(self.source.take());
            if !self.predictor.is_warm {
                self.history.stop();
            }
        }
    }

    #[inline(always)]
    fn find_answer(
        &mut self,
        question: StateId,
        position: usize,
        input: &mut impl Input,
    ) -> Result<bool, Exhausted> {
        let Self { predictor, callers, .. } = self;
        // After an error, the reading that goes farthest must be that of the true callers.
        if callers.is_certain()
            && !callers.is_near(position)
            && let Some(fits) =
                predictor.answer_for_any_caller(question, position, callers.replay(), input)?
        {
            return Ok(fits);
        }
        callers.answer(question, position, predictor, input)
    }

    /// Repeats the history with empty tables, and gives the answer to its last question.
    #[cold]
    fn begin_again(&mut self, input: &mut impl Input) -> Result<bool, Exhausted> {
        let Budget { max_depth, looked_at, .. } = self.predictor.budget;
        self.predictor = Predictor::new(self.predictor.network);
        (self.predictor.budget.max_depth, self.predictor.budget.looked_at) = (max_depth, looked_at);
        self.callers = Callers::new(self.callers.origin);
        let mut answer = false;
        for event in self.history.stop() {
            match event {
                Event::Enter(rule, position) => self.enter(rule, position as usize),
                Event::Jump(position) => self.jump(position as usize),
                Event::Ask(question, position) => {
                    answer = self.find_answer(question, position as usize, input)?;
                }
            }
        }
        Ok(answer)
    }
}

//! Answers the questions that depend on the parser's stack.
//!
//! The generated functions do not record their calls, because most parses never need them. When one
//! does, a [`Replay`] catches up with the functions, and answers every question on its way. It must
//! ask hooks in the state in which the functions did, so it passes each action together with them.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::dfa::THEN;
use super::input::Input;
use super::limits::Exhausted;
use super::moves::Row;
use super::network::{ProgramPoint, State, StateId};
use super::predictor::Predictor;
use super::replay::{Replay, Stop};

/// From within this many tokens, a replay answers sooner than a prediction for any caller.
const NEAR: usize = 8;

pub struct Callers {
    /// The rule that the whole input must be, if its function has said so.
    start: Option<u32>,
    /// The position of the first token.
    pub origin: usize,
    replay: Replay,
    /// Whether the replay has failed or has never begun.
    is_lost: bool,
    /// Whether the replay comes from the start rule, and so needs no entrances.
    is_certain: bool,
    /// Where a lost replay can begin again: rules that have been entered, each with its position.
    entrances: VecDeque<(u32, usize)>,
    /// The position of the token whose questions the replay has answered last.
    answered: usize,
    /// Those of its questions that the functions have not asked yet, each with its answer.
    answers: Vec<(StateId, bool)>,
    /// If the replay waits at an action, where it goes on.
    after_action: Option<Row>,
    /// Whether it has stopped since it came to its token.
    is_within_token: bool,
}

impl Callers {
    pub fn new(origin: usize) -> Self {
        Self {
            start: None,
            origin,
            replay: Replay::default(),
            is_lost: true,
            is_certain: false,
            entrances: VecDeque::new(),
            answered: 0,
            answers: Vec::new(),
            after_action: None,
            is_within_token: false,
        }
    }

    pub fn start(&self) -> Option<u32> {
        self.start
    }

    #[inline(always)]
    pub fn replay(&self) -> &Replay {
        &self.replay
    }

    #[inline(always)]
    pub fn is_certain(&self) -> bool {
        self.is_certain
    }

    #[inline(always)]
    pub fn is_near(&self, position: usize) -> bool {
        !self.is_lost && position < self.replay.position + NEAR
    }

    pub fn enter(&mut self, rule: u32, position: usize) {
        if position == self.origin && self.is_lost && self.entrances.is_empty() {
            (self.start, self.is_certain) = (Some(rule), true);
        } else {
            self.entrances.push_back((rule, position));
        }
    }

    pub fn jump(&mut self, position: usize) {
        (self.is_lost, self.is_certain, self.start) = (true, false, None);
        (self.replay.position, self.after_action) = (position, None);
        self.answers.clear();
        self.entrances.clear();
    }

    /// Whether this `question` is answered with its preferred side at `position`.
    #[inline(always)]
    pub fn answer(
        &mut self,
        question: StateId,
        position: usize,
        predictor: &mut Predictor<'_>,
        input: &mut impl Input,
    ) -> Result<bool, Exhausted> {
        loop {
            if let Some(answer) = self.known(question, position) {
                return Ok(answer);
            } else if self.after_action.is_some() {
                self.lose();
            }
            if self.is_lost || self.replay.position > position {
                self.restart(question, position, predictor);
            }
            self.catch_up(position, predictor, input)?;
        }
    }

    /// Replays up to the action that the functions are about to run at `position`, and past it.
    pub fn pass_action(
        &mut self,
        position: usize,
        predictor: &mut Predictor<'_>,
        input: &mut impl Input,
    ) -> Result<(), Exhausted> {
        if self.is_lost && self.is_certain {
            self.restart(State::FAIL, position, predictor);
        }
        if !self.is_lost && self.after_action.is_none() && self.replay.position <= position {
            self.catch_up(position, predictor, input)?;
        }
        match self.after_action.take().filter(|_| self.replay.position == position) {
            Some(row) => (self.replay.row, self.is_within_token) = (row, true),
            None => self.lose(),
        }
        self.answers.clear();
        self.entrances.clear();
        Ok(())
    }

    fn lose(&mut self) {
        (self.is_lost, self.is_certain, self.after_action) = (true, false, None);
    }

    /// The answer to `question` at `position`, if the replay has been there. Nested calls may ask
    /// the same question at one token, and each has its own answer.
    #[inline(always)]
    fn known(&mut self, question: StateId, position: usize) -> Option<bool> {
        let index = self.answers.iter().position(|&(asked, _)| asked == question)?;
        (position == self.answered).then(|| self.answers.remove(index).1)
    }

    /// Begins a replay: the first from the start rule. A later one does not know its callers, and
    /// begins at the first entrance that the last has not passed, or else at the question itself.
    #[cold]
    fn restart(&mut self, question: StateId, position: usize, predictor: &mut Predictor<'_>) {
        let (network, moves) = (&predictor.network, &mut predictor.tables.moves);
        let start = self.start.filter(|_| self.is_certain && self.is_lost);
        (self.is_lost, self.is_within_token) = (false, false);
        if let Some(start) = start {
            let points = [network.entry(start), ProgramPoint::at(State::FINISH)];
            return self.replay.restart(network, moves, points, self.origin);
        }
        self.is_certain = false;
        while self.entrances.front().is_some_and(|&(_, at)| at < self.replay.position) {
            self.entrances.pop_front();
        }
        let (point, position) = match self.entrances.pop_front() {
            Some((rule, at)) => (network.entry(rule), at),
            None => (ProgramPoint::at(question), position),
        };
        let caller = network.any_caller(network.rule_of(point.state));
        self.replay.restart(network, moves, [point, caller], position);
    }

    /// Replays up to and including the token at `target`, unless it is lost or at an action before that.
    fn catch_up(
        &mut self,
        target: usize,
        predictor: &mut Predictor<'_>,
        input: &mut impl Input,
    ) -> Result<(), Exhausted> {
        loop {
            let position = self.replay.position;
            self.pass_token(predictor, input)?;
            if self.is_lost || self.after_action.is_some() || position >= target {
                return Ok(());
            }
            let (moves, replay) = (&mut predictor.tables.moves, &mut self.replay);
            // The contents of closed brackets leave nothing on the stack.
            if let Some(pair) = input.opens(position)
                && let Some(end) = input.past_closer(position).filter(|&end| end <= target)
                && let Some(row) = moves.past_closer(&predictor.network, replay.row, pair)
            {
                (replay.row, replay.position) = (row, end);
            }
            let row = moves.entries(replay.row);
            replay.position = input.past_run(replay.position, target, row, replay.row);
        }
    }

    fn pass_token(
        &mut self,
        predictor: &mut Predictor<'_>,
        input: &mut impl Input,
    ) -> Result<(), Exhausted> {
        if !core::mem::take(&mut self.is_within_token) {
            (self.answered, self.replay.settled) = (self.replay.position, self.replay.stack.len());
        }
        self.answers.clear();
        predictor.budget.looked_at += 1;
        loop {
            let stop = self.replay.step(&predictor.network, &mut predictor.tables.moves, input);
            let number = match stop {
                Stop::Ask(number) => number,
                Stop::Read => return Ok(()),
                Stop::Lost => {
                    self.lose();
                    return Ok(());
                }
                Stop::Act(row) => {
                    self.after_action = Some(row);
                    return Ok(());
                }
            };
            let mut prediction = predictor.predict(number, &self.replay, input)?;
            if prediction.stuck.is_some() && self.allow_any_caller_of_start(predictor) {
                prediction = predictor.predict(number, &self.replay, input)?;
            }
            let is_preferred = prediction.side == THEN;
            let question = self.replay.take(&predictor.tables.moves, number, is_preferred);
            self.answers.push((question, is_preferred));
        }
    }

    /// The first function to call `enter` may have a caller that did not. Then the input need not
    /// end with its rule. Says whether the replay has supposed so until now.
    #[cold]
    fn allow_any_caller_of_start(&mut self, predictor: &mut Predictor<'_>) -> bool {
        let Some(start) = self.start.filter(|_| self.is_certain) else { return false };
        let network = &predictor.network;
        let caller = predictor.tables.moves.row(network, network.any_caller(start));
        self.replay.stack.iter_mut().take(1).for_each(|bottom| *bottom = caller);
        self.is_certain = false;
        true
    }
}

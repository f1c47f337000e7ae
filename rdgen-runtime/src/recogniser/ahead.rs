//! Finds whether the input goes on with some rule, for `&x` and `!x`.
//!
//! It moves all readings of the rule over the tokens until one comes to its end. Steps that depend
//! only on the token are kept, and so is the outcome at checkpoints: `{ &( { "a" } "b" ) "a" }`
//! would otherwise take quadratic time.

use alloc::vec::Vec;

use super::input::{Input, about_input};
use super::limits::{CHECKPOINT_INTERVAL, THREAD_COST};
use super::network::{Network, ProgramPoint, Query, State};
use super::stacks::{Below, Thread};
use super::step::{Environment, Stepper};
use super::texts::Texts;
use crate::hash::Map;

#[derive(Clone, Copy)]
enum Outcome {
    Decided(bool),
    /// These threads have read the token.
    Next(u32),
}

/// It runs one search at a time. A lookahead inside a lookahead needs another.
#[derive(Default)]
pub(crate) struct Seeker {
    stepper: Stepper,
    texts: Texts,
    steps: Map<(u32, u32), Outcome>,
    /// By a position and the threads there.
    checkpoints: Map<(usize, u32), bool>,
}

struct Place<'p> {
    texts: &'p mut Texts,
    position: usize,
    input: &'p mut dyn Input,
}

impl Environment for Place<'_> {
    fn frame(&mut self, _: u32) -> ProgramPoint {
        ProgramPoint::at(State::FAIL)
    }

    fn answer(&mut self, query: Query) -> Option<u32> {
        about_input(query, self.texts, self.position, self.input)
    }
}

impl Seeker {
    /// Whether the tokens from `position` begin with `rule`, and how many steps that took to find.
    pub fn begins_with(
        &mut self,
        (numbers, rule): (&[u32], u32),
        mut position: usize,
        input: &mut dyn Input,
    ) -> (bool, u64) {
        let network = Network::new(numbers);
        let start = Thread { point: network.entry(rule), below: Below::Choice };
        let (mut set, mut visited, mut steps) = (self.stepper.stacks.add(&[start]), Vec::new(), 0);
        let answer = loop {
            steps += 1;
            match self.step(&network, set, position, input) {
                Outcome::Decided(answer) => break answer,
                Outcome::Next(next) => set = next,
            }
            let next = input.after(position);
            let is_checkpoint =
                (core::mem::replace(&mut position, next) ^ next) >= CHECKPOINT_INTERVAL;
            match is_checkpoint.then(|| self.checkpoints.get(&(position, set))) {
                Some(Some(&answer)) => break answer,
                Some(None) => visited.push((position, set)),
                None => {}
            }
        };
        if visited.len() > 1 {
            self.checkpoints.extend(visited.into_iter().map(|checkpoint| (checkpoint, answer)));
        }
        (answer, steps + THREAD_COST * core::mem::take(&mut self.stepper.work))
    }

    /// Drops the answers that a hook may have had a part in.
    pub fn forget(&mut self) {
        self.checkpoints = Map::default();
    }

    fn step(
        &mut self,
        network: &Network<'_>,
        set: u32,
        position: usize,
        input: &mut dyn Input,
    ) -> Outcome {
        let token = input.kind(position);
        if let Some(&known) = self.steps.get(&(set, token as u32)) {
            return known;
        }
        self.stepper.begin();
        let place = &mut Place { texts: &mut self.texts, position, input };
        let moved = self.stepper.advance(network, (set, State::RETURN), token, place);
        let outcome = match moved.set {
            Some(next) if moved.exit.is_none() => Outcome::Next(next),
            _ => Outcome::Decided(moved.exit.is_some()),
        };
        self.steps.extend((!moved.has_asked).then_some(((set, token as u32), outcome)));
        outcome
    }
}

//! Writes the program of one rule while its threads move.
//!
//! [`BlockWriter::step`] is the heart of it. If all threads have the same item next, [`read`] writes
//! the step for that. If not, [`branch`] tries lookahead and factoring, and then [`hard`] takes over.

mod arms;
mod branch;
mod corners;
mod gaps;
mod hard;
mod read;

use super::narrow::VariantMatch;
use super::notes::Describer;
use super::padding::Padding;
use super::simulate::Simulator;
use super::state::{State, Thread};
use crate::plan::lookahead::Rest;
use crate::plan::program::{Block, End, Step, Variant};
use corners::Corners;

/// With [`Effort::TwoTokens`](super::Effort), the second token is tested only after this few first
/// ones. Otherwise the test would be long.
const FEW_TOKENS: usize = 3;

/// Why writing a block was given up.
enum Abort {
    /// The block is a group that should be inlined, and so planned together with what follows it.
    /// In `[ x "," ] x ";"`, only then can the two `x` be read as one.
    InlineGroup,
    OutOfBudget,
}

type Written<T> = Result<T, Abort>;

struct BlockWriter<'w, 'p, 'g> {
    sim: &'w mut Simulator<'p, 'g>,
    padding: Option<&'w Padding>,
    corners: Option<Corners>,
}

/// The body of the simulator's rule, unless that runs out of budget.
pub fn plan_rule(sim: &mut Simulator<'_, '_>, padding: Option<&Padding>) -> Option<Block> {
    let body = sim.look.rules.bodies[sim.task.rule].clone();
    let (end, mark) = (sim.look.add(Rest::Return(sim.task.rule)), sim.values.var());
    let state = State {
        threads: vec![Thread::new(sim.look.prepend(&body, end))],
        possible: sim.task.all_tokens.clone(),
        known: Vec::new(),
        last_token: mark,
        mark,
        read: end,
        inlined: Vec::new(),
        explained: None,
        loops: Vec::new(),
        first_mutable: mark,
        is_padded: false,
        group: None,
    };
    let mut writer = BlockWriter { sim, padding, corners: None };
    match writer.sim.look.rules.has_corners(writer.sim.task.rule) {
        true => writer.loop_over_corners(state, end).ok(),
        false => writer.block_after(vec![Step::Mark(mark)], state).ok(),
    }
}

impl<'g> BlockWriter<'_, '_, 'g> {
    fn block(&mut self, state: State) -> Written<Block> {
        self.block_after(Vec::new(), state)
    }

    /// A block that begins with `steps`, and goes on from `state`.
    fn block_after(&mut self, mut steps: Vec<Step>, mut state: State) -> Written<Block> {
        while self.sim.spend(&state) {
            self.sim.closure(&mut state);
            if let Some(end) = self.step(&mut state, &mut steps)? {
                return Ok(Block::new(steps, end));
            }
        }
        Err(Abort::OutOfBudget)
    }

    /// Moves `state` on, or says how its block ends.
    fn step(&mut self, state: &mut State, steps: &mut Vec<Step>) -> Written<Option<End>> {
        if state.threads.is_empty() {
            return Ok(Some(End::Fail));
        }
        if let Some(condition) = state.take_remembered(self.sim.look) {
            steps.push(Step::Remember { condition, token: state.last_token });
            return Ok(None);
        }
        if let Some(found) = VariantMatch::find(self.sim.look, &mut self.sim.values, state) {
            return self.match_variant(found).map(Some);
        }
        if let Some(end) = self.sim.values.next_round(state, steps) {
            return Ok(Some(end));
        }
        if self.padding.is_some_and(|it| it.at_choice(self.sim.task.rule, self.sim.look, state)) {
            self.sim.fix_spans(state, steps);
            (state.is_padded, state.first_mutable) = (true, self.sim.values.next_var());
            steps.extend(Padding::lines().into_iter().chain([self.sim.new_token(state)]));
        }
        match self.sim.decision(state) {
            None => self.read(state, steps),
            Some(decision) => self.decide(state, &decision, steps),
        }
    }

    fn match_variant(
        &mut self,
        VariantMatch { of, arms, otherwise }: VariantMatch,
    ) -> Written<End> {
        let arm =
            |(constructor, var, state)| Ok(Variant { constructor, var, body: self.block(state)? });
        let arms = arms.into_iter().map(arm).collect::<Written<_>>()?;
        Ok(End::Narrow { of, arms, otherwise: Box::new(self.block(otherwise)?) })
    }

    /// Writes one loop for the loops that all threads have next, with the rest of the block in it.
    fn shared_loop(&mut self, state: &mut State, steps: &mut Vec<Step>) -> Written<End> {
        let note = self.describe().shared_loop(state);
        let (label, mark) = self.sim.share_loop(state, steps);
        steps.push(note);
        Ok(End::Loop { label, body: Box::new(self.block_after(vec![mark], state.clone())?) })
    }

    fn describe(&self) -> Describer<'_, 'g> {
        Describer::new(self.sim.task, self.sim.look)
    }
}

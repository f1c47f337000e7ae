//! Writes a decision that lookahead or left factoring can make.

use super::arms::{chain, spliced};
use super::{Abort, BlockWriter, FEW_TOKENS, Written};
use crate::grammar::TokenSet;
use crate::plan::decide::classes::Decision;
use crate::plan::decide::factor::Factoring;
use crate::plan::decide::forks::Fork;
use crate::plan::decide::state::State;
use crate::plan::decide::{Effort, MAX_LOOKAHEAD, dry_run};
use crate::plan::program::{Arm, Block, End, Guard, Step};

/// Inlining up to this many items is easier to read than a test of more than two tokens.
const SHORT_COPY: usize = 40;

impl BlockWriter<'_, '_, '_> {
    /// Separates threads that have different items next, by the cheapest means.
    pub(super) fn decide(
        &mut self,
        state: &mut State,
        decision: &Decision,
        steps: &mut Vec<Step>,
    ) -> Written<Option<End>> {
        if let Some(classes) = decision.disjoint_classes() {
            return self.branch(decision.split(state, classes)).map(Some);
        }
        let effort = self.sim.task.effort;
        let depths: &[usize] = match effort {
            Effort::OneToken => &[],
            Effort::TwoTokens if TokenSet::overlap(&decision.predict_sets).len() > FEW_TOKENS => {
                &[]
            }
            Effort::TwoTokens => &[2],
            _ => &[2, MAX_LOOKAHEAD],
        };
        for &depth in depths {
            if let Some(fork) = self.sim.forks(state).exact(decision, depth) {
                return self.fork(state, fork).map(Some);
            }
            if effort >= Effort::Groups
                && let Some(cost) = dry_run::factoring_cost(self.sim, state, decision, depth)
                && let Some(factoring) = self.sim.factoring(state, decision)
            {
                if cost > SHORT_COPY
                    && let Some(fork) = self.sim.forks(state).exact(decision, MAX_LOOKAHEAD)
                    && fork.guard.size() < cost
                {
                    return self.fork(state, fork).map(Some);
                }
                return match factoring {
                    Factoring::Split(classes) => {
                        self.branch(decision.split(state, classes)).map(Some)
                    }
                    Factoring::ShareLoop(head) => {
                        state.inlined.push(head);
                        self.shared_loop(state, steps).map(Some)
                    }
                    Factoring::Inline(head) => {
                        state.inline(self.sim.look, head);
                        Ok(None)
                    }
                };
            }
        }
        if dry_run::separates_beyond_group(self.sim, state) {
            return Err(Abort::InlineGroup);
        }
        if effort > Effort::OneToken && self.sim.look.has_conditions() {
            // The recogniser would ask the same hooks just as early.
            self.sim.look.looks_past_actions = true;
            let fork = self.sim.forks(state).exact(decision, depths.last().copied().unwrap_or(1));
            self.sim.look.looks_past_actions = false;
            if let Some(fork) = fork {
                return self.fork(state, fork).map(Some);
            }
        }
        self.resolve_conflict(state, decision, steps).map(Some)
    }

    /// One arm for each of `sides`, which differ in the current token. The last is the default.
    fn branch(&mut self, mut sides: Vec<State>) -> Written<End> {
        let (last, mut arms) = (sides.pop(), Vec::new());
        for side in sides {
            let guard = Guard::of(side.possible.clone());
            arms.extend(spliced(Arm::new(guard, self.block(side)?)));
        }
        Ok(chain(arms, last.map_or(Ok(Block::default()), |last| self.block(last))?))
    }

    pub(super) fn fork(&mut self, state: &State, fork: Fork) -> Written<End> {
        let [taken, others] = fork.sides(self.sim.look, state);
        let is_certain = others.possible.is_empty();
        let (body, otherwise) = (self.block(taken)?, self.block(others)?);
        if is_certain {
            return Ok(chain(Vec::new(), body));
        }
        Ok(chain(spliced(fork.into_arm(body)), otherwise))
    }
}

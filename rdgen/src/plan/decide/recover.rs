//! Finds the places where a tree can do without a broken statement.

use super::{Planned, Planner, State, Thread};
use crate::grammar::{RuleId, TokenSet};
use crate::plan::item::{Item, ItemId, Loop};
use crate::plan::lookahead::{Rest, RestId};
use crate::plan::program::{Block, Call, Descent, End, Mode, RecoveryId, Step, Value, Var};
use crate::plan::recovery::{Recovery, Role};

impl Planner<'_, '_> {
    /// A loop over statements. `inner` has a thread for each round, and one that leaves.
    pub(super) fn recovering_loop(&mut self, inner: &State, repeat: &Loop) -> Option<RecoveryId> {
        let (exit, rounds) =
            if repeat.is_lazy { inner.threads.split_first() } else { inner.threads.split_last() }?;
        if repeat.operators.is_some()
            || !repeat.rounds.iter().any(|round| self.calls(round, Role::Statement))
        {
            return None;
        }
        let begins_with_statement = |thread: &Thread| {
            self.head(thread).is_some_and(|(head, _)| self.calls(&[head], Role::Statement))
        };
        let salvages = rounds.iter().all(begins_with_statement);
        Some(self.recovery(self.first_of(rounds), &[exit.rest], salvages))
    }

    /// A decision between going on with a statement and ending, outside a loop.
    pub(super) fn recovering_choice(
        &mut self,
        state: &mut State,
        steps: &mut Vec<Step>,
    ) -> Planned<Option<End>> {
        if self.grammar.recover.is_empty()
            || state.is_guarded
            || !state.loops.is_empty()
            || self.roles[self.rule] == Role::Statement
        {
            return Ok(None);
        }
        let (ended, reading): (Vec<Thread>, Vec<Thread>) =
            state.threads.iter().cloned().partition(|thread| self.head(thread).is_none());
        let goes_on = |thread: &Thread| {
            let seq = self.look.unroll(thread.rest).0;
            self.calls(&seq, Role::Statement) || self.calls(&seq, Role::List)
        };
        let ([end], true) = (&ended[..], reading.iter().any(goes_on)) else { return Ok(None) };
        let recovery = Some(self.recovery(self.first_of(&reading), &[end.rest], false));
        self.settle(state, steps);
        let (var, mut first_steps) = (self.var(), Vec::new());
        (state.is_guarded, state.floor) = (true, Var::new(self.vars));
        self.forget_token(state, &mut first_steps);
        steps.push(Step::Join {
            var,
            body: self.block_after(first_steps, state.clone())?,
            recovery,
        });
        Ok(Some(End::Value(Value::Var(var))))
    }

    /// The step for `call`. If that reads the first statement of a list, a later one can take
    /// its place.
    pub(super) fn call(&mut self, state: &State, var: Var, call: Call) -> Step {
        let plain = |var: Var| Step::Call { var, call, descent: Descent::Plain, back: 0 };
        if self.roles[call.rule] == Role::None || state.is_guarded || call.mode != Mode::Whole {
            return plain(var);
        }
        let nexts: Vec<RestId> =
            state.threads.iter().filter_map(|thread| Some(self.head(thread)?.1)).collect();
        let is_in_list = self.roles[self.rule] == Role::List;
        let begins_list = match self.roles[call.rule] {
            Role::List => !is_in_list && !self.look.rules.items.sets.nullable(call.rule),
            // Elsewhere the list's caller recovers, but a start rule may have none.
            _ if is_in_list => self.grammar.starts.contains(&self.rule),
            _ => nexts.iter().any(|&next| self.continues_list(next)),
        };
        if !begins_list {
            return plain(var);
        }
        let first = self.look.widen(self.look.rules.items.sets.first[call.rule].clone());
        let (recovery, inner) = (Some(self.recovery(first, &nexts, false)), self.var());
        Step::Join {
            var,
            body: Block { steps: vec![plain(inner)], end: End::Value(Value::Var(inner)) },
            recovery,
        }
    }

    fn continues_list(&self, rest: RestId) -> bool {
        match self.look[rest] {
            Rest::Item(item, next) if !self.item(item).reads() => self.continues_list(next),
            Rest::Item(item, _) => {
                matches!(self.item(item), Item::Repeat(_)) && self.calls(&[item], Role::Statement)
            }
            Rest::Boundary(_) | Rest::Return(_) => false,
        }
    }

    fn calls(&self, seq: &[ItemId], role: Role) -> bool {
        !self.grammar.recover.is_empty()
            && self
                .look
                .rules
                .items
                .callees(seq)
                .into_iter()
                .any(|callee: RuleId| self.roles[callee] == role)
    }

    fn first_of(&self, threads: &[Thread]) -> TokenSet {
        threads.iter().map(|thread| self.look.first(thread.rest)).sum()
    }

    fn recovery(&mut self, first: TokenSet, afters: &[RestId], salvages: bool) -> RecoveryId {
        let follow: TokenSet = afters.iter().map(|&after| self.look.next(after)).sum();
        let local: TokenSet = afters.iter().map(|&after| self.look.first_in_rule(after)).sum();
        let siblings =
            local.intersection(&self.look.rules.items.sets.first[self.rule]).without(&first);
        let recovery = Recovery {
            rule: self.rule,
            first,
            outermost: follow.clone(),
            follow,
            local,
            siblings,
            salvages,
        };
        let known = self.recoveries.iter().rposition(|known| *known == recovery);
        self.recoveries.extend(known.is_none().then_some(recovery));
        RecoveryId::new(known.unwrap_or(self.recoveries.len() - 1))
    }
}

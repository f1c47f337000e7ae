//! The moves of the threads that both a dry run and the writing of a program make.

use rustc_hash::FxHashMap;

use super::Task;
use super::classes::Decision;
use super::factor::{Factorer, Factoring};
use super::forks::ForkFinder;
use super::stack::{StackEntry, Symbolic};
use super::state::{Bundle, SharedLoop, State, Thread, predict_set};
use super::values::ValueBuilder;
use crate::grammar::TokenSet;
use crate::plan::conflict::{Cause, Conflict, Reading};
use crate::plan::item::{Item, ItemId, Loop};
use crate::plan::lookahead::{Lookahead, RestId};
use crate::plan::program::Step;

/// What one move of one thread costs, in the units of [`Lookahead::work`].
const WORK_PER_MOVE: usize = 8;

/// Runs one rule symbolically. It lasts for one attempt at that rule.
pub struct Simulator<'p, 'g> {
    pub task: Task<'p>,
    pub look: &'p mut Lookahead<'g>,
    pub factorer: &'p mut Factorer,
    pub values: ValueBuilder,
    pub max_vars: usize,
    pub conflicts: Vec<Conflict>,
}

impl<'g> Simulator<'_, 'g> {
    pub fn forks<'f>(&'f mut self, state: &'f State) -> ForkFinder<'f, 'g> {
        ForkFinder { task: self.task, look: self.look, state }
    }

    pub fn factoring(&mut self, state: &State, decision: &Decision) -> Option<Factoring> {
        self.factorer.next_step(self.task, self.look, state, decision)
    }

    /// Counts one move of `state`, and says whether the budget allows it.
    pub fn spend(&mut self, state: &State) -> bool {
        self.look.work += state.threads.len() * WORK_PER_MOVE;
        self.look.work <= self.look.limit && self.values.vars <= self.max_vars
    }

    /// Brings each thread to its next item that reads. Drops those that the current token rules
    /// out, and of two that have the same left to read, the later.
    pub fn closure(&mut self, state: &mut State) {
        let mut pending = std::mem::take(&mut state.threads);
        pending.reverse();
        let mut seen: FxHashMap<RestId, usize> = FxHashMap::default();
        while let Some(mut thread) = pending.pop() {
            if !thread.run_actions(self.look, state.mark)
                || !self.look.predict_set(thread.rest).intersects(&state.possible)
            {
                continue;
            }
            if let Some(is_met) = state.verdict(self.look, &thread) {
                thread.skip_head(self.look);
                pending.extend(is_met.then_some(thread));
                continue;
            }
            let split = self.look.split(thread.rest);
            if let Some((head, next)) = split
                && matches!(self.look.item(head), Item::Choice(..))
                && self.look.split(next).is_none()
            {
                // Nothing follows the choice, so its branches need not meet again.
                pending.extend(thread.expanded(self.look).into_iter().rev());
            } else if let Some((head, next)) = split
                && matches!(self.look.item(head), Item::Repeat(it) if it.rounds.is_empty())
            {
                let inside = State { group: Some(head), ..state.with_threads(Vec::new()) };
                self.report(&inside, Cause::EmptyRound, std::slice::from_ref(&thread), &[]);
                pending.push(Thread { rest: next, ..thread });
            } else if let Some(&earlier) = seen.get(&thread.rest) {
                self.report(state, Cause::Ambiguous, &state.threads[earlier..=earlier], &[thread]);
            } else {
                seen.insert(thread.rest, state.threads.len());
                state.threads.push(thread);
            }
        }
    }

    /// The decision between the threads, unless all read the same item next.
    pub fn decision(&mut self, state: &State) -> Option<Decision> {
        if state.threads.len() == 1 {
            return None;
        }
        let mut bundles: Vec<Bundle> = Vec::new();
        // A thread that can share nothing is known by its continuation.
        let mut by_head: FxHashMap<Result<ItemId, RestId>, Vec<usize>> = FxHashMap::default();
        for thread in &state.threads {
            let head = self.sharable_head(state, thread);
            let extends = head.is_some_and(|head| self.look.item(head).extends());
            let alike = by_head.entry(head.ok_or(thread.rest)).or_default();
            let fits =
                |&&index: &&usize| !extends || bundles[index][0].stack.top() == thread.stack.top();
            match alike.iter().find(fits) {
                Some(&index) => bundles[index].push(thread.clone()),
                None => {
                    alike.push(bundles.len());
                    bundles.push(vec![thread.clone()]);
                }
            }
        }
        (bundles.len() != 1).then(|| Decision::new(self.look, state, bundles))
    }

    /// An id that is the same for all threads whose next items can be read as one.
    fn sharable_head(&mut self, state: &State, thread: &Thread) -> Option<ItemId> {
        let head = thread.head(self.look)?;
        match *self.look.item(head) {
            Item::Token { token, .. } => {
                Some(self.look.rules.items.add(Item::Token { token, kept: true }))
            }
            Item::Tokens(ref tokens) => {
                let here = self.look.widen(tokens.clone()).intersection(&state.possible);
                Some(self.look.rules.items.one_of(here))
            }
            Item::Semantic(_) => Some(head),
            Item::Call(call) if self.task.is_deterministic[call.rule] => Some(head),
            _ => (!self.task.pass.keeps_order(self.task.grammar)).then_some(head),
        }
    }

    /// Must come before the threads read on; see [`ValueBuilder::fix_spans`].
    pub fn fix_spans(&mut self, state: &mut State, steps: &mut Vec<Step>) {
        self.look.work += self.values.fix_spans(state, steps);
    }

    /// Moves every thread past `head`, which has given `result`. Gives the step that comes next.
    pub fn advance(&mut self, state: &mut State, head: ItemId, result: &StackEntry) -> Step {
        for Thread { rest, stack } in &mut state.threads {
            let Some((own, next)) = self.look.split(*rest) else { continue };
            if self.look.item(own).extends() {
                stack.pop();
            }
            let value = match self.look.item(own) {
                Item::Token { kept: false, .. } => Symbolic::Nothing,
                _ => result.value.clone(),
            };
            stack.push(value, result.start);
            stack.made.clear();
            *rest = next;
        }
        state.is_padded = false;
        state.read = self.look.prepend(&[head], state.read);
        self.new_token(state)
    }

    /// From here on the current token may be any. Gives the step that marks its position.
    pub fn new_token(&mut self, state: &mut State) -> Step {
        (state.possible, state.mark) = (self.task.all_tokens.clone(), self.values.var());
        state.known.clear();
        Step::Mark(state.mark)
    }

    /// Runs the loops that all threads have next as one, and moves `state` into its first round.
    /// Gives the loop's label, and the first step of a round.
    pub fn share_loop(&mut self, state: &mut State, steps: &mut Vec<Step>) -> (usize, Step) {
        self.fix_spans(state, steps);
        let (label, mut threads) = (self.values.var().index(), Vec::new());
        for index in 0..state.threads.len() {
            let thread = &state.threads[index];
            let Some(&Loop { gather, had_empty_round, .. }) = thread.plain_loop(self.look) else {
                continue;
            };
            state.group = thread.head(self.look);
            if had_empty_round {
                self.report(state, Cause::EmptyRound, &state.threads[index..=index], &[]);
            }
            let (var, top) = self.values.accumulator(state, index..index + 1, gather, steps);
            let thread = &mut state.threads[index];
            thread.stack.pop();
            thread.stack.entries.push(top);
            threads.push((thread.clone(), var));
        }
        state.loops.push(SharedLoop { label, threads });
        state.expand_all(self.look);
        (label, self.new_token(state))
    }

    /// Records a conflict, and gives its [`committed`](Conflict::committed) tokens to fill in.
    pub fn report(
        &mut self,
        state: &State,
        cause: Cause,
        preferred: &[Thread],
        others: &[Thread],
    ) -> &mut TokenSet {
        let reading = |it: &Thread| Reading { rest: it.rest, builds: it.builds(self.look) };
        let (rule, index) = (self.task.rule, self.conflicts.len());
        self.conflicts.push(Conflict {
            cause,
            rule,
            owners: state.owners(self.look, rule),
            group: state.group,
            read: state.read,
            tokens: state.disputed(self.look, &predict_set(self.look, preferred), others),
            committed: TokenSet::default(),
            preferred: preferred.iter().map(reading).collect(),
            others: others.iter().map(reading).collect(),
        });
        &mut self.conflicts[index].committed
    }
}

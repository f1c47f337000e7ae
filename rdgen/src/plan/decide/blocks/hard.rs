//! Writes the decisions that a few tokens and modest factoring cannot make.

use super::arms::chain;
use super::{BlockWriter, FEW_TOKENS, Written};
use crate::grammar::{Preference, TokenId, TokenSet};
use crate::plan::conflict::Cause;
use crate::plan::decide::classes::Decision;
use crate::plan::decide::forks::Fork;
use crate::plan::decide::state::{State, Thread, any_can_end, predict_set, rests};
use crate::plan::decide::{Effort, MAX_LOOKAHEAD};
use crate::plan::lookahead::Ties;
use crate::plan::program::{Arm, Binding, Block, End, Question, Step};

impl BlockWriter<'_, '_, '_> {
    /// Reads on where that is harmless or `%greedy` says so. Otherwise this is a hard decision.
    pub(super) fn resolve_conflict(
        &mut self,
        state: &State,
        decision: &Decision,
        steps: &mut Vec<Step>,
    ) -> Written<End> {
        let mut forks = self.sim.forks(state);
        if let Some(fork) = forks.soft_keyword(decision) {
            let question = self.question(state, &fork, Preference::First);
            return self.ask(state, fork, question);
        }
        let (greedy, harmless) = (forks.greedy(decision), forks.harmless(decision));
        let may_lose = harmless.is_none();
        if let Some(fork) = greedy.or(harmless) {
            let disputed = state.disputed(self.sim.look, &fork.guard.first(), &fork.others);
            let committed = self.sim.report(state, Cause::Greedy, &fork.taken, &fork.others);
            if may_lose {
                *committed = disputed;
            }
            steps.push(self.describe().greedy_fork(&fork));
            return self.fork(state, fork);
        }
        let has_ended = state.threads.iter().any(|thread| thread.head(self.sim.look).is_none());
        let cause = if has_ended { Cause::HardEnding } else { Cause::HardChoice };
        let (taken, preference) = self.preferred(state, decision);
        let fork = self.sim.forks(state).inexact(taken);
        let question = self.question(state, &fork, preference);
        *self.sim.report(state, cause, &fork.taken, &fork.others) = question.committed.clone();
        self.ask(state, fork, question)
    }

    /// The threads to ask about first, and how they are compared with the others.
    fn preferred(&self, state: &State, decision: &Decision) -> (Vec<Thread>, Preference) {
        let reads = |thread: &&Thread| thread.head(self.sim.look).is_some();
        let reading: Vec<Thread> = state.threads.iter().filter(reads).cloned().collect();
        let (has_ended, first) = (reading.len() < state.threads.len(), &decision.bundles[0]);
        match self.sim.task.grammar.prefer {
            Preference::Longest if has_ended && !reading.is_empty() => (reading, Preference::First),
            Preference::Longest if !has_ended => (first.clone(), Preference::Longest),
            _ if has_ended && state.threads.first().is_some_and(|first| reads(&first)) => {
                (state.threads.iter().take_while(reads).cloned().collect(), Preference::First)
            }
            _ => {
                // Only those of the first bundle that no other thread comes before.
                let leading = first.iter().zip(&state.threads);
                let leading = leading.take_while(|(own, thread)| own.rest == thread.rest);
                (leading.map(|(own, _)| own.clone()).collect(), Preference::First)
            }
        }
    }

    fn question(&mut self, state: &State, fork: &Fork, preference: Preference) -> Question {
        let greedy = self.sim.forks(state).greedy_tokens();
        let look = &*self.sim.look;
        let own = state.tokens_for(look, &fork.taken).without(&TokenSet::of(TokenId::INVALID));
        let rivals = fork.others.iter().filter(|it| look.predict_set(it.rest).intersects(&own));
        let rivals: Vec<Thread> = rivals.cloned().collect();
        let tokens = own.intersection(&predict_set(look, &rivals));
        let reads_on = !any_can_end(look, &fork.taken)
            && fork.others.iter().all(|other| look.can_end(other.rest));
        let committed = if reads_on { greedy.intersection(&tokens) } else { TokenSet::default() };
        let (reading, rivals) = self.describe().sides(&fork.taken, &rivals);
        Question { state: 0, preference, tokens, committed, reading, rivals }
    }

    fn ask(&mut self, state: &State, fork: Fork, question: Question) -> Written<End> {
        // Lengths are compared at the end of the block, so no side may go round a loop instead.
        let loops = if question.preference == Preference::Longest { &[] } else { &state.loops[..] };
        let side = |side: State| State { loops: loops.to_vec(), ..side };
        let body = self.block(side(fork.taken_side(state)))?;
        let otherwise = self.block(side(state.with_threads(fork.others.clone())))?;
        Ok(chain(vec![Arm { question: Some(question), ..fork.into_arm(body) }], otherwise))
    }

    /// The body of an operator loop in which the first token does not tell the level, as with `>`
    /// and `> >`. `state` has a thread for each of `bindings`, then one that leaves the loop.
    pub(super) fn operator_arms(&mut self, state: &State, bindings: &[Binding]) -> Written<End> {
        let keeps_order = self.sim.task.pass.keeps_order(self.sim.task.grammar);
        let mut levels: Vec<(Binding, Vec<Thread>)> = Vec::new();
        for (&binding, thread) in bindings.iter().zip(&state.threads) {
            // To keep its order, a thread may join only the last arm.
            let joinable = if keeps_order { levels.len().saturating_sub(1) } else { 0 };
            match levels[joinable..].iter_mut().find(|(known, _)| *known == binding) {
                Some((_, threads)) => threads.push(thread.clone()),
                None => levels.push((binding, vec![thread.clone()])),
            }
        }
        let mut arms = Vec::new();
        for (binding, taken) in levels {
            arms.push(Arm { binding: Some(binding), ..self.operator_arm(state, taken)? });
        }
        Ok(End::Choose { arms, otherwise: Box::new(Block::ending(End::Exit)) })
    }

    /// The arm of one level. An arm that binds too loosely is passed over at run time, so each must
    /// be told from all the others, and not only from the later ones.
    fn operator_arm(&mut self, state: &State, taken: Vec<Thread>) -> Written<Arm> {
        let (rounds, exit) = state.threads.split_at(state.threads.len() - 1);
        let sim = &mut *self.sim;
        let own = predict_set(sim.look, &taken);
        let follow = own.intersection(&predict_set(sim.look, exit));
        let is_harmless = !follow.is_empty()
            && sim.look.subsumes(&rests(&taken), &rests(exit), &follow, sim.task.grammar.prefer);
        let is_greedy = is_harmless
            || (!follow.is_empty() && follow.is_subset(&sim.forks(state).greedy_tokens()));
        if is_greedy {
            let committed = if is_harmless { TokenSet::default() } else { follow };
            *sim.report(state, Cause::Greedy, &taken, exit) = committed;
        }
        let state = &state.with_threads(if is_greedy { rounds } else { &state.threads }.to_vec());
        let shared = own.intersection(&predict_set(sim.look, &state.threads_except(&taken)));
        let max_depth = match sim.task.effort {
            Effort::OneToken => 1,
            Effort::TwoTokens => 1 + usize::from(shared.len() <= FEW_TOKENS),
            _ => MAX_LOOKAHEAD,
        };
        let mut forks = sim.forks(state);
        let exact = (1..=max_depth).find_map(|depth| forks.separating(&taken, depth, Ties::Fail));
        let is_hard = exact.is_none();
        let fork = exact.unwrap_or_else(|| forks.inexact(taken));
        let question = is_hard.then(|| self.question(state, &fork, Preference::First));
        if let Some(Question { committed, .. }) = &question {
            *self.sim.report(state, Cause::HardEnding, &fork.taken, &fork.others) =
                committed.clone();
        }
        let body = self.block(State { possible: fork.guard.first(), ..fork.taken_side(state) })?;
        Ok(Arm { question, ..fork.into_arm(body) })
    }
}

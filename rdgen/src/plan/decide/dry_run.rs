//! Finds out whether factoring would separate some threads, before any program is written.
//!
//! A dry run makes the same moves as the real one. But it passes over each group as a whole, and
//! stops following a thread once that is alone.

use super::classes::Decision;
use super::factor::Factoring;
use super::narrow::VariantMatch;
use super::simulate::Simulator;
use super::stack::{StackEntry, Symbolic};
use super::state::{State, Thread};
use super::{Effort, MAX_LOOKAHEAD};
use crate::plan::item::{Item, Loop};

/// A factoring that takes more than this would be too long to read.
const MAX_MOVES: usize = 300;
const MAX_WORK: usize = 100_000;

/// The size of the rules that factoring would inline, if it separates the threads with tests of up
/// to `depth` tokens.
pub fn factoring_cost(
    simulator: &mut Simulator<'_, '_>,
    state: &State,
    decision: &Decision,
    depth: usize,
) -> Option<usize> {
    DryRun { simulator, depth, allows_greedy: true, inlined_size: 0 }
        .run(|dry_run| dry_run.factor(state.clone(), decision))
}

/// Whether the threads could be separated if their groups were planned with what follows them.
pub fn separates_beyond_group(simulator: &mut Simulator<'_, '_>, state: &State) -> bool {
    if simulator.task.effort < Effort::Full {
        return false;
    }
    let mut threads = Vec::new();
    for thread in &state.threads {
        let rests = simulator.look.without_boundaries(thread.rest).into_iter();
        threads.extend(rests.map(|rest| Thread { rest, ..thread.clone() }));
    }
    let is_changed = threads.first().is_some_and(|first| first.rest != state.threads[0].rest);
    let state = State { loops: Vec::new(), ..state.with_threads(threads) };
    let dry_run = DryRun { simulator, depth: MAX_LOOKAHEAD, allows_greedy: false, inlined_size: 0 };
    is_changed && dry_run.run(|_| Some(vec![state])).is_some()
}

struct DryRun<'d, 'p, 'g> {
    simulator: &'d mut Simulator<'p, 'g>,
    /// The most tokens that a test may look at.
    depth: usize,
    /// Whether a decision that `%greedy` makes counts as made.
    allows_greedy: bool,
    inlined_size: usize,
}

impl DryRun<'_, '_, '_> {
    /// Gives `inlined_size` if the threads come apart in all states that `first_move` leads to. The
    /// run has a budget of its own, and leaves no variables or conflicts behind.
    fn run(mut self, first_move: impl FnOnce(&mut Self) -> Option<Vec<State>>) -> Option<usize> {
        let Simulator { look, values, conflicts, .. } = self.simulator;
        let (vars, limit, conflicts) = (values.vars, look.limit, conflicts.len());
        look.limit = limit.min(look.work + MAX_WORK);
        let separates = first_move(&mut self).is_some_and(|states| self.separates(states));
        (self.simulator.values.vars, self.simulator.look.limit) = (vars, limit);
        self.simulator.conflicts.truncate(conflicts);
        separates.then_some(self.inlined_size)
    }

    fn separates(&mut self, mut states: Vec<State>) -> bool {
        states.reverse();
        for _ in 0..MAX_MOVES {
            let Some(state) = states.pop() else { break };
            if !self.simulator.spend(&state) {
                return false;
            }
            let Some(next) = self.step(state) else { return false };
            states.extend(next.into_iter().rev());
        }
        states.is_empty()
    }

    /// The states that one move leads to, or `None` if no move helps.
    fn step(&mut self, mut state: State) -> Option<Vec<State>> {
        let simulator = &mut *self.simulator;
        simulator.closure(&mut state);
        if state.threads.len() < 2 {
            return Some(Vec::new());
        }
        if state.take_remembered(simulator.look).is_some() {
            return Some(vec![state]);
        }
        if let Some(found) = VariantMatch::find(simulator.look, &mut simulator.values, &state) {
            let arms = found.arms.into_iter().map(|(_, _, state)| state);
            return Some(arms.chain([found.otherwise]).collect());
        }
        if simulator.values.next_round(&state, &mut Vec::new()).is_some() {
            return Some(Vec::new());
        }
        let Some(decision) = simulator.decision(&state) else {
            self.pass_over(&mut state);
            return Some(vec![state]);
        };
        if let Some(classes) = decision.disjoint_classes() {
            return Some(decision.split(&state, classes));
        }
        let mut forks = simulator.forks(&state);
        let exact = forks.exact(&decision, self.depth);
        match exact.or_else(|| forks.greedy(&decision).filter(|_| self.allows_greedy)) {
            Some(fork) => Some(fork.sides(simulator.look, &state).into()),
            None => self.factor(state, &decision),
        }
    }

    /// Moves every thread past the item that they share, without planning its inside.
    fn pass_over(&mut self, state: &mut State) {
        let (simulator, steps) = (&mut *self.simulator, &mut Vec::new());
        let Some(head) = state.threads[0].head(simulator.look) else {
            return state.threads.clear();
        };
        if let Item::Starting(tokens, _) = simulator.look.item(head) {
            state.possible = state.possible.intersection(tokens);
            return state.expand_all(simulator.look);
        }
        if let Item::Semantic(semantic) = *simulator.look.item(head) {
            simulator.pass_semantic(state, semantic);
            return;
        }
        simulator.fix_spans(state, steps);
        let result = match simulator.look.item(head) {
            &Item::Repeat(Loop { gather, .. }) => {
                simulator.values.accumulator(state, 0..state.threads.len(), gather, steps).1
            }
            item => {
                let top = state.threads[0].stack.top().filter(|_| item.extends());
                let start = top.map_or(state.mark, |top| top.start);
                StackEntry { value: Symbolic::Var(simulator.values.var()), start }
            }
        };
        simulator.advance(state, head, &result);
    }

    fn factor(&mut self, mut state: State, decision: &Decision) -> Option<Vec<State>> {
        match self.simulator.factoring(&state, decision)? {
            Factoring::Split(classes) => return Some(decision.split(&state, classes)),
            Factoring::ShareLoop(head) => {
                state.inlined.push(head);
                self.simulator.share_loop(&mut state, &mut Vec::new());
            }
            Factoring::Inline(head) => {
                let rules = &self.simulator.look.rules;
                if let Some(callee) = rules.items[head].callee() {
                    let size = rules.items.size(&rules.bodies[callee]);
                    self.inlined_size = self.inlined_size.saturating_add(size);
                }
                state.inline(self.simulator.look, head);
            }
        }
        Some(vec![state])
    }
}

//! The network made deterministic, only as far as one input needs: in full it can be exponential.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::network::{Dot, DotId, Network, Symbol};
use super::{Budget, Spent};
use crate::grammar::{ConditionId, Requirement, RuleId, Semantic, TokenId};
use crate::index::index_type;

index_type! {
    /// A set of dots of one rule.
    StateId
}

/// A dot, with a place in [`Automaton::memories`].
type Thread = (DotId, u32);

/// For each `%same`, the index of the token that it compares with.
type Memory = BTreeMap<ConditionId, usize>;

/// A condition at one place of the input.
pub struct Test {
    pub requirement: Requirement,
    /// The index of the next token, and of the one that a `%same` compares it with.
    pub position: usize,
    pub earlier: Option<usize>,
    pub next: DotId,
}

pub trait Judge {
    fn is_met(&self, test: Test, budget: &mut Budget) -> Result<bool, Spent>;
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// Sorted.
    moves: Vec<(Symbol, Thread)>,
    /// Those that wait at a test until the state is at some position. Sorted.
    tests: Vec<Thread>,
    /// The rules that can come next, each once.
    pub calls: Vec<RuleId>,
    /// The first alternative that can end here.
    pub ends: Option<u32>,
}

impl State {
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> {
        self.moves.iter().filter_map(|&(symbol, _)| match symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(_) => None,
        })
    }

    /// Whether the rule has to end here.
    pub fn is_last(&self) -> bool {
        self.moves.is_empty() && self.tests.is_empty()
    }
}

pub struct Automaton<'n> {
    network: &'n Network,
    pub states: Vec<Rc<State>>,
    numbers: HashMap<Rc<State>, StateId>,
    entries: HashMap<RuleId, StateId>,
    steps: HashMap<(StateId, Symbol), Option<StateId>>,
    /// The first is empty.
    memories: Vec<Memory>,
    memory_numbers: HashMap<Memory, u32>,
}

impl<'n> Automaton<'n> {
    pub fn new(network: &'n Network) -> Self {
        let (states, numbers, entries, steps, memory_numbers) = Default::default();
        let memories = vec![Memory::new()];
        Self { network, states, numbers, entries, steps, memories, memory_numbers }
    }

    pub fn entry(&mut self, rule: RuleId, budget: &mut Budget) -> Result<StateId, Spent> {
        if let Some(&state) = self.entries.get(&rule) {
            return Ok(state);
        }
        let state =
            self.close(State::default(), vec![(self.network.entries[rule], 0)], None, budget)?;
        self.entries.insert(rule, state);
        Ok(state)
    }

    /// The state after `symbol`, if that can come next.
    pub fn step(
        &mut self,
        from: StateId,
        symbol: Symbol,
        budget: &mut Budget,
    ) -> Result<Option<StateId>, Spent> {
        if let Some(&to) = self.steps.get(&(from, symbol)) {
            return Ok(to);
        }
        let moves = &self.states[from].moves;
        // Comparing is far cheaper than anything else that counts as a step.
        budget.spend(1 + moves.len() / 16)?;
        let matching = moves.iter().filter(|&&(wanted, _)| self.network.matches(wanted, symbol));
        let threads: Vec<Thread> = matching.map(|&(_, next)| next).collect();
        let to = (!threads.is_empty()).then(|| self.close(State::default(), threads, None, budget));
        let to = to.transpose()?;
        self.steps.insert((from, symbol), to);
        Ok(to)
    }

    /// What `state` is once its tests have been made at `position`.
    pub fn settle(
        &mut self,
        state: StateId,
        (judge, position): (&dyn Judge, usize),
        budget: &mut Budget,
    ) -> Result<StateId, Spent> {
        let State { moves, tests, ends, .. } = &*self.states[state];
        if tests.is_empty() {
            return Ok(state);
        }
        budget.spend(moves.len() / 16)?;
        let known = State { moves: moves.clone(), ends: *ends, ..State::default() };
        self.close(known, tests.clone(), Some((judge, position)), budget)
    }

    fn remembering(&mut self, memory: u32, condition: ConditionId, token: usize) -> u32 {
        let mut memory = self.memories[memory as usize].clone();
        memory.insert(condition, token);
        *self.memory_numbers.entry(memory).or_insert_with_key(|memory| {
            self.memories.push(memory.clone());
            self.memories.len() as u32 - 1
        })
    }

    /// Without a `place`, threads stop at tests.
    fn close(
        &mut self,
        mut state: State,
        mut pending: Vec<Thread>,
        place: Option<(&dyn Judge, usize)>,
        budget: &mut Budget,
    ) -> Result<StateId, Spent> {
        let mut seen = BTreeSet::new();
        while let Some(thread @ (dot, memory)) = pending.pop() {
            budget.spend(1)?;
            match (&self.network.dots[dot], place) {
                _ if !seen.insert(thread) => {}
                (&Dot::Before(symbol, next), _) => state.moves.push((symbol, (next, memory))),
                (Dot::Fork(branches), _) => pending.extend(branches.iter().map(|&it| (it, memory))),
                (&Dot::End { alternative }, _) => {
                    state.ends = state.ends.into_iter().chain([alternative]).min();
                }
                (Dot::Test(..), None) => state.tests.push(thread),
                (&Dot::Test(Semantic::Require(requirement), next), Some((judge, position))) => {
                    let earlier =
                        self.memories[memory as usize].get(&requirement.condition).copied();
                    let test = Test { requirement, position, earlier, next };
                    pending.extend(judge.is_met(test, budget)?.then_some((next, memory)));
                }
                (&Dot::Test(Semantic::Remember(condition), next), Some((_, position))) => {
                    let token = position.saturating_sub(1);
                    pending.push((next, self.remembering(memory, condition, token)));
                }
                (&Dot::Test(Semantic::Act(_), next), _) => pending.push((next, memory)),
            }
        }
        state.tests.sort_unstable();
        state.moves.sort_unstable();
        state.moves.dedup();
        state.calls.extend(state.moves.iter().filter_map(|&(symbol, _)| match symbol {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Token(_) => None,
        }));
        state.calls.dedup();
        Ok(*self.numbers.entry(Rc::new(state)).or_insert_with_key(|state| {
            self.states.push(Rc::clone(state));
            StateId::new(self.states.len() - 1)
        }))
    }
}

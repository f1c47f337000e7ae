//! The network made deterministic, only as far as one input needs: in full it can be exponential.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::network::{Dot, DotId, Network, Symbol};
use super::{Budget, Spent};
use crate::grammar::{RuleId, TokenId};
use crate::index::index_type;

index_type! {
    /// A set of dots of one rule.
    StateId
}

#[derive(PartialEq, Eq, Hash)]
pub struct State {
    /// Sorted.
    moves: Vec<(Symbol, DotId)>,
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
        self.moves.is_empty()
    }
}

pub struct Automaton<'n> {
    network: &'n Network,
    pub states: Vec<Rc<State>>,
    numbers: HashMap<Rc<State>, StateId>,
    entries: HashMap<RuleId, StateId>,
    steps: HashMap<(StateId, Symbol), Option<StateId>>,
}

impl<'n> Automaton<'n> {
    pub fn new(network: &'n Network) -> Self {
        let (numbers, entries, steps) = Default::default();
        Self { network, states: Vec::new(), numbers, entries, steps }
    }

    pub fn entry(&mut self, rule: RuleId, budget: &mut Budget) -> Result<StateId, Spent> {
        if let Some(&state) = self.entries.get(&rule) {
            return Ok(state);
        }
        let state = self.close(vec![self.network.entries[rule]], budget)?;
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
        let dots: Vec<DotId> = matching.map(|&(_, next)| next).collect();
        let to = if dots.is_empty() { None } else { Some(self.close(dots, budget)?) };
        self.steps.insert((from, symbol), to);
        Ok(to)
    }

    fn close(&mut self, mut pending: Vec<DotId>, budget: &mut Budget) -> Result<StateId, Spent> {
        let mut state = State { moves: Vec::new(), calls: Vec::new(), ends: None };
        let mut seen = BTreeSet::new();
        while let Some(dot) = pending.pop() {
            budget.spend(1)?;
            match &self.network.dots[dot] {
                _ if !seen.insert(dot) => {}
                Dot::Before(symbol, next) => state.moves.push((*symbol, *next)),
                Dot::Fork(branches) => pending.extend(branches),
                Dot::End { alternative } => {
                    state.ends = state.ends.into_iter().chain([*alternative]).min();
                }
            }
        }
        state.moves.sort_unstable();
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

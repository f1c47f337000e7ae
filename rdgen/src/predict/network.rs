//! The plan's recursive transition network, indexed by rule and by call site.

use rdgen_runtime::network::{Parts, SetId, State, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::plan::flat;

/// Calls with the same caller, callee and return state are one site.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallSite {
    pub caller: RuleId,
    pub callee: RuleId,
    /// The state to which it returns.
    pub back: StateId,
}

pub struct Network<'n> {
    pub parts: &'n Parts,
    /// The states of `parts`, without the precedence tests of [`flat`] rules.
    pub states: Vec<State>,
    pub sets: FxHashMap<SetId, TokenSet>,
    /// None for the states that all rules share.
    rules: Vec<Option<RuleId>>,
    /// Indexed by callee.
    pub sites: Vec<Vec<CallSite>>,
    pub has_levels: Vec<bool>,
    pub keeps_texts: bool,
    /// How many kinds of token there are.
    pub kinds: usize,
}

impl<'n> Network<'n> {
    pub fn new(parts: &'n Parts) -> Self {
        let mut network = Self {
            parts,
            kinds: parts.kinds,
            states: parts.states.clone(),
            sets: decode_sets(&parts.sets),
            rules: vec![None; parts.states.len()],
            sites: vec![Vec::new(); parts.rules.len()],
            has_levels: vec![false; parts.rules.len()],
            keeps_texts: parts.states.iter().any(|it| matches!(it, State::Remember { .. })),
        };
        for caller in network.rule_ids() {
            for state in network.reachable(network.entry(caller)) {
                network.rules[state as usize] = Some(caller);
                match network.state(state) {
                    State::Call { rule, then, .. } => {
                        let callee = RuleId::new(rule as usize);
                        network.sites[callee].push(CallSite { caller, callee, back: then });
                    }
                    State::Level { .. } => network.has_levels[caller] = true,
                    _ => {}
                }
            }
        }
        for sites in &mut network.sites {
            sites.sort_unstable();
            sites.dedup();
        }
        parts.flat_rules.iter().for_each(|&rule| network.drop_levels(RuleId::new(rule as usize)));
        network
    }

    fn drop_levels(&mut self, rule: RuleId) {
        for id in self.reachable(self.entry(rule)) {
            self.states[id as usize] = match self.state(id) {
                State::Level { then, .. } => State::Jump { then },
                State::Call { floor: 1.., .. } => State::Jump { then: self.entry(rule) },
                other => other,
            };
        }
        self.has_levels[rule] = false;
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.parts.rules.len()).map(RuleId::new)
    }

    pub fn entry(&self, rule: RuleId) -> StateId {
        self.parts.rules[rule.index()].0
    }

    pub fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    pub fn rule_of(&self, state: StateId) -> Option<RuleId> {
        self.rules[state as usize]
    }

    /// The states of the same rule that can come right after `state`.
    pub fn successors(&self, state: StateId) -> impl Iterator<Item = StateId> + use<> {
        flat::successors(self.state(state))
    }

    /// The states of its own rule to which `from` leads, itself included.
    pub fn reachable(&self, from: StateId) -> Vec<StateId> {
        let (mut pending, mut seen, mut found) = (vec![from], FxHashSet::default(), Vec::new());
        while let Some(state) = pending.pop() {
            if state as usize >= State::COMMON.len() && seen.insert(state) {
                found.push(state);
                pending.extend(self.successors(state));
            }
        }
        found
    }

    /// The tokens that `state` reads, if it reads any.
    pub fn read_by(&self, state: StateId) -> Option<&TokenSet> {
        if let State::Read { set, .. } = self.state(state) { Some(&self.sets[&set]) } else { None }
    }

    pub fn called_by(&self, state: StateId) -> Option<RuleId> {
        let State::Call { rule, .. } = self.state(state) else { return None };
        Some(RuleId::new(rule as usize))
    }
}

fn decode_sets(numbers: &[u32]) -> FxHashMap<SetId, TokenSet> {
    let (mut sets, mut start) = (FxHashMap::default(), 0);
    while let Some(&count) = numbers.get(start) {
        let (ranges, _) = numbers[start + 1..][..2 * count as usize].as_chunks();
        let kinds = ranges.iter().flat_map(|&[first, last]| first as usize..=last as usize);
        sets.insert(start as SetId, kinds.map(TokenId::new).collect());
        start += 1 + 2 * count as usize;
    }
    sets
}

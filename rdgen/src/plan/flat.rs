//! Finds the *flat* rules: those whose levels of precedence only shape the tree.
//!
//! In such a rule, an operator that an inner call declines is taken by an outer one. So prediction
//! may ignore the levels, and treat the call of a last operand as a jump to the start of the rule.
//! Configurations then need no stack frames for operators, and merge sooner: after `(x) -`, a cast
//! and a difference both begin an expression.

use rdgen_runtime::network::{Parts, SetId, State, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::TokenSet;

pub fn flat_rules(parts: &Parts, sets: &FxHashMap<TokenSet, SetId>) -> Vec<u32> {
    let checker = Checker { parts, sets: sets.iter().map(|(tokens, &id)| (id, tokens)).collect() };
    let chains = parts.levels.iter().all(|&[_, bit]| bit == 0);
    (0..parts.rules.len() as u32).filter(|&rule| chains && checker.is_flat(rule)).collect()
}

struct Checker<'p> {
    parts: &'p Parts,
    sets: FxHashMap<SetId, &'p TokenSet>,
}

impl Checker<'_> {
    fn state(&self, id: StateId) -> State {
        self.parts.states[id as usize]
    }

    fn is_flat(&self, rule: u32) -> bool {
        let Parts { rules, states, .. } = self.parts;
        let entry = rules[rule as usize].0;
        let own = entry..rules.get(rule as usize + 1).map_or(states.len() as StateId, |it| it.0);
        let needs_levels = |(&state, id): (&State, StateId)| match state {
            State::Call { rule: callee, floor: 1.., then, .. } if callee == rule => {
                !own.contains(&id) || !self.is_final_loop(entry, self.past_jumps(then))
            }
            _ if !own.contains(&id) => false,
            State::Call { floor: 1.., .. } | State::Remember { .. } => true,
            // The decision compares the lengths of matches, which depend on the levels.
            State::Ask { join, .. } => join != State::FAIL,
            State::Test { set, then, .. } => self.hides_a_later_arm(self.sets[&set], then),
            _ => false,
        };
        own.clone().any(|id| matches!(self.state(id), State::Level { .. }))
            && !states.iter().zip(0..).any(needs_levels)
    }

    fn past_jumps(&self, mut state: StateId) -> StateId {
        while let State::Jump { then } | State::EndOperation { then } = self.state(state) {
            state = then;
        }
        state
    }

    /// Whether `head` begins a loop, and the rule returns only from there.
    fn is_final_loop(&self, entry: StateId, head: StateId) -> bool {
        // The flag is false from `head` until something is read. Only then may the rule return.
        let (mut pending, mut seen) = (vec![(entry, true)], FxHashSet::default());
        while let Some((id, is_away)) = pending.pop() {
            if id == State::RETURN && is_away {
                return false;
            } else if seen.insert((id, is_away)) {
                let reads = matches!(self.state(id), State::Read { .. } | State::Call { .. });
                let is_away = reads || (is_away && id != head);
                pending.extend(successors(self.state(id)).map(|next| (next, is_away)));
            }
        }
        true
    }

    /// Whether `state` tests a level, and only where that fails can another arm have the `tokens`.
    fn hides_a_later_arm(&self, tokens: &TokenSet, state: StateId) -> bool {
        let State::Level { then, otherwise: mut later, .. } = self.state(state) else {
            return false;
        };
        if matches!(self.state(then), State::Ask { otherwise, .. } if otherwise == later) {
            return false;
        }
        while let State::Test { set, otherwise, .. } = self.state(later)
            && !self.sets[&set].intersects(tokens)
        {
            later = otherwise;
        }
        self.past_jumps(later) != State::RETURN
    }
}

/// The states of the same rule that can come right after `state`.
pub fn successors(state: State) -> impl Iterator<Item = StateId> {
    let next = match state {
        State::Fail | State::Return => [State::FAIL; 2],
        State::Jump { then }
        | State::Read { then, .. }
        | State::Call { then, .. }
        | State::Progress { then }
        | State::Act { then }
        | State::Remember { then, .. }
        | State::EndOperation { then } => [then, State::FAIL],
        State::Test { then, otherwise, .. }
        | State::TestNext { then, otherwise, .. }
        | State::Holds { then, otherwise, .. }
        | State::Same { then, otherwise, .. }
        | State::Level { then, otherwise, .. }
        | State::Ask { then, otherwise, .. } => [then, otherwise],
    };
    next.into_iter().filter(|&next| next != State::FAIL)
}

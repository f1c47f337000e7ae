//! How many tokens a reading needs before it is a sentence. The tests in the functions are
//! ignored, so a count may be too low.

use alloc::vec;
use alloc::vec::Vec;

use super::automaton::Automaton;
use crate::recogniser::network::{Network, State};
use crate::recogniser::stacks::{Below, Thread};

const NEVER: u32 = u32::MAX;
/// The marker of a known mistake counts as more than all the tokens that a sentence could need.
pub const MARKER: u32 = 1 << 24;

#[derive(Default)]
pub struct Distances {
    pub first_marker: Option<usize>,
    /// For each state of the network, the tokens that its function must yet read.
    states: Vec<u32>,
    /// For each set of threads so far, the least for a whole thread, and for its callers alone.
    sets: Vec<(u32, u32)>,
}

impl Distances {
    #[inline(always)]
    pub fn of_set(&mut self, network: &Network<'_>, automaton: &Automaton, set: u32) -> (u32, u32) {
        if set as usize >= self.sets.len() {
            self.catch_up(network, automaton);
        }
        self.sets[set as usize]
    }

    /// A set only names earlier ones, so one pass will do.
    #[cold]
    fn catch_up(&mut self, network: &Network<'_>, automaton: &Automaton) {
        if self.states.is_empty() {
            self.states = of_states(network, self.first_marker);
        }
        let stacks = &automaton.stepper.stacks;
        for set in self.sets.len()..stacks.len() {
            let threads = stacks.get(set as u32).iter();
            let whole = threads.clone().map(|thread| self.of_thread(thread)).min();
            let callers = threads.map(|thread| self.of_callers(thread)).min();
            self.sets.push((whole.unwrap_or(NEVER), callers.unwrap_or(NEVER)));
        }
    }

    fn of_thread(&self, thread: &Thread) -> u32 {
        self.states[thread.point.state as usize].saturating_add(self.of_callers(thread))
    }

    fn of_callers(&self, thread: &Thread) -> u32 {
        if let Below::Set(set) = thread.below { self.sets[set as usize].0 } else { 0 }
    }

    /// The innermost rule that must read on, in the nearest thread of `set`, and by how much.
    pub fn unfinished_rule(
        &mut self,
        network: &Network<'_>,
        automaton: &Automaton,
        set: u32,
    ) -> Option<(u32, u32)> {
        self.of_set(network, automaton, set);
        // All that tie are followed, since their order depends on earlier parses.
        let (mut sets, mut found) = (vec![set], None::<(u32, u32)>);
        while found.is_none() && !sets.is_empty() {
            for set in core::mem::take(&mut sets) {
                let is_nearest = |it: &&Thread| self.of_thread(it) == self.sets[set as usize].0;
                for &Thread { point, below } in
                    automaton.stepper.stacks.get(set).iter().filter(is_nearest)
                {
                    match (self.states[point.state as usize], below) {
                        (0, Below::Set(callers)) => sets.push(callers),
                        (0, _) => {}
                        (needed, _) => {
                            found = found
                                .into_iter()
                                .chain([(network.rule_of(point.state), needed)])
                                .min()
                        }
                    }
                }
            }
            sets.sort_unstable();
            sets.dedup();
        }
        found
    }
}

fn of_states(network: &Network<'_>, first_marker: Option<usize>) -> Vec<u32> {
    let states: Vec<(u32, State)> = network.states().collect();
    let mut distances = vec![NEVER; State::COMMON.len() + states.len()];
    distances[State::RETURN as usize..State::COMMON.len()].fill(0);
    // A state is lowered again only when one that it depends on has been.
    let mut users: Vec<Vec<u32>> = vec![Vec::new(); distances.len()];
    for &(id, state) in &states {
        successors(network, state).into_iter().for_each(|next| users[next as usize].push(id));
    }
    let mut lowered = alloc::collections::VecDeque::from([State::RETURN]);
    while let Some(next) = lowered.pop_front() {
        for &id in &users[next as usize] {
            let state = states[id as usize - State::COMMON.len()].1;
            let [one, other] = successors(network, state).map(|it| distances[it as usize]);
            let distance = match state {
                State::Read { set, .. }
                    if first_marker.is_some_and(|first| {
                        !(0..first).any(|kind| network.contains(set, kind))
                    }) =>
                {
                    one.saturating_add(MARKER)
                }
                State::Read { .. } => one.saturating_add(1),
                State::Call { .. } => one.saturating_add(other),
                _ => one.min(other),
            };
            if distance < distances[id as usize] {
                distances[id as usize] = distance;
                lowered.push_back(id);
            }
        }
    }
    distances
}

fn successors(network: &Network<'_>, state: State) -> [u32; 2] {
    match state {
        State::Fail => [State::FAIL; 2],
        State::Return => [State::RETURN; 2],
        State::Jump { then }
        | State::Read { then, .. }
        | State::Progress { then }
        | State::Act { then }
        | State::Remember { then, .. }
        | State::EndOperation { then } => [then, State::FAIL],
        State::Call { rule, then, .. } => [then, network.entry(rule).state],
        State::Test { then, otherwise, .. }
        | State::TestNext { then, otherwise, .. }
        | State::Holds { then, otherwise, .. }
        | State::Same { then, otherwise, .. }
        | State::Level { then, otherwise, .. }
        | State::Ask { then, otherwise, .. } => [then, otherwise],
    }
}

//! Ends a prediction in which every reading nests deeper than the functions may.
//!
//! Otherwise each of the first few thousand of a million opening brackets would read them all.

use alloc::vec;
use alloc::vec::Vec;

use super::network::{Network, State};
use super::stacks::{Below, Stacks};
use crate::hash::Set;

/// Whether every stack in the sets `tops` has more than `limit` calls that count as nesting.
pub fn all_exceed(network: &Network<'_>, stacks: &Stacks, tops: &[u32], limit: usize) -> bool {
    let nests = nesting_returns(network);
    let under = |&set: &u32| stacks.get(set).iter().map(|thread| thread.below);
    // The stacks that have come down through the same number of levels.
    let (mut level, mut seen): (Vec<Below>, Set<u32>) =
        (tops.iter().flat_map(under).collect(), Set::default());
    for _ in 0..=limit {
        let mut next = Vec::new();
        while let Some(below) = level.pop() {
            let Below::Set(set) = below else { return false };
            for frame in if seen.insert(set) { stacks.get(set) } else { &[] } {
                let is_level = nests.get(frame.point.state as usize) == Some(&Some(true));
                (if is_level { &mut next } else { &mut level }).push(frame.below);
            }
        }
        level = next;
    }
    true
}

/// For each state to which calls return, whether all of them count as nesting.
fn nesting_returns(network: &Network<'_>) -> Vec<Option<bool>> {
    let mut returns = vec![None; State::COMMON.len() + network.states().count()];
    for (_, state) in network.states() {
        if let State::Call { then, nests, .. } = state {
            *returns[then as usize].get_or_insert(true) &= nests;
        }
    }
    returns
}

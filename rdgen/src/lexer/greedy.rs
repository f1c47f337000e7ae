//! Finds the patterns that can be read from left to right, as a person would scan them.
//!
//! A greedy scanner takes the first branch that matches, repeats while it can, and never revisits
//! either decision. For most patterns that gives the longest match; this proves it, pattern by
//! pattern.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::alphabet::{Alphabet, Symbol};
use super::nfa::{Closure, Nfa, Node, NodeId};
use crate::grammar::regex::{Chars, Regex};

/// Bounds a proof, in visits to nodes. A pattern that needs more gets a state machine.
const MAX_WORK: usize = 1_000_000;
/// Code that nests deeper than this reads no better than a state machine.
const MAX_DEPTH: usize = 12;

/// An equivalent of `regex` whose greedy reading is its longest match. In it, only the last branch
/// of a choice may be nullable, and the body of a repetition is not.
pub fn greedy_form(regex: &Regex) -> Option<Regex> {
    [Order::AsWritten, Order::LongestFirst]
        .into_iter()
        .filter_map(|order| tidy(regex, order, MAX_DEPTH))
        .find(reads_longest_match)
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    AsWritten,
    LongestFirst,
}

fn tidy(regex: &Regex, order: Order, depth: usize) -> Option<Regex> {
    let depth = depth.checked_sub(1)?;
    let all = |items: &[Regex]| -> Option<Vec<Regex>> {
        items.iter().map(|item| tidy(item, order, depth)).collect()
    };
    match regex {
        Regex::Char(_) => Some(regex.clone()),
        Regex::End | Regex::Graph(_) | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_) => None,
        Regex::Sequence(items) => Some(Regex::sequence(all(items)?)),
        Regex::Choice(branches) => choice(all(branches)?, order),
        Regex::Repeat { body, min, max } => repetition(tidy(body, order, depth)?, *min, *max),
    }
}

/// Makes one class of the branches that are a character, and an option of an empty branch.
fn choice(branches: Vec<Regex>, order: Order) -> Option<Regex> {
    let (mut kept, mut class, mut optional) = (Vec::new(), None::<Chars>, false);
    let flat = branches.into_iter().flat_map(|branch| match branch {
        Regex::Choice(inner) => inner,
        branch => vec![branch],
    });
    let mut flat = Vec::from_iter(flat);
    // A class of surrogates is empty, since no `str` holds one.
    let can_match = |branch: &Regex| !branch.items().contains(&Regex::Char(Chars::empty()));
    if flat.iter().any(can_match) {
        flat.retain(can_match);
    }
    for branch in flat {
        match branch {
            Regex::Char(chars) => class.get_or_insert_with(Chars::empty).union(&chars),
            _ if branch.items().is_empty() => optional = true,
            _ => kept.push(branch),
        }
    }
    kept.splice(..0, class.map(Regex::Char));
    if order == Order::LongestFirst {
        kept.sort_by_key(|branch| Reverse(shortest_length(branch)));
    }
    if kept.iter().rev().skip(1).any(Regex::is_nullable) {
        return None;
    }
    let choice = if kept.len() > 1 { Regex::Choice(kept) } else { Regex::sequence(kept) };
    repetition(choice, u32::from(!optional), Some(1))
}

/// Leaves only `{n}`, `{0,n}`, `*` and `+`.
fn repetition(body: Regex, min: u32, max: Option<u32>) -> Option<Regex> {
    match (min, max) {
        (_, Some(0)) => Some(Regex::sequence([])),
        (1, Some(1)) => Some(body),
        _ if body.is_nullable() => (max == Some(1)).then_some(body),
        (0, _) | (1, None) => Some(body.repeat(min, max)),
        _ if max == Some(min) => Some(body.repeat(min, max)),
        _ => {
            let required = repetition(body.clone(), min, Some(min))?;
            Some(Regex::sequence([required, body.repeat(0, max.map(|max| max - min))]))
        }
    }
}

fn shortest_length(regex: &Regex) -> usize {
    match regex {
        Regex::Sequence(items) => items.iter().map(shortest_length).sum(),
        Regex::Choice(branches) => branches.iter().map(shortest_length).min().unwrap_or(0),
        Regex::Repeat { body, min, .. } => shortest_length(body) * *min as usize,
        _ => 1,
    }
}

fn reads_longest_match(regex: &Regex) -> bool {
    let Ok(nfa) = Nfa::new([regex]) else { return false };
    let (alphabet, symbols_of_class) = Alphabet::new(&nfa.classes);
    let mut proof = Proof { nfa: &nfa, alphabet, symbols_of_class, closure: Closure::new(&nfa) };
    nfa.nodes.iter().all(|node| match node {
        Node::Fork { branches, join } => (1..branches.len())
            .all(|next| proof.loses_nothing(branches[next - 1], &branches[next..], *join)),
        Node::Read { .. } | Node::Accept => true,
    })
}

struct Proof<'n> {
    nfa: &'n Nfa,
    alphabet: Alphabet,
    symbols_of_class: Vec<Vec<Symbol>>,
    closure: Closure<'n>,
}

/// Where some text leads a branch, and the later branches of its fork.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Comparison {
    taken: Vec<NodeId>,
    others: Vec<NodeId>,
    /// The branch has matched, so a greedy scanner will not come back for the others.
    committed: bool,
    /// The others have given the whole pattern a longer match than the branch has.
    behind: bool,
}

impl Proof<'_> {
    /// Whether no text that takes `branch` to `join` has a longer match by way of `others`.
    fn loses_nothing(&mut self, branch: NodeId, others: &[NodeId], join: NodeId) -> bool {
        let start = Comparison {
            taken: vec![branch],
            others: others.to_vec(),
            committed: false,
            behind: false,
        };
        let mut pending = vec![start];
        let mut seen = HashSet::new();
        while let Some(state) = pending.pop() {
            let state = self.follow_forks(&state, join);
            if (state.committed && state.behind) || self.closure.work > MAX_WORK {
                return false;
            }
            let can_commit = state.committed || !state.taken.is_empty();
            let can_fall_behind = state.behind
                || state.others.iter().any(|it| state.taken.binary_search(it).is_err());
            if can_commit && can_fall_behind && seen.insert(state.clone()) {
                for symbol in self.alphabet.symbols() {
                    let (taken, others) =
                        (self.read(&state.taken, symbol), self.read(&state.others, symbol));
                    pending.push(Comparison { taken, others, ..state });
                }
            }
        }
        true
    }

    fn follow_forks(&mut self, state: &Comparison, join: NodeId) -> Comparison {
        let taken = self.closure.of(&state.taken);
        let committed = state.committed || self.closure.passed(join);
        let others = self.closure.of(&state.others);
        let accepts =
            |nodes: &[NodeId]| nodes.iter().any(|&n| matches!(self.nfa.nodes[n], Node::Accept));
        let behind = (state.behind || accepts(&others)) && !accepts(&taken);
        Comparison { taken, others, committed, behind }
    }

    fn read(&mut self, nodes: &[NodeId], symbol: Symbol) -> Vec<NodeId> {
        self.closure.work += nodes.len();
        let next = |&node: &NodeId| match self.nfa.nodes[node] {
            Node::Read { class, next } => {
                self.symbols_of_class[class].binary_search(&symbol).is_ok().then_some(next)
            }
            Node::Fork { .. } | Node::Accept => None,
        };
        nodes.iter().filter_map(next).collect()
    }
}

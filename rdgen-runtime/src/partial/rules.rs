//! The rules as written, each an automaton whose edges read tokens and call rules.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::format::{FIRST_RULE, NAMED, NAMELESS, lists};
use crate::hash::Set;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub symbol: u32,
    pub label: u32,
    pub target: u32,
    /// The rule that has it.
    pub rule: u32,
}

impl Edge {
    pub fn callee(self) -> Option<u32> {
        self.symbol.checked_sub(FIRST_RULE)
    }
}

/// What can happen in a state, after any edges that read nothing.
pub struct Moves {
    pub edges: Vec<Edge>,
    pub can_end: bool,
}

pub struct Rules<'g> {
    /// The form and the first state of each.
    rules: &'g [[u32; 2]],
    stand_ins: &'g [[u32; 2]],
    states: Vec<&'g [[u32; 3]]>,
    moves: Vec<OnceCell<Moves>>,
    /// Each symbol with each rule that can begin with it, in order.
    left_corners: Vec<(u32, u32)>,
}

impl<'g> Rules<'g> {
    pub fn new(table: &'g [u32]) -> Self {
        let mut lists = lists(table);
        let [rules, stand_ins] = [(); 2].map(|()| lists.next().unwrap_or_default().as_chunks().0);
        let states = Vec::from_iter(lists.map(|edges| edges.as_chunks().0));
        let moves = states.iter().map(|_| OnceCell::new()).collect();
        let mut all = Self { rules, stand_ins, states, moves, left_corners: Vec::new() };
        let first_edges = (0..rules.len() as u32).flat_map(|rule| all.first_edges(rule));
        all.left_corners = first_edges.map(|edge| (edge.symbol, edge.rule)).collect();
        all.left_corners.sort_unstable();
        all
    }

    /// An edge that calls `start`, in a rule of its own that is never completed.
    pub fn root(&self, start: u32) -> Edge {
        let (target, rule) = (self.states.len() as u32, self.rules.len() as u32);
        Edge { symbol: FIRST_RULE + start, label: 0, target, rule }
    }

    pub fn form(&self, rule: u32) -> u32 {
        self.rules.get(rule as usize).map_or(NAMELESS, |&[form, _]| form)
    }

    pub fn is_named(&self, rule: u32) -> bool {
        self.form(rule) == NAMED
    }

    /// Whether a token of this `kind` can be read by an edge with this `symbol`.
    pub fn reads(&self, symbol: u32, kind: u32) -> bool {
        symbol == kind || self.stand_ins.binary_search(&[kind, symbol]).is_ok()
    }

    /// Whether a token of this `kind` can stand for one of another.
    pub fn stands_in(&self, kind: u32) -> bool {
        self.stand_ins.binary_search_by_key(&kind, |pair| pair[0]).is_ok()
    }

    pub fn first_edges(&self, rule: u32) -> &[Edge] {
        &self.moves(self.rules[rule as usize][1]).edges
    }

    pub fn moves(&self, state: u32) -> &Moves {
        const NONE: &Moves = &Moves { edges: Vec::new(), can_end: false };
        self.moves.get(state as usize).map_or(NONE, |it| it.get_or_init(|| self.find_moves(state)))
    }

    fn find_moves(&self, state: u32) -> Moves {
        let rule = self.rules.partition_point(|&[_, first]| first <= state) - 1;
        let (mut seen, mut pending) = (Set::from_iter([state]), vec![state]);
        let mut edges = Vec::new();
        while let Some(state) = pending.pop() {
            for &[symbol, label, target] in self.states[state as usize] {
                if symbol > 0 {
                    edges.push(Edge { symbol, label, target, rule: rule as u32 });
                } else if seen.insert(target) {
                    pending.push(target);
                }
            }
        }
        Moves { edges, can_end: seen.contains(&(self.rules[rule][1] + 1)) }
    }

    /// For each rule, whether it can begin with a token of this `kind`. None stands for any.
    pub fn beginning_with(&self, kind: Option<u32>) -> Vec<bool> {
        let mut begins = vec![kind.is_none(); self.rules.len()];
        let others = self.stand_ins.iter().filter(|pair| Some(pair[0]) == kind).map(|pair| pair[1]);
        let mut pending = Vec::from_iter(others.chain(kind));
        while let Some(symbol) = pending.pop() {
            let from = self.left_corners.partition_point(|&(own, _)| own < symbol);
            for &(_, rule) in self.left_corners[from..].iter().take_while(|it| it.0 == symbol) {
                if !core::mem::replace(&mut begins[rule as usize], true) {
                    pending.push(FIRST_RULE + rule);
                }
            }
        }
        begins
    }
}

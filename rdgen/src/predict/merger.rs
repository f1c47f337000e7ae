//! Shrinks a DFA by merging states, further than minimisation would.
//!
//! Most tokens are invalid in most states, and there any edge will do. So states that differ only
//! in which tokens are valid can be merged. That is done greedily, as in automaton learning (RPNI,
//! Oncina and García, 1992). A rare edge on which two states disagree is left to the recogniser.
//!
//! Most tokens cannot come in most states, and there any edge will do. So states that differ only
//! in what they allow can be one. This merges them greedily, as the learning of automata does
//! (Oncina and García, 1992). A rare edge on which two states disagree is left to the recogniser.

use std::collections::VecDeque;

use super::automaton::{Edges, Target};
use super::table::{Cell, Table};

const MAX_NODES: usize = 9;

/// Which states may merge.
#[derive(Clone, Copy, PartialEq)]
pub enum Policy {
    /// States with the same valid tokens.
    Same,
    /// States with mostly the same valid tokens. The resulting loops follow those of the grammar.
    Alike,
    Any,
}

enum Change {
    Merged(usize),
    Cell(usize, usize, Cell),
}

pub struct Merger<'t> {
    table: &'t Table,
    rows: Vec<Vec<Cell>>,
    /// The state that each has been merged into, or itself.
    parents: Vec<usize>,
    /// The states that stay, the likeliest first.
    kept: Vec<usize>,
    /// The undo log of the current merge, and the pairs that it has yet to merge.
    changes: Vec<Change>,
    pending: VecDeque<(usize, usize)>,
    work: usize,
}

impl<'t> Merger<'t> {
    /// The merged nodes, the likeliest first. One merge may add a risk of `max_loss`.
    pub fn run(table: &'t Table, policy: Policy, max_loss: f64, work: &mut usize) -> Vec<Edges> {
        let (rows, parents) = (table.rows.clone(), (0..table.rows.len()).collect());
        let (changes, pending) = Default::default();
        let mut merger = Self { table, rows, parents, kept: vec![0], changes, pending, work: 0 };
        while let Some((state, flow)) = merger.likeliest() {
            let mut candidates =
                Vec::from_iter(merger.kept.iter().map(|&it| (merger.likeness(it, state), it)));
            candidates.retain(|&([least, most], _)| match policy {
                Policy::Same => least == 1.0,
                Policy::Alike => most > 0.5,
                Policy::Any => true,
            });
            candidates.sort_by(|one, other| other.0[1].total_cmp(&one.0[1]));
            let mut merges =
                |loss: f64| candidates.iter().any(|it| merger.attempt(it.1, state, loss));
            if merges(0.0) || (max_loss > 0.0 && merges(max_loss.min(flow / 2.0))) {
                continue;
            } else if merger.kept.len() < MAX_NODES {
                merger.kept.push(state);
            } else {
                merger.leave_open(state);
            }
        }
        *work += merger.work / 4;
        merger.kept.iter().map(|&state| merger.edges(state)).collect()
    }

    fn find(&self, mut state: usize) -> usize {
        while self.parents[state] != state {
            state = self.parents[state];
        }
        state
    }

    /// The likeliest successor of the kept states that is not kept itself, and its flow.
    fn likeliest(&mut self) -> Option<(usize, f64)> {
        let mut flows: Vec<(usize, f64)> = Vec::new();
        self.work += 3 * self.kept.len() * self.table.classes.len();
        for cell in self.kept.iter().flat_map(|&state| &self.rows[state]) {
            let Some(state) = cell.target.and_then(Target::node).map(|it| self.find(it)) else {
                continue;
            };
            match flows.iter_mut().find(|(known, _)| *known == state) {
                Some((_, flow)) => *flow += cell.flow,
                None => flows.extend((!self.kept.contains(&state)).then_some((state, cell.flow))),
            }
        }
        flows.into_iter().reduce(|best, other| if other.1 > best.1 { other } else { best })
    }

    /// For each of two states, the share of its flow that is valid in the other; the smaller first.
    fn likeness(&self, one: usize, other: usize) -> [f64; 2] {
        let [one, other] = [(one, other), (other, one)].map(|(own, other)| {
            let cells = self.rows[own].iter().zip(&self.rows[other]);
            let shared: f64 =
                cells.filter(|(_, cell)| cell.target.is_some()).map(|it| it.0.flow).sum();
            shared / self.rows[own].iter().map(|cell| cell.flow).sum::<f64>().max(f64::MIN_POSITIVE)
        });
        [one.min(other), one.max(other)]
    }

    fn leave_open(&mut self, state: usize) {
        for row in self.kept.clone() {
            for class in 0..self.table.classes.len() {
                let target = self.rows[row][class].target.and_then(Target::node);
                if target.is_some_and(|next| self.find(next) == state) {
                    self.rows[row][class].target = Some(Target::Open);
                }
            }
        }
    }

    /// Merges `other` into `own`, and their successors in turn. Undoes it all if that adds more
    /// risk than `max_loss`.
    fn attempt(&mut self, own: usize, other: usize, max_loss: f64) -> bool {
        let mut loss = 0.0;
        self.changes.clear();
        self.join(own, other);
        while let Some((own, other)) = self.pending.pop_front().filter(|_| loss <= max_loss) {
            self.work += self.table.classes.len();
            for class in 0..self.table.classes.len() {
                loss += self.add_cell(self.find(own), class, self.rows[other][class]);
            }
        }
        self.pending.clear();
        while let Some(change) = self.changes.pop().filter(|_| loss > max_loss) {
            match change {
                Change::Merged(state) => self.parents[state] = state,
                Change::Cell(state, class, cell) => self.rows[state][class] = cell,
            }
        }
        loss <= max_loss
    }

    fn join(&mut self, own: usize, other: usize) {
        self.parents[other] = own;
        self.changes.push(Change::Merged(other));
        self.pending.push_back((own, other));
    }

    /// Merges `theirs` into a cell, and returns the risk that this adds.
    fn add_cell(&mut self, state: usize, class: usize, theirs: Cell) -> f64 {
        let (own, Some(their_target)) = (self.rows[state][class], theirs.target) else {
            return 0.0;
        };
        let target = match (own.target, their_target) {
            (None, target) => Some(target),
            (Some(Target::Node(skip, one)), Target::Node(their_skip, other))
                if skip == their_skip =>
            {
                self.joined(one, other).map(|next| Target::Node(skip, next))
            }
            (Some(target), _) => (target == their_target).then_some(target),
        };
        self.changes.push(Change::Cell(state, class, own));
        self.rows[state][class] =
            Cell { target: target.or(Some(Target::Open)), flow: own.flow + theirs.flow };
        let lost = [own, theirs]
            .into_iter()
            .filter(|cell| target.is_none() && cell.target != Some(Target::Open));
        lost.map(|cell| cell.flow).sum()
    }

    /// Merges two states. None if both are kept, and so known to differ.
    fn joined(&mut self, one: usize, other: usize) -> Option<usize> {
        let [one, other] = [one, other].map(|state| self.find(state));
        let (one, other) = if self.kept.contains(&other) { (other, one) } else { (one, other) };
        if one != other {
            if self.kept.contains(&other) {
                return None;
            }
            self.join(one, other);
        }
        Some(one)
    }

    fn edges(&self, state: usize) -> Edges {
        let number = |state: usize| self.kept.iter().position(|&kept| kept == self.find(state));
        let cells = self.rows[state].iter().zip(&self.table.classes);
        cells
            .filter_map(|(cell, tokens)| Some((tokens.clone(), cell.target?.renumbered(number))))
            .collect()
    }
}

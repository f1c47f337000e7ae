//! The states of a [`Prefix`](super::Prefix), each a set of threads, and the edges between them.

use alloc::vec::Vec;

use crate::hash::Map;
use crate::recogniser::network::{Network, ProgramPoint, State};
use crate::recogniser::stacks::{Below, Thread};
use crate::recogniser::step::{Stepper, Unknown};

/// A state, as the offset of its row, or one of the constants below.
pub type Row = u32;
/// The state in which every token can come.
pub const ANYTHING: Row = 0;
/// Added to the target of an edge that opens a bracket.
pub const NESTS: Row = 1 << 31;
/// The edge depends on the state that was set aside.
pub const OUTER: Row = u32::MAX - 2;
pub const STUCK: Row = u32::MAX - 1;
const UNKNOWN: Row = u32::MAX;

#[derive(Default)]
pub struct Automaton {
    pub stepper: Stepper,
    /// A row has an edge for each kind, and then its inner state and its set of threads.
    table: Vec<Row>,
    kinds: usize,
    rows: Map<u32, Row>,
    starts: Map<Option<u32>, Row>,
    joins: Map<(Row, Row), Row>,
    unions: Map<(Row, Row), Row>,
    anywhere: Option<Row>,
}

impl Automaton {
    /// The state at the start of the rule with this number, or of any rule.
    pub fn start(&mut self, network: &Network<'_>, rule: Option<u32>) -> Row {
        if let Some(&known) = self.starts.get(&rule) {
            return known;
        }
        self.kinds = network.kinds;
        let below = self.bottom(ProgramPoint::at(State::FINISH));
        let rules = rule.map_or(network.rules(), |rule| rule..rule + 1);
        let row =
            self.add(rules.map(|rule| Thread { point: network.entry(rule), below }).collect());
        self.starts.insert(rule, row);
        row
    }

    /// The state of all threads that can read a token, whatever came before.
    pub fn anywhere(&mut self, network: &Network<'_>) -> Row {
        if let Some(known) = self.anywhere {
            return known;
        }
        let reads = network.states().filter(|(_, state)| matches!(state, State::Read { .. }));
        let thread = |(state, _)| Thread {
            point: ProgramPoint::at(state),
            below: self.bottom(network.any_caller(network.rule_of(state))),
        };
        let threads = reads.map(thread).collect();
        let row = self.add(threads);
        *self.anywhere.insert(row)
    }

    /// The edge, or something above [`OUTER`] that is not [`STUCK`] if it is yet to be worked out.
    #[inline(always)]
    pub fn known(&self, state: Row, kind: usize) -> Row {
        self.table[state as usize + kind]
    }

    #[inline]
    pub fn edge(
        &mut self,
        network: &Network<'_>,
        openers: &[usize],
        from: Row,
        kind: usize,
    ) -> Row {
        match self.known(from, kind) {
            UNKNOWN => self.find_edge(network, openers.contains(&kind), from, kind),
            known => known,
        }
    }

    #[cold]
    fn find_edge(&mut self, network: &Network<'_>, nests: bool, from: Row, kind: usize) -> Row {
        let set = self.set(from);
        self.stepper.begin();
        let edge = match self.stepper.advance(network, (set, State::FAIL), kind, &mut Unknown).set {
            _ if self.stepper.has_met_cut => OUTER,
            Some(set) => self.row(set) + if nests { NESTS } else { 0 },
            None => STUCK,
        };
        self.table[from as usize + kind] = edge;
        edge
    }

    /// The program points of `state`, each with its stacks cut off. The cuts are numbered in order.
    #[inline]
    pub fn inner(&mut self, state: Row) -> Row {
        if self.known(state, self.kinds) == UNKNOWN {
            let by_point = self.threads(state).chunk_by(|one, other| one.point == other.point);
            let cut = |(end, same): (u32, &[Thread])| Thread { below: Below::Cut(end), ..same[0] };
            let inner = self.add((0..).zip(by_point).map(cut).collect());
            self.table[state as usize + self.kinds] = inner;
        }
        self.known(state, self.kinds)
    }

    /// Puts the stacks of `outer` back under `inner`, which descends from its inner state.
    #[inline]
    pub fn joined(&mut self, outer: Row, inner: Row) -> Row {
        match self.joins.get(&(outer, inner)) {
            Some(&known) => known,
            None if inner == ANYTHING || inner >= NESTS => inner,
            None => self.join(outer, inner),
        }
    }

    #[cold]
    fn join(&mut self, outer: Row, inner: Row) -> Row {
        let threads = self.threads(outer).to_vec();
        let by_point = threads.chunk_by(|one, other| one.point == other.point);
        let ends: Vec<Below> = by_point.map(|same| self.stacks_under(same)).collect();
        let (top, Stepper { stacks, work, .. }) = (self.set(inner), &mut self.stepper);
        let set = stacks.restore(top, &ends, work);
        let row = self.row(set);
        self.joins.insert((outer, inner), row);
        row
    }

    fn stacks_under(&mut self, threads: &[Thread]) -> Below {
        if let [only] = threads {
            return only.below;
        }
        let mut callers = Vec::new();
        for thread in threads {
            match thread.below {
                Below::Set(set) => callers.extend(self.stepper.stacks.get(set)),
                below => callers.push(Thread { point: ProgramPoint::at(State::RETURN), below }),
            }
        }
        Below::Set(self.intern(callers))
    }

    /// The readings of both states. Either may be [`STUCK`].
    #[inline]
    pub fn union(&mut self, one: Row, other: Row) -> Row {
        let (one, other) = (one.min(other), one.max(other));
        if one == other || one == ANYTHING || other == STUCK {
            return one;
        } else if let Some(&known) = self.unions.get(&(one, other)) {
            return known;
        }
        let both = self.add([self.threads(one), self.threads(other)].concat());
        self.unions.insert((one, other), both);
        both
    }

    pub fn bytes(&self) -> usize {
        let maps = self.rows.len() + self.joins.len() + self.unions.len();
        self.stepper.stacks.bytes() + 4 * self.table.len() + 16 * maps
    }

    /// Forgets all states but the `kept` ones, and gives those new numbers.
    #[cold]
    pub fn retain(&mut self, kept: &mut [Row]) {
        let mut sets: Vec<u32> = kept.iter().map(|&state| self.set(state)).collect();
        let mut stepper = core::mem::take(&mut self.stepper);
        stepper.stacks.retain(&mut sets);
        stepper.work += stepper.stacks.bytes() as u64;
        *self = Self { stepper, kinds: self.kinds, ..Self::default() };
        for (state, set) in kept.iter_mut().zip(sets) {
            let row = self.row(set);
            *state = if *state == ANYTHING { ANYTHING } else { row };
        }
    }

    #[inline]
    pub fn set(&self, state: Row) -> u32 {
        self.known(state, self.kinds + 1)
    }

    fn threads(&self, state: Row) -> &[Thread] {
        self.stepper.stacks.get(self.set(state))
    }

    fn bottom(&mut self, point: ProgramPoint) -> Below {
        Below::Set(self.stepper.stacks.add(&[Thread::bottom(point)]))
    }

    fn intern(&mut self, threads: Vec<Thread>) -> u32 {
        self.stepper.work += threads.len() as u64;
        self.stepper.stacks.add_unsorted(threads)
    }

    fn add(&mut self, threads: Vec<Thread>) -> Row {
        let set = self.intern(threads);
        self.row(set)
    }

    fn row(&mut self, set: u32) -> Row {
        if self.table.is_empty() {
            self.table.resize(self.kinds + 2, ANYTHING);
        }
        *self.rows.entry(set).or_insert_with(|| {
            let row = self.table.len();
            self.table.resize(row + self.kinds + 1, UNKNOWN);
            self.table.push(set);
            self.stepper.work += self.kinds as u64 / 16;
            row as Row
        })
    }
}

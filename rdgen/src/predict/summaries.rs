//! The ε-closure of a network state: what its function can read next, whoever called it.

use std::rc::Rc;

use rdgen_runtime::network::{SetId, State, StateId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::interner::{TokenSets, Tokens};
use super::network::Network;
use crate::grammar::RuleId;

/// The caller chose the precedence level, so it is not known here.
const UNKNOWN: u16 = u16::MAX;

/// A program point: a network state, with the precedence levels in force there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub state: StateId,
    floor: u16,
    operator: u16,
}

impl Point {
    pub const RETURN: Self = Self::at(State::RETURN);

    pub const fn at(state: StateId) -> Self {
        Self { state, floor: 0, operator: 0 }
    }

    /// A point in a call that began before the decision.
    pub fn in_open_call(network: &Network<'_>, state: StateId) -> Self {
        match network.rule_of(state).is_some_and(|rule| network.has_levels[rule]) {
            true => Self { state, floor: UNKNOWN, operator: UNKNOWN },
            false => Self::at(state),
        }
    }

    pub fn with_operator(self, level: Option<u8>) -> Self {
        Self { operator: level.map_or(self.operator, u16::from), ..self }
    }

    /// Another state of the same call.
    pub fn to(self, state: StateId) -> Self {
        if state == State::RETURN { Self::RETURN } else { Self { state, ..self } }
    }

    /// Whether the levels are known, so that all calls at this point behave alike.
    pub fn is_known(self) -> bool {
        self.floor != UNKNOWN && self.operator != UNKNOWN
    }
}

/// One way to read the next token.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Read {
    /// Where the calls on the way return to, the outermost first.
    pub frames: SmallVec<[Point; 2]>,
    pub next: Point,
    /// False if the read may exist only in the over-approximation.
    pub is_sure: bool,
    pub tokens: Tokens,
}

#[derive(Default)]
pub struct Summary {
    pub reads: Vec<Read>,
    /// The different sets of tokens among them, and the union of those.
    pub splits: Vec<Tokens>,
    pub first: Tokens,
    /// The tokens at which it can end without reading, and those at which it surely can.
    pub exits: Tokens,
    pub sure_exits: Tokens,
}

/// For each decision and side, the first tokens at which that side is known to win.
pub type Settled = FxHashMap<StateId, [Tokens; 2]>;

pub struct Summaries<'n> {
    network: &'n Network<'n>,
    interned: FxHashMap<SetId, Tokens>,
    settled: Settled,
    known: FxHashMap<(Point, StateId), Rc<Summary>>,
    pub work: usize,
}

impl<'n> Summaries<'n> {
    pub fn new(network: &'n Network<'n>, sets: &mut TokenSets, settled: Settled) -> Self {
        let mut ids: Vec<SetId> = network.sets.keys().copied().collect();
        ids.sort_unstable();
        let interned = ids.iter().map(|id| (*id, sets.add(network.sets[id].clone()))).collect();
        Self { network, interned, settled, known: FxHashMap::default(), work: 0 }
    }

    /// From `start` to the next token, or to the state `end`.
    pub fn get(&mut self, sets: &mut TokenSets, start: Point, end: StateId) -> Rc<Summary> {
        if let Some(known) = self.known.get(&(start, end)) {
            return known.clone();
        }
        let mut summary = self.follow(sets, start, end);
        summary.reads.sort_unstable();
        summary.reads.dedup_by(|later, kept| {
            let is_same = (&later.frames, later.next, later.is_sure)
                == (&kept.frames, kept.next, kept.is_sure);
            if is_same {
                kept.tokens = sets.union(kept.tokens, later.tokens);
            }
            is_same
        });
        summary.splits = summary.reads.iter().map(|read| read.tokens).collect();
        summary.splits.sort_unstable();
        summary.splits.dedup();
        summary.first =
            summary.splits.iter().fold(Tokens::NONE, |all, &split| sets.union(all, split));
        let summary = Rc::new(summary);
        self.known.insert((start, end), summary.clone());
        summary
    }

    fn follow(&mut self, sets: &mut TokenSets, start: Point, end: StateId) -> Summary {
        let mut summary = Summary::default();
        let mut seen: FxHashMap<(Point, bool), Tokens> = FxHashMap::default();
        let mut pending = vec![(start, Tokens::ALL, true)];
        while let Some((point, tokens, is_sure)) = pending.pop() {
            let earlier = seen.entry((point, is_sure)).or_insert(Tokens::NONE);
            let tokens = sets.without(tokens, *earlier);
            if tokens == Tokens::NONE {
                continue;
            }
            *earlier = sets.union(*earlier, tokens);
            self.work += 1;
            let mut go = |point: Point, tokens: Tokens| pending.push((point, tokens, is_sure));
            match self.network.state(point.state) {
                _ if point.state == end => {
                    summary.exits = sets.union(summary.exits, tokens);
                    if is_sure {
                        summary.sure_exits = sets.union(summary.sure_exits, tokens);
                    }
                }
                State::Fail | State::Return => {}
                State::Jump { then }
                | State::Progress { then }
                | State::Act { then }
                | State::Remember { then, .. } => go(point.to(then), tokens),
                State::EndOperation { then } => go(Point { operator: 0, ..point }.to(then), tokens),
                State::Read { set, then } => {
                    let tokens = sets.intersection(tokens, self.interned[&set]);
                    let read =
                        Read { frames: SmallVec::new(), next: point.to(then), is_sure, tokens };
                    summary.reads.extend((tokens != Tokens::NONE).then_some(read));
                }
                State::Test { set, then, otherwise } => {
                    go(point.to(then), sets.intersection(tokens, self.interned[&set]));
                    go(point.to(otherwise), sets.without(tokens, self.interned[&set]));
                }
                State::TestNext { then, otherwise, .. }
                | State::Holds { then, otherwise, .. }
                | State::Same { then, otherwise, .. } => {
                    pending.extend([then, otherwise].map(|side| (point.to(side), tokens, false)));
                }
                State::Ask { then, otherwise, .. } => {
                    let only = self.settled.get(&point.state).unwrap_or(&[Tokens::NONE; 2]);
                    go(point.to(then), sets.without(tokens, only[1]));
                    go(point.to(otherwise), sets.without(tokens, only[0]));
                }
                State::Level { level, then, otherwise } => {
                    // With an unknown floor, this loop or an outer one takes the operator. The
                    // same can follow either way.
                    let binds = (point.floor != UNKNOWN).then_some(level >= point.floor.into());
                    if binds != Some(false) {
                        go(Point { operator: level as u16, ..point }.to(then), tokens);
                    }
                    if binds != Some(true) || self.network.parts.levels[level as usize][1] != 0 {
                        go(point.to(otherwise), tokens);
                    }
                }
                State::Call { rule, then, floor, .. } => {
                    let rule = RuleId::new(rule as usize);
                    let entry = self.entry(rule, floor, point);
                    let (callee, back) = (self.get(sets, entry, State::RETURN), point.to(then));
                    let is_sure = is_sure && entry.is_known();
                    self.work += callee.reads.len() / 4;
                    summary.reads.extend(callee.reads.iter().filter_map(|read| {
                        let tokens = sets.intersection(tokens, read.tokens);
                        (tokens != Tokens::NONE).then(|| read.returning_to(back, tokens, is_sure))
                    }));
                    if !matches!(self.network.state(then), State::Progress { .. }) {
                        let sure = sets.intersection(tokens, callee.sure_exits);
                        let unsure = sets.without(callee.exits, callee.sure_exits);
                        pending.push((back, sure, is_sure));
                        pending.push((back, sets.intersection(tokens, unsure), false));
                    }
                }
            }
        }
        summary
    }

    fn entry(&self, rule: RuleId, floor: u32, caller: Point) -> Point {
        let floor = match floor {
            State::OPERAND if caller.operator == UNKNOWN => UNKNOWN,
            State::OPERAND => self.network.parts.levels[usize::from(caller.operator)][0] as u16,
            floor => floor as u16,
        };
        Point { floor, ..Point::at(self.network.entry(rule)) }
    }
}

impl Read {
    /// This read, seen from a caller that resumes at `back`. A tail call needs no frame.
    fn returning_to(&self, back: Point, tokens: Tokens, is_sure: bool) -> Self {
        let mut read = Self { tokens, is_sure: is_sure && self.is_sure, ..self.clone() };
        if read.next == Point::RETURN {
            read.next = back;
        } else if back != Point::RETURN {
            read.frames.insert(0, back);
        }
        read
    }
}

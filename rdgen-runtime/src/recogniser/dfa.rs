//! The lookahead DFA, which runs both sides of a hard decision at once.
//!
//! A state is a ranking of *candidates*: sets of threads, each on one side. The parser takes the
//! side of the best candidate that lets the whole parse succeed. A candidate loses every thread
//! that a better one has too, because the two would fare alike. So a prediction ends, mostly within
//! a few tokens, when all candidates that are left are on one side.
//!
//! States are made when input first needs them. An edge that depends on the parser's stack is a
//! chain of *queries*, one for each frame that it looks at, so the automaton serves every caller.
//!
//! An *inner* state is a deep state with only the top frames of its stacks. It serves at any depth,
//! until the lowest of those frames returns.

use alloc::vec::Vec;

use super::nesting;
use super::network::{Network, Pair, ProgramPoint, Query, State, StateId};
use super::stacks::{Below, Cuts, Interner, Thread};
use super::step::{Environment, Stepper, Unknown};
use crate::hash::Map;

/// A state with more frames than this has an inner state, which keeps half as many.
const MAX_FRAMES: usize = 12;

/// Where an edge leads. A state is the offset of its row, and the rest have one of these bits.
pub type Edge = u32;
pub const UNKNOWN: Edge = u32::MAX;
pub const QUERY: Edge = 1 << 31;
pub const VERDICT: Edge = 1 << 30;
/// The preferred side has won, or the other.
pub const THEN: Edge = VERDICT;
pub const OTHERWISE: Edge = VERDICT + 1;
/// No candidate can read the token.
pub const STUCK: Edge = VERDICT + 2;
/// The edge from an inner state depends on the state that was set aside.
pub const OUTER: Edge = VERDICT + 3;
/// Both sides go on in callers that were only supposed.
pub const NEEDS_CALLERS: Edge = VERDICT + 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Candidate {
    /// [`THEN`] or [`OTHERWISE`].
    side: Edge,
    threads: u32,
    /// The end of the choice, while this candidate has not reached it. It then outranks all that
    /// have, because its match is longer. Otherwise [`State::FAIL`].
    join: StateId,
    /// What lies under the decision's function: the parser's stack, or any caller.
    base: Below,
    /// Whether it has returned to a supposed caller.
    has_guessed: bool,
}

impl Candidate {
    fn sets(&mut self) -> impl Iterator<Item = &mut u32> {
        let base = if let Below::Set(set) = &mut self.base { Some(set) } else { None };
        [&mut self.threads].into_iter().chain(base)
    }
}

/// A query, with the answer that it had last and where that led.
#[derive(Clone, Copy)]
pub struct QueryNode {
    pub query: Query,
    pub last: (u32, Edge),
}

#[derive(Default)]
pub struct LookaheadDfa {
    /// Whether it also checks that the only side that can be left is able to read the token.
    pub is_exhaustive: bool,
    pub stepper: Stepper,
    states: Interner<Candidate>,
    /// For each state, a row with an edge for each kind of token, then its inner state, and its
    /// state after the bracket that was just opened.
    pub edges: Vec<Edge>,
    pub query_nodes: Vec<QueryNode>,
    pub branches: Map<(Edge, u32), Edge>,
    joins: Map<(Edge, Edge), Edge>,
}

impl LookaheadDfa {
    /// The first state of a decision. If its `rule` is given, any caller of that is supposed.
    pub fn start(
        &mut self,
        network: &Network<'_>,
        join: StateId,
        sides: [ProgramPoint; 2],
        rule: Option<u32>,
    ) -> Edge {
        let any_caller = rule.map(|rule| [Thread::bottom(network.any_caller(rule))]);
        let base =
            any_caller.map_or(Below::Parser(0), |it| Below::Set(self.stepper.stacks.add(&it)));
        let below = if join == State::FAIL { base } else { Below::Choice };
        let candidates = [(THEN, sides[0]), (OTHERWISE, sides[1])].map(|(side, point)| Candidate {
            side,
            threads: self.stepper.stacks.add(&[Thread { point, below }]),
            join,
            base,
            has_guessed: false,
        });
        self.state(network, &candidates)
    }

    fn state(&mut self, network: &Network<'_>, candidates: &[Candidate]) -> Edge {
        let row = self.states.add(candidates) as usize * (network.kinds + 2);
        self.edges.resize(self.edges.len().max(row + network.kinds + 2), UNKNOWN);
        row as Edge
    }

    fn candidates(&self, network: &Network<'_>, state: Edge) -> &[Candidate] {
        self.states.get(state / (network.kinds as u32 + 2))
    }

    /// The side of the best candidate.
    pub fn best_side(&self, network: &Network<'_>, state: Edge) -> Edge {
        self.candidates(network, state)[0].side
    }

    /// Whether every reading in `state` has gone more than `limit` levels deep.
    pub fn is_too_deep(&self, network: &Network<'_>, state: Edge, limit: usize) -> bool {
        let tops: Vec<u32> = self.candidates(network, state).iter().map(|it| it.threads).collect();
        nesting::all_exceed(network, &self.stepper.stacks, &tops, limit)
    }

    /// Works out the edge from `state` over `token`.
    pub fn successor(
        &mut self,
        network: &Network<'_>,
        state: Edge,
        token: usize,
        environment: &mut dyn Environment,
    ) -> Edge {
        // Mostly one side is stuck whatever the callers are, so first try without any query.
        let (mut candidates, askers) = self.advance(network, state, token, &mut Unknown);
        if self.stepper.has_met_cut {
            return OUTER;
        } else if let Some(&side) = askers.first() {
            let mut sides =
                candidates.iter().map(|candidate| candidate.side).chain(askers.iter().copied());
            // A thread that a condition would stop may have taken the place of the other side's.
            let is_supposed = self.stepper.has_supposed_condition;
            if !self.is_exhaustive && !is_supposed && sides.all(|other| other == side) {
                return side;
            }
            let exact = self.advance(network, state, token, environment).0;
            // If conditions stop all, the tokens decide. The function then asks again, and names the cause.
            if !exact.is_empty() || !is_supposed {
                candidates = exact;
            }
        }
        let Some(best) = candidates.first() else { return STUCK };
        let has_finished = |thread: &Thread| thread.point.state == State::FINISHED;
        let has_guessed =
            |side: Edge| candidates.iter().any(|it| it.side == side && it.has_guessed);
        if candidates.iter().all(|candidate| candidate.side == best.side) {
            return best.side;
        } else if self.stepper.stacks.get(best.threads).iter().any(has_finished) {
            return if best.has_guessed { NEEDS_CALLERS } else { best.side };
        } else if has_guessed(THEN) && has_guessed(OTHERWISE) {
            return NEEDS_CALLERS;
        }
        self.state(network, &candidates)
    }

    /// The state after the closer of `pair`, if all threads have read its opener at one state. Then
    /// the contents of the brackets fit all of them or none.
    #[inline]
    pub fn past_closer(&mut self, network: &Network<'_>, state: Edge, pair: Pair) -> Option<Edge> {
        let index = state as usize + network.kinds + 1;
        if self.edges[index] == UNKNOWN {
            self.edges[index] = self.find_past_closer(network, state, pair).unwrap_or(STUCK);
        }
        Some(self.edges[index]).filter(|&end| end != STUCK)
    }

    #[cold]
    fn find_past_closer(&mut self, network: &Network<'_>, state: Edge, pair: Pair) -> Option<Edge> {
        let mut candidates = self.candidates(network, state).to_vec();
        let stacks = &mut self.stepper.stacks;
        let from = stacks.get(candidates[0].threads)[0].point.state;
        let mut threads = candidates.iter().flat_map(|candidate| stacks.get(candidate.threads));
        if !threads.all(|thread| thread.point.state == from) {
            return None;
        }
        for candidate in &mut candidates {
            let end = network.past_closer(from, pair, candidate.join)?;
            let moved = |it: &Thread| Thread { point: it.point.past_token(end), ..*it };
            candidate.threads =
                stacks.add_unsorted(stacks.get(candidate.threads).iter().map(moved).collect());
        }
        Some(self.state(network, &candidates))
    }

    /// The inner state of `state`, if that is deep.
    #[inline]
    pub fn inner(&mut self, network: &Network<'_>, state: Edge) -> Option<Edge> {
        let index = state as usize + network.kinds;
        if self.edges[index] == UNKNOWN {
            self.edges[index] = self.find_inner(network, state);
        }
        Some(self.edges[index]).filter(|&inner| inner != OUTER)
    }

    #[cold]
    fn find_inner(&mut self, network: &Network<'_>, state: Edge) -> Edge {
        let tops = self.candidates(network, state).iter().map(|it| it.threads).collect();
        let is_deep = self.stepper.stacks.is_deeper(tops, MAX_FRAMES);
        let candidates = is_deep.then(|| self.cut(network, state, &mut Cuts::default())).flatten();
        candidates.map_or(OUTER, |candidates| self.state(network, &candidates))
    }

    fn cut(
        &mut self,
        network: &Network<'_>,
        state: Edge,
        cuts: &mut Cuts,
    ) -> Option<Vec<Candidate>> {
        let mut candidates = self.candidates(network, state).to_vec();
        for candidate in &mut candidates {
            candidate.threads = self.stepper.stacks.cut(candidate.threads, MAX_FRAMES / 2, cuts)?;
        }
        Some(candidates)
    }

    /// Puts the stacks of `outer` back under `inner`, which descends from its inner state.
    #[inline]
    pub fn joined(&mut self, network: &Network<'_>, outer: Edge, inner: Edge) -> Edge {
        match self.joins.get(&(outer, inner)) {
            Some(&known) => known,
            None => self.join(network, outer, inner),
        }
    }

    #[cold]
    fn join(&mut self, network: &Network<'_>, outer: Edge, inner: Edge) -> Edge {
        let (mut cuts, mut candidates) =
            (Cuts::default(), self.candidates(network, inner).to_vec());
        self.cut(network, outer, &mut cuts);
        let Stepper { stacks, work, .. } = &mut self.stepper;
        candidates
            .iter_mut()
            .for_each(|it| it.threads = stacks.restore(it.threads, &cuts.stacks, work));
        let joined = self.state(network, &candidates);
        self.joins.insert((outer, inner), joined);
        joined
    }

    /// The candidates that can read `token`, and the sides of those that asked the `environment`.
    fn advance(
        &mut self,
        network: &Network<'_>,
        state: Edge,
        token: usize,
        environment: &mut dyn Environment,
    ) -> (Vec<Candidate>, Vec<Edge>) {
        let mut waiting: Vec<Candidate> =
            self.candidates(network, state).iter().rev().copied().collect();
        let (mut candidates, mut askers, mut has_exit): (Vec<Candidate>, Vec<Edge>, bool) =
            Default::default();
        self.stepper.begin();
        while let Some(mut candidate) = waiting.pop() {
            let guesses = candidate.base != Below::Parser(0);
            self.stepper.supposed_for =
                if guesses { 1 + u32::from(candidate.side == THEN) } else { 0 };
            let moved = self.stepper.advance(
                network,
                (candidate.threads, candidate.join),
                token,
                environment,
            );
            candidate.has_guessed |= guesses && moved.has_guessed;
            askers.extend(moved.has_asked.then_some(candidate.side));
            if let Some(point) = moved.exit.filter(|_| !has_exit) {
                let threads = self.stepper.stacks.add(&[Thread { point, below: candidate.base }]);
                let outside = waiting.partition_point(|other| other.join == State::FAIL);
                waiting.insert(outside, Candidate { threads, join: State::FAIL, ..candidate });
                has_exit = true;
            }
            let Some(threads) = moved.set else { continue };
            match candidates.last_mut() {
                Some(last) if (last.side, last.join) == (candidate.side, candidate.join) => {
                    last.threads = self.union(last.threads, threads);
                    last.has_guessed |= candidate.has_guessed;
                }
                _ => candidates.push(Candidate { threads, ..candidate }),
            }
        }
        (candidates, askers)
    }

    fn union(&mut self, one: u32, other: u32) -> u32 {
        let stacks = &mut self.stepper.stacks;
        stacks.add_unsorted([stacks.get(one), stacks.get(other)].concat())
    }

    /// Notes that the edge at `index` leads to `target` where its queries give these answers.
    pub fn remember(&mut self, index: usize, answers: &[(Query, u32)], target: Edge) {
        let mut from: Option<(Edge, u32)> = None;
        for depth in 0..=answers.len() {
            let edge = match from {
                None => &mut self.edges[index],
                Some(branch) => self.branches.entry(branch).or_insert(UNKNOWN),
            };
            let Some(&(query, answer)) = answers.get(depth) else { return *edge = target };
            if *edge == UNKNOWN {
                *edge = QUERY + self.query_nodes.len() as u32;
                self.query_nodes.push(QueryNode { query, last: (u32::MAX, UNKNOWN) });
            }
            from = Some((*edge, answer));
        }
    }

    pub fn bytes(&self) -> usize {
        let maps = 16 * (self.branches.len() + self.joins.len());
        let edges = 4 * self.edges.len() + size_of::<QueryNode>() * self.query_nodes.len();
        self.stepper.stacks.bytes() + self.states.bytes() + edges + maps
    }

    /// Forgets all states but the `kept` ones, and gives those new numbers.
    pub fn retain(&mut self, network: &Network<'_>, kept: &mut [Edge]) {
        let mut states =
            Vec::from_iter(kept.iter().map(|&it| self.candidates(network, it).to_vec()));
        let mut sets = Vec::new();
        states
            .iter_mut()
            .flatten()
            .for_each(|candidate| sets.extend(candidate.sets().map(|set| *set)));
        let mut stepper = core::mem::take(&mut self.stepper);
        stepper.stacks.retain(&mut sets);
        states
            .iter_mut()
            .flatten()
            .flat_map(Candidate::sets)
            .zip(sets)
            .for_each(|(old, new)| *old = new);
        *self = Self { stepper, is_exhaustive: self.is_exhaustive, ..Self::default() };
        kept.iter_mut().zip(states).for_each(|(kept, it)| *kept = self.state(network, &it));
    }
}

//! Lets long predictions share their work on nested input, so that it takes linear time.
//!
//! In `f(g(h(…)))`, the prediction at each level must get past all the levels inside it. So where a
//! long prediction comes to a deep state, it sets that aside and goes on from the inner state,
//! until it needs the rest of the stacks again. That part of the input is a *segment*. It does not
//! depend on how deep it lies, so its end is remembered for the next prediction.

use alloc::vec::Vec;

use super::Predictor;
use crate::hash::Map;
use crate::recogniser::dfa::{Edge, LookaheadDfa, OUTER, VERDICT};
use crate::recogniser::input::Input;
use crate::recogniser::limits::{CHECKPOINT_INTERVAL, Exhausted};
use crate::recogniser::network::Network;
use crate::recogniser::replay::Replay;

/// Beyond this many segments for each level that the functions allow, no more are opened. Then the
/// state itself grows, and shows whether the input is too deep.
const OPEN_PER_LEVEL: usize = 16;
const ENDS_PER_TOKEN: usize = 8;

/// A token's position, and the inner state there.
type Point = (u32, Edge);

struct Segment {
    outer: Edge,
    /// Where its points begin in [`Segments::visited`].
    first_visited: u32,
    start: u32,
    /// The position at which it has last looked for its end.
    checked_at: u32,
}

#[derive(Default)]
pub struct Segments {
    open: Vec<Segment>,
    /// Points that the open segments have passed.
    visited: Vec<Point>,
    /// From a point to the end of its segment.
    ends: Map<Point, Point>,
    /// No point in `ends` lies beyond this position.
    horizon: usize,
}

impl Segments {
    /// Frees the ends once the replay has passed them all, or when there are too many for the
    /// input.
    #[inline]
    fn forget_before(&mut self, position: usize) {
        let room = if self.horizon < position { 0 } else { ENDS_PER_TOKEN * self.horizon };
        if self.ends.len() > room {
            self.ends = Map::default();
        }
    }

    /// Moves a point of the innermost segment to the end of that, if the end is known.
    #[inline]
    fn visit(&mut self, position: &mut usize, state: &mut Edge) {
        let point = (*position as u32, *state);
        match (*position <= self.horizon).then(|| self.ends.get(&point)).flatten() {
            Some(&(end, last)) => (*position, *state) = (end as usize, last),
            None => self.visited.push(point),
        }
    }

    /// Ends the innermost segment, and gives the state that it has set aside.
    #[inline]
    fn close(&mut self, position: usize, state: Edge) -> Option<Edge> {
        let segment = self.open.pop()?;
        for point in self.visited.drain(segment.first_visited as usize..) {
            if position - point.0 as usize >= CHECKPOINT_INTERVAL {
                self.ends.insert(point, (position as u32, state));
                self.horizon = self.horizon.max(point.0 as usize);
            }
        }
        Some(segment.outer)
    }

    /// Has `dfa` forget all states but `state` and those that are set aside.
    pub fn make_room(&mut self, dfa: &mut LookaheadDfa, network: &Network<'_>, state: &mut Edge) {
        let mut kept = Vec::from_iter(self.open.iter().map(|it| it.outer).chain([*state]));
        dfa.retain(network, &mut kept);
        *state = kept[self.open.len()];
        let renumbered =
            |(segment, outer): (&Segment, _)| Segment { outer, first_visited: 0, ..*segment };
        let open = self.open.iter().zip(kept).map(renumbered).collect();
        *self = Self { open, ..Self::default() };
    }
}

impl Predictor<'_> {
    /// Moves the prediction that began at `from` over the segment at `position`, if one begins
    /// there.
    #[inline(never)]
    pub(super) fn pass_segment(
        &mut self,
        (mut state, mut position): (Edge, usize),
        from: usize,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Result<(Edge, usize), Exhausted> {
        self.segments.forget_before(from);
        loop {
            if let Some(inner) = self.opening(state, input.kind(position)) {
                let (first_visited, start) = (self.segments.visited.len() as u32, position as u32);
                let segment = Segment { outer: state, first_visited, start, checked_at: start };
                self.segments.open.push(segment);
                state = inner;
                self.segments.visit(&mut position, &mut state);
            }
            state = loop {
                if self.segments.open.is_empty() {
                    return Ok((state, position));
                }
                let edge = self.edge(&mut state, position, None, replay, input)?;
                if edge < VERDICT {
                    break edge;
                }
                // Once a side has won, every segment ends, and no stacks are needed.
                if let (Some(outer), OUTER) = (self.segments.close(position, state), edge) {
                    state = self.tables.dfa.joined(&self.network, outer, state);
                }
            };
            (state, position) = self.advance(state, position, input);
            // Predictions that enter a list at different items meet at the next checkpoint.
            let is_due =
                |it: &&mut Segment| it.checked_at as usize ^ position >= CHECKPOINT_INTERVAL;
            if let Some(segment) = self.segments.open.last_mut().filter(is_due) {
                segment.checked_at = position as u32;
                let start = segment.start as usize;
                self.check_limits(state, position, start)?;
                self.segments.visit(&mut position, &mut state);
            }
        }
    }

    /// The inner state of `state`, unless its segment would be empty.
    #[inline(always)]
    fn opening(&mut self, state: Edge, token: usize) -> Option<Edge> {
        let dfa = &mut self.tables.dfa;
        let has_room = self.segments.open.len() / OPEN_PER_LEVEL <= self.budget.max_depth;
        dfa.inner(&self.network, state)
            .filter(|&inner| has_room && dfa.edges[inner as usize + token] != OUTER)
    }
}

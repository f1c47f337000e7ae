//! Lets long races share their work on what is nested, so that a nest takes linear time.
//!
//! In `f(g(h(…)))`, the race at each level must get past all the levels inside it. So where a long
//! race has come to a deep state, it sets that aside and goes on from the inner state, until it needs
//! the rest of the stacks again. Such a *stretch* does not depend on how deep it lies, and its end
//! is remembered.

use alloc::vec::Vec;

use super::network::Network;
use super::race::{Edge, OUTER, Race, VERDICT};
use super::stacks::Map;
use super::{Exhausted, Input, Recogniser, STRIDE};

/// Beyond this many stretches for each level that the functions allow, no more are opened. Then the
/// state itself grows, and shows whether the input is too deep.
const OPEN_PER_LEVEL: usize = 16;
const ENDS_PER_TOKEN: usize = 8;

/// A token's position, and the inner state there.
type Point = (u32, Edge);

struct Stretch {
    outer: Edge,
    /// Where its part of the trail begins.
    trail: u32,
    start: u32,
    /// The position at which it has last looked for its end.
    visited: u32,
}

#[derive(Default)]
pub struct Stretches {
    open: Vec<Stretch>,
    /// Points that the open stretches have passed.
    trail: Vec<Point>,
    /// From a point to the end of its stretch.
    ends: Map<Point, Point>,
    /// No point in `ends` lies beyond this position.
    horizon: usize,
}

impl Stretches {
    /// No race comes back to what the walk has passed, and races that share nothing must not pile
    /// their ends up.
    #[inline]
    fn forget_before(&mut self, position: usize) {
        let room = if self.horizon < position { 0 } else { ENDS_PER_TOKEN * self.horizon };
        if self.ends.len() > room {
            self.ends = Map::default();
        }
    }

    /// Moves a point of the innermost stretch to the end of that, if the end is known.
    #[inline]
    fn visit(&mut self, position: &mut usize, state: &mut Edge) {
        let point = (*position as u32, *state);
        match (*position <= self.horizon).then(|| self.ends.get(&point)).flatten() {
            Some(&(end, last)) => (*position, *state) = (end as usize, last),
            None => self.trail.push(point),
        }
    }

    /// Ends the innermost stretch, and gives the state that it has set aside.
    #[inline]
    fn close(&mut self, position: usize, state: Edge) -> Option<Edge> {
        let stretch = self.open.pop()?;
        for point in self.trail.drain(stretch.trail as usize..) {
            if position - point.0 as usize >= STRIDE {
                self.ends.insert(point, (position as u32, state));
                self.horizon = self.horizon.max(point.0 as usize);
            }
        }
        Some(stretch.outer)
    }

    /// Has `race` forget all states but `state` and those that are set aside.
    pub fn make_room(&mut self, race: &mut Race, network: &Network<'_>, state: &mut Edge) {
        let mut kept = Vec::from_iter(self.open.iter().map(|it| it.outer).chain([*state]));
        race.retain(network, &mut kept);
        *state = kept[self.open.len()];
        let renumbered = |(stretch, outer): (&Stretch, _)| Stretch { outer, trail: 0, ..*stretch };
        let open = self.open.iter().zip(kept).map(renumbered).collect();
        *self = Self { open, ..Self::default() };
    }
}

impl Recogniser<'_> {
    /// Moves the race that began at `from` over the stretch that begins at `position`, if one does.
    #[inline(never)]
    pub(super) fn pass_stretch(
        &mut self,
        (mut state, mut position): (Edge, usize),
        from: usize,
        input: &mut impl Input,
    ) -> Result<(Edge, usize), Exhausted> {
        self.stretches.forget_before(from);
        loop {
            if let Some(inner) = self.opening(state, input.kind(position)) {
                let (trail, visited) = (self.stretches.trail.len() as u32, position as u32);
                self.stretches.open.push(Stretch { outer: state, trail, start: visited, visited });
                state = inner;
                self.stretches.visit(&mut position, &mut state);
            }
            state = loop {
                if self.stretches.open.is_empty() {
                    return Ok((state, position));
                }
                let edge = self.edge(&mut state, position, None, input)?;
                if edge < VERDICT {
                    break edge;
                }
                // A verdict ends every stretch, and needs no stacks.
                if let (Some(outer), OUTER) = (self.stretches.close(position, state), edge) {
                    state = self.tables.race.joined(&self.network, outer, state);
                }
            };
            (state, position) = self.go_on(state, position, input);
            // Races that come into a list at different items meet within a stride.
            let has_strided = |it: &&mut Stretch| it.visited as usize ^ position >= STRIDE;
            if let Some(stretch) = self.stretches.open.last_mut().filter(has_strided) {
                stretch.visited = position as u32;
                let start = stretch.start as usize;
                self.check_limits(state, position, start)?;
                self.stretches.visit(&mut position, &mut state);
            }
        }
    }

    /// The inner state of `state`, unless its stretch would be empty.
    #[inline(always)]
    fn opening(&mut self, state: Edge, token: usize) -> Option<Edge> {
        let race = &mut self.tables.race;
        let has_room = self.stretches.open.len() / OPEN_PER_LEVEL <= self.max_depth;
        race.inner(&self.network, state)
            .filter(|&inner| has_room && race.edges[inner as usize + token] != OUTER)
    }
}

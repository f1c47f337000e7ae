//! Runs the race of one hard decision over the input.

use alloc::vec::Vec;
use core::ops::Range;

use super::moves::{Decision, Moves, Row};
use super::network::{Network, Place, SetId, State, StateId};
use super::race::{DOUBT, Edge, PROBE, Probe, STUCK, THEN, UNKNOWN, VERDICT};
use super::stacks::{Map, Set};
use super::step::Surroundings;
use super::walk::Walk;
use super::{Exhausted, Input, MAX_TABLE_BYTES, Recogniser, STRIDE, Tables, budget};

/// A run of characters stops at each multiple of this, so that races inside it meet.
const MAX_RUN: usize = 4 * STRIDE;
/// What moving one thread costs, beside following one known edge.
pub const THREAD_COST: u64 = 4;
/// Marks the answer for a frame that was pushed at the current token.
const FRESH: u32 = 1 << 31;
const NO_FRAME: u32 = !FRESH;

/// How a race has ended.
#[derive(Clone, Copy)]
pub struct Verdict {
    /// The side to take. If the input is broken, it is one that reads the farthest.
    pub side: Edge,
    /// The last state and the token at which it was stuck, if it was.
    pub stuck: Option<(Edge, usize)>,
}

/// A token's position, the state there, and the set that can follow the race's rule.
type Mark = (u32, Edge, Option<SetId>);

/// What long races have come to. A list that is only decided by what follows it would otherwise be
/// read again from each of its items.
#[derive(Default)]
pub struct Marks {
    /// The index of each mark's outcome.
    passed: Map<Mark, u32>,
    /// Each with the frames that its race looked at, the top one last.
    outcomes: Vec<(Verdict, Vec<Row>)>,
    /// Those of the race that is running.
    trail: Vec<Mark>,
    /// The most frames that this race has looked at.
    pub depth: usize,
    farthest: usize,
}

impl Marks {
    fn visit(&mut self, mark: Mark, stack: &[Row]) -> Option<Verdict> {
        let known = self.passed.get(&mark).map(|&index| &self.outcomes[index as usize]);
        if let Some((verdict, frames)) = known.filter(|(_, frames)| stack.ends_with(frames)) {
            self.depth = self.depth.max(frames.len());
            return Some(*verdict);
        }
        self.trail.push(mark);
        None
    }

    fn close(&mut self, verdict: Verdict, stack: &[Row], Range { start, end }: Range<usize>) {
        // No race comes back to marks that the walk has passed, and nests must not pile them up.
        if self.farthest < start || self.passed.len() > end {
            (self.passed, self.outcomes) = Default::default();
        }
        self.farthest = self.farthest.max(end);
        let index = self.outcomes.len() as u32;
        self.passed.extend(self.trail.drain(..).map(|mark| (mark, index)));
        let frames = &stack[stack.len().saturating_sub(self.depth)..];
        self.outcomes.push((verdict, frames.to_vec()));
    }
}

/// Answers the probes of one step.
pub struct Prober<'p> {
    network: &'p Network<'p>,
    moves: &'p Moves,
    walk: &'p Walk,
    /// The index of the step's token.
    position: usize,
    input: &'p mut dyn Input,
    asked: Set<Probe>,
    answers: Vec<(Probe, u32)>,
}

impl Walk {
    #[inline(always)]
    fn frame(&self, depth: u32, position: usize) -> u32 {
        let index = self.stack.len().wrapping_sub(depth as usize + 1);
        let is_fresh = position == self.position && index >= self.settled;
        self.stack.get(index).map_or(NO_FRAME, |&row| if is_fresh { row | FRESH } else { row })
    }
}

impl<'p> Prober<'p> {
    pub fn new(
        network: &'p Network<'p>,
        moves: &'p Moves,
        walk: &'p Walk,
        position: usize,
        input: &'p mut dyn Input,
    ) -> Self {
        Self { network, moves, walk, position, input, asked: Set::default(), answers: Vec::new() }
    }

    fn note(&mut self, probe: Probe, answer: u32) {
        self.answers.extend(self.asked.insert(probe).then_some((probe, answer)));
    }
}

impl Surroundings for Prober<'_> {
    fn frame(&mut self, depth: u32) -> Place {
        let answer = self.walk.frame(depth, self.position);
        self.note(Probe::Frame(depth), answer);
        let place = (answer != NO_FRAME).then(|| self.moves.place(self.network, answer & !FRESH));
        place
            .filter(|&place| answer & FRESH == 0 || !self.network.needs_progress(place))
            .unwrap_or(Place::at(State::FAIL))
    }

    fn next_token(&mut self) -> Option<usize> {
        let kind = self.input.kind_after(self.position);
        self.note(Probe::NextToken, kind as u32);
        Some(kind)
    }
}

impl Recogniser<'_> {
    /// Races the sides of the decision with this `number`, at which the walk stands.
    #[inline(always)]
    pub(super) fn predict(
        &mut self,
        number: u32,
        input: &mut impl Input,
    ) -> Result<Verdict, Exhausted> {
        self.race(number, self.walk.position, input)
    }

    /// The answer to `question` at `position`, if that is the same whatever the callers are.
    #[inline(always)]
    pub(super) fn answer_for_any_caller(
        &mut self,
        question: StateId,
        position: usize,
        input: &mut impl Input,
    ) -> Result<Option<bool>, Exhausted> {
        let number = self.tables.moves.decision_alone(&self.network, question);
        let verdict = number.map(|number| self.race(number, position, input)).transpose()?;
        // The first function to announce itself may not have been the start rule.
        let is_sure = |verdict: &Verdict| verdict.side != DOUBT && verdict.stuck.is_none();
        Ok(verdict.filter(is_sure).map(|verdict| verdict.side == THEN))
    }

    #[inline(always)]
    fn race(
        &mut self,
        number: u32,
        from: usize,
        input: &mut impl Input,
    ) -> Result<Verdict, Exhausted> {
        let Decision { start: mut state, follow, .. } =
            self.tables.moves.decisions[number as usize];
        if state == UNKNOWN {
            state = self.first_state(number);
        }
        let mut position = from;
        (self.marks.depth, self.looked_at) = (0, self.looked_at + 1);
        let verdict = loop {
            let edge = self.edge(&mut state, position, follow, input)?;
            if edge >= VERDICT {
                break match edge {
                    STUCK => self.stuck(state, position),
                    side => Verdict { side, stuck: None },
                };
            }
            let before = position;
            (state, position) = self.go_on(edge, position, input);
            let row = self.tables.race.edges.get(state as usize..).unwrap_or_default();
            position = input.past_run(position, (before | (MAX_RUN - 1)) + 1, row, state);
            if position - from < 2 * STRIDE {
                continue;
            }
            if !self.keeps_stacks && self.tables.race.inner(&self.network, state).is_some() {
                (state, position) = self.pass_stretch((state, position), from, input)?;
            }
            if before ^ position >= STRIDE {
                self.check_limits(state, position, from)?;
                let mark = (position as u32, state, follow);
                if let Some(verdict) = self.marks.visit(mark, &self.walk.stack) {
                    break verdict;
                }
            }
        };
        if !self.marks.trail.is_empty() {
            self.marks.close(verdict, &self.walk.stack, from..position);
        }
        Ok(verdict)
    }

    /// Moves past the token at `position`, which has led to `state`, or even past its closer.
    #[inline(always)]
    pub(super) fn go_on(
        &mut self,
        state: Edge,
        position: usize,
        input: &mut impl Input,
    ) -> (Edge, usize) {
        self.looked_at += 1;
        if let Some(pair) = input.opens(position)
            && let Some(closed) = self.tables.race.past_closer(&self.network, state, pair)
            && let Some(end) = input.past_closer(position)
        {
            return (closed, end);
        }
        (state, input.after(position))
    }

    /// The edge from `state` at `position`. Only `follow` can come after the race's rule.
    #[inline(always)]
    pub(super) fn edge(
        &mut self,
        state: &mut Edge,
        position: usize,
        follow: Option<SetId>,
        input: &mut impl Input,
    ) -> Result<Edge, Exhausted> {
        let token = input.kind(position);
        let mut edge = self.tables.race.edges[*state as usize + token];
        if edge >= PROBE {
            // No caller can read a token that cannot follow the rule, so none need be known.
            let follow = follow.filter(|_| self.marks.depth == 0);
            let has_callers = follow.is_none_or(|follow| self.network.contains(follow, token));
            edge = self.probe(edge, position, has_callers, input);
            if edge == UNKNOWN {
                edge = self.extend(state, position, has_callers, input)?;
            }
        }
        Ok(edge)
    }

    /// Follows the known probes from `edge`.
    #[inline]
    fn probe(
        &mut self,
        mut edge: Edge,
        position: usize,
        has_callers: bool,
        input: &mut impl Input,
    ) -> Edge {
        let race = &mut self.tables.race;
        while let Some(fork) = race.forks.get_mut(edge.wrapping_sub(PROBE) as usize) {
            let answer = match fork.probe {
                Probe::Frame(_) if !has_callers => NO_FRAME,
                Probe::Frame(depth) => {
                    self.marks.depth = self.marks.depth.max(depth as usize + 1);
                    self.walk.frame(depth, position)
                }
                Probe::NextToken => input.kind_after(position) as u32,
            };
            if fork.last.0 != answer {
                let Some(&next) = race.branches.get(&(edge, answer)) else { return UNKNOWN };
                fork.last = (answer, next);
            }
            edge = fork.last.1;
        }
        edge
    }

    #[cold]
    fn first_state(&mut self, number: u32) -> Edge {
        let Tables { moves, race, .. } = &mut *self.tables;
        let decision = moves.decisions[number as usize];
        let sides = decision.sides.map(|side| moves.place(&self.network, side));
        let rule = decision.guesses.then(|| self.network.rule_of(decision.state));
        let start = race.start(&self.network, decision.argument, sides, rule);
        moves.decisions[number as usize].start = start;
        start
    }

    /// Works out the edge from `state` at `position`. Making room for it renumbers the state.
    #[cold]
    fn extend(
        &mut self,
        state: &mut Edge,
        position: usize,
        has_callers: bool,
        input: &mut dyn Input,
    ) -> Result<Edge, Exhausted> {
        self.check_budget(position)?;
        let (Tables { moves, race, work, .. }, network) = (&mut *self.tables, &self.network);
        if race.bytes() > MAX_TABLE_BYTES {
            if self.is_warm {
                return Err(Exhausted::Budget);
            }
            self.stretches.make_room(race, network, state);
            moves.decisions.iter_mut().for_each(|decision| decision.start = UNKNOWN);
            self.marks = Marks { depth: self.marks.depth, ..Marks::default() };
            self.spent += race.bytes() as u64;
        }
        let token = input.kind(position);
        let walk = if has_callers { &self.walk } else { &Walk::default() };
        let mut prober = Prober::new(network, moves, walk, position, input);
        let target = race.successor(network, *state, token, &mut prober);
        race.remember(*state as usize + token, &prober.answers, target);
        for (probe, _) in prober.answers {
            if let (Probe::Frame(depth), true) = (probe, has_callers) {
                self.marks.depth = self.marks.depth.max(depth as usize + 1);
            }
        }
        let cost = THREAD_COST * core::mem::take(&mut race.stepper.work);
        (self.spent, *work) = (self.spent + cost, *work + cost);
        Ok(target)
    }

    /// Charges for a stride of the race or the stretch that began at `from`.
    #[cold]
    pub(super) fn check_limits(
        &mut self,
        state: Edge,
        position: usize,
        from: usize,
    ) -> Result<(), Exhausted> {
        self.spent += STRIDE as u64;
        self.check_budget(position)?;
        // Looking at every doubling of the distance keeps the cost in proportion.
        let marks = (position - from) / STRIDE;
        if marks.is_power_of_two()
            && marks * STRIDE > self.max_depth
            && self.tables.race.is_too_deep(&self.network, state, self.max_depth)
        {
            return Err(Exhausted::Depth);
        }
        Ok(())
    }

    #[cold]
    fn stuck(&self, state: Edge, position: usize) -> Verdict {
        let side = self.tables.race.leader(&self.network, state);
        Verdict { side, stuck: Some((state, position)) }
    }

    fn check_budget(&mut self, position: usize) -> Result<(), Exhausted> {
        self.farthest = self.farthest.max(position);
        if self.spent > budget(self.farthest) { Err(Exhausted::Budget) } else { Ok(()) }
    }
}

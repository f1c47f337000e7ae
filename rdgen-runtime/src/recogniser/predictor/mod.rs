//! Decides one hard decision, by running the lookahead DFA over the input.

mod checkpoints;
mod segments;

use alloc::boxed::Box;

use super::dfa::{Edge, LookaheadDfa, NEEDS_CALLERS, QUERY, STUCK, THEN, UNKNOWN, VERDICT};
use super::input::{Input, about_input};
use super::limits::{Budget, CHECKPOINT_INTERVAL, Exhausted, MAX_TABLE_BYTES, THREAD_COST};
use super::moves::{Decision, Moves};
use super::network::{Network, Query, SetId, StateId};
use super::queries::{self, NO_FRAME, QueryLog, UNANSWERED};
use super::replay::Replay;
use checkpoints::Checkpoints;
use segments::Segments;

/// A run of characters stops at each multiple of this, so that predictions inside it share
/// checkpoints.
const MAX_RUN: usize = 4 * CHECKPOINT_INTERVAL;

/// The result of running the lookahead DFA.
#[derive(Clone, Copy)]
pub struct Prediction {
    /// The side to take. If the input is broken, it is one that reads the farthest.
    pub side: Edge,
    /// The last state and the token at which it was stuck, if it was.
    pub stuck: Option<(Edge, usize)>,
}

/// What predictions and replays have worked out about a network. A cache keeps it between parses.
#[derive(Default)]
pub struct Tables {
    pub moves: Moves,
    pub dfa: LookaheadDfa,
    /// The steps that it has taken to fill them.
    pub work: u64,
}

impl Tables {
    /// Makes them ready for a cache, and gives their size.
    pub fn close(&mut self) -> usize {
        self.work += THREAD_COST * core::mem::take(&mut self.dfa.stepper.work);
        self.moves.bytes() + self.dfa.bytes()
    }
}

pub struct Predictor<'a> {
    pub network: Network<'a>,
    pub tables: Box<Tables>,
    /// Whether an earlier parse has filled the tables.
    pub is_warm: bool,
    checkpoints: Checkpoints,
    segments: Segments,
    /// Whether it opens no segments, so that the state in which it is stuck has whole stacks.
    keeps_stacks: bool,
    /// Whether it may have checkpoints or segments.
    has_looked_far: bool,
    pub budget: Budget,
}

impl<'a> Predictor<'a> {
    pub fn new(network: Network<'a>) -> Self {
        Self {
            network,
            tables: Box::default(),
            is_warm: false,
            checkpoints: Checkpoints::default(),
            segments: Segments::default(),
            keeps_stacks: false,
            has_looked_far: false,
            budget: Budget::new(usize::MAX),
        }
    }

    /// Goes on with other `tables`, and charges for the work in them. Gives the old ones.
    pub fn use_tables(&mut self, tables: Box<Tables>) -> Box<Tables> {
        (self.budget.spent, self.is_warm) = (tables.work, tables.work > 0);
        core::mem::replace(&mut self.tables, tables)
    }

    pub fn forget_checkpoints(&mut self) {
        self.checkpoints = Checkpoints::default();
    }

    pub fn forget_segments(&mut self) {
        self.segments = Segments::default();
    }

    /// Drops what it knows of the input ahead, which a hook may have had a part in.
    #[inline]
    pub fn forget_input(&mut self) {
        if core::mem::take(&mut self.has_looked_far) {
            self.forget_checkpoints();
            self.forget_segments();
        }
    }

    /// Predicts the side of the decision with this `number`, at which `replay` stands.
    #[inline(always)]
    pub fn predict(
        &mut self,
        number: u32,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Result<Prediction, Exhausted> {
        self.run(number, replay.position, replay, input)
    }

    /// The same, but the state in which it is stuck has whole stacks.
    pub fn predict_with_stacks(
        &mut self,
        number: u32,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Result<Prediction, Exhausted> {
        let prediction = self.predict(number, replay, input)?;
        if prediction.stuck.is_none() {
            return Ok(prediction);
        }
        (self.checkpoints, self.keeps_stacks) = (Checkpoints::default(), true);
        let prediction = self.predict(number, replay, input);
        self.keeps_stacks = false;
        prediction
    }

    /// The answer to `question` at `position`, if that is the same whatever the callers are.
    #[inline(always)]
    pub fn answer_for_any_caller(
        &mut self,
        question: StateId,
        position: usize,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Result<Option<bool>, Exhausted> {
        let number = self.tables.moves.decision_for_any_caller(&self.network, question);
        let prediction =
            number.map(|number| self.run(number, position, replay, input)).transpose()?;
        // Being stuck proves nothing: the first function to call `enter` may not be the start rule.
        let is_sure = |prediction: &Prediction| {
            prediction.side != NEEDS_CALLERS && prediction.stuck.is_none()
        };
        Ok(prediction.filter(is_sure).map(|prediction| prediction.side == THEN))
    }

    #[inline(always)]
    fn run(
        &mut self,
        number: u32,
        from: usize,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Result<Prediction, Exhausted> {
        let Decision { start: mut state, follow, .. } =
            self.tables.moves.decisions[number as usize];
        if state == UNKNOWN {
            state = self.first_state(number);
        }
        let mut position = from;
        (self.checkpoints.depth, self.budget.looked_at) = (0, self.budget.looked_at + 1);
        let prediction = loop {
            let edge = self.edge(&mut state, position, follow, replay, input)?;
            if edge >= VERDICT {
                break match edge {
                    STUCK => self.stuck(state, position),
                    side => Prediction { side, stuck: None },
                };
            }
            let before = position;
            (state, position) = self.advance(edge, position, input);
            let row = self.tables.dfa.edges.get(state as usize..).unwrap_or_default();
            position = input.past_run(position, (before | (MAX_RUN - 1)) + 1, row, state);
            if position - from < 2 * CHECKPOINT_INTERVAL {
                continue;
            }
            self.has_looked_far = true;
            if !self.keeps_stacks && self.tables.dfa.inner(&self.network, state).is_some() {
                (state, position) = self.pass_segment((state, position), from, replay, input)?;
            }
            if before ^ position >= CHECKPOINT_INTERVAL {
                self.check_limits(state, position, from)?;
                let checkpoint = (position as u32, state, follow);
                if let Some(prediction) = self.checkpoints.visit(checkpoint, &replay.stack) {
                    break prediction;
                }
            }
        };
        if self.checkpoints.has_visited() {
            self.checkpoints.close(prediction, &replay.stack, from..position);
        }
        Ok(prediction)
    }

    /// Moves past the token at `position`, which has led to `state`, or even past its closer.
    #[inline(always)]
    fn advance(&mut self, state: Edge, position: usize, input: &mut impl Input) -> (Edge, usize) {
        self.budget.looked_at += 1;
        if let Some(pair) = input.opens(position)
            && let Some(closed) = self.tables.dfa.past_closer(&self.network, state, pair)
            && let Some(end) = input.past_closer(position)
        {
            return (closed, end);
        }
        (state, input.after(position))
    }

    /// The edge from `state` at `position`. Only `follow` can come after the decision's rule.
    #[inline(always)]
    fn edge(
        &mut self,
        state: &mut Edge,
        position: usize,
        follow: Option<SetId>,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Result<Edge, Exhausted> {
        let token = input.kind(position);
        let mut edge = self.tables.dfa.edges[*state as usize + token];
        if edge >= QUERY {
            // No caller can read a token that cannot follow the rule, so none need be known.
            let follow = follow.filter(|_| self.checkpoints.depth == 0);
            let has_callers = follow.is_none_or(|follow| self.network.contains(follow, token));
            edge = self.query(edge, position, has_callers, replay, input);
            if edge == UNKNOWN {
                edge = self.extend(state, position, has_callers, replay, input)?;
            }
        }
        Ok(edge)
    }

    /// Follows the known queries from `edge`.
    #[inline]
    fn query(
        &mut self,
        mut edge: Edge,
        position: usize,
        has_callers: bool,
        replay: &Replay,
        input: &mut impl Input,
    ) -> Edge {
        let Tables { dfa, moves, .. } = &mut *self.tables;
        while let Some(node) = dfa.query_nodes.get_mut(edge.wrapping_sub(QUERY) as usize) {
            let answer = match node.query {
                Query::Frame(_) if !has_callers => NO_FRAME,
                Query::Frame(depth) => {
                    self.checkpoints.depth = self.checkpoints.depth.max(depth as usize + 1);
                    queries::frame(replay, depth, position)
                }
                query => {
                    about_input(query, &mut moves.texts, position, input).unwrap_or(UNANSWERED)
                }
            };
            if node.last.0 != answer {
                let Some(&next) = dfa.branches.get(&(edge, answer)) else { return UNKNOWN };
                node.last = (answer, next);
            }
            edge = node.last.1;
        }
        edge
    }

    #[cold]
    fn first_state(&mut self, number: u32) -> Edge {
        let Tables { moves, dfa, .. } = &mut *self.tables;
        let decision = moves.decisions[number as usize];
        let sides = decision.sides.map(|side| moves.point(&self.network, side));
        let rule = decision.guesses.then(|| self.network.rule_of(decision.state));
        let start = dfa.start(&self.network, decision.argument, sides, rule);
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
        replay: &Replay,
        input: &mut dyn Input,
    ) -> Result<Edge, Exhausted> {
        self.budget.check(position)?;
        let (Tables { moves, dfa, work, .. }, network) = (&mut *self.tables, &self.network);
        if dfa.bytes() > MAX_TABLE_BYTES {
            if self.is_warm {
                return Err(Exhausted::Budget);
            }
            self.segments.make_room(dfa, network, state);
            moves.decisions.iter_mut().for_each(|decision| decision.start = UNKNOWN);
            self.checkpoints.forget();
            self.budget.spent += dfa.bytes() as u64;
        }
        let token = input.kind(position);
        let replay = if has_callers { replay } else { &Replay::default() };
        let mut log = QueryLog::new(network, moves, replay, position, input);
        let target = dfa.successor(network, *state, token, &mut log);
        dfa.remember(*state as usize + token, &log.answers, target);
        for (query, _) in log.answers {
            if let (Query::Frame(depth), true) = (query, has_callers) {
                self.checkpoints.depth = self.checkpoints.depth.max(depth as usize + 1);
            }
        }
        let cost = THREAD_COST * core::mem::take(&mut dfa.stepper.work);
        (self.budget.spent, *work) = (self.budget.spent + cost, *work + cost);
        Ok(target)
    }

    /// Charges for one interval of the prediction or the segment that began at `from`.
    #[cold]
    fn check_limits(&mut self, state: Edge, position: usize, from: usize) -> Result<(), Exhausted> {
        self.budget.spent += CHECKPOINT_INTERVAL as u64;
        self.budget.check(position)?;
        // The depth is costly to find, so it is checked only when the distance has doubled.
        let intervals = (position - from) / CHECKPOINT_INTERVAL;
        if intervals.is_power_of_two()
            && intervals * CHECKPOINT_INTERVAL > self.budget.max_depth
            && self.tables.dfa.is_too_deep(&self.network, state, self.budget.max_depth)
        {
            return Err(Exhausted::Depth);
        }
        Ok(())
    }

    #[cold]
    fn stuck(&self, state: Edge, position: usize) -> Prediction {
        let side = self.tables.dfa.best_side(&self.network, state);
        Prediction { side, stuck: Some((state, position)) }
    }
}

//! Moves all readings over many tokens at once: past a closing bracket, or a call that all share.

use std::rc::Rc;

use rdgen_runtime::network::{State, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::Pair;
use super::cover::{Prover, Reading};
use super::interner::{Interner, Tokens};
use super::moves::Stepper;
use super::stacks::{Base, Config, ConfigId, Stack};
use super::summaries::Point;
use crate::grammar::TokenSet;
use crate::index::index_type;

index_type! {
    /// Identifies the skipped part of a rule. Equal ids match the same inputs.
    ContentId
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Content {
    /// The states up to a closer, numbered from the first.
    Shape(Vec<State>),
    /// The calls that are open, the innermost first, and then a shape up to one of its closers.
    Calls(Vec<Point>, Option<(ContentId, usize)>),
    /// Equal to nothing else.
    Own(ConfigId),
}

/// A configuration after a skip, and what it has had to read for that.
type SkipEnd = (ContentId, ConfigId);

/// The readings of both sides after a skip.
pub struct Skipped {
    pub sides: [Vec<Reading>; 2],
    /// Whether what was skipped could not have told the sides apart.
    pub is_lossless: bool,
}

struct Closers {
    shape: ContentId,
    states: Vec<StateId>,
    after: Vec<StateId>,
}

pub struct Skipper {
    contents: Interner<ContentId, Content>,
    closers: FxHashMap<(StateId, Pair), Option<Rc<Closers>>>,
    /// For each rule, the tokens that it can read outside brackets, openers included.
    alphabets: Vec<TokenSet>,
    /// The same from a state on.
    rests: FxHashMap<StateId, Tokens>,
    openers: TokenSet,
}

impl Skipper {
    pub fn new(Stepper { network, brackets, .. }: &Stepper<'_>) -> Self {
        let mut alphabets = vec![TokenSet::default(); network.sites.len()];
        for rule in network.rule_ids() {
            let states = network.reachable(network.entry(rule));
            let outside = states.into_iter().filter(|&state| !brackets.encloses(state));
            alphabets[rule] = outside.filter_map(|state| network.read_by(state)).sum();
        }
        let mut pending = Vec::from_iter(network.rule_ids());
        while let Some(rule) = pending.pop() {
            let own = alphabets[rule].clone();
            for site in network.sites[rule].iter().filter(|site| !brackets.encloses(site.back)) {
                pending.extend(alphabets[site.caller].add(&own).then_some(site.caller));
            }
        }
        let (contents, closers, rests) = Default::default();
        Self { contents, closers, alphabets, rests, openers: brackets.openers() }
    }

    /// The readings after the closer of `pair`, the innermost open bracket. Unless every rule
    /// balances the pair, its opener must be the last token read.
    pub fn past_closer(
        &mut self,
        prover: &mut Prover<'_>,
        sides: &[Vec<Reading>; 2],
        pair: Pair,
    ) -> Option<Skipped> {
        let mut contents: [FxHashSet<ContentId>; 2] = Default::default();
        let sides = self.skip_all(prover, sides, &mut |skipper, stepper, side, config| {
            let skip_ends = skipper.after_closer(stepper, config, pair)?;
            side.into_iter().for_each(|it| contents[it].extend(skip_ends.iter().map(|it| it.0)));
            Some(skip_ends)
        })?;
        Some(Skipped { sides, is_lossless: contents[0] == contents[1] })
    }

    /// Skips a call that all readings are in, if no token that can follow it can occur inside it.
    /// Returns the tokens that can occur inside, and the readings after the call.
    pub fn past_shared_call(
        &mut self,
        prover: &mut Prover<'_>,
        sides: &[Vec<Reading>; 2],
    ) -> Option<(Tokens, [Vec<Reading>; 2])> {
        let stepper = &mut prover.stepper;
        let frames = Vec::from_iter(stepper.stacks.frames(sides[0].first()?.config));
        let (mut inside, mut candidates) = (Tokens::NONE, Vec::new());
        for pair in frames.windows(2).take_while(|it| !stepper.brackets.encloses(it[0].point.state))
        {
            let own = self.rest(stepper, pair[0].point.state);
            inside = stepper.sets.union(inside, own);
            let caller = stepper.stacks.configs.add(pair[1]);
            let follow = stepper.next_tokens(caller);
            candidates.extend(
                (!stepper.sets[inside].intersects(&stepper.sets[follow])).then_some(follow),
            );
        }
        candidates.dedup();
        let (alphabet, follow) = candidates
            .into_iter()
            .rev()
            .find_map(|follow| Some((self.shared_call(stepper, sides, follow)?, follow)))?;
        let sides = self.skip_all(prover, sides, &mut |skipper, stepper, _, config| {
            skipper.before(stepper, config, follow).map(|(skip_end, _)| vec![skip_end])
        })?;
        Some((alphabet, sides))
    }

    /// What all readings can read before one of `follow`, if that is the same for every caller.
    fn shared_call(
        &mut self,
        stepper: &mut Stepper<'_>,
        sides: &[Vec<Reading>; 2],
        follow: Tokens,
    ) -> Option<Tokens> {
        let (mut alphabet, mut next) = (Tokens::NONE, Tokens::NONE);
        let (mut contents, mut callers) = (FxHashSet::default(), FxHashSet::default());
        for (side, readings) in sides.iter().enumerate() {
            for reading in readings {
                let ((content, caller), own) = self.before(stepper, reading.config, follow)?;
                let after = stepper.next_tokens(caller);
                (alphabet, next) =
                    (stepper.sets.union(alphabet, own), stepper.sets.union(next, after));
                if stepper.sets[alphabet].intersects(&stepper.sets[next]) {
                    return None;
                }
                contents.insert(content);
                callers.insert((side, caller));
            }
        }
        let is_alike = contents.len() * callers.len() == sides[0].len() + sides[1].len();
        // A call without brackets is as cheap to read as to skip.
        (is_alike && stepper.sets[alphabet].intersects(&self.openers)).then_some(alphabet)
    }

    /// The innermost frame of `config` that may read one of `follow`, and the alphabet above it.
    fn before(
        &mut self,
        stepper: &mut Stepper<'_>,
        config: ConfigId,
        follow: Tokens,
    ) -> Option<(SkipEnd, Tokens)> {
        let (mut calls, mut alphabet) = (Vec::new(), Tokens::NONE);
        let mut frame = stepper.stacks.configs[config];
        loop {
            stepper.steps += 1;
            let is_enclosed = stepper.brackets.encloses(frame.point.state);
            let own = self.rest(stepper, frame.point.state);
            if is_enclosed || stepper.sets[own].intersects(&stepper.sets[follow]) {
                let content = self.content(config, calls, None);
                return Some(((content, stepper.stacks.configs.add(frame)), alphabet));
            }
            let Stack::Frame(point, stack) = stepper.stacks.stacks[frame.stack] else {
                return None;
            };
            alphabet = stepper.sets.union(alphabet, own);
            calls.push(frame.point);
            frame = Config { point, stack };
        }
    }

    fn rest(&mut self, stepper: &mut Stepper<'_>, from: StateId) -> Tokens {
        let (network, brackets) = (stepper.network, stepper.brackets);
        *self.rests.entry(from).or_insert_with(|| {
            let outside = network.reachable(from).into_iter().filter(|&it| !brackets.encloses(it));
            let callee =
                |state: StateId| network.called_by(state).map(|rule| &self.alphabets[rule]);
            stepper.sets.add(outside.filter_map(|it| network.read_by(it).or(callee(it))).sum())
        })
    }

    /// Moves each reading past the skip. It keeps the witnesses that skipped the same content.
    fn skip_all(
        &mut self,
        prover: &mut Prover<'_>,
        sides: &[Vec<Reading>; 2],
        skip_ends: &mut impl FnMut(
            &mut Self,
            &mut Stepper<'_>,
            Option<usize>,
            ConfigId,
        ) -> Option<Vec<SkipEnd>>,
    ) -> Option<[Vec<Reading>; 2]> {
        let (mut moved, mut of_witnesses): ([Vec<Reading>; 2], FxHashMap<_, Vec<SkipEnd>>) =
            Default::default();
        for (side, readings) in sides.iter().enumerate() {
            for &Reading { config, witnesses } in readings {
                let own = skip_ends(self, &mut prover.stepper, Some(side), config)?;
                let theirs = of_witnesses.entry(witnesses).or_insert_with(|| {
                    let configs = prover.witnesses[witnesses].configs.iter();
                    let all =
                        configs.filter_map(|&it| skip_ends(self, &mut prover.stepper, None, it));
                    all.flatten().collect()
                });
                prover.stepper.steps += 2 + theirs.len() / 4;
                for (content, config) in own {
                    let alike = theirs.iter().filter(|it| it.0 == content).map(|it| it.1);
                    let witnesses = prover.replaced(witnesses, alike.collect());
                    moved[side].push(Reading { config, witnesses });
                }
            }
        }
        Some(moved)
    }

    pub fn after_closer(
        &mut self,
        stepper: &mut Stepper<'_>,
        config: ConfigId,
        pair: Pair,
    ) -> Option<Vec<SkipEnd>> {
        let Config { mut point, mut stack } = stepper.stacks.configs[config];
        let (nests, mut calls, mut is_exact) =
            (stepper.brackets.nesting.contains(&pair), Vec::new(), true);
        while nests && !stepper.brackets.encloses(point.state) {
            calls.push(point);
            (point, stack) = match stepper.stacks.stacks[stack] {
                Stack::Frame(back, below) => (back, below),
                Stack::Fold { below, .. } => {
                    is_exact = false;
                    (Point::RETURN, below)
                }
                Stack::Base(_) => return None,
            };
        }
        let closers = self.closers(stepper, point.state, pair)?;
        if let Stack::Base(Base::Choice(_, join)) = stepper.stacks.stacks[stack]
            && closers.states.contains(&join.state)
        {
            return None;
        }
        let skip_end = |(index, &after): (usize, &StateId)| {
            let content = match is_exact {
                true => self.content(config, calls.clone(), Some((closers.shape, index))),
                false => self.contents.add(Content::Own(config)),
            };
            (content, stepper.stacks.config(point.to(after), stack))
        };
        Some(closers.after.iter().enumerate().map(skip_end).collect())
    }

    fn content(
        &mut self,
        config: ConfigId,
        calls: Vec<Point>,
        shape: Option<(ContentId, usize)>,
    ) -> ContentId {
        let is_known = calls.iter().all(|point| point.is_known());
        let content = if is_known { Content::Calls(calls, shape) } else { Content::Own(config) };
        self.contents.add(content)
    }

    fn closers(&mut self, stepper: &Stepper<'_>, from: StateId, pair: Pair) -> Option<Rc<Closers>> {
        let network = stepper.network;
        let closers = self.closers.entry((from, pair)).or_insert_with(|| {
            let span = stepper.brackets.span(network, from, pair)?;
            let numbers: FxHashMap<StateId, StateId> =
                span.states.iter().copied().zip(1..).collect();
            let mut shape = Vec::new();
            for state in &span.states {
                let number = |next: StateId| match span.closers.contains(state) {
                    true => State::FAIL,
                    false => numbers.get(&next).copied().unwrap_or(State::FAIL),
                };
                shape.push(renumbered(network.state(*state), number)?);
            }
            let next = |&state: &StateId| network.successors(state).next().unwrap_or(State::FAIL);
            let after = span.closers.iter().map(next);
            let shape = self.contents.add(Content::Shape(shape));
            Some(Rc::new(Closers { shape, after: after.collect(), states: span.states }))
        });
        closers.clone()
    }
}

/// `state` with other numbers, unless it depends on its function's level of precedence or texts.
fn renumbered(state: State, number: impl Fn(StateId) -> StateId) -> Option<State> {
    Some(match state {
        State::Fail | State::Return => state,
        State::Jump { then } => State::Jump { then: number(then) },
        State::Progress { then } => State::Progress { then: number(then) },
        State::Read { set, then } => State::Read { set, then: number(then) },
        State::Act { then } => State::Act { then: number(then) },
        State::Holds { condition, then, otherwise } => {
            State::Holds { condition, then: number(then), otherwise: number(otherwise) }
        }
        State::Call { floor: State::OPERAND, .. }
        | State::Level { .. }
        | State::Same { .. }
        | State::Remember { .. }
        | State::EndOperation { .. } => return None,
        State::Call { rule, then, floor, .. } => {
            State::Call { rule, then: number(then), floor, nests: false }
        }
        State::Test { set, then, otherwise } => {
            State::Test { set, then: number(then), otherwise: number(otherwise) }
        }
        State::TestNext { set, then, otherwise } => {
            State::TestNext { set, then: number(then), otherwise: number(otherwise) }
        }
        State::Ask { then, otherwise, .. } => {
            State::Ask { join: State::FAIL, then: number(then), otherwise: number(otherwise) }
        }
    })
}

//! The subset construction for one decision: each DFA state holds the readings of both sides.
//!
//! A token that only one side allows gives the answer. The answer stays open where both sides reach
//! the same configuration, or the budget runs out. The likeliest states are expanded first.
//!
//! A token that leaves only one side gives the answer. Where the sides meet, or the budget is
//! spent, the answer stays open. The likeliest states are made first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::automaton::{Pair, Skip, Target};
use super::cover::{Reading, Step};
use super::dfa::{Dfa, Edge};
use super::interner::{Interner, Tokens};
use super::paths::{Limited, Paths};
use crate::grammar::TokenId;
use crate::index::index_type;

/// The deepest nesting of brackets that is read token by token.
const MAX_OPEN: usize = 3;

index_type! { SubsetId }

type Sides = [Vec<Reading>; 2];
type Open = SmallVec<[Pair; 2]>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Subset {
    /// The preferred side, and the other.
    sides: Sides,
    /// After the skip of a rule, the tokens that can come for each reading.
    limits: [Vec<Tokens>; 2],
    /// The brackets that were opened since the decision and are not closed.
    open: Open,
    /// The first token inside brackets often decides all that they can, so the rest may be skipped.
    is_after_opener: bool,
    /// Tokens of a skipped call, which may come any number of times before those of `sides`.
    passed: Tokens,
    /// A side that is not tracked here, and so is assumed to allow any token.
    unknown: Option<usize>,
}

impl Subset {
    fn new(sides: Sides, open: Open) -> Self {
        Self { sides, open, ..Self::default() }
    }

    fn limited(&self) -> [Vec<Limited>; 2] {
        [0, 1].map(|side| {
            let limits = self.limits[side].iter().copied().chain(std::iter::repeat(Tokens::ALL));
            self.sides[side].iter().map(|reading| reading.config).zip(limits).collect()
        })
    }
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub states: usize,
    pub work: usize,
}

pub struct Construction<'c, 'n> {
    paths: &'c mut Paths<'n>,
    budget: Budget,
    subsets: Interner<SubsetId, Subset>,
    dfa: Dfa,
}

impl<'c, 'n> Construction<'c, 'n> {
    pub fn new(paths: &'c mut Paths<'n>, budget: Budget) -> Self {
        Self { paths, budget, subsets: Interner::default(), dfa: Dfa::default() }
    }

    /// The first token is one of `first`.
    pub fn run(mut self, sides: [Reading; 2], first: Tokens) -> Dfa {
        self.dfa.starts = sides.map(|reading| reading.config).into();
        let start = Subset::new(sides.map(|reading| vec![reading]), Open::new());
        self.add(Subset { limits: [vec![first], vec![first]], ..start });
        let limit = self.paths.prover.stepper.work() + self.budget.work;
        // The state being expanded when the budget runs out may use as much again.
        self.paths.prover.limit = limit + self.budget.work;
        let (mut pending, mut made) = (BinaryHeap::from([(1f64.to_bits(), Reverse(0))]), 0);
        while let Some((chance, Reverse(state))) = pending.pop() {
            if self.dfa.states[state].is_none() {
                let is_spent = made == self.budget.states
                    || (made > 0 && self.paths.prover.stepper.work() > limit);
                let mut edges = self.edges(state, is_spent);
                self.paths.weights.share_out(&mut edges);
                for edge in &edges {
                    let chance = f64::from_bits(chance) * edge.chance;
                    pending
                        .extend(edge.target.node().map(|next| (chance.to_bits(), Reverse(next))));
                }
                self.dfa.states[state] = Some(edges);
                self.dfa.is_cut_short |= is_spent;
                made += usize::from(!is_spent);
                // A likely alternative must not wait for all the unlikely states.
                if !is_spent && made >= 8 && made.is_power_of_two() {
                    pending.extend(self.worthwhile());
                }
            }
            if pending.is_empty() && !self.dfa.is_cut_short {
                pending.extend(self.worthwhile());
            }
        }
        self.dfa
    }

    fn worthwhile(&mut self) -> impl Iterator<Item = (u64, Reverse<usize>)> {
        self.paths.prover.stepper.steps += 8 * self.dfa.states.len();
        self.dfa.untried_alternatives().map(|(chance, state)| (chance.to_bits(), Reverse(state)))
    }

    fn add(&mut self, subset: Subset) -> usize {
        self.paths.prover.stepper.steps += subset.sides[0].len() + subset.sides[1].len();
        let id = self.subsets.add(subset);
        if id.index() == self.dfa.states.len() {
            self.dfa.states.push(None);
        }
        id.index()
    }

    /// If the budget `is_spent`, the edges at which both sides go on are left open.
    fn edges(&mut self, state: usize, is_spent: bool) -> Vec<Edge> {
        let subset = self.subsets[SubsetId::new(state)].clone();
        let limited = subset.limited();
        let mut next = limited.each_ref().map(|side| self.paths.all_next_tokens(side));
        subset.unknown.into_iter().for_each(|side| next[side] = Tokens::ALL);
        let stepper = &mut self.paths.prover.stepper;
        let (openers, sets) = (stepper.sets.add(stepper.brackets.openers()), &mut stepper.sets);
        let disputed = sets.intersection(next[0], next[1]);
        let mut edges = Vec::new();
        for (tokens, target) in [
            (sets.without(next[0], disputed), Target::Answer(true)),
            (sets.without(next[1], disputed), Target::Answer(false)),
            (sets.without(subset.passed, openers), Target::Node(Skip::Token, state)),
            (sets.intersection(subset.passed, openers), Target::Node(Skip::Brackets, state)),
        ] {
            edges.extend((tokens != Tokens::NONE).then(|| Edge::new(sets[tokens].clone(), target)));
        }
        if is_spent || subset.unknown.is_some() {
            edges.extend(
                (disputed != Tokens::NONE).then(|| Edge::new(sets[disputed].clone(), Target::Open)),
            );
            return edges;
        }
        let prover = &mut self.paths.prover;
        let steps = [0, 1].map(|side| {
            let mut steps = Vec::new();
            for (&reading, &(_, limit)) in subset.sides[side].iter().zip(&limited[side]) {
                let among = prover.stepper.sets.intersection(disputed, limit);
                prover.steps(reading, among, &mut steps);
            }
            steps
        });
        let mut witnesses = Vec::from_iter(steps.iter().flatten().map(|it| it.reading.witnesses));
        witnesses.sort_unstable();
        witnesses.dedup();
        let mut splits = Vec::from_iter(steps.iter().flatten().map(|step| step.tokens));
        splits.extend(witnesses.into_iter().flat_map(|id| prover.splits(id)));
        splits.extend(prover.stepper.bracket_tokens());
        for class in prover.stepper.sets.classes(disputed, splits.into_iter()) {
            let prover = &self.paths.prover;
            let edge = match prover.stepper.work() < prover.limit {
                true => self.edge((&subset, &limited), &steps, class),
                false => Some(Edge::new(prover.stepper.sets[class].clone(), Target::Open)),
            };
            let Some(edge) = edge else { continue };
            let is_alike = |known: &&mut Edge| {
                (known.target, &known.alternatives, known.has_returned)
                    == (edge.target, &edge.alternatives, edge.has_returned)
            };
            match edges.iter_mut().find(is_alike) {
                Some(known) => _ = known.tokens.add(&edge.tokens),
                None => edges.push(edge),
            }
        }
        edges
    }

    /// The readings after `token`, and whether one has returned from the decision's function for it.
    fn after(&mut self, steps: &[Vec<Step>; 2], token: TokenId) -> (Sides, bool) {
        let prover = &mut self.paths.prover;
        prover.stepper.steps += (steps[0].len() + steps[1].len()) / 8;
        let reads = |step: &&Step| prover.stepper.sets[step.tokens].contains(token);
        let taken =
            steps.each_ref().map(|steps| Vec::from_iter(steps.iter().filter(reads).copied()));
        let mut moved = |step: &Step| Reading {
            witnesses: prover.after(step.reading.witnesses, token),
            ..step.reading
        };
        let sides = taken.each_ref().map(|steps| steps.iter().map(&mut moved).collect());
        (self.uncovered(sides), taken.iter().flatten().any(|step| step.has_returned))
    }

    /// The readings that matter, sorted and with each configuration once.
    fn uncovered(&mut self, mut sides: Sides) -> Sides {
        let prover = &mut self.paths.prover;
        for side in [1, 0] {
            if sides[1 - side].is_empty() {
                break;
            }
            let readings = &mut sides[side];
            prover.stepper.steps += readings.len();
            readings.sort_unstable();
            readings.dedup();
            readings.retain(|&reading| !prover.is_covered(reading));
            readings.dedup_by(|later, kept| {
                if later.config == kept.config {
                    kept.witnesses = prover.common(kept.witnesses, later.witnesses);
                }
                later.config == kept.config
            });
        }
        sides
    }

    fn edge(
        &mut self,
        (from, limited): (&Subset, &[Vec<Limited>; 2]),
        steps: &[Vec<Step>; 2],
        class: Tokens,
    ) -> Option<Edge> {
        let token = self.paths.prover.stepper.sets.first(class);
        let (mut sides, has_returned) = self.after(steps, token);
        if token == TokenId::END {
            // A rule may have read the end, which then comes again for its callers.
            let steps = sides.each_ref().map(|readings| {
                let mut steps = Vec::new();
                readings.iter().for_each(|&it| self.paths.prover.steps(it, class, &mut steps));
                steps
            });
            sides = self.after(&steps, token).0;
        }
        let mut targets = match answer(&sides) {
            _ if sides.iter().all(Vec::is_empty) => return None,
            Some(answer) => vec![answer],
            None if token == TokenId::END || (overlap(&from.sides) && overlap(&sides)) => {
                vec![Target::Open]
            }
            None => {
                let all = |side: &Vec<Reading>| {
                    Vec::from_iter(side.iter().map(|it| (it.config, Tokens::ALL)))
                };
                let next = sides.each_ref().map(|side| self.paths.all_next_tokens(&all(side)));
                let next_decides =
                    self.paths.prover.stepper.sets.intersection(next[0], next[1]) == Tokens::NONE;
                let past_rule =
                    (!next_decides).then(|| self.past_rule((limited, &from.open), class)).flatten();
                let mut targets = Vec::from_iter(past_rule);
                targets.extend(self.past_token(sides, from, token, next_decides));
                targets
            }
        };
        let edge = Edge::new(self.paths.prover.stepper.sets[class].clone(), targets.remove(0));
        Some(Edge { has_returned, alternatives: targets, ..edge })
    }

    fn past_rule(
        &mut self,
        (from, open): (&[Vec<Limited>; 2], &Open),
        class: Tokens,
    ) -> Option<Target> {
        let skip =
            Skip::Rule(self.paths.rule_begun_by(self.paths.prover.stepper.sets[class].only()?)?);
        let after = [
            self.paths.all_after(&from[0], class, skip)?,
            self.paths.all_after(&from[1], class, skip)?,
        ];
        let sides = after.each_ref().map(|it| it.iter().map(|it| Reading::alone(it.0)).collect());
        let limits = after.map(|side| side.into_iter().map(|it| it.1).collect());
        let subset = Subset { limits, ..Subset::new(sides, open.clone()) };
        Some(answer(&subset.sides).unwrap_or_else(|| Target::Node(skip, self.add(subset))))
    }

    /// The possible targets after `token`: past a closing bracket, and at the next token. The
    /// second is enough if `next_decides`.
    fn past_token(
        &mut self,
        sides: Sides,
        from: &Subset,
        token: TokenId,
        next_decides: bool,
    ) -> Vec<Target> {
        let (brackets, mut open) = (self.paths.prover.stepper.brackets, from.open.clone());
        let is_closer = open.last().is_some_and(|&(_, closer)| closer == token);
        open.truncate(open.len() - usize::from(is_closer));
        let mut outside = open.clone();
        let skip = match brackets.opened_by(token) {
            Some(pair) if brackets.nesting.contains(&pair) => {
                open.push(pair);
                Some((Skip::Brackets, pair))
            }
            Some(pair) => Some((Skip::Balanced(pair), pair)),
            None => outside
                .pop()
                .filter(|_| !is_closer && from.is_after_opener)
                .map(|pair| (Skip::Past(pair.1), pair)),
        };
        let Paths { prover, skipper, .. } = &mut *self.paths;
        let (mut targets, mut is_enough) = (Vec::new(), false);
        if let Some((skip, pair)) = skip.filter(|_| !next_decides)
            && let Some(skipped) = skipper.past_closer(prover, &sides, pair)
        {
            let moved = self.uncovered(skipped.sides);
            targets.push(
                answer(&moved).unwrap_or_else(|| self.target(skip, Subset::new(moved, outside))),
            );
            is_enough = skipped.is_lossless;
        } else if let Some((Skip::Balanced(pair), _)) = skip.filter(|_| !next_decides) {
            // Reading inside would leave `a < b, a < b, …` open, at a quadratic cost.
            targets.extend(self.past_closer_of_one_side(&sides, pair));
            is_enough = !targets.is_empty();
        }
        if !is_enough {
            let (can_read_on, is_after_opener) =
                (open.len() <= MAX_OPEN, open.len() > from.open.len());
            let inside = Subset { is_after_opener, ..Subset::new(sides, open) };
            targets.push(if can_read_on { self.target(Skip::Token, inside) } else { Target::Open });
        }
        targets
    }

    /// Where `<` is a bracket for one side only, a missing `>` or the token after it can rule that
    /// side out.
    fn past_closer_of_one_side(&mut self, sides: &Sides, pair: Pair) -> Option<Target> {
        let Paths { prover, skipper, .. } = &mut *self.paths;
        let (side, moved) = [1, 0].into_iter().find_map(|side| {
            let mut own = Sides::default();
            own[side] = sides[side].iter().map(|it| Reading::alone(it.config)).collect();
            Some((side, skipper.past_closer(prover, &own, pair)?.sides))
        })?;
        let subset = Subset { unknown: Some(1 - side), ..Subset::new(moved, Open::new()) };
        Some(Target::Node(Skip::Balanced(pair), self.add(subset)))
    }

    fn target(&mut self, skip: Skip, mut subset: Subset) -> Target {
        let Paths { prover, skipper, .. } = &mut *self.paths;
        if let Some((passed, sides)) = skipper.past_shared_call(prover, &subset.sides) {
            subset = Subset { passed, ..Subset::new(self.uncovered(sides), subset.open) };
        }
        answer(&subset.sides).unwrap_or_else(|| Target::Node(skip, self.add(subset)))
    }
}

fn answer([preferred, other]: &Sides) -> Option<Target> {
    (preferred.is_empty() || other.is_empty()).then_some(Target::Answer(other.is_empty()))
}

/// Whether some configuration is on both sides. No token decides while that one survives.
fn overlap([preferred, other]: &Sides) -> bool {
    preferred.iter().any(|own| other.binary_search_by_key(&own.config, |it| it.config).is_ok())
}

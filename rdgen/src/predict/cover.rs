//! Drops a reading of the input if a preferred one succeeds wherever it does (subsumption).
//!
//! The *witnesses* of a configuration are those of the other side that are sure to be alive with it
//! and would win against it. It is *covered* if they accept every input that it accepts.
//!
//! Take `list = x [ "," list ]`, called from `y = list < "," list >`. After `,` the reading that
//! returned is at `y = list < "," • list >`, and its witness at `list = x [ "," • list ]`. Both
//! read a `list`, then the witness returns to the same loop in `y`. So the first is covered.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::interner::{Interner, Tokens};
use super::moves::{Move, Stepper};
use super::stacks::{Base, Config, ConfigId, Stack};
use super::summaries::Point;
use crate::grammar::{TokenId, TokenSet};
use crate::index::index_type;

/// The work that one proof may take, and how deep it may go.
const PROOF_WORK: usize = 40_000;
const PROOF_DEPTH: usize = 80;
/// In an ambiguous grammar, witnesses multiply with each token. Dropping some is safe.
const MAX_WITNESSES: usize = 64;

index_type! { WitnessesId }

impl WitnessesId {
    pub const NONE: Self = Self::new(0);
}

/// How witnesses compare with their reading, where the longest match of a choice wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rank {
    /// Both are inside the choice, and the witnesses win a tie or lose it.
    WinsTie,
    LosesTie,
    /// The reading has just left the choice. The witnesses must read this token inside it.
    Passing,
    /// The witnesses win.
    Ahead,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Witnesses {
    pub configs: Vec<ConfigId>,
    /// The caller that the reading has returned to. The witnesses may return there too.
    pub caller: Option<ConfigId>,
    pub rank: Rank,
}

/// A configuration with its witnesses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reading {
    pub config: ConfigId,
    pub witnesses: WitnessesId,
}

impl Reading {
    pub fn alone(config: ConfigId) -> Self {
        Self { config, witnesses: WitnessesId::NONE }
    }
}

/// A reading after one of `tokens`. Its witnesses have not been moved over that token yet.
#[derive(Clone, Copy)]
pub struct Step {
    pub tokens: Tokens,
    pub reading: Reading,
    /// Whether it has just returned from the decision's function.
    pub has_returned: bool,
}

/// What some witnesses can surely do.
#[derive(Default)]
struct Closure {
    /// The witnesses and the callers they can return to, each with the tokens that it reads.
    readers: Vec<(Tokens, ConfigId)>,
    splits: Vec<Tokens>,
    /// The tokens at which one leaves the choice, its own function, and the caller.
    exits: [Tokens; 3],
    /// No other token can come next.
    next: Tokens,
}

pub struct Prover<'n> {
    pub stepper: Stepper<'n>,
    pub witnesses: Interner<WitnessesId, Witnesses>,
    /// Whether witnesses can return wherever their reading has. `%greedy` may stop them.
    follows_callers: bool,
    closures: FxHashMap<WitnessesId, Rc<Closure>>,
    successors: FxHashMap<(WitnessesId, TokenId), WitnessesId>,
    verdicts: FxHashMap<Reading, bool>,
    /// The readings that the current proof assumes to be covered.
    assumed: Vec<Reading>,
    /// The work count at which the current proof gives up, and at which no new proof starts.
    proof_limit: usize,
    pub limit: usize,
}

impl<'n> Prover<'n> {
    pub fn new(stepper: Stepper<'n>, follows_callers: bool) -> Self {
        let mut witnesses = Interner::default();
        witnesses.add(Witnesses { configs: Vec::new(), caller: None, rank: Rank::Ahead });
        let (closures, successors, verdicts, assumed) = Default::default();
        Self {
            stepper,
            witnesses,
            follows_callers,
            closures,
            successors,
            verdicts,
            assumed,
            proof_limit: 0,
            limit: 0,
        }
    }

    pub fn add(&mut self, mut witnesses: Witnesses) -> WitnessesId {
        if witnesses.configs.is_empty() {
            return WitnessesId::NONE;
        }
        witnesses.configs.sort_unstable();
        witnesses.configs.dedup();
        witnesses.configs.truncate(MAX_WITNESSES);
        let is_outer = |&it: &ConfigId| matches!(self.stepper.stacks.base(it), Base::Outer(_));
        if witnesses.configs.iter().all(is_outer) {
            witnesses.caller = None;
        }
        self.witnesses.add(witnesses)
    }

    /// The witnesses `id` with other configurations.
    pub fn replaced(&mut self, id: WitnessesId, configs: Vec<ConfigId>) -> WitnessesId {
        let Witnesses { caller, rank, .. } = self.witnesses[id];
        self.add(Witnesses { configs, caller, rank })
    }

    /// Witnesses for a configuration that was reached in two ways.
    pub fn common(&mut self, one: WitnessesId, other: WitnessesId) -> WitnessesId {
        let (first, second) = (&self.witnesses[one], &self.witnesses[other]);
        if one == other || (first.caller, first.rank) != (second.caller, second.rank) {
            return if one == other { one } else { WitnessesId::NONE };
        }
        let both = first.configs.iter().filter(|it| second.configs.binary_search(it).is_ok());
        self.replaced(one, both.copied().collect())
    }

    /// Adds the ways in which `reading` can read one of `among`. Returns that a witness makes at
    /// the same token are covered, and left out.
    pub fn steps(&mut self, reading: Reading, among: Tokens, steps: &mut Vec<Step>) {
        let Reading { config, witnesses: id } = reading;
        self.reads(reading, among, false, steps);
        let exits = self.stepper.moves(config).exits;
        let exits = self.stepper.sets.intersection(among, exits);
        if exits == Tokens::NONE {
            return;
        }
        let (base, ends) = (self.stepper.stacks.base(config), self.closure(id).exits);
        let (Base::Choice(callers, _) | Base::Own(callers) | Base::Outer(callers)) = base else {
            return;
        };
        let covered = match base {
            Base::Choice(..) if self.witnesses[id].rank == Rank::LosesTie => Tokens::NONE,
            Base::Choice(..) => ends[0],
            Base::Own(_) => ends[1],
            Base::Outer(_) | Base::Alone => ends[2],
        };
        let exits = self.stepper.sets.without(exits, covered);
        if let Base::Choice(_, join) = base {
            let config = self.stepper.stacks.on_base(join, Base::Own(callers));
            let witnesses =
                self.add(Witnesses { rank: Rank::Passing, ..self.witnesses[id].clone() });
            return self.steps(Reading { config, witnesses }, exits, steps);
        }
        let is_own = matches!(base, Base::Own(_));
        let returns = self.stepper.returns_of(callers);
        self.stepper.steps += returns.points.len() / 4;
        for &(tokens, config) in &returns.points {
            let tokens = self.stepper.sets.intersection(exits, tokens);
            if tokens == Tokens::NONE {
                continue;
            }
            let witnesses = match is_own && id != WitnessesId::NONE && self.follows_callers {
                true => self.add(Witnesses { caller: Some(config), ..self.witnesses[id].clone() }),
                false => WitnessesId::NONE,
            };
            self.reads(Reading { config, witnesses }, tokens, is_own, steps);
        }
    }

    fn reads(&mut self, from: Reading, among: Tokens, has_returned: bool, steps: &mut Vec<Step>) {
        let step = |read: Move| Step {
            tokens: read.tokens,
            reading: Reading { config: read.to, ..from },
            has_returned,
        };
        steps.extend(self.stepper.reads(from.config, among).into_iter().map(step));
    }

    /// The sets of tokens that the witnesses tell apart.
    pub fn splits(&mut self, id: WitnessesId) -> Vec<Tokens> {
        self.closure(id).splits.clone()
    }

    pub fn after(&mut self, id: WitnessesId, token: TokenId) -> WitnessesId {
        if id == WitnessesId::NONE {
            return id;
        } else if let Some(&known) = self.successors.get(&(id, token)) {
            return known;
        }
        let (closure, mut configs) = (self.closure(id), Vec::new());
        let only = self.stepper.sets.add(TokenSet::of(token));
        for &(tokens, config) in &closure.readers {
            if self.stepper.sets[tokens].contains(token) {
                let reads = self.stepper.reads(config, only).into_iter();
                configs.extend(reads.filter(|read| read.is_sure).map(|read| read.to));
            }
        }
        let Witnesses { caller, rank, .. } = self.witnesses[id];
        let rank = if rank == Rank::Passing { Rank::Ahead } else { rank };
        let next = self.add(Witnesses { configs, caller, rank });
        self.successors.insert((id, token), next);
        next
    }

    fn closure(&mut self, id: WitnessesId) -> Rc<Closure> {
        if let Some(known) = self.closures.get(&id) {
            return known.clone();
        }
        let Witnesses { configs, caller, rank } = self.witnesses[id].clone();
        let (none, stepper) = (Tokens::NONE, &mut self.stepper);
        let mut closure = Closure::default();
        let mut pending = Vec::from_iter(configs.iter().map(|&config| (config, Tokens::ALL)));
        while let Some((config, among)) = pending.pop() {
            let (moves, next) = (stepper.moves(config), stepper.next_tokens(config));
            closure.next = stepper.sets.union(closure.next, next);
            stepper.steps += 3;
            closure.readers.push((stepper.sets.intersection(among, moves.first), config));
            closure.splits.push(among);
            stepper.splits_of(config, &mut closure.splits);
            let exits = stepper.sets.intersection(among, moves.sure_exits);
            let (level, beyond) = match stepper.stacks.base(config) {
                _ if exits == none => continue,
                Base::Choice(callers, join) if rank == Rank::Ahead => {
                    (0, Some(stepper.stacks.on_base(join, Base::Own(callers))))
                }
                Base::Choice(..) => (0, None),
                Base::Own(_) => (1, caller),
                Base::Outer(_) | Base::Alone => (2, None),
            };
            closure.exits[level] = stepper.sets.union(closure.exits[level], exits);
            pending.extend(beyond.map(|config| (config, exits)));
        }
        closure.splits.sort_unstable();
        closure.splits.dedup();
        let closure = Rc::new(closure);
        self.closures.insert(id, closure.clone());
        closure
    }

    pub fn is_covered(&mut self, reading: Reading) -> bool {
        // Two readings at one place may have kept different texts for `%same`.
        if self.stepper.network.keeps_texts {
            return false;
        }
        let work = self.stepper.work();
        self.proof_limit = if work < self.limit { work + PROOF_WORK } else { 0 };
        let is_covered = self.prove(reading, 0);
        self.assumed.clear();
        is_covered
    }

    /// Coinduction: a reading that recurs in its own proof is assumed covered, which is sound
    /// because input has been read in between.
    fn prove(&mut self, reading: Reading, depth: usize) -> bool {
        let witnesses = &self.witnesses[reading.witnesses];
        if witnesses.rank != Rank::LosesTie
            && witnesses.configs.binary_search(&reading.config).is_ok()
        {
            return true;
        } else if reading.witnesses == WitnessesId::NONE {
            return false;
        } else if let Some(&known) = self.verdicts.get(&reading) {
            return known;
        } else if self.stepper.work() > self.proof_limit || depth == PROOF_DEPTH {
            return false;
        }
        self.stepper.steps += 4;
        let earlier = self.assumed.len();
        self.assumed.push(reading);
        self.verdicts.insert(reading, true);
        let is_covered = self.prove_anew(reading, depth + 1);
        if !is_covered {
            self.assumed.drain(earlier..).for_each(|it| _ = self.verdicts.remove(&it));
            self.verdicts.insert(reading, false);
        }
        is_covered
    }

    fn prove_anew(&mut self, reading: Reading, depth: usize) -> bool {
        let (own, theirs) =
            (self.stepper.next_tokens(reading.config), self.closure(reading.witnesses).next);
        if !self.stepper.sets[own].is_subset(&self.stepper.sets[theirs]) {
            return false;
        }
        if let Some(returned) = self.past_shared_call(reading) {
            let stack = self.stepper.stacks.configs[reading.config].stack;
            let is_covered = self.prove(returned, depth);
            if is_covered || !matches!(self.stepper.stacks.stacks[stack], Stack::Base(_)) {
                return is_covered;
            }
        }
        let mut steps = Vec::new();
        self.steps(reading, Tokens::ALL, &mut steps);
        steps.iter().all(|&Step { tokens, reading: Reading { config, witnesses }, .. }| {
            let splits = self.splits(witnesses);
            self.stepper.steps += splits.len() / 4;
            self.stepper.sets.classes(tokens, splits.into_iter()).into_iter().all(|class| {
                let witnesses = self.after(witnesses, self.stepper.sets.first(class));
                self.prove(Reading { config, witnesses }, depth)
            })
        })
    }

    /// Skips to the end of a call in which the reading and some witnesses are at the same point.
    fn past_shared_call(&mut self, Reading { config, witnesses }: Reading) -> Option<Reading> {
        let stacks = &mut self.stepper.stacks;
        let point = stacks.configs[config].point;
        let mut returned = |config: ConfigId| {
            let Config { point: own, stack } = stacks.configs[config];
            let ends_early = matches!(stacks.stacks[stack], Stack::Base(Base::Choice(_, join)) if join != Point::RETURN);
            (own == point && !ends_early).then(|| stacks.config(Point::RETURN, stack))
        };
        let config = returned(config).filter(|_| point != Point::RETURN && point.is_known())?;
        let configs =
            self.witnesses[witnesses].configs.iter().filter_map(|&it| returned(it)).collect();
        let witnesses = self.replaced(witnesses, configs);
        (witnesses != WitnessesId::NONE).then_some(Reading { config, witnesses })
    }
}

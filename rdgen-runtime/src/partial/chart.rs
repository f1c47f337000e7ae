//! An Earley recogniser for the rules as written, which finds the rules around the next token.
//!
//! Three things make it linear and quick:
//!
//! - An item's origin is no position, but the calls that were made there and can begin with the
//!   token there. Equal origins and equal sets have one number, so most steps are known already.
//! - What follows from completing a rule at an origin is worked out once, as Leo does it for right
//!   recursion.
//! - A state keeps only so many origins, where an ambiguous rule would give it ever more.

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::hash::Hash;

use super::format::FIRST_RULE;
use super::rules::{Edge, Rules};
use crate::hash::{Map, Set};

/// How many of its outermost origins a state keeps, and how many of its innermost.
const KEPT: (usize, usize) = (4, 12);

/// A state, and the origin of its rule.
type Item = (u32, u32);
/// An edge, and the origin of its rule.
pub type Move = (Edge, u32);

/// The calls at one place.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Origin {
    /// Those of rules that began earlier.
    waiting: Vec<Move>,
    /// An index into [`Chart::predictions`].
    prediction: u32,
}

/// The first edges of the rules that begin at one place.
struct Prediction {
    /// In order.
    calls: Vec<Edge>,
    reads: Vec<Edge>,
}

/// A rule around a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Around {
    pub rule: u32,
    pub label: u32,
    pub is_open: bool,
}

/// Gives equal values one number. A later value has a higher one.
struct Numbered<T> {
    values: Vec<Rc<T>>,
    numbers: Map<Rc<T>, u32>,
}

impl<T: Eq + Hash> Numbered<T> {
    fn new() -> Self {
        Self { values: Vec::new(), numbers: Map::default() }
    }

    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(Rc::new(value)).or_insert_with_key(|value| {
            self.values.push(Rc::clone(value));
            self.values.len() as u32 - 1
        })
    }
}

pub struct Chart<'c> {
    pub rules: &'c Rules<'c>,
    start: u32,
    sets: Numbered<Vec<Item>>,
    origins: Numbered<Origin>,
    predictions: Vec<Prediction>,
    /// By the rules that are called and the kind of the token.
    predicted: Map<(Vec<u32>, Option<u32>), u32>,
    beginnings: Map<Option<u32>, Rc<[bool]>>,
    /// By the set and the kind of the token.
    steps: Map<(u32, u32), u32>,
    /// The items that follow from completing a rule, by its origin and the rule.
    completed: Map<(u32, u32), Vec<Item>>,
}

impl<'c> Chart<'c> {
    /// The set before the first token.
    pub const START: u32 = u32::MAX;

    pub fn new(rules: &'c Rules<'c>, start: u32) -> Self {
        let (predictions, predicted, beginnings, steps, completed) = Default::default();
        let (sets, origins) = (Numbered::new(), Numbered::new());
        Self { rules, start, sets, origins, predictions, predicted, beginnings, steps, completed }
    }

    /// The set after a token of this `kind`.
    #[inline]
    pub fn after(&mut self, set: u32, kind: usize) -> u32 {
        let kind = kind as u32;
        self.steps.get(&(set, kind)).copied().unwrap_or_else(|| self.find_step(set, kind))
    }

    fn find_step(&mut self, set: u32, kind: u32) -> u32 {
        let mut items = Vec::new();
        for (edge, origin) in self.reads(set, Some(kind)).0 {
            let moves = self.rules.moves(edge.target);
            items.extend((!moves.edges.is_empty()).then_some((edge.target, origin)));
            if moves.can_end {
                items.extend_from_slice(self.complete(origin, edge.rule));
            }
        }
        let next = self.sets.number(thinned(items));
        self.steps.insert((set, kind), next);
        next
    }

    /// The edges that can read a token of this `kind` next, or any token. Also gives the origin of
    /// the rules that begin with it.
    pub fn reads(&mut self, set: u32, kind: Option<u32>) -> (Vec<Move>, Option<u32>) {
        let rules = self.rules;
        let begins =
            self.beginnings.entry(kind).or_insert_with(|| rules.beginning_with(kind).into());
        let begins = Rc::clone(begins);
        let fits = |edge: &&Edge| match edge.callee() {
            Some(callee) => begins[callee as usize],
            None => kind.is_none_or(|kind| rules.reads(edge.symbol, kind)),
        };
        let (mut reads, mut waiting) = (Vec::new(), Vec::new());
        waiting.extend((set == Self::START).then(|| (rules.root(self.start), u32::MAX)));
        for &(state, origin) in self.sets.values.get(set as usize).map_or(&[][..], |it| it) {
            for &edge in rules.moves(state).edges.iter().filter(fits) {
                if edge.callee().is_some() { &mut waiting } else { &mut reads }
                    .push((edge, origin));
            }
        }
        if waiting.is_empty() {
            return (reads, None);
        }
        let mut called = Vec::from_iter(waiting.iter().filter_map(|(edge, _)| edge.callee()));
        called.sort_unstable();
        called.dedup();
        let prediction = *self.predicted.entry((called, kind)).or_insert_with_key(|(called, _)| {
            self.predictions.push(predict(rules, called, &fits));
            self.predictions.len() as u32 - 1
        });
        let here = self.origins.number(Origin { waiting, prediction });
        reads.extend(self.predictions[prediction as usize].reads.iter().map(|&edge| (edge, here)));
        (reads, Some(here))
    }

    /// The edges that have called `rule` at `origin`.
    fn callers(&self, origin: u32, rule: u32) -> impl Iterator<Item = Move> {
        let (Origin { waiting, prediction }, symbol) =
            (&*self.origins.values[origin as usize], FIRST_RULE + rule);
        let calls = &self.predictions[*prediction as usize].calls;
        let calls = calls[calls.partition_point(|edge| edge.symbol < symbol)..].iter();
        let predicted =
            calls.take_while(move |it| it.symbol == symbol).map(move |&it| (it, origin));
        waiting.iter().copied().filter(move |(edge, _)| edge.symbol == symbol).chain(predicted)
    }

    /// The items that follow from completing `rule`. A stack stands in for recursion, since a list
    /// that recurs to the right is as deep as it is long.
    fn complete(&mut self, origin: u32, rule: u32) -> &[Item] {
        let mut pending = Vec::new();
        pending.extend((!self.completed.contains_key(&(origin, rule))).then_some((origin, rule)));
        while let Some(&(origin, rule)) = pending.last() {
            let (mut items, mut ended, depth) = (Vec::new(), vec![rule], pending.len());
            let mut index = 0;
            while let Some(&rule) = ended.get(index) {
                index += 1;
                for (edge, earlier) in self.callers(origin, rule) {
                    let moves = self.rules.moves(edge.target);
                    items.extend((!moves.edges.is_empty()).then_some((edge.target, earlier)));
                    if !moves.can_end {
                        continue;
                    } else if earlier == origin {
                        ended.extend((!ended.contains(&edge.rule)).then_some(edge.rule));
                    } else if let Some(known) = self.completed.get(&(earlier, edge.rule)) {
                        items.extend_from_slice(known);
                    } else {
                        pending.push((earlier, edge.rule));
                    }
                }
            }
            if pending.len() == depth {
                self.completed.insert((origin, rule), thinned(items));
                while pending.pop_if(|last| self.completed.contains_key(last)).is_some() {}
            }
        }
        &self.completed[&(origin, rule)]
    }

    /// The named rules that have these `moves` and those around them, each once and with the number
    /// of named rules inside it, the nearest first. Those that began at `here` are not open.
    pub fn around(&self, moves: &[Move], here: Option<u32>) -> Vec<(Around, u32)> {
        let (mut found, mut is_found, mut is_left) = (Vec::new(), Set::default(), Set::default());
        let (mut level, mut depth) = (Vec::from(moves), 0);
        while !level.is_empty() {
            let (mut named, first) = (Vec::new(), found.len());
            while let Some((Edge { rule, label, .. }, origin)) = level.pop() {
                if self.rules.is_named(rule) {
                    let around = Around { rule, label, is_open: Some(origin) != here };
                    found.extend(is_found.insert(around).then_some((around, depth)));
                    named.push((origin, rule));
                } else if origin != u32::MAX && is_left.insert((origin, rule)) {
                    level.extend(self.callers(origin, rule));
                }
            }
            found[first..].sort_unstable_by_key(|(it, _)| (it.rule, it.is_open, it.label));
            named.retain(|&it| is_left.insert(it));
            level.extend(named.into_iter().flat_map(|(origin, rule)| self.callers(origin, rule)));
            depth += 1;
        }
        found
    }
}

fn predict(rules: &Rules<'_>, called: &[u32], fits: &dyn Fn(&&Edge) -> bool) -> Prediction {
    let (mut seen, mut pending) = (Set::from_iter(called.iter().copied()), Vec::from(called));
    let (mut calls, mut reads) = (Vec::new(), Vec::new());
    while let Some(rule) = pending.pop() {
        for &edge in rules.first_edges(rule).iter().filter(fits) {
            pending.extend(edge.callee().filter(|&callee| seen.insert(callee)));
            if edge.callee().is_some() { &mut calls } else { &mut reads }.push(edge);
        }
    }
    calls.sort_unstable();
    Prediction { calls, reads }
}

/// Sorts `items`, and drops the middle ones where a state has too many origins.
fn thinned(mut items: Vec<Item>) -> Vec<Item> {
    items.sort_unstable();
    items.dedup();
    if items.len() <= KEPT.0 + KEPT.1 {
        return items;
    }
    let ends = items.chunk_by(|one, other| one.0 == other.0).flat_map(|same| {
        let (outer, rest) = same.split_at(same.len().min(KEPT.0));
        outer.iter().chain(&rest[rest.len().saturating_sub(KEPT.1)..])
    });
    ends.copied().collect()
}

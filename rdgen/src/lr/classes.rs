//! Sorts the contexts of each rule into classes that one function can serve.
//!
//! It is the minimisation of an automaton, with cases that do not matter: first contexts part where
//! one bars what another allows, and then where they call different classes.

use std::collections::{BTreeMap, BTreeSet};

use super::automaton::StateId;
use super::contexts::{Contexts, Place, Walk};
use super::follow::ContextId;
use super::table::Table;
use crate::grammar::{RuleId, TokenSet};

/// The states whose lost actions are worth a copy of a rule.
#[derive(Clone, Copy)]
pub enum Enforced<'e> {
    In(&'e BTreeSet<StateId>),
    Everywhere,
}

pub struct Classes {
    /// Each with its rule and its contexts.
    pub all: Vec<(RuleId, Vec<ContextId>)>,
    /// For each context that a parse can reach.
    pub of: Vec<usize>,
}

/// What the contexts of a class ask of one place.
#[derive(Clone)]
struct Demand {
    allowed: TokenSet,
    barred: TokenSet,
    /// The fewest tokens that some floor leaves out, and the most that one must.
    floors: (usize, usize),
    callee: Option<usize>,
}

impl Default for Demand {
    fn default() -> Self {
        let (allowed, barred) = Default::default();
        Self { allowed, barred, floors: (usize::MAX, 0), callee: None }
    }
}

impl Enforced<'_> {
    fn has(self, state: StateId) -> bool {
        if let Self::In(states) = self { states.contains(&state) } else { true }
    }

    fn floors(self, place: &Place) -> (usize, usize) {
        let own = |it: super::contexts::Call| {
            (it.floor.0, if self.has(it.after) { it.floor.0 } else { 0 })
        };
        place.call.map_or((usize::MAX, 0), own)
    }
}

impl Classes {
    pub fn new(table: &Table, contexts: &Contexts, enforced: Enforced<'_>) -> Self {
        let by_rule: BTreeMap<RuleId, Vec<ContextId>> = contexts.by_rule(table);
        let mut classes =
            Self { all: by_rule.into_iter().collect(), of: vec![0; table.follow.contexts.len()] };
        classes.number(0);
        // An open production calls the rules as they were written.
        let is_whole = matches!(enforced, Enforced::In(states) if states.is_empty())
            || table.bnf.productions.iter().any(|it| it.is_open);
        if is_whole {
            return classes;
        }
        let agrees = |_: &Self, demand: &Demand, place: &Place| {
            let (least, most) = enforced.floors(place);
            let clashes = demand.barred.intersects(&place.allowed)
                || (enforced.has(place.state) && demand.allowed.intersects(&place.barred));
            !clashes && demand.floors.1.max(most) <= demand.floors.0.min(least)
        };
        classes.split(contexts, agrees, |_, demand, place| {
            let (least, most) = enforced.floors(place);
            demand.allowed.add(&place.allowed);
            enforced.has(place.state).then(|| demand.barred.add(&place.barred));
            demand.floors = (demand.floors.0.min(least), demand.floors.1.max(most));
        });
        let callee = |classes: &Self, place: &Place| Some(classes.of[place.call?.context]);
        while classes.split(
            contexts,
            |classes, demand, place| {
                demand.callee.zip(callee(classes, place)).is_none_or(|it| it.0 == it.1)
            },
            |classes, demand, place| demand.callee = demand.callee.or(callee(classes, place)),
        ) {}
        classes
    }

    /// Puts each context into the first part of its class with which it `agrees` in all places.
    /// Says whether some class has come apart.
    fn split(
        &mut self,
        contexts: &Contexts,
        agrees: impl Fn(&Self, &Demand, &Place) -> bool,
        add: impl Fn(&Self, &mut Demand, &Place),
    ) -> bool {
        let count = self.all.len();
        for class in 0..count {
            let mut parts: Vec<(Vec<ContextId>, Vec<Vec<Demand>>)> = Vec::new();
            for &context in
                Some(&self.all[class].1).filter(|all| all.len() > 1).into_iter().flatten()
            {
                let walks = &contexts.walks[&context];
                let fits = |(demands, walk): (&Vec<Demand>, &Walk)| {
                    demands
                        .iter()
                        .zip(&walk.places)
                        .all(|(demand, place)| agrees(self, demand, place))
                };
                let found = parts.iter().position(|(_, all)| all.iter().zip(walks).all(fits));
                let part = found.unwrap_or(parts.len());
                parts.extend(found.is_none().then(|| (Vec::new(), vec![Vec::new(); walks.len()])));
                parts[part].0.push(context);
                for (demands, walk) in parts[part].1.iter_mut().zip(walks) {
                    demands.resize(demands.len().max(walk.places.len()), Demand::default());
                    demands
                        .iter_mut()
                        .zip(&walk.places)
                        .for_each(|(demand, place)| add(self, demand, place));
                }
            }
            let (rule, known, mut parts) = (self.all[class].0, self.all.len(), parts.into_iter());
            if let Some((first, _)) = parts.next() {
                self.all[class].1 = first;
                self.all.extend(parts.map(|(part, _)| (rule, part)));
                self.number(known);
            }
        }
        self.all.len() > count
    }

    /// Gives the contexts of the classes from `first` on their numbers.
    fn number(&mut self, first: usize) {
        for (class, (_, contexts)) in self.all.iter().enumerate().skip(first) {
            contexts.iter().for_each(|&context| self.of[context] = class);
        }
    }
}

//! The left-corner transform, for cycles whose equations have no short solution.
//!
//! If `n` rules all begin with each other, loops alone need about `4ⁿ` symbols. Instead, the *goal*
//! reads a base of any member. It then keeps the node so far, its *corner*, and extends that by a
//! tail until it is a node of the goal:
//!
//! ```text
//! a = a "p" | b "q" | "x" ;        a   = "x" a/a | "y" a/b ;
//! b = a "r" | "y" ;                a/a = "p" a/a | "r" a/b | ε ;
//!                                  a/b = "q" a/a ;
//! ```

use std::collections::{BTreeMap, BTreeSet};

use super::{Equation, Rules};
use crate::grammar::{ENDLESS, RuleId, TokenId, TokenSet};
use crate::graph;
use crate::plan::item::{Effect, Item, ItemId, Seq};

/// The equations of a cycle, with the members known by their places in it.
pub struct LeftCorners<'c> {
    members: Vec<RuleId>,
    equations: Vec<&'c Equation>,
    /// The tails that extend each member, with the member that they make.
    tails: Vec<Vec<(&'c Seq, usize)>>,
    first: Vec<TokenSet>,
}

impl<'c> LeftCorners<'c> {
    /// Gives `None` if tails could go round without reading, as they can on `EOF` too.
    pub(super) fn new(
        rules: &Rules<'_>,
        equations: &'c BTreeMap<RuleId, Equation>,
    ) -> Option<Self> {
        let (members, equations): (Vec<RuleId>, Vec<&Equation>) = equations.iter().unzip();
        let mut tails = vec![Vec::new(); members.len()];
        let mut first = vec![TokenSet::default(); members.len()];
        let mut empty: Vec<Vec<RuleId>> = vec![Vec::new(); members.len()];
        for (made, equation) in equations.iter().enumerate() {
            for (corner, own) in &equation.tails {
                let corner = members.binary_search(corner).ok()?;
                for tail in own {
                    tails[corner].push((tail, made));
                    first[corner].add(&rules.items.first(tail));
                    empty[corner].extend(rules.items.nullable(tail).then_some(RuleId::new(made)));
                }
            }
        }
        let ends = graph::back_edges(&empty, (0..members.len()).map(RuleId::new)).is_empty();
        let ends = ends && !first.iter().any(|first| first.contains(TokenId::END));
        ends.then(|| Self { members, equations, tails, first: TokenSet::digraph(first, &empty) })
    }

    /// The alternatives of `goal`.
    pub fn alternatives(&self, rules: &mut Rules<'_>, goal: RuleId) -> Vec<Seq> {
        let own = self.members.partition_point(|&member| member < goal);
        let (shortest, items) = (self.shortest(rules, own), &mut rules.items);
        let places = 0..self.members.len();
        let rest = |at: usize| {
            let rest = Item::Corner { goal, corner: self.members[at] };
            items.declare(rest, self.first[at].clone(), shortest[at])
        };
        let rests: Vec<ItemId> = places.clone().map(rest).collect();
        let then = |seq: &Seq, made: usize| [&seq[..], &[rests[made]]].concat();
        for (at, tails) in self.tails.iter().enumerate() {
            let ways = tails.iter().map(|&(tail, made)| then(tail, made));
            let ways = ways.chain((at == own).then(Vec::new)).collect();
            let body = items.choice(ways, Effect::Extends);
            items.corners.insert(rests[at], body);
        }
        let order = [own].into_iter().chain(places.filter(|&at| at != own));
        let bases = order.flat_map(|at| self.equations[at].bases.iter().map(move |it| (it, at)));
        bases.map(|(base, made)| then(base, made)).collect()
    }

    /// For each member, the fewest tokens that extend it to `goal`.
    fn shortest(&self, rules: &Rules<'_>, goal: usize) -> Vec<usize> {
        let (mut shortest, mut pending) = (vec![ENDLESS; self.members.len()], BTreeSet::new());
        pending.insert((0, goal));
        while let Some((length, made)) = pending.pop_first() {
            if length >= shortest[made] {
                continue;
            }
            shortest[made] = length;
            for (corner, tails) in &self.equations[made].tails {
                let corner = self.members.partition_point(|member| member < corner);
                pending.extend(tails.iter().map(|it| (length + rules.items.shortest(it), corner)));
            }
        }
        shortest
    }
}

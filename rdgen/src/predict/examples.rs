//! Finds sample inputs for each answer of an automaton, for the helper's comment and name.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Example, Skip, Target};
use super::paths::{Limited, Paths};
use crate::grammar::TokenId;

/// How many inputs are shown for each end, and how many sets of readings are searched for them.
const EXAMPLES: usize = 3;
const MAX_SEARCHED: usize = 24;

type Sides = [Vec<Limited>; 2];

type Reached = (usize, Sides);

impl Paths<'_> {
    /// The likeliest inputs for each way in which `automaton` ends.
    pub fn examples(&mut self, automaton: &Automaton, sides: &Sides) -> Vec<Example> {
        let mut reached: Vec<Reached> = vec![(0, sides.clone())];
        let mut pending =
            BinaryHeap::from([(1f64.to_bits(), Reverse(Vec::new()), automaton.start, 0)]);
        let (mut examples, mut seen) = (Vec::<Example>::new(), FxHashSet::default());
        while let Some((chance, Reverse(path), target, from)) = pending.pop() {
            let Target::Node(skip, node) = target else {
                let alike = Vec::from_iter(examples.iter().filter(|it| it.end == target));
                let is_new = alike.iter().all(|it| it.path.last() != path.last());
                let is_wanted = alike.len() < EXAMPLES && is_new && !path.is_empty();
                examples.extend(is_wanted.then_some(Example { path, end: target }));
                continue;
            };
            // Each edge is followed once or twice, so that every node comes up.
            let edge = (reached[from].0, path.last().copied());
            let is_new = seen.insert((edge, false)) || seen.insert((edge, true));
            if !is_new || reached.len() > MAX_SEARCHED + 4 * automaton.nodes.len() {
                continue;
            }
            let sides = match path.last() {
                None => reached[from].1.clone(),
                Some(&(token, _)) => {
                    let token = self.sets().add([token].into_iter().collect());
                    let sides = reached[from].1.each_ref();
                    sides.map(|side| self.all_after(side, token, skip).unwrap_or_default())
                }
            };
            for (token, share, target) in self.next_edges(automaton, node, &sides) {
                let skip = if let Target::Node(skip, _) = target { skip } else { Skip::Token };
                let path = Reverse([&path[..], &[(token, skip)]].concat());
                let chance = f64::from_bits(chance) * share;
                pending.push((chance.to_bits(), path, target, reached.len()));
            }
            reached.push((node, sides));
        }
        examples
    }

    /// A few tokens for each edge of `node` that the `sides` can take, each with its share.
    fn next_edges(
        &mut self,
        automaton: &Automaton,
        node: usize,
        sides: &Sides,
    ) -> Vec<(TokenId, f64, Target)> {
        let next = sides.each_ref().map(|side| self.all_next_tokens(side));
        let (any, both) =
            (self.sets().union(next[0], next[1]), self.sets().intersection(next[0], next[1]));
        let mut ways = Vec::new();
        for (tokens, target) in &automaton.nodes[node].edges {
            let tokens = self.sets().add(tokens.clone());
            let among = match *target {
                Target::Answer(answer) => next[usize::from(!answer)],
                Target::Open => both,
                Target::Node(..) => any,
            };
            let tokens = self.sets().intersection(tokens, among);
            let total = self.weight(any);
            let commonest = self.weights.commonest(&self.prover.stepper.sets[tokens], EXAMPLES);
            ways.extend(
                commonest.into_iter().map(|(token, weight)| (token, weight / total, *target)),
            );
        }
        ways
    }
}

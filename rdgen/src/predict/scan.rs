//! A second way to build a decision's automaton: grow a loop that skips to a deciding token.
//!
//! A node holds every configuration of both sides that can reach it. A token that only one side
//! allows is an answer. Each other token gets an edge, the likeliest first: to the same node, to
//! another, or to a new one. An edge may remove an answer only if the loop can give it later.
//!
//! This makes few nodes where the subset construction would spell out a whole expression, but it
//! cannot drop covered readings.
//!
//! A node holds all configurations that can be there, of both sides, and a token that only one
//! side has is an answer. Any other token needs an edge. The likeliest gets one first: to its own
//! node, to another, or else to a new one. An edge may take an answer away only if the same loop
//! can give it later.
//!
//! This never tells states apart that need not be, so it serves where the subset construction
//! would have to go through a whole expression. But it has no witnesses.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::automaton::{Edges, Skip, Target};
use super::interner::{TokenSets, Tokens};
use super::paths::{Limited, Paths};
use crate::grammar::{TokenId, TokenSet};

const MAX_NODES: usize = 6;
/// The risk that a new edge may add, as a fraction of its own probability.
const TOLERANCE: f64 = 0.02;
/// No node is made for a smaller chance.
const RARE: f64 = 1e-4;
/// The same once the deciding function has returned, where a new node seldom gives an answer.
const RARE_BEYOND: f64 = 0.05;
/// The most configurations to add while looking for a postponed answer.
const MAX_WAITING: usize = 300;

#[derive(Clone, Default)]
struct Node {
    /// How many configurations of each side it has.
    counts: [usize; 2],
    /// The next tokens of each side, and those of them that are read only after a return.
    next: [Tokens; 2],
    beyond: Tokens,
    edges: Vec<(Tokens, Skip, usize)>,
    /// The tokens of `edges`, and those that are left to the recogniser.
    passed: Tokens,
    given_up: Tokens,
    /// The tokens of the edges that may lead on in a caller.
    leaving: Tokens,
    chance: f64,
    /// Set if only this side is tracked here. The other is assumed to allow any token.
    only: Option<usize>,
}

impl Node {
    fn new(chance: f64) -> Self {
        Self { chance, ..Self::default() }
    }

    /// The tokens without an edge that only one side allows.
    fn answers(&self, sets: &mut TokenSets) -> Tokens {
        let (any, both) =
            (sets.union(self.next[0], self.next[1]), sets.intersection(self.next[0], self.next[1]));
        let one = sets.without(any, both);
        sets.without(one, self.passed)
    }

    fn disputed(&self, sets: &mut TokenSets) -> Tokens {
        let both = sets.intersection(self.next[0], self.next[1]);
        sets.without(both, self.passed)
    }
}

/// A node, a side and a configuration.
type Member = (usize, usize, Limited);

pub struct Scan<'s, 'n> {
    paths: &'s mut Paths<'n>,
    nodes: Vec<Node>,
    /// For each node and side.
    members: Vec<[Vec<Limited>; 2]>,
    known: FxHashSet<Member>,
    pending: VecDeque<Member>,
    /// The sets of tokens that some member has read, and the classes into which they cut all.
    splits: FxHashSet<Tokens>,
    classes: Vec<Tokens>,
    /// It gives up once the stepper has done this much work.
    limit: usize,
}

impl<'s, 'n> Scan<'s, 'n> {
    /// The nodes for a decision that begins with these `sides`, the likeliest first.
    pub fn run(paths: &'s mut Paths<'n>, sides: &[Vec<Limited>; 2], work: usize) -> Vec<Edges> {
        let limit = paths.prover.stepper.work() + work;
        let (nodes, members) = (vec![Node::new(1.0)], vec![Default::default()]);
        let ((known, pending, splits), classes) = (Default::default(), paths.base_classes());
        let mut scan = Self { paths, nodes, members, known, pending, splits, classes, limit };
        scan.enqueue(0, sides);
        while let Some(member) = scan.pending.pop_front() {
            scan.add(member);
        }
        while let Some((node, class, chance)) = scan.likeliest().filter(|_| !scan.is_spent()) {
            if !scan.find_edge(node, class, chance) {
                scan.nodes[node].given_up =
                    scan.paths.sets().union(scan.nodes[node].given_up, class);
            }
        }
        scan.nodes.iter().map(|node| edges_of(node, scan.paths.sets())).collect()
    }

    fn is_spent(&self) -> bool {
        self.paths.prover.stepper.work() > self.limit
    }

    fn classes(&mut self, tokens: Tokens) -> Vec<Tokens> {
        self.paths.prover.stepper.steps += self.classes.len() / 4;
        let parts = self.classes.iter().map(|&class| self.paths.sets().intersection(class, tokens));
        parts.filter(|&part| part != Tokens::NONE).collect()
    }

    fn chance(&mut self, node: usize, tokens: Tokens) -> f64 {
        let Node { next: [one, other], chance, .. } = self.nodes[node];
        let all = self.paths.sets().union(one, other);
        chance * self.paths.weight(tokens) / self.paths.weight(all).max(f64::MIN_POSITIVE)
    }

    /// A node, a class of tokens that both sides have there and that has no edge, and its chance.
    fn likeliest(&mut self) -> Option<(usize, Tokens, f64)> {
        let mut best: Option<(usize, Tokens, f64)> = None;
        for node in 0..self.nodes.len() {
            let disputed = self.nodes[node].disputed(self.paths.sets());
            let open = self.paths.sets().without(disputed, self.nodes[node].given_up);
            for class in self.classes(open) {
                let chance = self.chance(node, class);
                best = best.filter(|best| best.2 >= chance).or(Some((node, class, chance)));
            }
        }
        best
    }

    /// Gives `class` an edge from `node`, if some target keeps the answers found so far.
    fn find_edge(&mut self, node: usize, class: Tokens, chance: f64) -> bool {
        let mut skips = self.paths.skips_for(class).into_iter();
        let Some((skip, after)) = skips.find_map(|it| Some((it, self.after(node, class, it)?)))
        else {
            return false;
        };
        let next = after.each_ref().map(|side| self.paths.all_next_tokens(side));
        let alone = Node { next, ..Node::new(chance) }.answers(self.paths.sets());
        let others =
            (0..self.nodes.len()).rev().filter(|&it| it != node && self.nodes[it].only.is_none());
        for target in Vec::from_iter([node].into_iter().chain(others)) {
            if self.attempt((node, class, skip, target), &after, alone, chance) {
                return true;
            }
        }
        if skip == Skip::Token && self.find_one_sided_edge(node, class, chance) {
            return true;
        }
        let crosses =
            self.paths.sets().intersection(class, self.nodes[node].beyond) != Tokens::NONE;
        let least = if crosses { RARE_BEYOND } else { RARE };
        if self.nodes.len() >= MAX_NODES || chance < least || self.is_spent() {
            return false;
        }
        self.nodes.push(Node::new(chance));
        self.members.push(Default::default());
        self.attempt((node, class, skip, self.nodes.len() - 1), &after, Tokens::NONE, chance)
    }

    /// Where `<` is a bracket for one side only, a missing `>` or the token after it can rule that
    /// side out.
    fn find_one_sided_edge(&mut self, node: usize, class: Tokens, chance: f64) -> bool {
        let Some(&skip @ Skip::Balanced(_)) = self.paths.skips_for(class).first() else {
            return false;
        };
        let mut sides = self.members[node].iter().enumerate();
        let Some((side, configs)) =
            sides.find_map(|(side, it)| Some((side, self.paths.all_after(it, class, skip)?)))
        else {
            return false;
        };
        let known = self.nodes.iter().position(|node| node.only == Some(side));
        if known.is_none() {
            let next = [0, 1].map(|it| if it == side { Tokens::NONE } else { Tokens::ALL });
            let (given_up, only) = (Tokens::ALL, Some(side));
            self.nodes.push(Node { next, given_up, only, ..Node::new(chance) });
            self.members.push(Default::default());
        }
        let mut after: [Vec<Limited>; 2] = Default::default();
        after[side] = configs;
        let target = known.unwrap_or(self.nodes.len() - 1);
        self.attempt((node, class, skip, target), &after, Tokens::NONE, chance)
    }

    fn after(&mut self, node: usize, class: Tokens, skip: Skip) -> Option<[Vec<Limited>; 2]> {
        let [one, other] =
            self.members[node].each_ref().map(|side| self.paths.all_after(side, class, skip));
        Some([one?, other?])
    }

    fn enqueue(&mut self, node: usize, sides: &[Vec<Limited>; 2]) {
        for (side, configs) in sides.iter().enumerate() {
            self.pending.extend(configs.iter().map(|&config| (node, side, config)));
        }
    }

    /// Adds an edge and the configurations `after` it, or undoes that if answers are lost. `alone`
    /// has the answers that those configurations would give in a node of their own.
    fn attempt(
        &mut self,
        (node, class, skip, target): (usize, Tokens, Skip, usize),
        after: &[Vec<Limited>; 2],
        alone: Tokens,
        chance: f64,
    ) -> bool {
        let saved = self.nodes.clone();
        let sets = self.paths.sets();
        let mut answers = Vec::from_iter(saved.iter().map(|node| node.answers(sets)));
        answers[target] = sets.union(answers[target], alone);
        let leaving = sets.intersection(class, saved[node].beyond);
        self.nodes[node].leaving = sets.union(saved[node].leaving, leaving);
        self.add_edge(node, class, skip, target);
        self.enqueue(target, after);
        // A one-sided node starts with an answer for every token, so losing those does not count.
        for (tokens, _) in answers.iter_mut().zip(&saved).filter(|(_, it)| it.only.is_some()) {
            *tokens = Tokens::NONE;
        }
        if self.keeps_answers(answers, TOLERANCE * chance) {
            return true;
        }
        self.pending.clear();
        for (node, (members, saved)) in self.members.iter_mut().zip(&saved).enumerate() {
            for (side, configs) in members.iter_mut().enumerate() {
                configs
                    .drain(saved.counts[side]..)
                    .for_each(|it| _ = self.known.remove(&(node, side, it)));
            }
        }
        self.nodes = saved;
        false
    }

    fn add_edge(&mut self, node: usize, tokens: Tokens, skip: Skip, target: usize) {
        let (node, sets) = (&mut self.nodes[node], self.paths.sets());
        node.passed = sets.union(node.passed, tokens);
        match node.edges.iter_mut().find(|edge| (edge.1, edge.2) == (skip, target)) {
            Some(edge) => edge.0 = sets.union(edge.0, tokens),
            None => node.edges.push((tokens, skip, target)),
        }
    }

    /// Adds all pending members. Returns whether each node still gives its `answers`, at once or
    /// after looping, except for a probability of `tolerance`.
    fn keeps_answers(&mut self, mut answers: Vec<Tokens>, tolerance: f64) -> bool {
        let mut max_members = usize::MAX;
        loop {
            while let Some(member @ (node, ..)) = self.pending.pop_front() {
                let before = (self.nodes[node].next, self.nodes[node].beyond);
                if !self.add(member) || self.is_spent() || self.known.len() > max_members {
                    return false;
                }
                let has_changed = before != (self.nodes[node].next, self.nodes[node].beyond);
                if has_changed && self.lost(node, answers[node]).0 > tolerance {
                    return false;
                }
            }
            let mut lost = (0..self.nodes.len()).map(|node| (node, self.lost(node, answers[node])));
            let Some((node, (loss, later))) =
                lost.find(|(_, it)| it.0 > tolerance || it.1 != Tokens::NONE)
            else {
                return true;
            };
            // From here on, any new conflict between the sides counts as a lost answer.
            if max_members == usize::MAX {
                max_members = self.known.len() + MAX_WAITING;
                for (own, answers) in self.nodes.iter().zip(&mut answers) {
                    let sets = self.paths.sets();
                    let disputed = own.disputed(sets);
                    let others = sets.without(Tokens::ALL, disputed);
                    *answers = sets.union(*answers, others);
                }
            }
            for class in self.classes(later) {
                let mut skips =
                    self.paths.skips_for(class).into_iter().filter(|_| loss <= tolerance);
                let Some((skip, after)) =
                    skips.find_map(|it| Some((it, self.after(node, class, it)?)))
                else {
                    return false;
                };
                self.add_edge(node, class, skip, node);
                self.enqueue(node, &after);
            }
            if loss > tolerance {
                return false;
            }
        }
    }

    /// Splits the former `answers` that both sides now allow: the probability of those lost for
    /// good, and the tokens that a further edge may still decide.
    fn lost(&mut self, node: usize, answers: Tokens) -> (f64, Tokens) {
        let (own, sets) = (&self.nodes[node], self.paths.sets());
        let disputed = own.disputed(sets);
        let (lost, end) =
            (sets.intersection(disputed, answers), sets.add(TokenSet::of(TokenId::END)));
        let hopeless =
            [own.given_up, end].into_iter().fold(own.beyond, |all, it| sets.union(all, it));
        let (hopeless, later) = (sets.intersection(lost, hopeless), sets.without(lost, hopeless));
        (self.chance(node, hopeless), later)
    }

    /// Adds a member, and returns whether it can follow the edges of its node.
    fn add(&mut self, member @ (index, side, config): Member) -> bool {
        self.paths.prover.stepper.steps += 1;
        if !self.known.insert(member) {
            return true;
        }
        let (next, beyond) = (self.paths.next_tokens(config), self.paths.tokens_beyond(config));
        let mut splits = Vec::new();
        self.paths.prover.stepper.splits_of(config.0, &mut splits);
        for split in splits.into_iter().filter(|&split| self.splits.insert(split)) {
            self.paths.sets().refine(&mut self.classes, split);
        }
        let (node, sets) = (&mut self.nodes[index], self.paths.sets());
        self.members[index][side].push(config);
        node.counts[side] += 1;
        (node.next[side], node.beyond) =
            (sets.union(node.next[side], next), sets.union(node.beyond, beyond));
        // Reading on in a caller would pull everything that can follow the rule into the loop.
        let leaving = sets.intersection(beyond, node.passed);
        if !sets[leaving].is_subset(&sets[node.leaving]) {
            return false;
        }
        for &(tokens, skip, target) in &self.nodes[index].edges {
            if self.nodes[target].only.is_some_and(|only| only != side) {
                continue;
            }
            let tokens = self.paths.sets().intersection(tokens, next);
            let Some(after) = self.paths.after((config.0, tokens), skip) else { return false };
            self.paths.prover.stepper.steps += after.len() / 2;
            let new = after.iter().map(|&config| (target, side, config));
            self.pending.extend(new.filter(|member| !self.known.contains(member)));
        }
        true
    }
}

fn edges_of(node: &Node, sets: &mut TokenSets) -> Edges {
    let (answers, disputed) = (node.answers(sets), node.disputed(sets));
    let [yes, no] = node.next.map(|next| sets.intersection(next, answers));
    let ends = [(yes, Target::Answer(true)), (no, Target::Answer(false)), (disputed, Target::Open)];
    let onwards = node.edges.iter().map(|&(tokens, skip, next)| (tokens, Target::Node(skip, next)));
    let edges = onwards.chain(ends).filter(|(tokens, _)| *tokens != Tokens::NONE);
    edges.map(|(tokens, target)| (sets[tokens].clone(), target)).collect()
}

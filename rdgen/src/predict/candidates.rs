//! Rates the automata that `merger` and `scan` make for a decision, and keeps the best.
//!
//! The cost combines lines of code with *risk*: the probability of needing the recogniser.

use super::automaton::{Automaton, Edges, Node, Skip, Target};
use super::dfa::Dfa;
use super::interner::Tokens;
use super::merger::{Merger, Policy};
use super::paths::{Limited, Paths};
use super::scan::Scan;
use super::structure;
use super::table::Table;
use crate::grammar::{TokenId, TokenSet};

/// The most risk that one merge of states may add.
const MAX_LOSS: f64 = 1e-4;
/// A chance of calling the recogniser that is not worth more code.
pub const NEGLIGIBLE: f64 = 2e-4;
/// An automaton of this many lines is not worth improving.
const SHORT: usize = 20;
/// Thresholds to try: an edge whose tokens weigh less is left to the recogniser.
const RARE_EDGES: [f64; 2] = [0.0, 0.4];
const MAX_SKIP_LINES: usize = 40;

/// An automaton, and the chance that it leaves the answer open.
pub struct Rated {
    pub automaton: Automaton,
    pub risk: f64,
    pub lines: usize,
    /// The start of each side, with the tokens at which it may win.
    sides: [Vec<Limited>; 2],
    parts: Vec<(TokenSet, Rated)>,
}

impl Rated {
    pub fn constant(end: Target) -> Self {
        Self {
            automaton: Automaton::constant(end),
            risk: f64::from(u8::from(end == Target::Open)),
            lines: 1,
            sides: Default::default(),
            parts: Vec::new(),
        }
    }

    pub fn with_examples(self, paths: &mut Paths<'_>) -> Automaton {
        let examples = paths.examples(&self.automaton, &self.sides);
        let parts = self.parts.into_iter().map(|(first, it)| (first, it.with_examples(paths)));
        Automaton { examples, parts: parts.collect(), ..self.automaton }
    }

    /// The cheaper of this automaton and one that picks among `parts` by the first token.
    pub fn or_parts(self, paths: &Paths<'_>, parts: Vec<(TokenSet, Rated)>) -> Self {
        let mut nodes = vec![Node { edges: Edges::new(), default: 0 }];
        for (first, Rated { automaton: part, .. }) in &parts {
            let offset = nodes.len();
            let shifted = |(tokens, to): &(TokenSet, Target)| {
                (tokens.clone(), to.renumbered(|it| Some(it + offset)))
            };
            let shifted =
                |node: &Node| Node { edges: node.edges.iter().map(shifted).collect(), ..*node };
            nodes.extend(part.nodes.iter().map(shifted));
            let start =
                nodes.get(offset).map_or(vec![(first.clone(), part.start)], |it| it.edges.clone());
            let own = start.into_iter().map(|(tokens, to)| (tokens.intersection(first), to));
            nodes[0].edges.extend(own.filter(|(tokens, _)| !tokens.is_empty()));
        }
        nodes[0].default = nodes[0].edges.len() - 1;
        let automaton = Automaton { nodes, ..Automaton::constant(Target::Node(Skip::Token, 0)) };
        let is_open = automaton.can_reach(Target::Open);
        let risk = if is_open { paths.weights.risk(&automaton) } else { 0.0 };
        let lines = parts.iter().map(|(_, part)| part.lines).sum();
        match cost(risk, lines, is_open) < self.cost() {
            true => Self { automaton, risk, lines, parts, ..self },
            false => self,
        }
    }

    pub fn is_open(&self) -> bool {
        self.automaton.can_reach(Target::Open)
    }

    pub fn cost(&self) -> f64 {
        cost(self.risk, self.lines, self.is_open())
    }

    pub fn is_good(&self) -> bool {
        self.lines <= SHORT && self.risk < NEGLIGIBLE
    }
}

/// Longer code must lower the risk in proportion. Any use of the recogniser costs extra.
pub fn cost(risk: f64, lines: usize, is_open: bool) -> f64 {
    const DOUBLING_LINES: f64 = 60.0;
    let floor = if is_open { 4.0 * NEGLIGIBLE } else { NEGLIGIBLE };
    (risk + floor) * (1.0 + lines as f64 / DOUBLING_LINES)
}

pub struct Candidates {
    /// The start of each side, with the tokens at which it may win.
    sides: [Vec<Limited>; 2],
    max_lines: usize,
    pub best: Rated,
}

impl Candidates {
    pub fn new(paths: &mut Paths<'_>, dfa: &Dfa, max_lines: usize) -> Self {
        let sides = [0, 1].map(|side| {
            let edges = dfa.edges(0).iter().filter(|edge| edge.target != Target::Answer(side == 1));
            vec![(dfa.starts[side], paths.sets().add(edges.map(|edge| &edge.tokens).sum()))]
        });
        Self { sides, max_lines, best: Rated::constant(Target::Open) }
    }

    pub fn merge(&mut self, paths: &mut Paths<'_>, mut dfa: Dfa) {
        let start = dfa.settle();
        if let Target::Answer(_) = start {
            self.best = Rated::constant(start);
        } else if start != Target::Open {
            let table = Table::new(&dfa, paths);
            for policy in [Policy::Alike, Policy::Any] {
                if !self.best.is_good() {
                    let nodes =
                        Merger::run(&table, policy, MAX_LOSS, &mut paths.prover.stepper.steps);
                    self.consider(paths, nodes);
                }
            }
        }
    }

    pub fn scan(&mut self, paths: &mut Paths<'_>, work: usize) {
        let nodes = Scan::run(paths, &self.sides, work);
        self.consider(paths, nodes);
    }

    fn rate(&self, paths: &mut Paths<'_>, nodes: &[Edges], max_lines: usize) -> Rated {
        let automaton = automaton(nodes, with_default);
        paths.prover.stepper.steps += 60 * automaton.nodes.len();
        let lines = structure::length(&automaton, 3 * max_lines).unwrap_or(3 * max_lines + 1);
        let is_open = automaton.can_reach(Target::Open);
        let risk = if is_open { paths.weights.risk(&automaton) } else { 0.0 };
        Rated { automaton, risk, lines, sides: self.sides.clone(), parts: Vec::new() }
    }

    /// Rates `nodes`. If the recogniser is needed anyway, also tries leaving the rare edges to it,
    /// since they cause most jumps in the code.
    fn consider(&mut self, paths: &mut Paths<'_>, mut nodes: Vec<Edges>) {
        nodes.iter_mut().for_each(join_alike);
        for rare in RARE_EDGES {
            let mut has_changed = rare == 0.0;
            for (index, edges) in nodes.iter_mut().enumerate() {
                for (tokens, target) in
                    edges.iter_mut().filter(|it| it.1.node().is_some_and(|next| next != index))
                {
                    if paths.weights.of(tokens) < rare {
                        (*target, has_changed) = (Target::Open, true);
                    }
                }
            }
            if has_changed && (rare == 0.0 || self.best.is_open()) {
                self.consider_fewer(paths, nodes.clone());
            }
        }
    }

    /// Rates `nodes`, then removes one node at a time while that lowers the cost.
    fn consider_fewer(&mut self, paths: &mut Paths<'_>, mut nodes: Vec<Edges>) {
        let (mut rated, count) = (self.rate(paths, &nodes, self.max_lines), nodes.len());
        loop {
            let (is_short, cost) = (rated.lines <= self.max_lines, rated.cost());
            let is_last = rated.risk > self.best.cost() || (is_short && !rated.is_open());
            if is_short && cost < self.best.cost() {
                self.best = rated;
            }
            let without = |node: usize| {
                let edges = std::mem::take(&mut nodes[node]);
                let rated = (!edges.is_empty()).then(|| self.rate(paths, &nodes, self.max_lines));
                nodes[node] = edges;
                Some((node, rated?))
            };
            let fewer = (1..if is_last { 0 } else { count }).filter_map(without);
            match fewer.min_by(|one, other| one.1.cost().total_cmp(&other.1.cost())) {
                Some((node, fewer)) if !is_short || fewer.cost() <= cost => {
                    nodes[node].clear();
                    rated = fewer;
                }
                _ => return,
            }
        }
    }
}

/// The automaton that skips a rule. It stops at every token for which it has no edge.
pub fn merge_skip(paths: &mut Paths<'_>, dfa: &Dfa) -> Option<Automaton> {
    let (all, table) = (paths.sets()[Tokens::ALL].clone(), Table::new(dfa, paths));
    let nodes = Merger::run(&table, Policy::Same, 0.0, &mut paths.prover.stepper.steps);
    let stopping = |mut edges: Edges| {
        edges.retain(|(_, target)| target.node().is_some());
        edges.push((all.without(&edges.iter().map(|edge| &edge.0).sum()), Target::Answer(true)));
        Node { default: edges.len() - 1, edges }
    };
    let is_whole = nodes.iter().flatten().all(|(_, target)| *target != Target::Open);
    let automaton = automaton(&nodes, stopping);
    (is_whole && structure::length(&automaton, MAX_SKIP_LINES).is_some()).then_some(automaton)
}

/// The automaton of the `nodes` that lead to an answer. They are numbered breadth first, so that
/// equivalent results compare equal.
fn automaton(nodes: &[Edges], node: impl Fn(Edges) -> Node) -> Automaton {
    let mut useful: Vec<usize> = Vec::new();
    let helps = |target: Target, useful: &[usize]| {
        target.node().map_or(target != Target::Open, |it| useful.contains(&it))
    };
    while let Some(found) = (0..nodes.len())
        .find(|it| !useful.contains(it) && nodes[*it].iter().any(|edge| helps(edge.1, &useful)))
    {
        useful.push(found);
    }
    let (mut order, mut done) = (vec![0], Vec::new());
    while let Some(&index) = order.get(done.len()) {
        let mut edges = nodes[index].clone();
        edges.sort_by_key(|(tokens, _)| tokens.iter().next());
        for (_, target) in &mut edges {
            let is_new = |next: &usize| useful.contains(next) && !order.contains(next);
            order.extend(target.node().filter(is_new));
            *target = target.renumbered(|next| order.iter().position(|&it| it == next));
        }
        join_alike(&mut edges);
        done.push(node(edges));
    }
    Automaton { nodes: done, ..Automaton::constant(Target::Node(Skip::Token, 0)) }
}

fn join_alike(edges: &mut Edges) {
    for (tokens, target) in std::mem::take(edges) {
        match edges.iter_mut().find(|(_, known)| *known == target) {
            Some((known, _)) => _ = known.add(&tokens),
            None => edges.push((tokens, target)),
        }
    }
}

/// Makes the edge with the most tokens the default, so that the code need not list them. The end of
/// the input must not take a default that leads to a node.
fn with_default(mut edges: Edges) -> Node {
    const WORTH_LEADING_ON: usize = 24;
    if edges.iter().all(|(_, target)| target.node().is_some()) {
        edges.push((TokenSet::default(), Target::Answer(false)));
    }
    let size = |&index: &usize| match &edges[index] {
        (tokens, Target::Node(Skip::Token, _)) if edges.len() > 2 => {
            tokens.len().saturating_sub(WORTH_LEADING_ON)
        }
        (_, Target::Node(..)) => 0,
        (tokens, _) => 2 * tokens.len() + 1,
    };
    let largest = (0..edges.len()).max_by_key(size).unwrap_or(0);
    // A user may parse one rule and then read on, so an unexpected token counts as the end.
    let ending = edges.iter().position(|it| it.0.contains(TokenId::END) && it.1 != Target::Open);
    let default = ending.filter(|_| edges[largest].1.node().is_none()).unwrap_or(largest);
    if edges[default].1.node().is_some() && !edges.iter().any(|it| it.0.contains(TokenId::END)) {
        let end = edges.iter_mut().filter(|it| it.1.node().is_none()).max_by_key(|it| it.0.len());
        end.into_iter().for_each(|(tokens, _)| tokens.insert(TokenId::END));
    }
    Node { edges, default }
}

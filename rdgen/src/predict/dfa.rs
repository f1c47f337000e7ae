//! A decision's DFA before its states are merged, and the probabilities of its paths.
//!
//! There is no sample input, so probabilities are guessed from the kinds of token. They only choose
//! which inputs are left to the recogniser, and never change an answer.
//!
//! No input is at hand when generating, so the chances are a guess from the kinds of token. They
//! only steer which inputs are left to the recogniser, and never change an answer.

use super::automaton::{Automaton, Node, Skip, Target};
use super::stacks::ConfigId;
use crate::grammar::{Grammar, TokenDef, TokenId, TokenKind, TokenSet};

/// An edge that skips less makes longer code, so it must cut the risk to this fraction.
const WORTH_READING: f64 = 0.7;
const ITERATIONS: usize = 12;
const NAME: f64 = 30.0;
const PATTERN: f64 = 1.5;
const KEYWORD: f64 = 0.45;
/// A keyword that can also be a name.
const SOFT: f64 = 0.02;

#[derive(Default)]
pub struct Dfa {
    /// The edges of each state, or None if it has not been expanded. State 0 is the start.
    pub states: Vec<Option<Vec<Edge>>>,
    /// Whether the budget has left some edges open.
    pub is_cut_short: bool,
    /// Where the preferred side begins, and the other.
    pub starts: Vec<ConfigId>,
}

pub struct Edge {
    pub tokens: TokenSet,
    pub target: Target,
    /// Other possible targets, each of which skips less.
    pub alternatives: Vec<Target>,
    /// Whether some reading returns from the deciding function to take this edge.
    pub has_returned: bool,
    /// Its probability among the edges of its state.
    pub chance: f64,
}

impl Edge {
    pub fn new(tokens: TokenSet, target: Target) -> Self {
        Self { tokens, target, alternatives: Vec::new(), has_returned: false, chance: 0.0 }
    }
}

/// How common each kind of token is: names and numbers most, then signs, then keywords.
pub struct Weights(Vec<f64>);

impl Weights {
    pub fn new(grammar: &Grammar) -> Self {
        let weight = |token: &TokenDef| {
            let quoted = token.name.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            match token.literal().map(|literal| literal.text.as_str()).or(quoted) {
                None if matches!(token.kind, TokenKind::Undefined) => 0.1,
                // A grammar's names are commoner than its numbers and strings.
                None if ["id", "name"].iter().any(|it| token.name.to_lowercase().contains(it)) => {
                    NAME
                }
                None => PATTERN,
                Some("(" | ".") => 12.0,
                Some(")" | "," | ";" | "=") => 4.0,
                Some("[" | "<" | "{") => 1.2,
                Some(text) if text.contains(char::is_alphabetic) => KEYWORD,
                Some(text) if text.len() == 1 && text != "@" => 0.5,
                Some("==" | "!=" | "&&" | "||" | ":=") => 0.5,
                Some(_) => 0.15,
            }
        };
        Self(grammar.tokens.iter().map(weight).collect())
    }

    /// `tokens` are interchangeable. If one is a name, the keywords among them are soft.
    pub fn note_soft_keywords(&mut self, tokens: &TokenSet) {
        if tokens.iter().any(|token| self.0[token.index()] == NAME) {
            let keywords =
                Vec::from_iter(tokens.iter().filter(|token| self.0[token.index()] == KEYWORD));
            keywords.into_iter().for_each(|token| self.0[token.index()] = SOFT);
        }
    }

    pub fn of(&self, tokens: &TokenSet) -> f64 {
        tokens.iter().map(|token| self.0[token.index()]).sum()
    }

    /// The `count` commonest of `tokens`, each with its weight. Of the patterns only one counts.
    pub fn commonest(&self, tokens: &TokenSet, count: usize) -> Vec<(TokenId, f64)> {
        let mut weighed = Vec::from_iter(tokens.iter().map(|token| (token, self.0[token.index()])));
        weighed.sort_by(|one, other| other.1.total_cmp(&one.1));
        let is_word = |weight: f64| is_pattern(weight) || weight == KEYWORD || weight == SOFT;
        let has_pattern = weighed.first().is_some_and(|it| is_pattern(it.1));
        let others = weighed.iter().skip(1).filter(|it| !has_pattern || !is_word(it.1));
        weighed.first().into_iter().chain(others).take(count).copied().collect()
    }

    /// The chance that `automaton` leaves the answer open, if each node meets its tokens by weight.
    pub fn risk(&self, automaton: &Automaton) -> f64 {
        const ITERATIONS: usize = 16;
        let weighed = |(index, node): (usize, &Node)| {
            let all = automaton.nodes.iter().flat_map(|node| &node.edges);
            let ways_in = all
                .filter(|edge| edge.1.node() == Some(index))
                .map(|it| [self.of_words(&it.0), self.of(&it.0)]);
            let [after_word, all] =
                ways_in.fold([0.0; 2], |sums, it| [sums[0] + it[0], sums[1] + it[1]]);
            let is_after_word = index > 0 && after_word > 0.7 * all;
            Vec::from_iter(node.edges.iter().map(|it| (self.of_next(&it.0, is_after_word), it.1)))
        };
        let nodes = Vec::from_iter(automaton.nodes.iter().enumerate().map(weighed));
        let mut risks = vec![1.0; nodes.len()];
        for (node, edges) in (0..ITERATIONS).flat_map(|_| nodes.iter().enumerate().rev()) {
            // A self-loop does not change the risk.
            let onwards = || edges.iter().filter(|edge| edge.1.node() != Some(node));
            let total: f64 = onwards().map(|edge| edge.0).sum();
            let open: f64 =
                onwards().map(|&(weight, target)| weight * risk_of(target, &risks)).sum();
            risks[node] = if total > 0.0 { open / total } else { 1.0 };
        }
        risk_of(automaton.start, &risks)
    }

    fn of_words(&self, tokens: &TokenSet) -> f64 {
        tokens.iter().map(|it| self.0[it.index()]).filter(|&it| is_pattern(it)).sum()
    }

    /// A word seldom follows a word.
    fn of_next(&self, tokens: &TokenSet, is_after_word: bool) -> f64 {
        self.of(tokens) - if is_after_word { 0.9 * self.of_words(tokens) } else { 0.0 }
    }

    pub fn share_out(&self, edges: &mut [Edge]) {
        edges.iter_mut().for_each(|edge| edge.chance = self.of(&edge.tokens));
        let total: f64 = edges.iter().map(|edge| edge.chance).sum();
        edges.iter_mut().for_each(|edge| edge.chance /= total);
    }
}

fn is_pattern(weight: f64) -> bool {
    weight == NAME || weight == PATTERN
}

impl Dfa {
    pub fn edges(&self, state: usize) -> &[Edge] {
        self.states[state].as_deref().unwrap_or_default()
    }

    /// The first tokens in groups: the two likeliest edges to states, the other such edges, and
    /// each answer. The last group also serves invalid tokens. Empty unless the first two have a
    /// risk.
    pub fn first_groups(&self) -> Vec<(TokenSet, Target)> {
        const MAX_GROUPS: usize = 2;
        let risks = self.risks();
        let loss = |edge: &Edge| edge.chance * best_risk(edge, &risks);
        let (mut onwards, ends): (Vec<&Edge>, Vec<&Edge>) =
            self.edges(0).iter().partition(|edge| edge.target.node().is_some());
        onwards.sort_by(|one, other| other.chance.total_cmp(&one.chance));
        let rest = onwards.split_off(MAX_GROUPS.min(onwards.len()));
        if ends.is_empty() || onwards.iter().filter(|edge| loss(edge) > 0.0).count() < MAX_GROUPS {
            return Vec::new();
        }
        let rest = rest.first().map(|it| (rest.iter().map(|edge| &edge.tokens).sum(), it.target));
        let group = |edge: &&Edge| (edge.tokens.clone(), edge.target);
        onwards.iter().map(group).chain(rest).chain(ends.iter().map(group)).collect()
    }

    /// For each state, the probability of ending in `Open`, if each edge takes its best target.
    pub fn risks(&self) -> Vec<f64> {
        let mut risks =
            Vec::from_iter(self.states.iter().map(|it| f64::from(u8::from(it.is_none()))));
        // Iterate until even a tiny risk has reached every state that leads to it.
        let (mut iterations, mut has_spread) = (0, true);
        while std::mem::take(&mut has_spread) || iterations < ITERATIONS {
            for (state, edges) in self.states.iter().enumerate().rev() {
                let Some(edges) = edges else { continue };
                let share = |edge: &Edge| edge.chance * best_risk(edge, &risks);
                let risk: f64 = edges.iter().map(share).sum();
                has_spread |= risks[state] == 0.0 && risk > 0.0 && iterations < self.states.len();
                risks[state] = risk;
            }
            iterations += 1;
        }
        risks
    }

    /// The expected number of visits to each state in one decision.
    pub fn visits(&self, target: impl Fn(&Edge) -> Target) -> Vec<f64> {
        let (mut visits, mut arriving) =
            (vec![0.0; self.states.len()], vec![0.0; self.states.len()]);
        arriving[0] = 1.0;
        let (mut iterations, mut has_spread) = (0, true);
        while std::mem::take(&mut has_spread) || iterations < ITERATIONS {
            for state in 0..self.states.len() {
                let flow: f64 = std::mem::take(&mut arriving[state]);
                has_spread |= visits[state] == 0.0 && flow > 0.0;
                visits[state] += flow;
                for edge in if flow > 0.0 { self.edges(state) } else { &[] } {
                    if let Some(next) = target(edge).node() {
                        arriving[next] += flow * edge.chance;
                    }
                }
            }
            iterations += 1;
        }
        visits
    }

    /// The unexpanded alternative targets of edges that have a risk, each with that risk.
    pub fn untried_alternatives(&self) -> impl Iterator<Item = (f64, usize)> {
        let risks = self.risks();
        let visits = self.visits(|edge| better(edge, &risks));
        let mut found = Vec::new();
        for state in (0..self.states.len()).filter(|&state| visits[state] > 0.0) {
            for edge in self.edges(state) {
                let loss = visits[state] * edge.chance * best_risk(edge, &risks);
                let mut others = edge.alternatives.iter().filter_map(|target| target.node());
                let untried = others.find(|&it| self.states[it].is_none() && loss > 0.0);
                found.extend(untried.map(|inside| (loss, inside)));
            }
        }
        found.into_iter()
    }

    /// The probability of an open answer after the deciding function returns, and the tokens that
    /// mostly cause it: anywhere in the lookahead, and at its first token.
    pub fn open_returns(&self) -> (f64, [TokenSet; 2]) {
        const SHARE: f64 = 0.005;
        let risks = self.risks();
        let (visits, mut losses) = (self.visits(|edge| better(edge, &risks)), Vec::new());
        for (state, visits) in visits.into_iter().enumerate() {
            for edge in self.edges(state).iter().filter(|edge| edge.has_returned) {
                losses.push((visits * edge.chance * best_risk(edge, &risks), state, &edge.tokens));
            }
        }
        let total: f64 = losses.iter().map(|it| it.0).sum();
        losses.retain(|it| it.0 > SHARE * total);
        let tokens = |last: usize| losses.iter().filter(|it| it.1 <= last).map(|it| it.2).sum();
        (total, [usize::MAX, 0].map(tokens))
    }

    /// Fixes each edge at its best target, and replaces each state that has only one possible
    /// answer by that answer. Returns the new start.
    pub fn settle(&mut self) -> Target {
        let risks = self.risks();
        for edge in self.states.iter_mut().flatten().flatten() {
            (edge.target, edge.alternatives) = (better(edge, &risks), Vec::new());
        }
        const ENDS: [Target; 3] = [Target::Answer(true), Target::Answer(false), Target::Open];
        let bits = |target: Target, ends: &[u8]| match target.node() {
            Some(state) => ends[state],
            None => (0..3).filter(|&bit| ENDS[bit] == target).map(|bit| 1 << bit).sum(),
        };
        let mut ends =
            Vec::from_iter(self.states.iter().map(|it| if it.is_none() { 4 } else { 0 }));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for state in (0..ends.len()).rev() {
                let edges = self.edges(state).iter();
                let all = edges.fold(ends[state], |all, it| all | bits(it.target, &ends));
                has_changed |= std::mem::replace(&mut ends[state], all) != all;
            }
        }
        let early = |target: Target| match bits(target, &ends) {
            0 => Target::Answer(false),
            only if only.is_power_of_two() => ENDS[only.trailing_zeros() as usize],
            _ => target,
        };
        for edge in self.states.iter_mut().flatten().flatten() {
            edge.target = early(edge.target);
        }
        early(Target::Node(Skip::Token, 0))
    }
}

fn risk_of(target: Target, risks: &[f64]) -> f64 {
    match target {
        Target::Node(_, state) => risks[state],
        Target::Answer(_) => 0.0,
        Target::Open => 1.0,
    }
}

fn better(edge: &Edge, risks: &[f64]) -> Target {
    edge.alternatives.iter().fold(edge.target, |best, &other| {
        if risk_of(other, risks) < WORTH_READING * risk_of(best, risks) { other } else { best }
    })
}

fn best_risk(edge: &Edge, risks: &[f64]) -> f64 {
    risk_of(better(edge, risks), risks)
}

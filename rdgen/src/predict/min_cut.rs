//! Chooses the calls to mark, for a decision that depends on who called its rule.
//!
//! The marks must separate the rule from every caller that leaves the answer open. The fewest and
//! rarest such calls are a minimum cut of the call graph.
//!
//! They must stand between the decision and every caller that leaves it open. The fewest and
//! rarest such calls are a minimum cut.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::callers::Caller;
use super::interner::Tokens;
use super::moves::Stepper;
use super::network::CallSite;
use crate::grammar::{RuleId, TokenSet};

/// The fixed cost of a mark. The rest grows with the probability of the call.
const MARK_COST: f64 = 0.01;
const MAX_NESTED: usize = 5;

impl Stepper<'_> {
    /// Candidate sets of calls to mark. `undecided` has the tokens at which a return from `rule`
    /// leaves the answer open: anywhere in the lookahead, and at its first token.
    pub fn mark_sets(&mut self, rule: RuleId, undecided: &[TokenSet; 2]) -> Vec<Vec<Caller>> {
        let mut all = self.callers_of(rule);
        share_chances(rule, &mut all);
        let reads = |caller: &Caller, tokens: &TokenSet| self.sets[caller.first].intersects(tokens);
        let cut = |tokens: &TokenSet| {
            let matters = |it: &Caller| reads(it, tokens) || self.sets[it.exits].intersects(tokens);
            let callers = Vec::from_iter(all.iter().copied().filter(matters));
            let ends = callers.iter().map(|it| (!reads(it, tokens)).then_some(it.site.caller));
            minimum_cut(rule, &callers, &Vec::from_iter(ends))
        };
        // A mark hides the calls outside it, so also try only the callers that must read a token.
        let tokens = if undecided[1].is_empty() { &undecided[0] } else { &undecided[1] };
        let non_returning = all.iter().filter(|it| it.exits == Tokens::NONE && reads(it, tokens));
        let mut cuts: Vec<Vec<Caller>> = Vec::new();
        for mut cut in [cut(&undecided[0]), cut(&undecided[1]), non_returning.copied().collect()] {
            // Mark nested calls too, as of a type argument, or the outer mark would count.
            let marked = Vec::from_iter(cut.iter().map(|caller| caller.site));
            let inside = self.inside(&marked, &marked);
            let is_nested = |it: &&Caller| {
                it.exits == Tokens::NONE
                    && inside.contains(&it.site.caller)
                    && !self.brackets.encloses(it.site.back)
            };
            let nested = Vec::from_iter(
                all.iter().filter(is_nested).filter(|it| !marked.contains(&it.site)),
            );
            cut.extend(if nested.len() <= MAX_NESTED { nested } else { Vec::new() });
            let is_same = |known: &Vec<Caller>| {
                known.iter().map(|it| it.site).eq(cut.iter().map(|it| it.site))
            };
            cuts.extend((!cut.is_empty() && !cuts.iter().any(is_same)).then_some(cut));
        }
        cuts
    }
}

fn share_chances(rule: RuleId, callers: &mut [Caller]) {
    const ROUNDS: usize = 40;
    let mut counts: FxHashMap<RuleId, f64> = FxHashMap::default();
    callers.iter().for_each(|caller| *counts.entry(caller.site.callee).or_default() += 1.0);
    let mut arriving = FxHashMap::from_iter([(rule, 1.0)]);
    for _ in 0..ROUNDS {
        let mut next: FxHashMap<RuleId, f64> = FxHashMap::default();
        for caller in callers.iter_mut() {
            let CallSite { caller: outer, callee, .. } = caller.site;
            let Some(flow) = arriving.get(&callee).map(|flow| flow / counts[&callee]) else {
                continue;
            };
            caller.chance += flow;
            *next.entry(outer).or_default() +=
                if caller.exits == Tokens::NONE { 0.0 } else { flow };
        }
        arriving = next;
    }
}

/// Edmonds–Karp. Each of `callers` is an edge from its callee to its end; None is the sink.
fn minimum_cut(source: RuleId, callers: &[Caller], ends: &[Option<RuleId>]) -> Vec<Caller> {
    let capacity =
        |caller: &Caller| (1e7 * (MARK_COST + caller.chance * (0.1 + caller.chance))) as u64;
    // The remaining capacity of each edge, forwards and backwards.
    let mut residual = Vec::from_iter(callers.iter().map(|caller| [capacity(caller), 0]));
    let mut edges: FxHashMap<Option<RuleId>, Vec<(usize, usize)>> = FxHashMap::default();
    let nodes = |edge: usize| [Some(callers[edge].site.callee), ends[edge]];
    for (edge, way) in (0..callers.len()).flat_map(|edge| [(edge, 0), (edge, 1)]) {
        edges.entry(nodes(edge)[way]).or_default().push((edge, way));
    }
    loop {
        let mut reached = FxHashMap::from_iter([(Some(source), None)]);
        let mut pending = VecDeque::from([Some(source)]);
        while let Some(node) = pending.pop_front() {
            for &(edge, way) in edges.get(&node).into_iter().flatten() {
                let next = nodes(edge)[1 - way];
                if residual[edge][way] > 0 && !reached.contains_key(&next) {
                    reached.insert(next, Some((edge, way)));
                    pending.push_back(next);
                }
            }
        }
        let Some(&last) = reached.get(&None) else {
            let is_cut =
                |&edge: &usize| nodes(edge).map(|it| reached.contains_key(&it)) == [true, false];
            return (0..callers.len()).filter(is_cut).map(|edge| callers[edge]).collect();
        };
        let path =
            Vec::from_iter(std::iter::successors(last, |&(edge, way)| reached[&nodes(edge)[way]]));
        let flow = path.iter().map(|&(edge, way)| residual[edge][way]).min().unwrap_or(0);
        for (edge, way) in path {
            residual[edge][way] -= flow;
            residual[edge][1 - way] += flow;
        }
    }
}

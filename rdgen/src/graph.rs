//! Cycles and reachability in a graph of rules.

use std::collections::BTreeSet;

use crate::grammar::RuleId;

/// The components of the graph with these `edges`, each sorted, callees before their callers.
pub fn components(edges: &[Vec<RuleId>]) -> Vec<Vec<RuleId>> {
    let mut search =
        Tarjan { edges, low: vec![None; edges.len()], path: Vec::new(), found: Vec::new() };
    for rule in (0..edges.len()).map(RuleId::new) {
        search.visit(rule);
    }
    search.found
}

/// For each rule, the number of its component.
pub fn component_numbers(edges: &[Vec<RuleId>]) -> Vec<usize> {
    let mut numbers = vec![0; edges.len()];
    for (number, component) in components(edges).into_iter().enumerate() {
        component.into_iter().for_each(|rule| numbers[rule] = number);
    }
    numbers
}

/// Which rules can be reached from `roots`, the roots included.
pub fn reachable(edges: &[Vec<RuleId>], roots: &[RuleId]) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    let mut pending = roots.to_vec();
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            pending.extend(&edges[rule.index()]);
        }
    }
    reached
}

/// The edges that close a cycle in a depth-first search from `roots`.
pub fn back_edges(
    edges: &[Vec<RuleId>],
    roots: impl Iterator<Item = RuleId>,
) -> BTreeSet<(RuleId, RuleId)> {
    fn visit(
        edges: &[Vec<RuleId>],
        from: RuleId,
        open: &mut Vec<Option<bool>>,
        found: &mut BTreeSet<(RuleId, RuleId)>,
    ) {
        open[from] = Some(true);
        for &to in &edges[from.index()] {
            match open[to] {
                None => visit(edges, to, open, found),
                Some(true) => _ = found.insert((from, to)),
                Some(false) => {}
            }
        }
        open[from] = Some(false);
    }
    let (mut open, mut found) = (vec![None; edges.len()], BTreeSet::new());
    for root in roots {
        if open[root].is_none() {
            visit(edges, root, &mut open, &mut found);
        }
    }
    found
}

struct Tarjan<'e> {
    edges: &'e [Vec<RuleId>],
    /// The lowest place on `path` that a rule reaches; `usize::MAX` once it has left the path.
    low: Vec<Option<usize>>,
    path: Vec<RuleId>,
    found: Vec<Vec<RuleId>>,
}

impl Tarjan<'_> {
    fn visit(&mut self, rule: RuleId) -> usize {
        if let Some(low) = self.low[rule] {
            return low;
        }
        let place = self.path.len();
        self.path.push(rule);
        self.low[rule] = Some(place);
        let low =
            self.edges[rule.index()].iter().fold(place, |low, &next| low.min(self.visit(next)));
        if low < place {
            self.low[rule] = Some(low);
            return low;
        }
        let mut component = self.path.split_off(place);
        component.iter().for_each(|&member| self.low[member] = Some(usize::MAX));
        component.sort();
        self.found.push(component);
        usize::MAX
    }
}

//! Thompson's construction.

use std::collections::HashMap;

use crate::grammar::regex::{Chars, Regex, ranges};
use crate::index::index_type;

/// How many parts the expressions of one automaton may have, with counted repetition written out.
const MAX_PARTS: usize = 500_000;

index_type! {
    NodeId
}

/// An automaton outgrew a limit.
#[derive(Debug)]
pub struct TooLarge;

#[derive(Debug)]
pub enum Node {
    /// Reads a character of `classes[class]`.
    Read {
        class: usize,
        next: NodeId,
    },
    /// Goes on at any of `branches`. A greedy scanner takes the first that gets to `join`.
    Fork {
        branches: Vec<NodeId>,
        join: NodeId,
    },
    Accept,
}

#[derive(Debug, Default)]
pub struct Nfa {
    pub nodes: Vec<Node>,
    /// For each node, the index of the expression that it is part of.
    pub owners: Vec<usize>,
    /// One for each expression.
    pub starts: Vec<NodeId>,
    pub classes: Vec<Chars>,
    class_numbers: HashMap<Vec<(char, char)>, usize>,
    parts: usize,
}

impl Nfa {
    pub fn new<'r>(regexes: impl IntoIterator<Item = &'r Regex>) -> Result<Self, TooLarge> {
        let mut nfa = Self::default();
        for regex in regexes {
            let accept = nfa.add(Node::Accept);
            let start = nfa.compile(regex, accept)?;
            nfa.starts.push(start);
        }
        Ok(nfa)
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.owners.push(self.starts.len());
        NodeId::new(self.nodes.len() - 1)
    }

    /// The node that matches `regex` and then goes on at `next`.
    fn compile(&mut self, regex: &Regex, next: NodeId) -> Result<NodeId, TooLarge> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            return Err(TooLarge);
        }
        match regex {
            Regex::Char(chars) => {
                let class = *self.class_numbers.entry(ranges(chars)).or_insert_with(|| {
                    self.classes.push(chars.clone());
                    self.classes.len() - 1
                });
                Ok(self.add(Node::Read { class, next }))
            }
            // Only a network reads these.
            Regex::End | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_) => {
                Ok(self.add(Node::Fork { branches: Vec::new(), join: next }))
            }
            Regex::Graph(graph) => {
                let forks: Vec<NodeId> =
                    graph.states.iter().map(|_| self.add(Node::Accept)).collect();
                for (state, &fork) in graph.states.iter().zip(&forks) {
                    let mut branches = Vec::from_iter(state.accepts.then_some(next));
                    for (chars, to) in &state.edges {
                        branches.push(self.compile(&Regex::Char(chars.clone()), forks[*to])?);
                    }
                    self.nodes[fork] = Node::Fork { branches, join: next };
                }
                Ok(forks[0])
            }
            Regex::Sequence(items) => {
                items.iter().rev().try_fold(next, |next, item| self.compile(item, next))
            }
            Regex::Choice(items) => {
                let starts = items.iter().map(|item| self.compile(item, next));
                let branches = starts.collect::<Result<_, _>>()?;
                Ok(self.add(Node::Fork { branches, join: next }))
            }
            Regex::Repeat { body, min, max: None } => {
                let again = self.add(Node::Fork { branches: Vec::new(), join: next });
                let round = self.compile(body, again)?;
                self.nodes[again] = Node::Fork { branches: vec![round, next], join: again };
                let last = if *min == 0 { again } else { round };
                (1..*min).try_fold(last, |next, _| self.compile(body, next))
            }
            Regex::Repeat { body, min, max: Some(max) } => {
                let mut optional = next;
                for _ in *min..*max {
                    let round = self.compile(body, optional)?;
                    optional = self.add(Node::Fork { branches: vec![round, next], join: optional });
                }
                (0..*min).try_fold(optional, |next, _| self.compile(body, next))
            }
        }
    }
}

/// Follows forks.
pub struct Closure<'n> {
    nfa: &'n Nfa,
    /// For each node, the call that saw it last.
    seen: Vec<usize>,
    calls: usize,
    /// How many nodes all calls have visited.
    pub work: usize,
}

impl<'n> Closure<'n> {
    pub fn new(nfa: &'n Nfa) -> Self {
        Self { nfa, seen: vec![0; nfa.nodes.len()], calls: 0, work: 0 }
    }

    /// The nodes other than forks that `from` leads to without reading, in order.
    pub fn of(&mut self, from: &[NodeId]) -> Vec<NodeId> {
        self.calls += 1;
        let mut pending = from.to_vec();
        let mut reached = Vec::new();
        while let Some(node) = pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.seen[node], self.calls) != self.calls {
                match &self.nfa.nodes[node] {
                    Node::Fork { branches, .. } => pending.extend(branches),
                    Node::Read { .. } | Node::Accept => reached.push(node),
                }
            }
        }
        reached.sort_unstable();
        reached
    }

    /// Whether the last call came through `node`.
    pub fn passed(&self, node: NodeId) -> bool {
        self.seen[node] == self.calls
    }
}

//! The result of this pass: the finite automata that a helper runs over the coming tokens.

use std::collections::BTreeMap;

use super::network::CallSite;
use crate::grammar::{RuleId, TokenId, TokenSet};

/// An opening bracket and its closer.
pub type Pair = (TokenId, TokenId);

/// How a question is answered.
#[derive(Debug, Clone, PartialEq)]
pub struct Helper {
    /// Each automaton applies when the innermost marked call is one of its sites. Calls outside the
    /// innermost open bracket do not count.
    pub by_caller: Vec<(Vec<CallSite>, Automaton)>,
    pub elsewhere: Automaton,
}

/// The automata by which helpers skip rules.
pub type Skips = BTreeMap<RuleId, Automaton>;

/// Its answer is right for valid input. On other input, either answer leads to a syntax error.
#[derive(Debug, Clone)]
pub struct Automaton {
    /// An answer, or the first node.
    pub start: Target,
    pub nodes: Vec<Node>,
    /// The likeliest first.
    pub examples: Vec<Example>,
    /// The automaton split by first token, if it is too long for one function. The last part also
    /// takes all other tokens.
    pub parts: Vec<(TokenSet, Automaton)>,
}

impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        (self.start, &self.nodes) == (other.start, &other.nodes)
    }
}

/// A sample input, and the automaton's answer for it.
#[derive(Debug, Clone)]
pub struct Example {
    pub path: Vec<(TokenId, Skip)>,
    pub end: Target,
}

/// The edges of a node that has no default yet.
pub type Edges = Vec<(TokenSet, Target)>;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Node {
    /// The token sets are disjoint. The end of the input never leads to a node.
    pub edges: Vec<(TokenSet, Target)>,
    /// The edge that also takes tokens which are invalid here.
    pub default: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    /// Goes on at the node with this index.
    Node(Skip, usize),
    Answer(bool),
    /// The recogniser must answer.
    Open,
}

/// What an edge passes over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Skip {
    Token,
    /// From an opener that the grammar always balances, through its closer.
    Brackets,
    /// The same for a pair that is balanced here, if not everywhere.
    Balanced(Pair),
    /// The rest of the innermost open bracket, through this closer.
    Past(TokenId),
    /// As much as looks like this rule, by an automaton of its own.
    Rule(RuleId),
}

/// How a decision is made, the cheapest way first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Means {
    /// A test of a token or two, in the rule's function.
    Tokens,
    Helper,
    /// A helper that leaves some inputs to the recogniser.
    Recogniser,
}

impl Helper {
    pub fn plain(automaton: Automaton) -> Self {
        Self { by_caller: Vec::new(), elsewhere: automaton }
    }

    pub fn automata(&self) -> impl Iterator<Item = &Automaton> {
        self.by_caller.iter().map(|(_, automaton)| automaton).chain([&self.elsewhere])
    }

    pub fn callers(&self) -> impl Iterator<Item = CallSite> {
        self.by_caller.iter().flat_map(|(sites, _)| sites).copied()
    }

    pub fn means(&self) -> Means {
        if self.automata().any(|automaton| automaton.can_reach(Target::Open)) {
            Means::Recogniser
        } else if self.by_caller.is_empty() && self.elsewhere.is_short() {
            Means::Tokens
        } else {
            Means::Helper
        }
    }
}

impl Automaton {
    pub fn constant(start: Target) -> Self {
        Self { start, nodes: Vec::new(), examples: Vec::new(), parts: Vec::new() }
    }

    pub fn targets(&self) -> impl Iterator<Item = Target> {
        let edges = self.nodes.iter().flat_map(|node| &node.edges);
        [self.start].into_iter().chain(edges.map(|&(_, target)| target))
    }

    pub fn can_reach(&self, end: Target) -> bool {
        self.targets().any(|target| target == end)
    }

    /// Whether it tests the current token, and at most once the next.
    fn is_short(&self) -> bool {
        let leads_on = |&(_, target): &(TokenSet, Target)| matches!(target, Target::Node(..));
        match &self.nodes[..] {
            [] => self.start == Target::Answer(true),
            [only] => !only.edges.iter().any(leads_on),
            [first, second] => {
                let mut onwards = first.edges.iter().filter(|edge| leads_on(edge));
                onwards.all(|&(_, target)| target == Target::Node(Skip::Token, 1))
                    && !second.edges.iter().any(leads_on)
            }
            _ => false,
        }
    }
}

impl Node {
    pub fn target(&self, token: TokenId) -> Target {
        let edge = self.edges.iter().find(|(tokens, _)| tokens.contains(token));
        edge.unwrap_or(&self.edges[self.default]).1
    }
}

impl Target {
    /// A node without a new number becomes `Open`.
    pub fn renumbered(self, number: impl Fn(usize) -> Option<usize>) -> Self {
        match self {
            Self::Node(skip, node) => number(node).map_or(Self::Open, |it| Self::Node(skip, it)),
            end => end,
        }
    }

    pub fn node(self) -> Option<usize> {
        if let Self::Node(_, node) = self { Some(node) } else { None }
    }
}

//! A derivation that grows at random places, so that no part of a sentence takes all the room.

use std::collections::HashSet;
use std::ops::Range;
use std::ptr;

use super::below;
use super::goals::{Goals, Step};
use crate::analysis::Analysis;
use crate::grammar::{Alternative, Repetition, Requirement, RuleId, Semantic, TermKind, TokenId};

/// Random choices for each token of room. Cycles that add no token end when these run out.
const CHOICES_PER_TOKEN: usize = 30;

enum Node<'g> {
    Token(TokenId),
    /// A rule that is still open stands for its shortest sentence.
    Rule(RuleId),
    Group(Repetition, &'g [Alternative]),
    Semantic(Semantic),
    Children(Range<usize>),
}

/// A condition that a sentence passes.
pub struct Demand {
    pub requirement: Requirement,
    /// The index of the token after it, and of the one that a `%same` compares that with.
    pub token: usize,
    pub earlier: Option<usize>,
}

pub struct Draft<'g> {
    analysis: &'g Analysis,
    nodes: Vec<Node<'g>>,
    /// The length of the shortest sentence that the draft can still become.
    length: usize,
    used: HashSet<*const Alternative>,
}

impl<'g> Draft<'g> {
    pub fn new(analysis: &'g Analysis, start: RuleId) -> Self {
        let length = analysis.sets.shortest[start];
        Self { analysis, nodes: vec![Node::Rule(start)], length, used: HashSet::new() }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn used(&self) -> &HashSet<*const Alternative> {
        &self.used
    }

    pub fn follow(&mut self, route: &[Step<'g>]) {
        let mut first_child = 0;
        for step in route {
            first_child = self.expand(first_child + step.term, Some(step.alternative)).start;
        }
    }

    /// Makes the remaining choices, which may add up to `spare` tokens.
    pub fn grow(&mut self, spare: usize, goals: &Goals<'g>, random: &mut fastrand::Rng) {
        let limit = self.length + spare;
        let mut choices_left = (limit + 1) * CHOICES_PER_TOKEN;
        let mut open: Vec<usize> = (0..self.nodes.len()).collect();
        while !open.is_empty() {
            let node = open.swap_remove(below(random, open.len()));
            let is_closed = choices_left == 0 && matches!(self.nodes[node], Node::Rule(_));
            let mut options = if is_closed { Vec::new() } else { self.options(node) };
            let Some(least) = options.iter().map(|&option| self.length_of(option)).min() else {
                continue;
            };
            options.retain(|&option| self.length + self.length_of(option) <= limit + least);
            let is_new = |option: &Option<&Alternative>| {
                option.is_some_and(|it| goals.wants(it) && !self.used.contains(&ptr::from_ref(it)))
            };
            if choices_left == 0 {
                // Stopping comes first among the options, so no loop goes on.
                options.retain(|&option| self.length_of(option) == least);
                options.truncate(1);
            } else if options.iter().any(is_new) {
                options.retain(is_new);
            }
            choices_left = choices_left.saturating_sub(1);
            open.extend(self.expand(node, options[below(random, options.len())]));
        }
    }

    /// Its tokens, and the conditions among them.
    pub fn sentence(&self) -> (Vec<TokenId>, Vec<Demand>) {
        let Analysis { grammar, sets, .. } = self.analysis;
        let (mut tokens, mut demands) = (Vec::new(), Vec::new());
        // Each node with its depth. A label counts until its alternative ends.
        let (mut pending, mut labels) = (vec![(0, 0)], Vec::<(usize, _, usize)>::new());
        while let Some((node, depth)) = pending.pop() {
            while labels.pop_if(|label| label.0 > depth).is_some() {}
            match self.nodes[node] {
                Node::Token(token) => tokens.push(token),
                Node::Rule(rule) => sets.write_shortest(grammar, rule, &mut tokens),
                Node::Group(..) => unreachable!("growing leaves no group open"),
                Node::Semantic(Semantic::Remember(id)) => {
                    labels.push((depth, id, tokens.len() - 1))
                }
                Node::Semantic(Semantic::Require(requirement)) => {
                    let earlier = labels.iter().rfind(|it| it.1 == requirement.condition);
                    let (token, earlier) = (tokens.len(), earlier.map(|it| it.2));
                    demands.push(Demand { requirement, token, earlier });
                }
                Node::Semantic(Semantic::Act(_)) => {}
                Node::Children(ref children) => {
                    pending.extend(children.clone().rev().map(|child| (child, depth + 1)));
                }
            }
        }
        (tokens, demands)
    }

    /// What an open node can become. `None` leaves out an option, or stops a loop.
    fn options(&self, node: usize) -> Vec<Option<&'g Alternative>> {
        let (repetition, alternatives) = match self.nodes[node] {
            Node::Rule(rule) => {
                (Repetition::Once, &*self.analysis.grammar.rules[rule].alternatives)
            }
            Node::Group(repetition, alternatives) => (repetition, alternatives),
            Node::Token(_) | Node::Semantic(_) | Node::Children(_) => return Vec::new(),
        };
        let may_stop = matches!(repetition, Repetition::Optional | Repetition::ZeroOrMore);
        may_stop.then_some(None).into_iter().chain(alternatives.iter().map(Some)).collect()
    }

    fn length_of(&self, option: Option<&Alternative>) -> usize {
        option.map_or(0, |alternative| self.analysis.sets.length_of(&alternative.terms))
    }

    /// Replaces an open node, and gives its children.
    fn expand(&mut self, node: usize, option: Option<&'g Alternative>) -> Range<usize> {
        let least = self.options(node).into_iter().map(|option| self.length_of(option)).min();
        self.length += self.length_of(option) - least.unwrap_or(0);
        let first = self.nodes.len();
        if let Some(alternative) = option {
            self.used.insert(alternative);
            self.nodes.extend(alternative.terms.iter().map(|term| match &term.kind {
                TermKind::Token(token) => Node::Token(*token),
                TermKind::Rule(rule) => Node::Rule(*rule),
                TermKind::Group(repetition, inner) => Node::Group(*repetition, inner),
                TermKind::Semantic(semantic) => Node::Semantic(*semantic),
            }));
            if let Node::Group(Repetition::ZeroOrMore | Repetition::OneOrMore, body) =
                self.nodes[node]
            {
                self.nodes.push(Node::Group(Repetition::ZeroOrMore, body));
            }
        }
        self.nodes[node] = Node::Children(first..self.nodes.len());
        first..self.nodes.len()
    }
}

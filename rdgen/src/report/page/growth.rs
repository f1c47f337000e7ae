//! The tree of a parse as it grows: after each step, the trees that have no parent yet.

use std::collections::HashMap;

use rdgen_runtime::Span;

use crate::analysis::Analysis;
use crate::diagnostic::visible;
use crate::grammar::{Grammar, TokenId};
use crate::interpret::forest::{Forest, NodeId, Slot};
use crate::interpret::trace::{Action, TraceStep};
use crate::json::steers_terminal;
use crate::report::node_label;

pub struct Node {
    pub label: String,
    /// All come before it in [`Growth::nodes`].
    pub children: Vec<usize>,
    pub span: Span,
}

/// Its text, or its name where that could not be read.
pub fn token_label(grammar: &Grammar, token: TokenId, text: &str) -> String {
    let is_legible = !text.trim().is_empty() && !text.contains(steers_terminal);
    visible(if is_legible { text } else { &grammar.tokens[token].name })
}

pub struct Growth<'g> {
    analysis: &'g Analysis,
    forest: &'g Forest,
    /// The tokens, then the nodes of rules.
    pub nodes: Vec<Node>,
    pub tokens: usize,
    /// In the order of the text. They cover all that has been read.
    pub roots: Vec<usize>,
    built: HashMap<NodeId, usize>,
    /// For each open call, how many roots there were before it.
    calls: Vec<usize>,
}

impl<'g> Growth<'g> {
    pub fn new(
        analysis: &'g Analysis,
        forest: &'g Forest,
        source: &str,
        tokens: &[(TokenId, Span)],
    ) -> Self {
        let leaf = |&(token, span): &(TokenId, Span)| {
            let label = token_label(&analysis.grammar, token, &source[span.range()]);
            Node { label, children: Vec::new(), span }
        };
        let (nodes, (roots, built, calls)) =
            (tokens.iter().map(leaf).collect(), Default::default());
        Self { analysis, forest, nodes, tokens: tokens.len(), roots, built, calls }
    }

    pub fn take(&mut self, step: &TraceStep) {
        self.move_to(if let Action::Read(span) = step.action { span.end() } else { step.offset });
        match step.action {
            Action::Enter => self.calls.push(self.roots.len()),
            // In a shaped tree, what a call gives need not hold all that it has read.
            Action::Return(slot) if !self.analysis.is_shaped => {
                self.roots.truncate(self.calls.pop().unwrap_or(0));
                self.roots.extend(self.forest.rule_node(slot).map(|(node, _)| self.built[&node]));
            }
            Action::Return(_) | Action::Fail => _ = self.calls.pop(),
            Action::Build { node, .. } => self.build(node),
            Action::Read(_) | Action::Decide(_) | Action::Ask { .. } => {}
        }
    }

    /// Forgets what lies past `offset`, and shows the tokens before it.
    fn move_to(&mut self, offset: usize) {
        while self.roots.pop_if(|&mut root| self.nodes[root].span.end() > offset).is_some() {}
        let covered = self.roots.last().map_or(0, |&root| self.nodes[root].span.end());
        self.roots.extend(self.token_at(covered)..self.token_at(offset));
    }

    /// The first token that begins at `offset` or later.
    fn token_at(&self, offset: usize) -> usize {
        self.nodes[..self.tokens].partition_point(|token| token.span.start() < offset)
    }

    fn build(&mut self, node: NodeId) {
        let (forest, whole) = (self.forest, self.forest.nodes[node]);
        let (Some(rule), span) = (whole.rule, whole.span) else { return };
        let (mut children, mut next) = (Vec::new(), self.token_at(span.start()));
        let mut pending = Vec::from_iter(forest.inside(Slot::Node(node)));
        while let Some(slot) = pending.pop() {
            let Some((child, _)) = forest.rule_node(slot) else {
                pending.extend(forest.inside(slot));
                continue;
            };
            let span = forest.span(slot);
            children.extend((next..self.token_at(span.start())).chain([self.built[&child]]));
            next = self.token_at(span.end());
        }
        children.extend(next..self.token_at(span.end()));

        let (id, nodes) = (self.nodes.len(), &self.nodes);
        let overlaps = |other: Span| other.start() < span.end() && span.start() < other.end();
        self.roots.retain(|&root| !overlaps(nodes[root].span) && !children.contains(&root));
        let place = self.roots.partition_point(|&root| nodes[root].span.end() <= span.start());
        self.roots.insert(place, id);
        self.built.insert(node, id);
        let label = node_label(self.analysis, rule, whole.constructor.variant as u32);
        self.nodes.push(Node { label: visible(&label), children, span });
    }
}

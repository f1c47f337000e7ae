//! A derivation in each format. None recurses, and the size of each is linear in the tree's.

mod dot;
mod drawing;
mod json;
mod leftmost;

use super::node_label;
use crate::analysis::Analysis;
use crate::interpret::derivation::{Derivation, Event};
use crate::json::Quoted;

pub use dot::write_dot;

/// A derivation with all that it takes to print it.
#[derive(Clone, Copy)]
pub struct Printer<'p> {
    /// The one that `tree` was made with.
    pub analysis: &'p Analysis,
    pub source: &'p str,
    pub tree: &'p Derivation,
}

impl Printer<'_> {
    pub fn sexp(&self) -> String {
        let label = |rule, alternative| node_label(self.analysis, rule, alternative);
        self.tree.labelled_sexp(&self.analysis.grammar, self.source, label)
    }

    /// `"+"` for a literal, and `NUMBER "12"` for a pattern.
    fn token_label(&self, index: u32) -> String {
        if let Some(label) = self.tree.missing_label(index, &self.analysis.grammar) {
            return label;
        }
        let token = &self.analysis.grammar.tokens[self.tree.tokens[index as usize].0];
        let text = Quoted(self.tree.text(index, self.source));
        if token.literal().is_some() { text.to_string() } else { format!("{} {text}", token.name) }
    }

    /// Whether the event at `index` closes a node, or there is none.
    fn is_exit(&self, index: usize) -> bool {
        self.tree.events.get(index).is_none_or(|&event| event == Event::Exit)
    }

    /// For each node and token, the index of the first event after all of it.
    fn ends(&self) -> Vec<usize> {
        let mut ends: Vec<usize> = (1..=self.tree.events.len()).collect();
        let mut open = Vec::new();
        for (index, event) in self.tree.events.iter().enumerate() {
            match event {
                Event::Enter { .. } => open.push(index),
                Event::Token(_) => {}
                Event::Exit => ends[open.pop().expect("a node ends after it begins")] = index + 1,
            }
        }
        ends
    }
}

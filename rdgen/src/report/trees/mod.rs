//! A derivation in each format. None recurses, and the size of each is linear in the tree's.

mod dot;
mod drawing;
mod json;
mod leftmost;

use crate::grammar::Grammar;
use crate::interpret::derivation::{Derivation, Event};
use crate::json::Quoted;

pub use dot::write_dot;

/// A derivation with all that it takes to print it.
#[derive(Clone, Copy)]
pub struct Printer<'p> {
    pub grammar: &'p Grammar,
    pub source: &'p str,
    pub tree: &'p Derivation,
}

impl Printer<'_> {
    /// `"+"` for a literal, and `NUMBER "12"` for a pattern.
    fn token_label(&self, index: u32) -> String {
        let token = &self.grammar.tokens[self.tree.tokens[index as usize].0];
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

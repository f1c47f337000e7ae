//! What the command shows about a grammar or an input.

pub mod decisions;
pub mod explain;
mod grid;
pub mod page;
pub mod sample;
mod symbols;
pub mod textbook;
pub mod trace;
pub mod trees;

use crate::analysis::Analysis;
use crate::grammar::RuleId;
use crate::tree::Constructor;

fn function_name(analysis: &Analysis, rule: RuleId) -> String {
    format!("parse_{}", analysis.tree.stems[rule])
}

/// The alternative that a node stands for: `(E → E "+" T)`.
fn node_text(analysis: &Analysis, constructor: Constructor) -> String {
    let Analysis { grammar, tree, .. } = analysis;
    let name = tree.rule_of(constructor.of).map(|rule| grammar.symbol(rule));
    let name = name.as_ref().unwrap_or(&tree.types[constructor.of].name);
    format!("({name} → {})", tree.variant(constructor).text)
}

/// `1 error`, `2 errors`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

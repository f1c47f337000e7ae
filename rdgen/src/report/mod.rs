//! What the command shows about a grammar or an input.

pub mod completions;
pub mod decisions;
pub mod declarations;
pub mod explain;
mod grid;
pub mod page;
pub mod pattern;
pub mod sample;
mod symbols;
pub mod textbook;
pub mod trace;
pub mod trees;

use crate::analysis::Analysis;
use crate::grammar::RuleId;
use crate::interpret::derivation::Event;
use crate::plan::program::{Arm, Guard};
use crate::tree::{Constructor, Tree};

fn function_name(analysis: &Analysis, rule: RuleId) -> String {
    format!("parse_{}", analysis.tree.stems[rule])
}

fn asks_condition(arm: &Arm) -> bool {
    fn asks(guard: &Guard) -> bool {
        !guard.requires.is_empty() || guard.cases.iter().any(|(_, then)| asks(then))
    }
    !arm.requires.is_empty() || asks(&arm.guard)
}

/// The alternative that a node stands for: `(E → E "+" T)`.
fn node_text(analysis: &Analysis, constructor: Constructor) -> String {
    let Analysis { grammar, tree, .. } = analysis;
    let name = tree.rule_of(constructor.of).map(|rule| grammar.symbol(rule));
    let name = name.as_ref().unwrap_or(&tree.types[constructor.of].name);
    format!("({name} → {})", tree.variant(constructor).text)
}

/// `Expr::Add`, or the name of a struct.
fn path(tree: &Tree, constructor: Constructor) -> String {
    let (node_type, variant) = (&tree.types[constructor.of], tree.variant(constructor));
    let name = &node_type.name;
    if node_type.is_enum() { format!("{name}::{}", variant.name) } else { name.clone() }
}

/// What a program matches the node of an [`Event::Enter`] with, if the tree is shown that way.
fn shown_constructor(analysis: &Analysis, rule: RuleId, alternative: u32) -> Option<Constructor> {
    let is_node = alternative != Event::NO_NODE && !analysis.tree.types[rule.index()].is_text;
    (analysis.is_shaped && is_node)
        .then(|| Constructor { of: rule.into(), variant: alternative as usize })
}

/// The name of its rule, or in a shaped tree `Expr::Add`.
pub fn node_label(analysis: &Analysis, rule: RuleId, alternative: u32) -> String {
    shown_constructor(analysis, rule, alternative)
        .map_or_else(|| analysis.grammar.symbol(rule), |it| path(&analysis.tree, it))
}

/// `1 error`, `2 errors`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

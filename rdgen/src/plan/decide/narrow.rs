//! Separates threads by the variant of a node that has just been parsed.

use super::stack::Symbolic;
use super::state::{State, Thread};
use super::values::ValueBuilder;
use crate::plan::item::Item;
use crate::plan::lookahead::Lookahead;
use crate::plan::program::Var;
use crate::tree::Constructor;

/// A branch on the variant of the node `of`.
pub struct VariantMatch {
    pub of: Var,
    /// Each with the variable for the node inside it.
    pub arms: Vec<(Constructor, Var, State)>,
    pub otherwise: State,
}

impl VariantMatch {
    /// The branch, if some thread goes on only with one variant of a node.
    pub fn find(look: &Lookahead<'_>, values: &mut ValueBuilder, state: &State) -> Option<Self> {
        let (of, first) = state.threads.iter().find_map(|thread| demand(look, thread))?;
        let wanted = |thread: &Thread| demand(look, thread).filter(|it| it.0 == of).map(|it| it.1);
        // The threads that go on if the node is the `found` variant, with that node inside.
        let survivors = |found: Option<(Constructor, Var)>| {
            let survivor = |mut thread: Thread| {
                if let Some(wanted) = wanted(&thread) {
                    let (_, inside) = found.filter(|&(variant, _)| variant == wanted)?;
                    thread.stack.entries.last_mut()?.value = Symbolic::Var(inside);
                    thread.rest = look.split(thread.rest)?.1;
                }
                Some(thread)
            };
            state.threads.iter().cloned().filter_map(survivor).collect()
        };
        let mut arms: Vec<(Constructor, Var, State)> = Vec::new();
        for variant in state.threads.iter().filter_map(wanted) {
            if arms.iter().all(|&(known, ..)| known != variant) {
                let var = values.var();
                arms.push((variant, var, state.with_threads(survivors(Some((variant, var))))));
            }
        }
        let is_exhaustive = look.rules.tree.types[first.of].variants.len() == arms.len();
        let others = if is_exhaustive { Vec::new() } else { survivors(None) };
        Some(Self { of, arms, otherwise: state.with_threads(others) })
    }
}

/// The node whose variant `thread` tests next, and that variant.
fn demand(look: &Lookahead<'_>, thread: &Thread) -> Option<(Var, Constructor)> {
    match (look.item(thread.head(look)?), &thread.stack.top()?.value) {
        (&Item::Narrow(variant), &Symbolic::Var(node)) => Some((node, variant)),
        _ => None,
    }
}

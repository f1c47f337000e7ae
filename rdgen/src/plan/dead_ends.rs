//! Removes the parts of a program that restrictions have left no way to succeed.

use super::RulePlan;
use super::program::{Block, End, Step};
use super::tidy::{flatten, tidy};
use crate::tree::Tree;

pub fn remove(rule: &mut RulePlan, tree: &Tree) {
    let mut is_changed = false;
    rule.body.change(&mut |block| is_changed |= remove_in(block));
    if is_changed {
        tidy(&mut rule.body, &mut rule.vars, tree);
    }
}

/// The blocks inside `block` have had their turn. Says whether it has changed.
fn remove_in(block: &mut Block) -> bool {
    let size = |block: &Block| block.steps.len() + block.end.branches().len();
    let (before, is_stuck) =
        (size(block), |it: &Step| matches!(it, Step::Join { body, .. } if body.fails()));
    let can_end =
        |body: &Block| body.leaves().iter().any(|it| matches!(it.end, End::Value(_) | End::Exit));
    if block.steps.iter().any(is_stuck)
        || block.leaves().iter().all(|leaf| matches!(leaf.end, End::Fail))
        || matches!(&block.end, End::Loop { body, label } if !can_end(body) && only_goes_to(body, *label))
    {
        *block = Block::default();
    }
    let has_round =
        |body: &Block| body.leaves().iter().any(|leaf| matches!(leaf.end, End::Value(_)));
    block.steps.retain(
        |step| !matches!(step, Step::Repeat(it) if !has_round(&it.body) && it.limit.is_none()),
    );
    if let End::Choose { arms, otherwise } = &mut block.end {
        // Any other arm may count on the tests before it.
        while arms.pop_if(|last| otherwise.fails() && last.body.fails()).is_some() {}
        flatten(block);
    }
    size(block) != before
}

fn only_goes_to(body: &Block, own: usize) -> bool {
    !body.has_end(|end| matches!(end, End::Again { label, .. } if *label != own))
}

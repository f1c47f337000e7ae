//! Flattens nested choices into one.

use crate::grammar::TokenSet;
use crate::plan::program::{Arm, Block, End, Guard};

/// `outer` as arms of its choice. A body that only branches again joins that choice.
pub fn spliced(outer: Arm) -> Vec<Arm> {
    match outer.body {
        Block { steps, end: End::Choose { mut arms, otherwise }, .. }
            if steps.is_empty() && outer.is_simple() =>
        {
            for arm in arms.iter_mut().filter(|arm| arm.guard.cases.is_empty()) {
                arm.guard = outer.guard.clone();
            }
            let left = outer.guard.first().without(&arms.iter().map(undisputed).sum());
            arms.extend((!left.is_empty()).then(|| Arm::new(Guard::of(left), *otherwise)));
            arms
        }
        _ => vec![outer],
    }
}

/// The tokens that no arm after this one has a use for.
fn undisputed(arm: &Arm) -> TokenSet {
    match &arm.question {
        Some(question) if arm.binding.is_none() && arm.requires.is_empty() => {
            arm.guard.sufficient().without(&question.tokens)
        }
        _ => arm.sufficient(),
    }
}

/// `arms`, and then `otherwise`. If that only branches again, its arms join them.
pub fn chain(mut arms: Vec<Arm>, otherwise: Block) -> End {
    match otherwise {
        Block { steps, end: End::Choose { arms: more, otherwise }, .. } if steps.is_empty() => {
            arms.extend(more);
            End::Choose { arms, otherwise }
        }
        otherwise => End::Choose { arms, otherwise: Box::new(otherwise) },
    }
}

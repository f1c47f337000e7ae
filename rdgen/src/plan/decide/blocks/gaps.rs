//! Choices and rounds with *gaps*: branches that leave no value, as `{ item | _:"\n" }` has.
//!
//! No variable can hold such a result, so each branch appends its own item to the list.

use crate::plan::program::{Block, End, Gather, Step, Value, Var};

/// If `round` has gaps, makes its branches append to `list`. Gives what the loop is left to do.
pub fn gather_around_gaps(round: &mut Block, gather: Gather, list: Var) -> Gather {
    if gather != Gather::Append || !has_gaps(round) {
        return gather;
    }
    append_in_branches(round, list);
    Gather::Nothing
}

pub fn has_gaps(block: &Block) -> bool {
    ends_in(block, &|value| *value == Value::Nothing)
}

pub fn has_items(block: &Block) -> bool {
    ends_in(block, &|value| *value != Value::Nothing)
}

fn ends_in(block: &Block, test: &impl Fn(&Value) -> bool) -> bool {
    block.leaves().into_iter().any(|leaf| match (leaf.steps.last(), &leaf.end) {
        (Some(Step::Join { var, body }), End::Value(Value::Var(result))) if var == result => {
            ends_in(body, test)
        }
        (_, End::Value(value)) => test(value),
        _ => false,
    })
}

pub fn append_in_branches(block: &mut Block, list: Var) {
    for leaf in block.leaves_mut() {
        let End::Value(result) = &mut leaf.end else { continue };
        match (leaf.steps.last_mut(), std::mem::replace(result, Value::Nothing)) {
            (Some(Step::Join { var, body }), Value::Var(result)) if *var == result => {
                append_in_branches(body, list);
            }
            (_, Value::Nothing) => {}
            (_, value) => leaf.steps.push(Step::push(list, value)),
        }
    }
}

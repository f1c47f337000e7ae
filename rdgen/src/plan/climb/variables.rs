//! Gives the variables of a block other numbers, so that it can move into another program.

use crate::plan::program::{Block, End, Extent, Repeat, Step, Value, Var};

/// Calls `change` once for each place that names a variable.
pub fn renumber(block: &mut Block, change: &impl Fn(&mut Var)) {
    block.change(&mut |block| {
        block.steps.iter_mut().for_each(|step| in_step(step, change));
        match &mut block.end {
            End::Value(value) => in_value(value, change),
            End::Narrow { of, arms, .. } => {
                change(of);
                arms.iter_mut().for_each(|arm| change(&mut arm.var));
            }
            End::Corners { of, arms, .. } => {
                change(of);
                arms.iter_mut().for_each(|arm| change(&mut arm.var));
            }
            End::Again { updates, .. } => updates.iter_mut().for_each(|(var, value)| {
                change(var);
                in_value(value, change);
            }),
            End::Choose { .. } | End::Loop { .. } | End::Exit | End::Fail => {}
        }
    });
}

fn in_step(step: &mut Step, change: &impl Fn(&mut Var)) {
    match step {
        Step::Note(_) | Step::Require(_) | Step::Act(_) => {}
        Step::Remember { token, .. } => change(token),
        Step::Pin { var, start } => [var, start].into_iter().for_each(change),
        Step::Let { var, value } | Step::Push { list: var, value, .. } => {
            change(var);
            in_value(value, change);
        }
        Step::Mark(var)
        | Step::Expect { var, .. }
        | Step::Call { var, .. }
        | Step::Join { var, .. }
        | Step::Repeat(Repeat { into: var, .. }) => change(var),
    }
}

fn in_value(value: &mut Value, change: &impl Fn(&mut Var)) {
    match value {
        Value::Var(var)
        | Value::Field { of: var, .. }
        | Value::CopyOfList(var)
        | Value::Slice(var) => change(var),
        Value::Some(inner) | Value::Corner(_, inner) => in_value(inner, change),
        Value::Node { fields, span, .. } => {
            fields.iter_mut().for_each(|field| in_value(field, change));
            if let Some(Extent::From(var) | Extent::Pinned(var) | Extent::EmptyAt(var)) = span {
                change(var);
            }
        }
        Value::Nothing | Value::Bool(_) | Value::None | Value::NewList | Value::EmptySlice => {}
    }
}

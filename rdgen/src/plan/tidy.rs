//! Removes the steps that a program turned out not to need, and makes the rest easier to read.

use super::program::{Arm, Block, End, Guard, Step, Value, Var};
use crate::tree::Tree;

pub fn tidy(body: &mut Block, vars: &mut usize, tree: &Tree) {
    body.change(&mut flatten);
    body.change(&mut forget_unused_tokens);
    let mut uses = vec![0_usize; *vars];
    body.uses(&mut |var| uses[var] += 1);
    remove_unused(body, &mut uses);
    body.change(&mut merge_tokens);
    body.change(&mut inline_token_groups);
    body.change(&mut |block| remove_aliases(block, &uses));
    body.change(&mut end_in_last_join);
    body.change(&mut chain_past_notes);
    body.change(&mut |block| name_inner_nodes(block, vars, tree));
}

/// Replaces a choice that has only one way to go, and a loop that never goes round, by its inside.
pub fn flatten(block: &mut Block) {
    let goes_round = |body: &Block, own: usize| {
        body.has_end(|end| matches!(end, End::Again { label, .. } if *label == own))
    };
    let only = match &mut block.end {
        End::Choose { arms, otherwise } if arms.is_empty() => std::mem::take(&mut **otherwise),
        End::Loop { label, body } if !goes_round(body, *label) => std::mem::take(&mut **body),
        _ => return,
    };
    block.steps.extend(only.steps);
    block.end = only.end;
}

/// Drops the steps that keep a token for a `%same` which does not come.
fn forget_unused_tokens(block: &mut Block) {
    if !block.steps.iter().any(|step| matches!(step, Step::Remember { .. })) {
        return;
    }
    for step in std::mem::take(&mut block.steps).into_iter().rev() {
        if !matches!(step, Step::Remember { condition, .. } if !block.tests(condition)) {
            block.steps.insert(0, step);
        }
    }
}

/// Merges adjacent arms that each read one token and do the same with it.
fn merge_tokens(block: &mut Block) {
    let End::Choose { arms, otherwise } = &mut block.end else { return };
    let is_simple = Arm::is_simple;
    arms.dedup_by(|later, arm| {
        let merges = is_simple(arm) && is_simple(later) && absorb(&mut arm.body, &later.body);
        if merges {
            arm.guard = Guard::of([arm.guard.first(), later.guard.first()].into_iter().sum());
        }
        merges
    });
    if arms.pop_if(|arm| is_simple(arm) && absorb(otherwise, &arm.body)).is_some() {
        return flatten(block);
    }
    if let [only] = &mut arms[..]
        && otherwise.fails()
        && is_simple(only)
        && keeps_token(&only.body).is_some()
        && let [Step::Expect { tokens, certain, .. }] = &mut only.body.steps[..]
    {
        (*tokens, *certain) = (only.guard.first(), false);
        block.steps.append(&mut only.body.steps);
        block.end = std::mem::take(&mut only.body.end);
    }
}

/// For a block that only consumes the current token: whether that is its value.
fn keeps_token(block: &Block) -> Option<bool> {
    let [Step::Expect { var, certain: true, .. }] = block.steps[..] else { return None };
    match block.end {
        End::Value(Value::Nothing) => Some(false),
        End::Value(Value::Var(result)) if result == var => Some(true),
        _ => None,
    }
}

/// Lets `block` stand for `other` too, if they differ only in their token.
fn absorb(block: &mut Block, other: &Block) -> bool {
    let are_alike = keeps_token(block).is_some() && keeps_token(block) == keeps_token(other);
    if let (true, [Step::Expect { tokens, .. }], [Step::Expect { tokens: more, .. }]) =
        (are_alike, &mut block.steps[..], &other.steps[..])
    {
        tokens.add(more);
    }
    are_alike
}

/// Turns `let a = { .. }; a` into `..`.
fn end_in_last_join(block: &mut Block) {
    let End::Value(Value::Var(result)) = block.end else { return };
    let is_result = |step: &mut Step| matches!(step, Step::Join { var, .. } if *var == result);
    if let Some(Step::Join { body, .. }) = block.steps.pop_if(is_result) {
        block.steps.extend(body.steps);
        block.end = body.end;
    }
}

/// Makes one choice of two that only a note keeps apart, and moves the note into its arm.
fn chain_past_notes(block: &mut Block) {
    if let End::Choose { arms, otherwise } = &mut block.end
        && let ([note @ Step::Note(_)], End::Choose { arms: more, otherwise: last }) =
            (&otherwise.steps[..], &mut otherwise.end)
        && let Some(Arm { body, .. }) = more.first_mut()
    {
        let after_test = matches!(body.steps.first(), Some(Step::Expect { certain: true, .. }));
        body.steps.insert(usize::from(after_test), note.clone());
        arms.append(more);
        *otherwise = std::mem::take(last);
    }
}

/// Works backwards, so that a step which only served a removed one goes too.
fn remove_unused(block: &mut Block, uses: &mut Vec<usize>) {
    block.end.branches_mut().into_iter().for_each(|branch| remove_unused(branch, uses));
    for mut step in std::mem::take(&mut block.steps).into_iter().rev() {
        if !step.reads() && step.defines().is_some_and(|var| uses[var] == 0) {
            step.uses(&mut |var| uses[var] -= 1);
            continue;
        }
        step.body_mut().into_iter().for_each(|body| remove_unused(body, uses));
        block.steps.push(step);
    }
    block.steps.reverse();
}

/// Replaces a group that only reads one token by that step.
fn inline_token_groups(block: &mut Block) {
    for step in std::mem::take(&mut block.steps) {
        match step {
            Step::Join { var, body: Block { mut steps, end: End::Value(value), .. } }
                if matches!(steps[..], [Step::Expect { .. }]) =>
            {
                match (&mut steps[0], value) {
                    (Step::Expect { var: read, .. }, Value::Var(result)) if *read == result => {
                        *read = var;
                    }
                    (_, Value::Nothing) => {}
                    (_, value) => {
                        let body = Block::new(steps, End::Value(value));
                        steps = vec![Step::Join { var, body }];
                    }
                }
                block.steps.append(&mut steps);
            }
            other => block.steps.push(other),
        }
    }
}

/// Turns `let a = ..; let b = a;` into `let b = ..;`.
fn remove_aliases(block: &mut Block, uses: &[usize]) {
    for step in std::mem::take(&mut block.steps) {
        if let Step::Let { var: alias, value: Value::Var(original) } = step
            && uses[original.index()] == 1
            && let Some(Step::Let { var, .. } | Step::Call { var, .. } | Step::Join { var, .. }) =
                block.steps.last_mut()
            && *var == original
        {
            *var = alias;
        } else {
            block.steps.push(step);
        }
    }
}

/// Turns `a(b(c))` into `let b = b(c); a(b)`, for the nodes of rules.
fn name_inner_nodes(block: &mut Block, vars: &mut usize, tree: &Tree) {
    let mut steps = Vec::new();
    for mut step in std::mem::take(&mut block.steps) {
        if let Step::Let { value, .. } | Step::Push { value, .. } = &mut step {
            name_fields(value, &mut steps, vars, tree);
        }
        steps.push(step);
    }
    match &mut block.end {
        End::Value(value) => name_fields(value, &mut steps, vars, tree),
        End::Again { updates, .. } => {
            if let [(_, corner @ Value::Corner(..))] = &mut updates[..] {
                name_fields(corner, &mut steps, vars, tree);
            }
        }
        _ => {}
    }
    block.steps = steps;
}

fn name_fields(value: &mut Value, steps: &mut Vec<Step>, vars: &mut usize, tree: &Tree) {
    match value {
        Value::Some(inner) => name_fields(inner, steps, vars, tree),
        Value::Corner(_, node) => name_node(node, steps, vars, tree),
        Value::Node { fields, .. } => {
            fields.iter_mut().for_each(|field| name_node(field, steps, vars, tree));
        }
        _ => {}
    }
}

fn name_node(value: &mut Value, steps: &mut Vec<Step>, vars: &mut usize, tree: &Tree) {
    name_fields(value, steps, vars, tree);
    if let Value::Node { constructor, .. } = value
        && tree.rule_of(constructor.of).is_some()
    {
        let var = Var::new(*vars);
        *vars += 1;
        steps.push(Step::Let { var, value: std::mem::replace(value, Value::Var(var)) });
    }
}

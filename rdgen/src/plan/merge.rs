//! Shortens the choices of a compact tree's programs.

use super::program::{Arm, Block, End, Guard, Step, Value};
use super::unify::Unifier;
use crate::grammar::{Sets, TokenSet};

/// Merges arms that differ only in their first token, as those of one variant often do.
pub fn merge_arms(block: &mut Block) {
    let End::Choose { arms, otherwise } = &mut block.end else { return };
    let is_simple =
        |arm: &Arm| arm.question.is_none() && arm.requires.is_empty() && arm.guard.is_one_set();
    let mut merged: Vec<Arm> = Vec::new();
    for arm in std::mem::take(arms) {
        // It may move up past the arms that cannot be taken in its place.
        let tokens = arm.guard.first();
        let mut earlier = merged.iter_mut().rev().take_while(|it| is_apart(it, &tokens));
        let absorbs = |other: &&mut Arm| {
            later_tests(&arm).is_some_and(|own| later_tests(other) == Some(own))
                && other.binding == arm.binding
                && are_alike(&other.body, &arm.body)
        };
        match earlier.find(absorbs) {
            Some(other) => {
                let then = other.guard.cases[0].1.clone();
                other.guard.cases = vec![([other.guard.first(), tokens].into_iter().sum(), then)];
                absorb(&mut other.body, &arm.body);
            }
            None => merged.push(arm),
        }
    }
    for index in (0..merged.len()).rev() {
        let (arm, later) = (&merged[index], &merged[index + 1..]);
        let is_last = later.iter().all(|other| is_apart(other, &arm.guard.first()));
        if is_last && is_simple(arm) && arm.binding.is_none() && are_alike(otherwise, &arm.body) {
            absorb(otherwise, &merged.remove(index).body);
        }
    }
    *arms = merged;
    super::tidy::flatten(block);
}

/// Leaves out the test before a last arm that only passes on what a rule gives. The rule fails
/// where the test would.
pub fn pass_on_untested(block: &mut Block, sets: &Sets) {
    let End::Choose { arms, otherwise } = &mut block.end else { return };
    let tested: TokenSet = arms.iter().map(Arm::sufficient).sum();
    let passes_on = |arm: &mut Arm| match (&arm.body.steps[..], &arm.body.end) {
        (&[Step::Call { call, .. }], End::Value(Value::Var(_))) => {
            arm.is_plain() && !sets.nullable(call.rule) && sets.first[call.rule].is_subset(&tested)
        }
        _ => false,
    };
    if let Some(last) = arms.pop_if(|arm| otherwise.fails() && passes_on(arm)) {
        **otherwise = last.body;
        super::tidy::flatten(block);
    }
}

/// What `arm` asks of the tokens after its first, if that is the same for all of those.
fn later_tests(arm: &Arm) -> Option<&Guard> {
    let (_, then) =
        arm.guard.cases.first().filter(|_| arm.question.is_none() && arm.requires.is_empty())?;
    let is_plain = then.is_empty() || (then.requires.is_empty() && !arm.commits);
    (is_plain && arm.guard.cases.iter().all(|(_, other)| other == then)).then_some(then)
}

fn is_apart(arm: &Arm, tokens: &TokenSet) -> bool {
    !arm.guard.cases.is_empty() && !arm.guard.first().intersects(tokens)
}

/// Whether both consume the current token, and then do the same.
pub fn are_alike(one: &Block, other: &Block) -> bool {
    let (
        Some(Step::Expect { certain: true, tokens, .. }),
        Some(Step::Expect { certain: true, .. }),
    ) = (other.steps.first(), one.steps.first())
    else {
        return false;
    };
    if one.steps.len() != other.steps.len() || one.asks() {
        return false;
    }
    let mut copy = one.clone();
    if let Step::Expect { tokens: own, .. } = &mut copy.steps[0] {
        own.clone_from(tokens);
    }
    Unifier::new(&[], Vec::new()).block(other, &mut copy)
}

fn absorb(block: &mut Block, other: &Block) {
    if let (Some(Step::Expect { tokens, .. }), Some(Step::Expect { tokens: more, .. })) =
        (block.steps.first_mut(), other.steps.first())
    {
        tokens.add(more);
    }
}

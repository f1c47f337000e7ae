//! Decisions that look at an `%external` token before an action that its scanner may depend on.
//!
//! In `value = "nil" | %do set_length DATA`, the scanner cannot find `DATA` before the action has
//! run. So that arm is taken wherever no other is. An option or a loop has no such way out.

use super::RulePlan;
use super::program::{Arm, Block, End, Guard, Step};
use crate::grammar::{ActionId, Grammar, RuleId, TokenId};

/// How many steps of the programs are followed from one arm.
const MAX_STEPS: usize = 256;

/// A test of an external `token`, which comes after an `action` in the program of `rule`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EarlyTest {
    pub token: TokenId,
    pub action: ActionId,
    pub rule: RuleId,
}

/// Makes each arm that only an early test leads to the default of its choice, if that has none.
pub fn take_unseen(grammar: &Grammar, rules: &mut [RulePlan]) {
    let (externals, before) = (Vec::from_iter(grammar.semantics.externals()), rules.to_vec());
    for rule in grammar.rule_ids() {
        let is_early = |arm: &Arm| early_test(&before, rule, arm, &externals).is_some();
        rules[rule.index()].body.change(&mut |block| {
            let End::Choose { arms, otherwise } = &mut block.end else { return };
            let early = Vec::from_iter((0..arms.len()).filter(|&index| is_early(&arms[index])));
            let &[index] = &early[..] else { return };
            let own = &arms[index];
            let is_apart =
                |it: &Arm| !it.guard.is_empty() && !it.guard.first().intersects(&own.guard.first());
            // Other steps may rely on the test.
            let first = own.body.steps.iter().find(|step| step.reads());
            if otherwise.fails()
                && own.is_simple()
                && matches!(first, Some(Step::Act(_) | Step::Call { .. }))
                && arms[index + 1..].iter().all(is_apart)
            {
                **otherwise = arms.remove(index).body;
                super::tidy::flatten(block);
            }
        });
    }
}

/// The early tests in the guards of `rule`.
pub fn early_tests(grammar: &Grammar, rules: &[RulePlan], rule: RuleId) -> Vec<EarlyTest> {
    let (externals, mut found) = (Vec::from_iter(grammar.semantics.externals()), Vec::new());
    rules[rule.index()].body.walk(&mut |block| {
        if let End::Choose { arms, .. } = &block.end {
            found.extend(arms.iter().filter_map(|arm| early_test(rules, rule, arm, &externals)));
        }
    });
    found.sort_unstable();
    found.dedup();
    found
}

fn early_test(
    rules: &[RulePlan],
    rule: RuleId,
    arm: &Arm,
    externals: &[TokenId],
) -> Option<EarlyTest> {
    paths_to(&arm.guard, externals).into_iter().find_map(|path| {
        let mut run = Run { rules, rest: &path, steps_left: MAX_STEPS };
        let (action, rule) = run.block(rule, &arm.body).err().flatten()?;
        Some(EarlyTest { token: *path.last()?, action, rule })
    })
}

/// Sequences of tokens that `guard` tests for, each up to one of `externals`.
fn paths_to(guard: &Guard, externals: &[TokenId]) -> Vec<Vec<TokenId>> {
    let mut paths = Vec::new();
    for (tokens, then) in &guard.cases {
        paths.extend(externals.iter().filter(|&&it| tokens.contains(it)).map(|&it| vec![it]));
        let longer = paths_to(then, externals).into_iter();
        paths.extend(longer.map(|path| tokens.iter().take(1).chain(path).collect()));
    }
    paths
}

/// Follows the programs over some tokens.
struct Run<'r> {
    rules: &'r [RulePlan],
    /// Never empty: the run ends before its last token is read.
    rest: &'r [TokenId],
    steps_left: usize,
}

impl Run<'_> {
    /// Stops with the first action and its rule, or with `None` where it cannot go on.
    fn block(&mut self, rule: RuleId, block: &Block) -> Result<(), Option<(ActionId, RuleId)>> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(None)?;
        for step in &block.steps {
            match step {
                &Step::Act(action) => return Err(Some((action, rule))),
                Step::Expect { .. } if self.rest.len() == 1 => return Err(None),
                Step::Expect { .. } => self.rest = &self.rest[1..],
                Step::Call { call, .. } => {
                    self.block(call.rule, &self.rules[call.rule.index()].body)?
                }
                _ => step.body().into_iter().try_for_each(|body| self.block(rule, body))?,
            }
        }
        match &block.end {
            End::Choose { arms, otherwise } => {
                let taken = arms.iter().find(|arm| arm.guard.first().contains(self.rest[0]));
                self.block(rule, taken.map_or(otherwise, |arm| &arm.body))
            }
            End::Loop { body, .. } => self.block(rule, body),
            End::Value(_) | End::Exit => Ok(()),
            End::Narrow { .. } | End::Corners { .. } | End::Again { .. } | End::Fail => Err(None),
        }
    }
}

//! What is marked `#[inline(always)]`. Only a small grammar gains more than the copies cost.

use crate::grammar::RuleId;
use crate::plan::Plan;
use crate::plan::program::{Block, End, Step};

/// How long all copies of the lexer may be together, as text.
const LEXER_COPIES: usize = 30_000;
/// A grammar is small if it reads tokens in no more places than this.
const FEW_READS: usize = 24;

/// The longest lexer that is copied to each place that reads a token. There, its branches are
/// predicted apart.
pub fn lexer_budget(plan: &Plan) -> usize {
    LEXER_COPIES / token_reads(plan).max(1)
}

/// The rules to inline: items of lists that are a plain sequence, such as `key ":" value`, or a
/// plain choice.
pub fn rules(plan: &Plan) -> Vec<RuleId> {
    if token_reads(plan) > FEW_READS {
        return Vec::new();
    }
    let is_straight = |body: &Block| {
        matches!(body.end, End::Value(_)) && body.steps.iter().all(|step| step.body().is_none())
    };
    let is_small_dispatch = |rule: RuleId| {
        let body = &plan.rules[rule].body;
        let calls = plan.rules.iter().flat_map(|it| it.body.calls()).filter(|it| it.rule == rule);
        body.only_dispatches() && calls.count() * body.end.branches().len() <= FEW_READS
    };
    let loops = steps(plan).into_iter().filter(|step| matches!(step, Step::Repeat(_)));
    let called = loops.filter_map(Step::body).flat_map(Block::calls).map(|call| call.rule);
    called.filter(|&rule| is_straight(&plan.rules[rule].body) || is_small_dispatch(rule)).collect()
}

fn token_reads(plan: &Plan) -> usize {
    steps(plan).into_iter().filter(|step| matches!(step, Step::Expect { .. })).count()
}

fn steps(plan: &Plan) -> Vec<&Step> {
    let mut steps = Vec::new();
    plan.rules.iter().for_each(|rule| rule.body.walk(&mut |block| steps.extend(&block.steps)));
    steps
}

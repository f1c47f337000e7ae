//! Finds the calls that need a depth guard.

use std::collections::BTreeSet;

use super::RulePlan;
use super::program::{Block, Descent, End, Mode, Step};
use crate::grammar::RuleId;
use crate::graph;

/// The variables that may be on the stack between two checks of its depth, each call counting as
/// `CALL_WEIGHT`. A long rule may exceed it.
const MAX_UNCHECKED: usize = 600;
const CALL_WEIGHT: usize = 10;

type Edges = Vec<Vec<RuleId>>;

pub fn callees(rules: &[RulePlan]) -> Edges {
    rules.iter().map(|rule| rule.body.calls().iter().map(|call| call.rule).collect()).collect()
}

/// Guards one call in every cycle. A cycle of tail calls is a right-recursive list, for which the
/// stack may grow. Any other cycle is nesting, whose depth is limited. Gives the most variables
/// that are on the stack between two guards.
pub fn guard_recursion(rules: &mut [RulePlan], starts: &[RuleId]) -> usize {
    let mut tail_calls: Edges = vec![Vec::new(); rules.len()];
    for (caller, rule) in rules.iter_mut().enumerate() {
        each_call(&mut rule.body, AfterCall::Nothing, &mut |callee, rest, _| {
            let is_tail = rest.is_tail(RuleId::new(caller), callee);
            tail_calls[caller].extend(is_tail.then_some(callee))
        });
    }
    let lists = graph::component_numbers(&tail_calls);
    let list_of = |rule: RuleId| RuleId::new(lists[rule]);
    let mut between_lists: Edges = vec![Vec::new(); rules.len()];
    for (caller, callees) in callees(rules).into_iter().enumerate() {
        between_lists[lists[caller]].extend(callees.into_iter().map(list_of));
    }
    let roots: Vec<RuleId> =
        starts.iter().copied().chain((0..rules.len()).map(RuleId::new)).collect();
    let growing = graph::back_edges(&tail_calls, roots.iter().copied());
    let nested = graph::back_edges(&between_lists, roots.iter().copied().map(list_of));
    for (index, rule) in rules.iter_mut().enumerate() {
        let caller = RuleId::new(index);
        each_call(&mut rule.body, AfterCall::Nothing, &mut |callee, rest, descent| {
            if rest.is_tail(caller, callee) && list_of(caller) == list_of(callee) {
                if growing.contains(&(caller, callee)) {
                    *descent = Descent::Growing;
                }
            } else if nested.contains(&(list_of(caller), list_of(callee))) {
                *descent = Descent::Nested;
            }
        });
    }
    guard_behind_dispatch(rules);
    guard_long_chains(rules)
}

/// Where all guards of a cycle are on calls of one rule like `value = object | array | NUMBER`,
/// moves them to the calls inside that rule. Then a `NUMBER` passes no guard.
fn guard_behind_dispatch(rules: &mut [RulePlan]) {
    let cycles = graph::component_numbers(&callees(rules));
    let mut guarded: Vec<BTreeSet<RuleId>> = vec![BTreeSet::new(); rules.len()];
    let mut has_list = vec![false; rules.len()];
    for (caller, rule) in rules.iter_mut().enumerate() {
        each_call(&mut rule.body, AfterCall::Nothing, &mut |callee, _, descent| {
            guarded[cycles[caller]].extend((*descent == Descent::Nested).then_some(callee));
            has_list[cycles[caller]] |= *descent == Descent::Growing;
        });
    }
    let dispatcher = |cycle: usize| {
        let only = guarded[cycle].first().filter(|_| guarded[cycle].len() == 1 && !has_list[cycle]);
        only.copied().filter(|&rule| rules[rule.index()].body.only_dispatches())
    };
    let dispatchers: Vec<Option<RuleId>> = (0..rules.len()).map(dispatcher).collect();
    for (caller, rule) in rules.iter_mut().enumerate() {
        let Some(dispatcher) = dispatchers[cycles[caller]] else { continue };
        each_call(&mut rule.body, AfterCall::Nothing, &mut |callee, _, descent| {
            let leads_back = caller == dispatcher.index() && cycles[callee] == cycles[caller];
            *descent = if leads_back { Descent::Nested } else { Descent::Plain };
        });
    }
}

/// Also guards calls outside cycles, where a chain of them could use too much stack.
fn guard_long_chains(rules: &mut [RulePlan]) -> usize {
    let mut plain: Edges = vec![Vec::new(); rules.len()];
    for (caller, rule) in rules.iter_mut().enumerate() {
        each_call(&mut rule.body, AfterCall::Nothing, &mut |callee, _, descent| {
            plain[caller].extend((*descent == Descent::Plain).then_some(callee))
        });
    }
    let mut weights = vec![0; rules.len()];
    for caller in graph::components(&plain).into_iter().flatten() {
        let body = &mut rules[caller.index()].body;
        let (mut own, mut below) = (CALL_WEIGHT, 0);
        body.walk(&mut |block| own += block.steps.len());
        each_call(body, AfterCall::Nothing, &mut |callee, _, descent| match *descent {
            Descent::Plain if own + weights[callee] > MAX_UNCHECKED.max(2 * own) => {
                *descent = Descent::Growing
            }
            Descent::Plain => below = below.max(weights[callee]),
            Descent::Nested | Descent::Growing => {}
        });
        weights[caller] = own + below;
    }
    weights.into_iter().max().unwrap_or(0)
}

/// What a rule may still read after one of its calls.
#[derive(Clone, Copy, PartialEq)]
enum AfterCall {
    Nothing,
    /// Only more rounds of the loop that it ends.
    Rounds,
    More,
}

impl AfterCall {
    /// Whether the call continues a list, and so does not count as nesting. The one in
    /// `table = name < "JOIN" table >` does.
    fn is_tail(self, caller: RuleId, callee: RuleId) -> bool {
        self == Self::Nothing || (self == Self::Rounds && caller == callee)
    }
}

/// Visits each call in `block`. `rest` is what the rule may read after the block.
fn each_call(
    block: &mut Block,
    rest: AfterCall,
    visit: &mut impl FnMut(RuleId, AfterCall, &mut Descent),
) {
    let mut reads_more = matches!(block.end, End::Again { .. });
    for branch in block.end.branches() {
        branch.walk(&mut |inner| reads_more |= inner.steps.iter().any(Step::reads));
    }
    let mut own = if reads_more { AfterCall::More } else { rest };
    let first = block.steps.iter().position(Step::reads);
    for (index, step) in block.steps.iter_mut().enumerate().rev() {
        match step {
            Step::Call { call, descent, .. } => {
                let rest = match call.mode {
                    // A chain of right-associative operators is a list too.
                    Mode::Operand | Mode::Above(_) => AfterCall::Nothing,
                    _ if own == AfterCall::Rounds && first == Some(index) => AfterCall::More,
                    _ => own,
                };
                visit(call.rule, rest, descent);
            }
            Step::Join { body, .. } => each_call(body, own, visit),
            Step::Repeat(repeat) => {
                let rest = if own == AfterCall::More { own } else { AfterCall::Rounds };
                each_call(&mut repeat.body, rest, visit);
            }
            _ => {}
        }
        own = if step.reads() { AfterCall::More } else { own };
    }
    block.end.branches_mut().into_iter().for_each(|branch| each_call(branch, rest, visit));
}

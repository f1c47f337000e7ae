//! Turns repeated code back into loops.
//!
//! The planner writes out the first round of `x+` and every round of a count, because each may be
//! decided differently. Where they came out alike, one copy is enough:
//!
//! ```text
//! x; while at(X) { x }             →  loop { x; if !at(X) { break } }
//! x; x; x; x                       →  for _ in 0..4 { x }
//! if at(X) { x; if at(X) { x } }   →  for _ in 0..2 { if at(X) { x } else { break } }
//! ```
//!
//! This comes after the network for hard decisions is built, which has a state for each round.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use super::program::{Arm, Block, End, Gather, Guard, Repeat, Step, Value, Var};
use super::unify::Unifier;
use super::{RulePlan, calls};
use crate::grammar::{Grammar, RuleId, Text};
use crate::graph;

/// Fewer copies in a row are as short as their loop.
const MIN_COPIES: usize = 4;
/// How many steps such a copy may have.
const MAX_PERIOD: usize = 16;

pub fn reroll(grammar: &Grammar, rules: &mut [RulePlan]) {
    let callees = calls::callees(rules);
    let mut asks: Vec<bool> = rules.iter().map(|rule| rule.body.asks()).collect();
    let mut rests = FxHashMap::default();
    for component in graph::components(&callees) {
        let mut reached = component.iter().flat_map(|rule| callees[*rule].iter().chain([rule]));
        let any_asks = reached.any(|&rule| asks[rule]);
        component.iter().for_each(|&rule| asks[rule] = any_asks);
        for &rule in &component {
            let RulePlan { body, vars, .. } = &mut rules[rule.index()];
            let mut roller = Roller { asks: &asks, rests: &rests, uses: uses(body, *vars), vars };
            let rest = match (grammar.text(rule), &body.steps[..]) {
                (Some(Text::Rest), [Step::Mark(_), only]) => roller.count_of_step(only),
                _ => None,
            };
            let rest = rest.filter(Count::uses_no_variable);
            roller.roll(body);
            let uses = uses(body, *vars);
            let is_needed = |step: &Step| !matches!(step, Step::Mark(var) if uses[*var] == 0);
            body.change(&mut |block| block.steps.retain(is_needed));
            rests.extend(rest.map(|rest| (rule, rest)));
        }
    }
}

fn uses(body: &Block, vars: usize) -> Vec<usize> {
    let mut uses = vec![0; vars];
    body.uses(&mut |var| uses[var] += 1);
    uses
}

/// Up to `limit` rounds, each taken where `guard` holds.
#[derive(Clone)]
struct Count {
    guard: Guard,
    round: Vec<Step>,
    limit: u32,
}

impl Count {
    /// Only such a round can move to another rule, where its variables have no meaning.
    fn uses_no_variable(&self) -> bool {
        let mut uses_one = false;
        statement(self.round.clone()).uses(&mut |_| uses_one = true);
        !uses_one
    }
}

struct Roller<'r> {
    /// For each rule, whether it leads to a hard decision.
    asks: &'r [bool],
    /// The rules that only go on with a wide count.
    rests: &'r FxHashMap<RuleId, Count>,
    uses: Vec<usize>,
    vars: &'r mut usize,
}

impl Roller<'_> {
    fn roll(&mut self, block: &mut Block) {
        for step in &mut block.steps {
            if let Some(count) = self.count_of_step(step).filter(|count| count.limit > 1) {
                let may_be_moved = count.uses_no_variable();
                let mut arm = Arm::new(count.guard, statement(count.round));
                if may_be_moved {
                    self.renumber(&mut arm.body);
                }
                *step = self.repeat(Block::ending(or_exit(arm)), Some(count.limit));
            }
            step.body_mut().into_iter().for_each(|body| self.roll(body));
        }
        block.end.branches_mut().into_iter().for_each(|branch| self.roll(branch));

        let mut rest = &std::mem::take(&mut block.steps)[..];
        while let [step, later @ ..] = rest {
            if let Some((round, copies)) = self.copies(rest) {
                rest = &rest[round.len() * copies..];
                block.steps.push(self.repeat(statement(round), Some(copies as u32)));
                continue;
            }
            let rolled = self.with_first_round(&mut block.steps, step);
            block.steps.push(rolled.unwrap_or_else(|| step.clone()));
            rest = later;
        }
    }

    /// The loop `step` as one that tests last, if its first round ends `before`. Removes that round.
    fn with_first_round(&mut self, before: &mut Vec<Step>, step: &Step) -> Option<Step> {
        let Step::Repeat(repeat @ Repeat { operators: None, limit: None, .. }) = step else {
            return None;
        };
        let Block { steps: head, end: End::Choose { arms, otherwise }, .. } = &repeat.body else {
            return None;
        };
        let (notes, marks): (Vec<Step>, Vec<Step>) =
            head.iter().cloned().partition(|step| matches!(step, Step::Note(_)));
        let exits = otherwise.steps.is_empty() && matches!(otherwise.end, End::Exit);
        if !exits || repeat.gather == Gather::Wrap || marks.iter().any(Step::reads) {
            return None;
        }
        let (test, round) = match &arms[..] {
            [only] => (only.clone(), only.body.clone()),
            _ if arms.iter().all(Arm::is_simple) => {
                let first = Guard::of(arms.iter().map(|arm| arm.guard.first()).sum());
                let choice = End::Choose { arms: arms.clone(), otherwise: Box::default() };
                (Arm::new(first, Block::default()), Block::ending(choice))
            }
            _ => return None,
        };
        // A run of one class is two calls as it is.
        let is_run =
            repeat.gather == Gather::Nothing && matches!(round.steps[..], [Step::Expect { .. }]);
        if is_run || round.leaves().iter().any(|leaf| matches!(leaf.end, End::Exit)) {
            return None;
        }
        let mut round = self.as_steps(round, repeat);
        let first = before.len().checked_sub(round.len())?;
        let mut unifier = Unifier::new(self.asks, marks.iter().filter_map(Step::defines).collect());
        if !unifier.steps(&before[first..], &mut round) || !self.is_closed(&before[first..]) {
            return None;
        }
        let end = or_exit(Arm { body: statement(Vec::new()), ..test });
        let body = Block::new([marks, round, notes].concat(), end);
        // A loop around this one is rolled only if the counts are right.
        body.uses(&mut |var| self.uses[var] += 1);
        let old = statement(before.drain(first..).chain([step.clone()]).collect());
        old.uses(&mut |var| self.uses[var] = self.uses[var].saturating_sub(1));
        Some(self.repeat(body, None))
    }

    /// The steps that run `round` and gather its value as `repeat` does.
    fn as_steps(&mut self, Block { mut steps, end, .. }: Block, repeat: &Repeat) -> Vec<Step> {
        let value = match end {
            End::Value(value) => value,
            end => {
                let var = self.new_var();
                steps.push(Step::Join { var, body: Block::ending(end) });
                Value::Var(var)
            }
        };
        let push = Step::push(repeat.into, value);
        steps.extend((repeat.gather == Gather::Append).then_some(push));
        steps
    }

    /// The round with which `steps` begin, and how many copies of it there are in a row.
    fn copies(&self, steps: &[Step]) -> Option<(Vec<Step>, usize)> {
        let may_repeat = |&period: &usize| match (&steps[0], &steps[period]) {
            (Step::Expect { tokens, .. }, Step::Expect { tokens: next, .. }) => tokens == next,
            (first, next) => discriminant(first) == discriminant(next),
        };
        (1..=MAX_PERIOD.min(steps.len() / MIN_COPIES)).filter(may_repeat).find_map(|period| {
            let mut round = self.is_closed(&steps[..period]).then(|| steps[..period].to_vec())?;
            let is_copy = |copy: &&[Step]| self.unify(copy, &mut round) && self.is_closed(copy);
            let copies = steps.chunks_exact(period).take_while(is_copy).count();
            (copies >= MIN_COPIES).then_some((round, copies))
        })
    }

    /// What `step` is as a count, if it is an option without a value.
    fn count_of_step(&self, step: &Step) -> Option<Count> {
        match step {
            Step::Call { var, call, .. } if self.is_unused(*var) => {
                self.rests.get(&call.rule).cloned()
            }
            Step::Join { body, .. } if body.steps.is_empty() => self.count(&body.end),
            _ => None,
        }
    }

    fn count(&self, end: &End) -> Option<Count> {
        let is_done = |end: &End| matches!(end, End::Value(Value::Nothing));
        let End::Choose { arms, otherwise } = end else { return None };
        let [arm @ Arm { guard, body, .. }] = &arms[..] else { return None };
        if !arm.is_plain() || !otherwise.steps.is_empty() || !is_done(&otherwise.end) {
            return None;
        }
        let (round, more) = match (&body.steps[..], is_done(&body.end)) {
            ([round @ .., last], true) => (round, self.count_of_step(last)),
            (round, _) => (round, self.count(&body.end)),
        };
        if let Some(mut more) = more.filter(|more| more.guard == *guard)
            && self.unify(round, &mut more.round)
        {
            return Some(Count { limit: more.limit + 1, ..more });
        }
        is_done(&body.end).then(|| Count {
            guard: guard.clone(),
            round: body.steps.clone(),
            limit: 1,
        })
    }

    /// Makes `kept` do for `other` too, if it can.
    fn unify(&self, other: &[Step], kept: &mut Vec<Step>) -> bool {
        let mut both = kept.clone();
        let are_alike = Unifier::new(self.asks, Vec::new()).steps(other, &mut both);
        if are_alike {
            *kept = both;
        }
        are_alike
    }

    /// Whether nothing after `steps` uses what they define.
    fn is_closed(&self, steps: &[Step]) -> bool {
        let mut inside = Vec::new();
        for step in steps {
            step.uses(&mut |var| inside.push(var));
            step.body().into_iter().for_each(|body| body.uses(&mut |var| inside.push(var)));
        }
        steps
            .iter()
            .filter_map(Step::defines)
            .all(|var| self.uses[var] <= inside.iter().filter(|&&used| used == var).count())
    }

    fn is_unused(&self, var: Var) -> bool {
        self.uses[var] == 0
    }

    /// Gives new variables to the steps of `round`, which uses none of them.
    fn renumber(&mut self, round: &mut Block) {
        round.change(&mut |block| {
            for step in &mut block.steps {
                let (Step::Mark(var)
                | Step::Expect { var, .. }
                | Step::Call { var, .. }
                | Step::Let { var, .. }
                | Step::Join { var, .. }
                | Step::Repeat(Repeat { into: var, .. })) = step
                else {
                    continue;
                };
                *var = self.new_var();
            }
        });
    }

    fn repeat(&mut self, body: Block, limit: Option<u32>) -> Step {
        let (into, gather) = (self.new_var(), Gather::Nothing);
        Step::Repeat(Repeat { into, gather, operators: None, limit, body })
    }

    fn new_var(&mut self) -> Var {
        self.uses.push(0);
        *self.vars += 1;
        Var::new(*self.vars - 1)
    }
}

fn statement(steps: Vec<Step>) -> Block {
    Block::new(steps, End::Value(Value::Nothing))
}

fn or_exit(arm: Arm) -> End {
    End::Choose { arms: vec![arm], otherwise: Box::new(Block::ending(End::Exit)) }
}

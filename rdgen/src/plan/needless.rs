//! Removes the tests for barred tokens that cannot fail.
//!
//! After `e "+" e` a `*` is barred. But the call of that operand never returns before one, since its
//! loop would read on. So this finds the tokens before which each function can return.

use super::RulePlan;
use super::program::{Block, Call, End, Mode, Repeat, Step, Test};
use super::rewrite::OperatorTable;
use super::tidy::tidy;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::tree::Tree;

/// What the current token can be where a block ends in a value, and where it leaves its loop.
#[derive(Default)]
struct Ends {
    value: TokenSet,
    exit: TokenSet,
}

/// What is known at a point of a program.
#[derive(Clone)]
struct Point {
    next: TokenSet,
    /// What the operator of this round can be, once it has been read.
    operator: Option<TokenSet>,
}

struct Flow {
    all: TokenSet,
    tables: Vec<Option<OperatorTable>>,
    /// For each rule, when it is called without a floor.
    returns: Vec<TokenSet>,
    is_final: bool,
    has_removed: bool,
}

pub fn remove_tests(rules: &mut [RulePlan], tokens: usize, tree: &Tree) {
    let mut flow = Flow {
        all: (0..tokens).map(TokenId::new).collect(),
        tables: rules.iter().map(|rule| rule.operators().cloned()).collect(),
        returns: vec![TokenSet::default(); rules.len()],
        is_final: false,
        has_removed: false,
    };
    let start = Point { next: flow.all.clone(), operator: None };
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (index, rule) in rules.iter_mut().enumerate().rev() {
            let ends = flow.block(&mut rule.body, start.clone());
            has_grown |= flow.returns[index].add(&ends.value);
        }
    }
    flow.is_final = true;
    for rule in rules {
        flow.block(&mut rule.body, start.clone());
        if std::mem::take(&mut flow.has_removed) {
            tidy(&mut rule.body, &mut rule.vars, tree);
        }
    }
}

impl Flow {
    fn block(&mut self, block: &mut Block, mut point: Point) -> Ends {
        block.steps.retain_mut(|step| self.step(step, &mut point));
        let mut ends = Ends::default();
        let mut add = |more: Ends| _ = (ends.value.add(&more.value), ends.exit.add(&more.exit));
        match &mut block.end {
            End::Value(_) => ends.value = point.next,
            End::Exit => ends.exit = point.next,
            End::Choose { arms, otherwise } => {
                for arm in arms {
                    let first = if arm.guard.cases.is_empty() {
                        self.all.clone()
                    } else {
                        arm.guard.first()
                    };
                    let next = point.next.intersection(&first);
                    add(self.block(&mut arm.body, Point { next, operator: point.operator.clone() }));
                    point.next = point.next.without(&arm.sufficient());
                }
                add(self.block(otherwise, point));
            }
            other => {
                let point =
                    Point { next: self.all.clone(), operator: point.operator.or(Some(point.next)) };
                other.branches_mut().into_iter().for_each(|it| add(self.block(it, point.clone())));
            }
        }
        ends
    }

    /// Moves `point` past `step`, and says whether that stays.
    fn step(&mut self, step: &mut Step, point: &mut Point) -> bool {
        if step.reads() && !matches!(step, Step::Require(_)) && point.operator.is_none() {
            point.operator = Some(point.next.clone());
        }
        match step {
            Step::Require(Test::Next { tokens, holds: false }) => {
                let barred = tokens.intersection(&point.next);
                point.next = point.next.without(&barred);
                if self.is_final {
                    self.has_removed |= barred.is_empty();
                    *tokens = barred;
                }
                return !tokens.is_empty();
            }
            Step::Call { call, .. } => point.next = self.after_call(*call, point),
            Step::Join { body, .. } => point.next = self.block(body, point.clone()).value,
            Step::Repeat(Repeat { operators: Some(operators), body, .. }) => {
                let next = self.tables[operators.of].iter().map(OperatorTable::tokens).sum();
                point.next = self.all.without(&next);
                point.next.add(&self.block(body, Point { next, operator: None }).exit);
            }
            Step::Repeat(Repeat { body, .. }) => {
                point.next =
                    self.block(body, Point { next: self.all.clone(), ..point.clone() }).exit;
            }
            Step::Expect { .. } | Step::Act(_) => point.next = self.all.clone(),
            _ => {}
        }
        true
    }

    fn after_call(&self, Call { rule, mode }: Call, point: &Point) -> TokenSet {
        let floor = match mode {
            Mode::Whole | Mode::NonEmpty => 0,
            Mode::Above(floor) => floor,
            Mode::Operand => self.highest_floor(rule, point),
        };
        let below = self.tables[rule].as_ref().map(|table| table.below(floor));
        below.iter().chain([&self.returns[rule]]).sum()
    }

    fn highest_floor(&self, rule: RuleId, point: &Point) -> u8 {
        let bindings = self.tables[rule].iter().flat_map(|table| &table.bindings);
        let own = bindings
            .filter(|(token, _)| point.operator.as_ref().is_none_or(|it| it.contains(**token)));
        own.map(|(_, binding)| binding.operand()).max().unwrap_or(0)
    }
}

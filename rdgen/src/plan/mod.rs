//! Grammar → Plan: left recursion, precedence, factoring and decisions.

mod calls;
pub mod conflict;
mod decide;
pub mod item;
pub mod lookahead;
pub mod program;
pub mod recovery;
mod rewrite;
mod tidy;
mod wording;

use std::collections::HashSet;

pub use decide::MAX_LOOKAHEAD;
pub use rewrite::{Binding, OperatorTable, Rewriting, Rules, TooLarge, without_left_recursion};
pub use wording::Wording;

use crate::grammar::{Alternative, Grammar, RuleId, Sets};
use crate::graph;
use crate::tree::{Constructor, Tree};
use conflict::Conflict;
use decide::Planner;
use lookahead::Lookahead;
use program::{Block, RecoveryId, Step};
use recovery::{Landmarks, Recovery};

/// A program for each rule. The emitter prints it and the interpreter runs it.
#[derive(Debug, Default)]
pub struct Plan {
    pub rules: Vec<RulePlan>,
    pub recoveries: Vec<Recovery>,
    pub landmarks: Landmarks,
    /// The most variables that are on the stack between two checks of its depth.
    pub unchecked_vars: usize,
}

#[derive(Debug)]
pub struct RulePlan {
    pub body: Block,
    /// Every variable of `body` is below this.
    pub vars: usize,
    /// What became of its left recursion.
    pub rewriting: Option<Rewriting>,
    /// The rule without left recursion; empty if it had none.
    pub rewritten: Vec<Alternative>,
    /// The rules that are left-recursive through each other with it, itself included.
    pub cycle: Vec<RuleId>,
    pub memoized: bool,
    /// Whether a start rule's program ever comes to call it. If not, its conflicts cost nothing.
    pub is_called: bool,
}

/// What the planner could not decide exactly, with what it takes to explain that.
pub struct Conflicts<'g> {
    pub look: Lookahead<'g>,
    pub all: Vec<Conflict>,
}

impl Plan {
    pub fn new<'g>(
        grammar: &'g Grammar,
        sets: &'g Sets,
        tree: &'g Tree,
        wording: &'g Wording,
    ) -> Result<(Self, Conflicts<'g>), TooLarge> {
        let rules = Rules::new(grammar, sets, tree)?;
        let (mut plan, conflicts) = Self::of_rules(grammar, rules, wording);
        plan.unchecked_vars = calls::guard_recursion(&mut plan.rules, &grammar.starts);
        calls::choose_memos(&mut plan.rules);
        if !grammar.recover.is_empty() {
            recovery::narrow_outermost(&mut plan, &conflicts.look);
            plan.landmarks = Landmarks::new(grammar, &conflicts.look);
        }
        Ok((plan, conflicts))
    }

    fn of_rules<'g>(
        grammar: &'g Grammar,
        rules: Rules<'g>,
        wording: &'g Wording,
    ) -> (Self, Conflicts<'g>) {
        let mut look = Lookahead::new(rules, &grammar.starts, wording);
        let mut planner = Planner::new(grammar, &mut look);
        let decided: Vec<_> = grammar.rule_ids().map(|rule| planner.plan(rule)).collect();
        let (mut plan, mut all) =
            (Self { recoveries: planner.recoveries, ..Self::default() }, Vec::new());
        for (rule, mut decided) in grammar.rule_ids().zip(decided) {
            tidy::tidy(&mut decided.body, &mut decided.vars, look.rules.tree);
            all.extend(Conflict::of_undeclared_operators(&mut look, rule));
            all.append(&mut decided.conflicts);
            let rules = &look.rules;
            let rewriting = rules.rewritings[rule].clone();
            let rewritten = rewriting
                .iter()
                .flat_map(|_| rules.alternatives_of(&rules.bodies[rule], grammar.rules[rule].at))
                .collect();
            let cycle = rules.cycles[rule].clone();
            plan.rules.push(RulePlan {
                body: decided.body,
                vars: decided.vars,
                rewriting,
                rewritten,
                cycle,
                memoized: false,
                is_called: false,
            });
        }
        let called = graph::reachable(&calls::callees(&plan.rules), &grammar.starts);
        plan.rules.iter_mut().zip(called).for_each(|(rule, is_called)| rule.is_called = is_called);
        (plan, Conflicts { look, all })
    }

    /// The places where recovery resumes.
    pub fn used_recoveries(&self) -> Vec<RecoveryId> {
        let mut used = Vec::new();
        for rule in &self.rules {
            rule.body.walk(&mut |block| used.extend(block.steps.iter().filter_map(Step::recovery)));
        }
        used
    }

    /// The nodes that some program builds.
    pub fn constructors(&self) -> HashSet<Constructor> {
        let mut built = HashSet::new();
        for rule in &self.rules {
            rule.body.walk(&mut |block| {
                block
                    .values()
                    .for_each(|value| value.constructors(&mut |node| _ = built.insert(node)))
            });
        }
        built
    }
}

impl RulePlan {
    pub fn operators(&self) -> Option<&OperatorTable> {
        match &self.rewriting {
            Some(Rewriting::Precedence(table)) => Some(table),
            _ => None,
        }
    }

    pub fn backtracks(&self) -> bool {
        self.body.has_end(|end| !end.attempts().is_empty())
    }
}

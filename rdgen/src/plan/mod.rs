//! Grammar → Plan: left recursion, precedence, factoring and decisions.

mod calls;
mod climb;
mod condition;
pub mod conflict;
mod dead_ends;
mod decide;
pub mod flat;
pub mod item;
mod length;
pub mod lookahead;
pub mod merge;
mod needless;
mod network;
pub mod program;
mod reroll;
mod rewrite;
mod scans;
pub mod site;
mod tidy;
mod unify;
mod value;
mod wording;

use std::collections::HashSet;

use rdgen_runtime::network::Parts;
pub use rewrite::{Borrowed, OperatorTable, Rewriting, TooLarge, without_left_recursion};
pub use scans::{EarlyTest, early_tests};
pub use wording::Wording;

use crate::grammar::{Alternative, Fixity, Grammar, Rule, RuleId, Sets};
use crate::graph;
use crate::tree::{Constructor, Tree};
use conflict::{Cause, Conflict, Conflicts};
use decide::{Decided, Pass, Planner};
use lookahead::Lookahead;
use program::{Block, End};
use rewrite::{Narrowing, Rules};

/// A program for each rule. The emitter prints it and the interpreter runs it.
#[derive(Debug, Default)]
pub struct Plan {
    pub rules: Vec<RulePlan>,
    /// How the operators of each level lean.
    fixities: Vec<Fixity>,
    /// The most variables that are on the stack between two checks of its depth.
    pub unchecked_vars: usize,
    /// What the recogniser knows of the programs; empty unless they have hard decisions.
    pub network: Vec<u32>,
    /// The same before it is stored as numbers.
    pub network_parts: Option<Parts>,
    /// For a lexer that asks which tokens can come next, if `network` is empty.
    pub lexer_network: Vec<u32>,
}

#[derive(Debug, Clone)]
pub struct RulePlan {
    pub body: Block,
    /// Every variable of `body` is below this.
    pub vars: usize,
    /// What became of its left recursion.
    pub rewriting: Option<Rewriting>,
    /// The rule without left recursion; empty if it had none, or has left corners.
    pub rewritten: Vec<Alternative>,
    /// The rules that are left-recursive through each other with it, itself included.
    pub cycle: Vec<RuleId>,
    /// Whether a start rule's program ever comes to call it. If not, its conflicts cost nothing.
    pub is_called: bool,
}

struct PassResult<'g> {
    plan: Plan,
    conflicts: Vec<Conflict>,
    look: Lookahead<'g>,
}

impl Plan {
    pub fn new<'g>(
        grammar: &'g Grammar,
        sets: &'g Sets,
        tree: &'g Tree,
        wording: &'g Wording,
    ) -> Result<(Self, Conflicts), TooLarge> {
        let pass = |pass: Pass| Self::in_pass(grammar, sets, tree, wording, pass);
        let planned = pass(Pass::Plain).transpose().or_else(|| pass(Pass::WithNetwork).transpose());
        let Some(PassResult { mut plan, conflicts, look }) = planned.transpose()? else {
            unreachable!("the pass with a network never gives up")
        };
        reroll::reroll(grammar, &mut plan.rules);
        plan.rules.iter_mut().for_each(|rule| site::number(&mut rule.body));
        let called = graph::reachable(&calls::callees(&plan.rules), &grammar.starts);
        plan.rules.iter_mut().zip(called).for_each(|(rule, is_called)| rule.is_called = is_called);
        Ok((plan, Conflicts::new(conflicts, look)))
    }

    /// The network of the grammar, even if it has no hard decision.
    pub fn network_of(
        grammar: &Grammar,
        sets: &Sets,
        tree: &Tree,
        wording: &Wording,
    ) -> Result<Vec<u32>, TooLarge> {
        let planned = Self::in_pass(grammar, sets, tree, wording, Pass::WithNetwork)?;
        Ok(planned.map_or_else(Vec::new, |PassResult { mut plan, look, .. }| {
            network::build(grammar, Some(&look), &mut plan.rules, &plan.fixities).encode()
        }))
    }

    /// The network of a plan without hard decisions, unless it narrows a node.
    pub fn own_network(&self, grammar: &Grammar) -> Option<Vec<u32>> {
        let mut narrows = false;
        for rule in &self.rules {
            rule.body.walk(&mut |block| narrows |= matches!(block.end, End::Narrow { .. }));
        }
        let mut rules = Some(&self.rules).filter(|_| !narrows)?.clone();
        Some(network::build(grammar, None, &mut rules, &self.fixities).encode())
    }

    /// Gives `None` if a plain pass meets a hard decision, or a narrowed rule with an ambiguous
    /// parent.
    fn in_pass<'g>(
        grammar: &'g Grammar,
        sets: &'g Sets,
        tree: &'g Tree,
        wording: &'g Wording,
        pass: Pass,
    ) -> Result<Option<PassResult<'g>>, TooLarge> {
        // A narrowed rule would run the actions of its parent's other alternatives.
        let narrowing =
            if pass == Pass::Plain && grammar.semantics.is_empty() && grammar.bottom_up.is_none() {
                Narrowing::Allowed
            } else {
                Narrowing::Forbidden
            };
        let rules = Rules::new(grammar, sets, tree, wording, narrowing)?;
        let parent = |rewriting: &Rewriting| match *rewriting {
            Rewriting::Narrowed(parent) => Some(parent),
            _ => None,
        };
        let parents: Vec<RuleId> = rules.rewritings.iter().flatten().filter_map(parent).collect();
        let mut look = Lookahead::new(rules, &grammar.starts, wording);
        let uses: Vec<Vec<RuleId>> = grammar.rules.iter().map(Rule::calls).collect();
        let mut planner = Planner::new(grammar, &mut look, pass);
        let mut decided: Vec<(RuleId, Decided)> = Vec::new();
        for rule in graph::components(&uses).into_iter().flatten() {
            let program = planner.plan(rule);
            // A narrowed rule is parsed as its parent, and then tests the variant. If the parent is
            // ambiguous, the planner may have dropped the very variant that is needed.
            let is_by_directive =
                |it: &Conflict| it.cause == Cause::Greedy && !grammar.greedy.is_empty();
            let loses_variant =
                parents.contains(&rule) && !program.conflicts.iter().all(is_by_directive);
            if pass == Pass::Plain && (program.body.asks() || loses_variant) {
                return Ok(None);
            }
            decided.push((rule, program));
        }
        decided.sort_by_key(|&(rule, _)| rule);
        let (mut plan, mut all) = (Self::default(), Vec::new());
        for (rule, Decided { body, vars, mut conflicts }) in decided {
            all.extend(Conflict::of_undeclared_operators(&mut look, rule));
            all.append(&mut conflicts);
            let rules = &look.rules;
            let rewriting = rules.rewritings[rule].clone();
            let rewritten = rewriting
                .iter()
                .filter(|_| !rules.has_corners(rule))
                .flat_map(|_| rules.alternatives_of(&rules.bodies[rule], grammar.rules[rule].at))
                .collect();
            let cycle = rules.cycles[rule].clone();
            plan.rules.push(RulePlan { body, vars, rewriting, rewritten, cycle, is_called: false });
        }
        // Level 0 is no operator's, and the last is that of operators without a declaration.
        let declared = grammar.precedence.iter().map(|line| line.fixity);
        let declared =
            declared.map(|it| if grammar.bottom_up.is_some() { rewrite::leaning(it) } else { it });
        plan.fixities = [Fixity::Left].into_iter().chain(declared).chain([Fixity::Left]).collect();
        if grammar.bottom_up.is_some() {
            // A rule with groups keeps rdgen's own precedence.
            let tables = plan.rules.iter().filter_map(RulePlan::operators);
            for binding in tables.flat_map(|table| table.bindings.values().chain(&table.rounds)) {
                let is_own = binding.fixity == Fixity::NonAssociative;
                is_own.then(|| plan.fixities[usize::from(binding.level)] = binding.fixity);
            }
            plan.rules.iter_mut().for_each(|rule| dead_ends::remove(rule, tree));
            needless::remove_tests(&mut plan.rules, grammar.tokens.len(), tree);
        }
        if tree.is_compact {
            for rule in &mut plan.rules {
                rule.body.change(&mut merge::merge_arms);
                // An action must not run before the token that leads to it is seen.
                if grammar.semantics.actions.is_empty() {
                    rule.body.change(&mut |block| merge::pass_on_untested(block, sets));
                }
            }
            climb::join_ladders(&mut plan.rules, (tree, &sets.follow(grammar)), &mut plan.fixities);
        }
        if grammar.semantics.actions_change_tokens() {
            scans::take_unseen(grammar, &mut plan.rules);
        }
        plan.unchecked_vars = calls::guard_recursion(&mut plan.rules, &grammar.starts);
        if plan.rules.iter().any(|rule| rule.body.asks()) {
            let parts = network::build(grammar, Some(&look), &mut plan.rules, &plan.fixities);
            (plan.network, plan.network_parts) = (parts.encode(), Some(parts));
        }
        Ok(Some(PassResult { plan, conflicts: all, look }))
    }

    /// Whether the function of `rule` tells the recogniser that it begins, as a parse can.
    pub fn announces(&self, grammar: &Grammar, rule: RuleId) -> bool {
        !self.any_network().is_empty() && grammar.starts.contains(&rule)
    }

    pub fn any_network(&self) -> &[u32] {
        if self.network.is_empty() { &self.lexer_network } else { &self.network }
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
            Some(Rewriting::Precedence(table) | Rewriting::Ladder(table, _)) => Some(table),
            _ => None,
        }
    }
}

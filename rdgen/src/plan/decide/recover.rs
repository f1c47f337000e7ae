//! Finds the points where error recovery can resume: those where the tree can omit a statement.

use super::Task;
use super::state::{State, Thread, first_set};
use crate::grammar::{Grammar, RuleId};
use crate::plan::item::{Item, ItemId, Items, Loop};
use crate::plan::lookahead::{Lookahead, RestId};
use crate::plan::program::{Call, Mode, RecoveryId};
use crate::plan::recovery::Recovery;
use crate::plan::rewrite::Rules;

/// What a rule is to recovery.
#[derive(Clone, Copy, PartialEq)]
enum RecoveryRole {
    None,
    /// `%recover` names it, or it cannot do without such a rule.
    Statement,
    /// A right-recursive list of statements.
    List,
}

pub struct RecoveryPlanner {
    roles: Vec<RecoveryRole>,
    pub recoveries: Vec<Recovery>,
}

impl RecoveryPlanner {
    pub fn new(grammar: &Grammar, rules: &Rules<'_>) -> Self {
        let roles = vec![RecoveryRole::None; grammar.rules.len()];
        let mut planner = Self { roles, recoveries: Vec::new() };
        if !grammar.recover.is_empty() {
            for &(rule, _) in &grammar.recover {
                planner.roles[rule] = RecoveryRole::Statement;
            }
            grammar.until_stable(|rule| {
                let old = planner.roles[rule];
                if old == RecoveryRole::None {
                    planner.roles[rule] = planner.inferred_role(rules, rule);
                }
                planner.roles[rule] != old
            });
        }
        planner
    }

    /// The role that `rule` gets from the roles of its callees.
    fn inferred_role(&self, rules: &Rules<'_>, rule: RuleId) -> RecoveryRole {
        let (body, items) = (&rules.bodies[rule], &rules.items);
        let calls_statement = |seq: &[ItemId]| self.calls(items, seq, RecoveryRole::Statement);
        let is_list = |callee: RuleId| self.roles[callee] == RecoveryRole::List;
        let calls_back = |callee: RuleId| {
            self.roles[callee] != RecoveryRole::Statement
                && items.callees(&rules.bodies[callee]).contains(&rule)
        };
        let is_statement_loop = |item: &Item| {
            matches!(item, Item::Repeat(_)) && item.inner().iter().any(|it| calls_statement(it))
        };
        let last = last_callees(items, body);
        if !calls_statement(body) && !last.iter().any(|&it| is_list(it) && calls_back(it)) {
            RecoveryRole::None
        } else if last.iter().any(|&it| it == rule || calls_back(it) || is_list(it)) {
            RecoveryRole::List
        } else if items.any(body, &is_statement_loop) || items.nullable(body) {
            RecoveryRole::None
        } else {
            RecoveryRole::Statement
        }
    }

    /// For a loop over statements. `inner` has a thread for each round, and one that leaves.
    pub fn for_loop(
        &mut self,
        Task { grammar, rule, .. }: Task<'_>,
        look: &Lookahead<'_>,
        inner: &State,
        repeat: &Loop,
    ) -> Option<RecoveryId> {
        let calls = |seq: &[ItemId]| self.calls(&look.rules.items, seq, RecoveryRole::Statement);
        if grammar.recover.is_empty()
            || repeat.operators.is_some()
            || !repeat.rounds.iter().any(|round| calls(round))
        {
            return None;
        }
        let (exit, rounds) =
            if repeat.is_lazy { inner.threads.split_first() } else { inner.threads.split_last() }?;
        let salvages = rounds.iter().all(|it| it.head(look).is_some_and(|head| calls(&[head])));
        let recovery = Recovery::new(look, rule, first_set(look, rounds), &[exit.rest]);
        Some(self.add(Recovery { salvages, ..recovery }))
    }

    /// For a decision outside a loop, between going on with a statement and ending.
    pub fn for_choice(
        &mut self,
        Task { grammar, rule, .. }: Task<'_>,
        look: &Lookahead<'_>,
        state: &State,
    ) -> Option<RecoveryId> {
        if grammar.recover.is_empty()
            || state.has_recovery
            || state.threads.len() < 2
            || look.rules.has_corners(rule)
            || !state.loops.is_empty()
            || self.roles[rule] == RecoveryRole::Statement
        {
            return None;
        }
        let (ended, reading): (Vec<Thread>, Vec<Thread>) =
            state.threads.iter().cloned().partition(|thread| thread.head(look).is_none());
        let goes_on = |thread: &Thread| {
            let callees = look.rules.items.callees(&look.unroll(thread.rest).0);
            callees.into_iter().any(|callee| self.roles[callee] != RecoveryRole::None)
        };
        let ([end], true) = (&ended[..], reading.iter().any(goes_on)) else { return None };
        let has_role = |callee: RuleId| self.roles[callee] != RecoveryRole::None;
        let begins =
            |it: &Thread| it.head(look).and_then(|it| look.item(it).callee()).is_some_and(has_role);
        let salvages = self.roles[rule] == RecoveryRole::List && reading.iter().all(begins);
        let recovery = Recovery::new(look, rule, first_set(look, &reading), &[end.rest]);
        Some(self.add(Recovery { salvages, is_recursive: salvages, ..recovery }))
    }

    /// For a call that reads the first statement of a list, since a later one can take its place.
    pub fn for_call(
        &mut self,
        Task { grammar, rule, .. }: Task<'_>,
        look: &Lookahead<'_>,
        state: &State,
        Call { rule: callee, mode }: Call,
    ) -> Option<RecoveryId> {
        if self.roles[callee] == RecoveryRole::None || state.has_recovery || mode != Mode::Whole {
            return None;
        }
        let (afters, sets) = (state.after_heads(look), &look.rules.items.sets);
        let is_in_list = self.roles[rule] == RecoveryRole::List;
        let begins_list = match self.roles[callee] {
            RecoveryRole::List => !is_in_list && !sets.nullable(callee),
            // Elsewhere the list's caller recovers, but a start rule may have none.
            _ if is_in_list => grammar.starts.contains(&rule),
            _ => afters.iter().any(|&after| self.continues_list(look, after)),
        };
        let first = look.widen(sets.first[callee].clone());
        let recovery = begins_list.then(|| Recovery::new(look, rule, first, &afters))?;
        let is_recursive = self.roles[callee] == RecoveryRole::List;
        Some(self.add(Recovery { salvages: true, is_recursive, ..recovery }))
    }

    /// Whether the first thing that `rest` reads is a loop over statements.
    fn continues_list(&self, look: &Lookahead<'_>, rest: RestId) -> bool {
        let items = &look.rules.items;
        look.split(rest).is_some_and(|(item, next)| match &items[item] {
            Item::Repeat(_) => self.calls(items, &[item], RecoveryRole::Statement),
            other => !other.reads() && self.continues_list(look, next),
        })
    }

    fn calls(&self, items: &Items<'_>, seq: &[ItemId], role: RecoveryRole) -> bool {
        items.any(seq, &|item| item.callee().is_some_and(|callee| self.roles[callee] == role))
    }

    fn add(&mut self, recovery: Recovery) -> RecoveryId {
        let known = self.recoveries.iter().rposition(|known| *known == recovery);
        self.recoveries.extend(known.is_none().then_some(recovery));
        RecoveryId::new(known.unwrap_or(self.recoveries.len() - 1))
    }
}

/// The rules that `seq` can call last.
fn last_callees(items: &Items<'_>, seq: &[ItemId]) -> Vec<RuleId> {
    match items.reading(seq).last().map(|&last| &items[last]) {
        Some(Item::Call(call)) => vec![call.rule],
        Some(Item::Choice(alternatives, _)) => {
            alternatives.iter().flat_map(|one| last_callees(items, one)).collect()
        }
        _ => Vec::new(),
    }
}

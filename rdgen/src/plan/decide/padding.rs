//! The lines that released parsers spent on `%recover`.
//!
//! Those parsers resumed at some calls and choices, which made their functions longer. The length
//! of a function limits its factoring, and `%greedy` can give up other sentences when a rule is
//! factored differently. So a grammar with both directives must still count these lines.

use super::Task;
use super::state::{State, Thread};
use crate::grammar::{Grammar, RuleId};
use crate::plan::item::{Item, ItemId, Items};
use crate::plan::lookahead::{Lookahead, RestId};
use crate::plan::program::{Call, Mode, Step};
use crate::plan::rewrite::Rules;

/// What a rule is to recovery.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    None,
    /// `%recover` names it, or it cannot do without such a rule.
    Statement,
    /// A right-recursive list of statements.
    List,
}

pub struct Padding {
    roles: Vec<Role>,
}

impl Padding {
    pub fn new(grammar: &Grammar, rules: &Rules<'_>) -> Option<Self> {
        if grammar.recover.is_empty() || grammar.greedy.is_empty() {
            return None;
        }
        let mut padding = Self { roles: vec![Role::None; grammar.rules.len()] };
        grammar.recover.iter().for_each(|&(rule, _)| padding.roles[rule] = Role::Statement);
        grammar.until_stable(|rule| {
            let old = padding.roles[rule];
            if old == Role::None {
                padding.roles[rule] = padding.inferred_role(rules, rule);
            }
            padding.roles[rule] != old
        });
        Some(padding)
    }

    /// As long as one place at which a parser resumed.
    pub fn lines() -> [Step; 2] {
        ["1", "2"].map(|text| Step::Note(text.into()))
    }

    /// The role that `rule` gets from the roles of its callees.
    fn inferred_role(&self, rules: &Rules<'_>, rule: RuleId) -> Role {
        let (body, items) = (&rules.bodies[rule], &rules.items);
        let calls_statement = |seq: &[ItemId]| self.calls(items, seq, Role::Statement);
        let is_list = |callee: RuleId| self.roles[callee] == Role::List;
        let calls_back = |callee: RuleId| {
            self.roles[callee] != Role::Statement
                && items.callees(&rules.bodies[callee]).contains(&rule)
        };
        let is_statement_loop = |item: &Item| {
            matches!(item, Item::Repeat(_)) && item.inner().iter().any(|it| calls_statement(it))
        };
        let last = last_callees(items, body);
        if !calls_statement(body) && !last.iter().any(|&it| is_list(it) && calls_back(it)) {
            Role::None
        } else if last.iter().any(|&it| it == rule || calls_back(it) || is_list(it)) {
            Role::List
        } else if items.any(body, &is_statement_loop) || items.nullable(body) {
            Role::None
        } else {
            Role::Statement
        }
    }

    /// Whether this is a decision outside a loop, between going on with a statement and ending.
    pub fn at_choice(&self, rule: RuleId, look: &Lookahead<'_>, state: &State) -> bool {
        let has_ended = |thread: &&Thread| thread.head(look).is_none();
        let goes_on = |thread: &Thread| {
            let callees = look.rules.items.callees(&look.unroll(thread.rest).0);
            callees.into_iter().any(|callee| self.roles[callee] != Role::None)
        };
        !state.is_padded
            && !look.rules.has_corners(rule)
            && state.loops.is_empty()
            && self.roles[rule] != Role::Statement
            && state.threads.iter().filter(has_ended).count() == 1
            && state.threads.iter().filter(|it| !has_ended(it)).any(goes_on)
    }

    /// Whether this call reads the first statement of a list.
    pub fn at_call(
        &self,
        Task { grammar, rule, .. }: Task<'_>,
        look: &Lookahead<'_>,
        state: &State,
        Call { rule: callee, mode }: Call,
    ) -> bool {
        let is_in_list = self.roles[rule] == Role::List;
        match self.roles[callee] {
            _ if state.is_padded || mode != Mode::Whole => false,
            Role::None => false,
            Role::List => !is_in_list && !look.rules.items.sets.nullable(callee),
            _ if is_in_list => grammar.starts.contains(&rule),
            _ => state.after_heads(look).iter().any(|&after| self.continues_list(look, after)),
        }
    }

    /// Whether the first thing that `rest` reads is a loop over statements.
    fn continues_list(&self, look: &Lookahead<'_>, rest: RestId) -> bool {
        let items = &look.rules.items;
        look.split(rest).is_some_and(|(item, next)| match &items[item] {
            Item::Repeat(_) => self.calls(items, &[item], Role::Statement),
            other => !other.reads() && self.continues_list(look, next),
        })
    }

    fn calls(&self, items: &Items<'_>, seq: &[ItemId], role: Role) -> bool {
        items.any(seq, &|item| item.callee().is_some_and(|callee| self.roles[callee] == role))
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

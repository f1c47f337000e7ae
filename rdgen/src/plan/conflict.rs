//! Decisions that the next tokens do not make, as data.

use std::collections::HashMap;

use super::item::{ItemId, Items, Seq};
use super::lookahead::{Invocation, Lookahead, Rest, RestId};
use super::rewrite::Undeclared;
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::source::Location;
use crate::tree::Constructor;

/// The conflicts of a plan, and the rewritten rules that they speak of.
pub struct Conflicts {
    pub all: Vec<Conflict>,
    pub items: Items<'static>,
    pub bodies: Vec<Seq>,
    pub sites: Vec<Vec<Invocation>>,
    /// Where each group stands in the grammar.
    pub locations: HashMap<ItemId, Vec<Location>>,
    /// The work that planning took.
    pub steps: usize,
    rests: Vec<Rest>,
}

impl Conflicts {
    pub(super) fn new(all: Vec<Conflict>, mut look: Lookahead<'_>) -> Self {
        let rests = look.take_rests();
        let Lookahead { rules, sites, work: steps, .. } = look;
        let (items, bodies, locations) = (rules.items.into_owned(), rules.bodies, rules.locations);
        Self { all, items, bodies, sites, locations, steps, rests }
    }

    /// The items of `rest`, up to its rule's return.
    pub fn items_of(&self, mut rest: RestId) -> impl Iterator<Item = ItemId> {
        std::iter::from_fn(move || {
            loop {
                match &self.rests[rest] {
                    &Rest::Item(item, next) => {
                        rest = next;
                        return Some(item);
                    }
                    Rest::Boundary(boundary) => rest = *boundary.then.first()?,
                    Rest::Return(_) => return None,
                }
            }
        })
    }
}

#[derive(Debug, Clone)]
pub struct Conflict {
    pub cause: Cause,
    /// The rule that was being planned.
    pub rule: RuleId,
    /// The rules whose directives can accept it.
    pub owners: Vec<RuleId>,
    /// The innermost group around it.
    pub group: Option<ItemId>,
    /// What the rule has read by then, last item first.
    pub read: RestId,
    /// The tokens at which both sides can go on.
    pub tokens: TokenSet,
    /// Those of them that `%greedy` gives to the preferred side, though a sentence may need the other.
    pub committed: TokenSet,
    pub preferred: Vec<Reading>,
    pub others: Vec<Reading>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// Two threads have read the same input, and have the same left to read. The first is taken.
    Ambiguous,
    /// A round of a loop could match nothing. The parser never takes such a round.
    EmptyRound,
    /// An operator has no level. It binds tightest.
    Undeclared,
    /// The rule could end, but reads on.
    Greedy,
    /// A hard decision between reading on and ending.
    HardEnding,
    /// A hard decision between alternatives.
    HardChoice,
}

impl Cause {
    pub fn is_hard(self) -> bool {
        matches!(self, Self::HardEnding | Self::HardChoice)
    }
}

/// What a conflict keeps of a thread.
#[derive(Debug, Clone)]
pub struct Reading {
    pub rest: RestId,
    /// The nodes that it builds, innermost first.
    pub builds: Vec<Constructor>,
}

impl Conflict {
    /// Whether a `%greedy` or `%backtrack` accepts it.
    pub fn is_accepted(&self, grammar: &Grammar) -> bool {
        let lines = grammar.greedy.iter().filter(|greedy| self.owners.contains(&greedy.rule));
        let listed: TokenSet = lines.clone().flat_map(|line| line.tokens.iter().copied()).collect();
        lines.clone().any(|line| line.tokens.is_empty())
            || (!self.tokens.is_empty() && self.tokens.is_subset(&listed))
            || grammar.backtrack.iter().any(|(rule, _)| self.owners.contains(rule))
    }

    /// One conflict for each operator of `rule` that its precedence table had to guess.
    pub fn of_undeclared_operators(look: &mut Lookahead<'_>, rule: RuleId) -> Vec<Self> {
        let undeclared = look.rules.operator_table(rule).map(|table| table.undeclared.clone());
        let end = look.add(Rest::Return(rule));
        let conflict = |operator: Undeclared| {
            let reading = Reading {
                rest: look.prepend(&operator.tail, end),
                builds: look.rules.items.builds(&operator.tail, look.rules.tree),
            };
            let backwards: Vec<ItemId> = operator.after.into_iter().rev().collect();
            Self {
                cause: Cause::Undeclared,
                rule,
                owners: [&[rule], &look.rules.cycles[rule][..]].concat(),
                group: None,
                read: look.prepend(&backwards, end),
                tokens: operator.tokens,
                committed: TokenSet::default(),
                others: vec![Reading { builds: Vec::new(), ..reading }],
                preferred: vec![reading],
            }
        };
        undeclared.into_iter().flatten().map(conflict).collect()
    }
}

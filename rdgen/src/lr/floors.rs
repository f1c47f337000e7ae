//! Finds the operands after which the table has lost just the operators below some level.
//!
//! After `e "*" e` the parser reduces at `+`, so no round of that `e` begins with it. Precedence
//! climbing says the same with one number, the floor of the call.

use std::collections::BTreeMap;

use super::automaton::{Item, State, StateId};
use super::bnf::Bnf;
use super::table::{Action, Table};
use crate::grammar::{Fixity, RuleId, Symbol, TokenId, TokenSet};

#[derive(Clone, Default)]
pub struct Floor {
    pub level: u8,
    /// The tokens that begin a round below it.
    pub below: TokenSet,
    /// Whether the loop is entered only by calls with this floor.
    is_complete: bool,
}

pub struct Floors {
    /// By the state after an operand.
    floors: BTreeMap<StateId, Floor>,
}

impl Floors {
    pub fn new(table: &Table) -> Self {
        let (bnf, states) = (&table.bnf, &table.automaton.states);
        let (mut floors, mut operators) = (BTreeMap::new(), BTreeMap::new());
        for &id in table.conflicts.keys() {
            if let Some(rule) = operand(bnf, &states[id]) {
                let tokens = operators.entry(rule).or_insert_with(|| round_tokens(bnf, rule));
                floors.insert(id, Floor::new(table, id, tokens));
            }
        }
        let rule_of = |id: &StateId| operand(bnf, &states[*id]);
        let lowered = floors.iter().filter(|(_, floor)| !floor.below.is_empty());
        let climbing = Vec::from_iter(lowered.map(|(id, _)| rule_of(id)));
        floors.retain(|id, _| climbing.contains(&rule_of(id)));
        for state in states {
            for (rule, after) in state.calls() {
                if let Some(floor) =
                    floors.get_mut(&after).filter(|_| has_other_entry(bnf, state, rule))
                {
                    floor.is_complete = false;
                }
            }
        }
        Self { floors }
    }

    /// That of the call which leads to `state`.
    pub fn before(&self, state: StateId) -> Option<&Floor> {
        self.floors.get(&state)
    }

    /// The tokens at which a floor keeps the parser from `item` in `state`.
    pub fn covered(&self, bnf: &Bnf, state: StateId, item: Item) -> Option<&TokenSet> {
        let floor = self.floors.get(&state).filter(|it| it.is_complete && is_round(bnf, item))?;
        Some(&floor.below)
    }
}

impl Floor {
    fn new(table: &Table, id: StateId, operators: &TokenSet) -> Self {
        let (bnf, state) = (&table.bnf, &table.automaton.states[id]);
        let level_of = |token: TokenId| bnf.levels[token].map_or(bnf.tightest, |(level, _)| level);
        let ends_operand = |&token: &TokenId| match table.action(id, token) {
            Action::Reduce(production) => {
                let dot = bnf.productions[production].body.len() as u32;
                dot > 0 && !is_round(bnf, Item { production, dot })
            }
            action => action == Action::Forbidden,
        };
        let most = operators.iter().filter(|it| !ends_operand(it)).map(level_of).min();
        let most = most.unwrap_or(bnf.tightest + 1);
        let below = TokenSet::from_iter(operators.iter().filter(|&it| level_of(it) < most));
        let least = below.iter().map(level_of).max().map_or(0, |level| level + 1);
        // Any of these would do. A reader expects the one that the declarations give.
        let declared =
            state.reductions.iter().filter_map(|&it| bnf.productions[it].level).map(|level| {
                let leans_left = |&(own, fixity): &(u8, Fixity)| {
                    own == level && matches!(fixity, Fixity::Left | Fixity::NonAssociative)
                };
                level + u8::from(bnf.levels.iter().flatten().any(leans_left))
            });
        let level = declared.into_iter().find(|it| (least..=most).contains(it)).unwrap_or(least);
        Self { level, below, is_complete: true }
    }
}

fn is_round(bnf: &Bnf, item: Item) -> bool {
    item.dot == 1 && bnf.is_round(&bnf.productions[item.production])
}

/// The left-recursive rule that leads to `state`.
fn operand(bnf: &Bnf, state: &State) -> Option<RuleId> {
    let round = state.kernel.iter().find(|&&item| is_round(bnf, item))?;
    let Symbol::Rule(rule) = bnf.productions[round.production].body[0] else { return None };
    Some(rule)
}

/// The tokens that can begin a round of `rule`. There are none unless it becomes a plain loop.
fn round_tokens(bnf: &Bnf, rule: RuleId) -> TokenSet {
    let members = (0..bnf.of.len()).map(RuleId::new).filter(|&it| bnf.cycle[it] == bnf.cycle[rule]);
    let all = Vec::from_iter(members.flat_map(|it| &bnf.of[it]).map(|&it| &bnf.productions[it]));
    if all.iter().any(|it| it.is_open || bnf.length(&it.body) == 0 || bnf.hides_recursion(it)) {
        return TokenSet::default();
    }
    let (mut tokens, mut nodes, mut done) = (TokenSet::default(), vec![rule], 0);
    while let Some(&node) = nodes.get(done) {
        for round in all.iter().filter(|it| it.body[0] == Symbol::Rule(node)) {
            tokens.add(&bnf.first_of(&round.body[1..]));
            let is_new = bnf.length(&round.body[1..]) == 0 && !nodes.contains(&round.head);
            nodes.extend(is_new.then_some(round.head));
        }
        done += 1;
    }
    tokens
}

/// Whether `state` can come into the cycle of `rule` by a call that has no floor.
fn has_other_entry(bnf: &Bnf, state: &State, rule: RuleId) -> bool {
    state.items(bnf).any(|item| {
        let (own, rest) = (&bnf.productions[item.production], item.rest(bnf));
        matches!(rest, &[Symbol::Rule(next), ..] if bnf.cycle[next] == bnf.cycle[rule] && (next != rule || own.is_open))
            && !(item.dot == 0 && bnf.is_round(own))
    })
}

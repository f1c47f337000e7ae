//! What the table allows each production, in each context that a parse can reach.

use std::collections::BTreeMap;

use super::automaton::{Item, StateId};
use super::bnf::ProductionId;
use super::floors::Floors;
use super::follow::ContextId;
use super::table::Table;
use crate::grammar::{RuleId, Symbol, TokenSet};

/// A place in a production, in one context.
pub struct Place {
    pub state: StateId,
    /// The next tokens with which it must go on, and those with which it must not. Both are empty
    /// unless some state has lost a step from this place.
    pub allowed: TokenSet,
    pub barred: TokenSet,
    pub call: Option<Call>,
}

#[derive(Clone, Copy)]
pub struct Call {
    pub context: ContextId,
    /// The state after it, and the floor which that gives: how many tokens are below it, and its level.
    pub after: StateId,
    pub floor: (usize, u8),
}

/// The places of one production, as far as the parser gets.
pub struct Walk {
    pub places: Vec<Place>,
    pub is_completed: bool,
}

pub struct Contexts {
    /// For each nonterminal, the productions that call a rule or have lost a step.
    pub productions: Vec<Vec<ProductionId>>,
    /// One for each of those. It is absent for a context that no parse reaches.
    pub walks: BTreeMap<ContextId, Vec<Walk>>,
    /// The contexts of the start rules.
    pub starts: Vec<ContextId>,
    /// For each place of each production, whether some state has lost a step from it.
    has_lost: Vec<Vec<bool>>,
}

impl Contexts {
    pub fn new(table: &Table, floors: &Floors) -> Self {
        let Table { bnf, automaton, follow, .. } = table;
        let has_lost = lost_steps(table);
        let matters = |&id: &ProductionId| {
            has_lost[id].contains(&true)
                || bnf.productions[id].body.iter().any(|it| matches!(it, Symbol::Rule(_)))
        };
        let productions = bnf.of.iter().map(|all| all.iter().copied().filter(matters).collect());
        let start = |(index, &accept): (usize, &ProductionId)| {
            let Symbol::Rule(rule) = bnf.productions[accept].body[0] else { return None };
            Some(follow.context(automaton, StateId::new(index), rule))
        };
        let starts = Vec::from_iter(bnf.starts.iter().enumerate().filter_map(start));
        let mut pending = starts.clone();
        let mut all =
            Self { productions: productions.collect(), walks: BTreeMap::new(), starts, has_lost };
        while let Some(context) = pending.pop() {
            if !all.walks.contains_key(&context) {
                let own = all.productions[follow.contexts[context].1].iter();
                let walks = Vec::from_iter(own.map(|&it| all.walk(table, floors, context, it)));
                let calls = walks.iter().flat_map(|walk| &walk.places).filter_map(|it| it.call);
                pending.extend(calls.map(|call| call.context));
                all.walks.insert(context, walks);
            }
        }
        all
    }

    fn walk(
        &self,
        table: &Table,
        floors: &Floors,
        context: ContextId,
        production: ProductionId,
    ) -> Walk {
        let Table { bnf, automaton, follow, .. } = table;
        let (own, mut places) = (&bnf.productions[production], Vec::new());
        for (dot, state) in automaton.path(follow.contexts[context].0, &own.body).enumerate() {
            let (mut place, next) = (Place::new(state), own.body.get(dot).copied());
            if self.has_lost[production][dot] {
                let (item, rest) = (Item { production, dot: dot as u32 }, &own.body[dot..]);
                let beyond = (bnf.length(rest) == 0).then_some(&follow.sets[context]);
                let possible: TokenSet = beyond.into_iter().chain([&bnf.first_of(rest)]).sum();
                let (lost, none) = (lost_tokens(table, state, item), TokenSet::default());
                // A caller bars what a rule cannot begin with.
                let covered = match dot {
                    0 if self.starts.contains(&context) => None,
                    0 => table.lost_beginning(state, own.head),
                    _ => floors.covered(bnf, state, item),
                };
                place.allowed = possible.without(&lost);
                place.barred = possible.intersection(&lost).without(covered.unwrap_or(&none));
            }
            if let Some(Symbol::Rule(rule)) =
                next.filter(|&it| !matches!(it, Symbol::Rule(it) if bnf.is_marker[it]))
            {
                let after = automaton.states[state].goto(Symbol::Rule(rule)).unwrap_or(state);
                let floor = floors
                    .before(after)
                    .filter(|_| !own.is_open && (dot > 0 || !bnf.is_round(own)));
                let floor = floor.map_or((0, 0), |floor| (floor.below.len(), floor.level));
                place.call =
                    Some(Call { context: follow.context(automaton, state, rule), after, floor });
            }
            let is_stuck = self.has_lost[production][dot] && place.allowed.is_empty();
            places.push(place);
            if is_stuck {
                return Walk { places, is_completed: false };
            }
        }
        Walk { places, is_completed: true }
    }

    /// The contexts of each nonterminal that a parse can reach.
    pub fn by_rule(&self, table: &Table) -> BTreeMap<RuleId, Vec<ContextId>> {
        let mut all = BTreeMap::<RuleId, Vec<ContextId>>::new();
        self.walks
            .keys()
            .for_each(|&it| all.entry(table.follow.contexts[it].1).or_default().push(it));
        all
    }
}

impl Place {
    fn new(state: StateId) -> Self {
        Self { state, allowed: TokenSet::default(), barred: TokenSet::default(), call: None }
    }
}

fn lost_steps(table: &Table) -> Vec<Vec<bool>> {
    let bnf = &table.bnf;
    let mut has_lost =
        Vec::from_iter(bnf.productions.iter().map(|it| vec![false; it.body.len() + 1]));
    for &state in table.conflicts.keys() {
        for item in table.automaton.states[state].items(bnf) {
            let (lost, rest) = (lost_tokens(table, state, item), item.rest(bnf));
            has_lost[item.production][item.dot as usize] |=
                !lost.is_empty() && (bnf.length(rest) == 0 || bnf.first_of(rest).intersects(&lost));
        }
    }
    has_lost
}

/// The next tokens with which `item` can no longer go on in `state`.
fn lost_tokens(table: &Table, state: StateId, item: Item) -> TokenSet {
    let lost = match item.rest(&table.bnf).first() {
        Some(&Symbol::Token(token)) => {
            return table.loses_shift(state, token).then_some(token).into_iter().collect();
        }
        Some(&Symbol::Rule(rule)) if table.bnf.is_marker[rule] => {
            table.lost_reduction(state, table.bnf.of[rule][0])
        }
        Some(&Symbol::Rule(rule)) => table.lost_beginning(state, rule),
        None => table.lost_reduction(state, item.production),
    };
    lost.cloned().unwrap_or_default()
}

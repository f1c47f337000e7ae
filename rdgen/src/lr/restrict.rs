//! Gives the grammar a rule for each class, with the restrictions that all of its contexts allow.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::automaton::StateId;
use super::bnf::{Production, ProductionId};
use super::classes::{Classes, Enforced};
use super::contexts::{Contexts, Place, Walk};
use super::follow::ContextId;
use super::table::Table;
use crate::grammar::{Gap, Grammar, Restrictions, Rule, RuleId, Symbol, TokenId, TokenSet};
use crate::source::Location;
use crate::tree::words::literal_words;

pub struct Restricted {
    pub grammar: Grammar,
    /// The states with a lost action that nothing keeps the parser from, and the tokens of those.
    pub unenforced: BTreeMap<StateId, TokenSet>,
    /// The alternatives that conflicts have left no use for.
    pub useless: Vec<Location>,
}

struct Builder<'b> {
    table: &'b Table,
    classes: &'b Classes,
    /// For each class.
    rules: Vec<RuleId>,
    unenforced: BTreeMap<StateId, TokenSet>,
}

/// Completes what is `known` of the restrictions.
pub fn apply(
    written: &Grammar,
    table: &Table,
    (contexts, classes): (&Contexts, &Classes),
    known: Restrictions,
) -> Restricted {
    let (mut grammar, mut originals) = (written.clone(), Vec::new());
    let rules = add_copies(&mut grammar, &mut originals, table, (contexts, classes));
    let mut builder = Builder { table, classes, rules, unenforced: BTreeMap::new() };
    let mut gaps =
        Vec::from_iter(grammar.rules.iter().map(|it| vec![Vec::new(); it.alternatives.len()]));
    let (mut stuck, mut used) = (BTreeSet::new(), BTreeSet::new());
    for (class, (rule, members)) in classes.all.iter().enumerate() {
        for (index, &id) in contexts.productions[*rule].iter().enumerate() {
            let own = &table.bnf.productions[id];
            let Some(alternative) = own.alternative.filter(|_| !own.is_open) else { continue };
            let walks = Vec::from_iter(members.iter().map(|it| &contexts.walks[it][index]));
            let mut found = builder.gaps(own, &walks);
            if walks.iter().any(|walk| walk.is_completed) {
                used.insert(own.at);
            } else {
                let all = (0..grammar.tokens.len()).map(TokenId::new);
                found[usize::from(table.bnf.is_round(own))].barred = all.collect();
                stuck.insert(own.at);
            }
            gaps[builder.rules[class]][alternative] = found;
        }
    }
    let mut climbs = vec![false; grammar.rules.len()];
    let calls = gaps.iter().flatten().flatten().filter_map(|gap: &Gap| gap.call);
    calls.filter(|&(_, floor)| floor > 0).for_each(|(rule, _)| climbs[rule] = true);
    let restrictions = Some(Arc::new(Restrictions { gaps, originals, climbs, ..known }));
    grammar.bottom_up.iter_mut().for_each(|it| it.restrictions.clone_from(&restrictions));
    // No test can stand before left recursion.
    if table.bnf.productions.iter().any(|it| table.bnf.hides_recursion(it)) {
        builder.unenforced.extend(table.conflicts.iter().map(|(&state, it)| (state, it.lost())));
    }
    builder.unenforced.retain(|_, tokens| !tokens.is_empty());
    Restricted { grammar, unenforced: builder.unenforced, useless: Vec::from_iter(&stuck - &used) }
}

/// The rule of each class. A rule's own is the class where it starts a parse, or else its largest.
fn add_copies(
    grammar: &mut Grammar,
    originals: &mut Vec<RuleId>,
    table: &Table,
    (contexts, classes): (&Contexts, &Classes),
) -> Vec<RuleId> {
    let mut order = Vec::from_iter(0..classes.all.len());
    order.sort_by_key(|&class| {
        let (rule, members) = &classes.all[class];
        (
            *rule,
            !contexts.starts.iter().any(|it| members.contains(it)),
            std::cmp::Reverse(members.len()),
        )
    });
    let mut rules = Vec::from_iter(classes.all.iter().map(|&(rule, _)| rule));
    for pair in order.windows(2).filter(|it| classes.all[it[0]].0 == classes.all[it[1]].0) {
        let ((rule, members), copy) = (&classes.all[pair[1]], RuleId::new(grammar.rules.len()));
        let (name, place) = (&grammar.rules[*rule].name, place_words(grammar, table, members[0]));
        let doc =
            vec![format!("`{name}` where yacc's conflicts restrict it otherwise, as {place}.")];
        let stem = format!("{name} {place}").replace(|c: char| !c.is_alphanumeric(), "_");
        let names = [stem.clone()].into_iter().chain((2..).map(|it| format!("{stem}_{it}")));
        let name = names.into_iter().find(|new| grammar.rules.iter().all(|it| it.name != *new));
        grammar.rules.push(Rule {
            name: name.unwrap_or_default(),
            doc,
            ..grammar.rules[*rule].clone()
        });
        for list in [&mut grammar.recover, &mut grammar.lexical.tight] {
            list.extend(list.iter().find(|it| it.0 == *rule).map(|&(_, at)| (copy, at)));
        }
        originals.push(*rule);
        rules[pair[1]] = copy;
    }
    rules
}

/// `after print`, by the symbol before the context.
fn place_words(grammar: &Grammar, table: &Table, context: ContextId) -> String {
    let item = table.automaton.states[table.follow.contexts[context].0].kernel[0];
    let before = &table.bnf.productions[item.production].body[..item.dot as usize];
    let word = before.iter().rev().find_map(|&symbol| match symbol {
        Symbol::Rule(rule) => Some(grammar.rules.get(rule.index())?.name.clone()),
        Symbol::Token(token) => {
            let token = &grammar.tokens[token];
            Some(token.literal().map_or(token.name.clone(), |it| literal_words(&it.text)))
        }
    });
    word.map_or("at the start".to_owned(), |word| format!("after {}", word.to_lowercase()))
}

impl Builder<'_> {
    /// Those of `production`, which takes these `walks` in the contexts of one class.
    fn gaps(&mut self, production: &Production, walks: &[&Walk]) -> Vec<Gap> {
        let mut gaps = vec![Gap::default()];
        for dot in 0..=production.body.len() {
            let places: Vec<&Place> =
                walks.iter().filter_map(|walk| walk.places.get(dot)).collect();
            let allowed: TokenSet = places.iter().map(|place| &place.allowed).sum();
            let calls = places.iter().filter_map(|place| place.call);
            let (lowest, last) = (calls.clone().min_by_key(|call| call.floor), gaps.len() - 1);
            for place in places.iter().filter(|place| !place.barred.is_empty()) {
                gaps[last].barred.add(&place.barred.without(&allowed));
                self.unenforced
                    .entry(place.state)
                    .or_default()
                    .add(&place.barred.intersection(&allowed));
            }
            for call in calls.filter(|call| lowest.is_some_and(|it| it.floor.0 < call.floor.0)) {
                let lost = self.table.conflicts[&call.after].lost();
                self.unenforced.entry(call.after).or_default().add(&lost);
            }
            gaps[last].call =
                lowest.map(|it| (self.rules[self.classes.of[it.context]], it.floor.1));
            match production.body.get(dot) {
                Some(&Symbol::Rule(rule)) if self.table.bnf.is_marker[rule] => {}
                Some(_) => gaps.push(Gap::default()),
                None => {}
            }
        }
        gaps
    }
}

/// The types of a tree depend on this, so it must not depend on which copies are made.
pub fn keeps_recursion(grammar: &Grammar, table: &Table, contexts: &Contexts) -> Vec<bool> {
    let (bnf, mut keeps) = (&table.bnf, vec![false; table.bnf.of.len()]);
    let calls =
        contexts.walks.values().flatten().flat_map(|it| &it.places).filter_map(|it| it.call);
    calls
        .filter(|call| call.floor.1 > 0)
        .for_each(|it| keeps[table.follow.contexts[it.context].1] = true);
    // A loop has the same restrictions in each round, and can be kept only from ending.
    let (mut classes, mut barred) = (None, BTreeSet::new());
    for (&context, walks) in &contexts.walks {
        for (&id, walk) in contexts.productions[table.follow.contexts[context].1].iter().zip(walks)
        {
            let places =
                walk.places.iter().enumerate().filter(|(_, place)| !place.barred.is_empty());
            barred.extend(places.map(|(dot, _)| (id, dot)));
        }
    }
    for rule in grammar.rule_ids() {
        let recurs =
            |id: ProductionId| bnf.productions[id].body.last() == Some(&Symbol::Rule(rule));
        let is_restricted = |&id: &ProductionId| {
            let last = bnf.productions[id].body.len();
            barred.iter().any(|&(own, dot)| own == id && (dot < last || recurs(id)))
        };
        if !keeps[rule] && !table.conflicts.is_empty() && bnf.of[rule].iter().any(|&id| recurs(id))
        {
            keeps[rule] = bnf.of[rule].iter().any(is_restricted) || {
                let classes = classes
                    .get_or_insert_with(|| Classes::new(table, contexts, Enforced::Everywhere));
                classes.all.iter().filter(|it| it.0 == rule).count() > 1
            };
        }
    }
    keeps
}

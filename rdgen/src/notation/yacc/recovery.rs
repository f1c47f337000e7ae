//! Turns the alternatives with `error` into rules for `%recover`.

use std::collections::{HashMap, HashSet};

use super::rule::{Alternative, Rule};
use super::scan::Lexeme;

/// Removes those alternatives, and the rules that are then empty or no longer used. Gives a use of
/// each rule that an `error` stood in place of.
pub fn extract<'t>(rules: &mut Vec<Rule<'t>>, starts: &[&str]) -> Vec<Lexeme<'t>> {
    let before = reachable(rules, starts);
    let mut skipped = Vec::new();
    // A rule of nothing but errors acts as `error` where it is used.
    let mut errors: HashSet<&str> = HashSet::new();
    loop {
        let place = |one: &Alternative<'t>| {
            one.error_place()
                .or_else(|| one.symbols.iter().position(|it| errors.contains(it.0.text)))
        };
        let mut removed = Vec::new();
        for rule in rules.iter_mut() {
            let own = rule.alternatives.extract_if(.., |one| place(one).is_some());
            removed.extend(own.filter_map(|one| Some((rule.head, place(&one)?, one))));
        }
        let alternatives = by_name(rules);
        for (head, place, one) in &removed {
            skipped.extend(replaced(*head, &one.symbols[..*place], &alternatives));
        }
        let is_empty = |name: &&str| alternatives[name].is_empty();
        let emptied = Vec::from_iter(alternatives.keys().copied().filter(is_empty));
        rules.retain(|rule| !rule.alternatives.is_empty());
        if emptied.is_empty() {
            break;
        }
        errors.extend(emptied);
    }
    let after = reachable(rules, starts);
    rules.retain(|rule| after.contains(rule.head.text) || !before.contains(rule.head.text));
    let mut seen = HashSet::new();
    skipped.retain(|it| after.contains(it.text) && seen.insert(it.text));
    skipped
}

type ByName<'r, 't> = HashMap<&'t str, Vec<&'r Alternative<'t>>>;

fn by_name<'r, 't>(rules: &'r [Rule<'t>]) -> ByName<'r, 't> {
    let mut all = ByName::new();
    rules.iter().for_each(|rule| all.entry(rule.head.text).or_default().extend(&rule.alternatives));
    all
}

/// The rules that other alternatives of `head` have after `prefix`, or else `head`. A list stands
/// for its items, since recovery should not skip all of it.
fn replaced<'t>(
    head: Lexeme<'t>,
    prefix: &[(Lexeme<'t>, Option<&str>)],
    all: &ByName<'_, 't>,
) -> Vec<Lexeme<'t>> {
    let is_rule = |symbol: &Lexeme<'t>| all.contains_key(symbol.text);
    let in_place = all[head.text].iter().filter_map(|one| {
        let is_alike = one.symbols.iter().zip(prefix).all(|(own, it)| own.0.text == it.0.text);
        Some(one.symbols.get(prefix.len())?.0).filter(|_| is_alike && !prefix.is_empty())
    });
    let mut found = Vec::from_iter(in_place.filter(is_rule));
    found.extend(found.is_empty().then_some(head));
    let items = |rule: Lexeme<'t>| {
        let own = |one: &&&Alternative<'t>| {
            one.symbols.iter().filter(|it| it.0.text == rule.text).count()
        };
        let is_list = all[rule.text].len() <= 3 && all[rule.text].iter().all(|one| own(&one) < 2);
        let rounds = all[rule.text].iter().filter(|one| is_list && own(one) == 1);
        let symbols = rounds.flat_map(|one| &one.symbols).map(|it| it.0);
        let items = Vec::from_iter(symbols.filter(|it| is_rule(it) && it.text != rule.text));
        if items.is_empty() { vec![rule] } else { items }
    };
    found.into_iter().flat_map(items).collect()
}

/// The rules to which `starts` lead.
fn reachable<'t>(rules: &[Rule<'t>], starts: &[&str]) -> HashSet<&'t str> {
    let (all, mut reached, mut pending) = (by_name(rules), HashSet::new(), starts.to_vec());
    while let Some(name) = pending.pop() {
        if let Some((&name, alternatives)) = all.get_key_value(name)
            && reached.insert(name)
        {
            pending.extend(alternatives.iter().flat_map(|one| &one.symbols).map(|it| it.0.text));
        }
    }
    reached
}

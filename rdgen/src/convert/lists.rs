//! Recursive lists as repetitions, and empty alternatives as options.

use std::collections::{BTreeSet, HashMap};

use super::draft::{Draft, Original, change_choices, rule_of};
use super::items::{is_in_own_brackets, plain};
use crate::grammar::{Preference, Repetition, Role, RuleId, Sets, Term, TermKind};
use crate::notation::syntax::{Choice, Definition, Item, ItemKind, between};
use crate::source::Location;
use crate::tree::repetitions;

/// Leaves the rules that are `fixed` as they are.
pub fn write(draft: &mut Draft, original: &Original, fixed: &BTreeSet<RuleId>) {
    // Over characters, only the analysed grammar knows which rules are text.
    let grammar = if original.has_lexer() { &original.grammar } else { &original.analysis.grammar };
    let (sets, mut unranked) = (&Sets::new(grammar), grammar.clone());
    // The levels that the order of a list's alternatives gives it have no effect.
    for rule in
        draft.definitions.iter().filter(|it| it.choices.iter().all(|it| it.precedence.is_none()))
    {
        let alternatives = rule_of(grammar, rule).map(|it| &mut unranked.rules[it].alternatives);
        alternatives.into_iter().flatten().for_each(|one| one.precedence = None);
    }
    let (repetitions, follow) = (repetitions(&unranked, sets), sets.follow(grammar));
    for definition in draft.definitions.iter_mut().filter(|it| !draft.spelling.contains(&it.name)) {
        let Some(rule) = rule_of(grammar, definition).filter(|it| !fixed.contains(it)) else {
            continue;
        };
        let is_decided = |term: &Term| {
            let first = sets.first_of(std::slice::from_ref(term));
            grammar.prefer == Preference::Longest || !first.intersects(&follow[rule])
        };
        let is_lazy = |term: &Term| term.role == Role::Lazy && !is_decided(term);
        let has_mistakes = definition.choices.iter().any(|it| it.mistake.is_some());
        if let Some(terms) = repetitions[rule].as_ref().filter(|_| !has_mistakes)
            && (draft.is_listed || !terms.iter().any(is_lazy))
            && let Some(mut items) = items(terms, &by_place(definition))
        {
            for (item, _) in items.iter_mut().zip(terms).filter(|(_, term)| is_lazy(term)) {
                *item = Item::new(ItemKind::Lazy(Box::new(item.clone())), item.at);
            }
            shorten(&mut items, &|_, _| true);
            definition.choices = vec![Choice::new(items, definition.choices[0].at)];
        }
        // With another sign between its items, a loop may be the level of a ladder.
        let is_list = |repeat: &Item, separator: Option<&Item>| {
            let token = separator.and_then(|it| original.token_at(it.at));
            let text = token.and_then(|it| original.grammar.tokens[it].literal());
            text.is_some_and(|it| [",", ";"].contains(&&*it.text))
                && !is_in_own_brackets(original.text(repeat.at))
        };
        change_choices(&mut definition.choices, &mut |it| shorten(&mut it.items, &is_list));
    }
}

/// The symbols of the alternatives, and of an option that ends one.
fn by_place(definition: &Definition) -> HashMap<Location, &Item> {
    let outer = definition.choices.iter().flat_map(|choice| &choice.items);
    let inner = definition.choices.iter().filter_map(|it| it.items.last()).flat_map(Item::children);
    inner.chain(outer).map(|item| (item.at, item)).collect()
}

/// `terms`, which are written symbols and new brackets around those, as items.
fn items(terms: &[Term], written: &HashMap<Location, &Item>) -> Option<Vec<Item>> {
    let item = |term: &Term| match (written.get(&term.at), &term.kind) {
        (Some(&item), _) => Some(item.clone()),
        (None, TermKind::Group(repetition, inner)) if term.label.is_none() => {
            let choices = inner.iter().map(|one| {
                let items = items(&one.terms, written)?;
                let at = between(items.first()?.at, items.last()?.at);
                Some(Choice::new(items, at))
            });
            let mut choices: Vec<Choice> = choices.collect::<Option<_>>()?;
            if let [Choice { items, .. }] = &choices[..]
                && let [Item { label: None, kind: ItemKind::Group(Repetition::Once, all), .. }] =
                    &items[..]
            {
                choices = all.clone();
            }
            Some(Item::new(ItemKind::Group(*repetition, choices), term.at))
        }
        (None, _) => None,
    };
    terms.iter().map(item).collect()
}

/// `x < "," x >` as `x ++ ","`. And `x < x >` as `x+`, where `is_list` holds for the loop and its separator.
fn shorten(items: &mut Vec<Item>, is_list: &dyn Fn(&Item, Option<&Item>) -> bool) {
    for at in (1..items.len()).rev() {
        let (
            first,
            Item { label: None, kind: ItemKind::Group(Repetition::ZeroOrMore, rounds), .. },
        ) = (&items[at - 1], &items[at])
        else {
            continue;
        };
        let [Choice { label: None, precedence: None, mistake: None, items: round, .. }] =
            &rounds[..]
        else {
            continue;
        };
        let (bare, own) = (Item { label: None, ..first.clone() }, plain(first));
        let kind = match &round[..] {
            _ if first.is_semantic() || matches!(first.kind, ItemKind::Separated(..)) => continue,
            [separator @ Item { label: None, .. }, again]
                if is_list(&items[at], Some(separator))
                    && plain(again) == own
                    && !separator.is_semantic() =>
            {
                ItemKind::Separated(Repetition::OneOrMore, Box::new([bare, separator.clone()]))
            }
            _ if !is_list(&items[at], None) => continue,
            [again] if plain(again) == own => {
                ItemKind::Group(Repetition::OneOrMore, vec![Choice::of(bare)])
            }
            _ => match &first.kind {
                ItemKind::Group(Repetition::Once, inner)
                    if plain(&Item::group(Repetition::Once, round.clone(), first.at)) == own =>
                {
                    ItemKind::Group(Repetition::OneOrMore, inner.clone())
                }
                _ => continue,
            },
        };
        items[at - 1].kind = kind;
        items.remove(at);
    }
}

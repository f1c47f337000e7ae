//! `!` has two meanings: the guard of a token, which compares characters, and a lookahead.
//!
//! After a symbol it is a guard wherever it can be one. Before a character of a token, it takes
//! characters out of that.

use super::levels::{Levels, is_upper_case};
use super::lexing::lexing;
use super::pattern::Patterns;
use crate::diagnostic::Diagnostic;
use crate::grammar::Lexing;
use crate::notation::guess;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{
    Choice, Definition, DirectiveKind, Item, ItemKind, between, is_one_letter, single,
};

/// `table` with each `!` in the form that it means.
pub fn reread(
    mut table: SymbolTable,
    external_lexer: bool,
    notes: &mut Vec<Diagnostic>,
) -> SymbolTable {
    let has = |table: &SymbolTable, test: fn(&Item) -> bool| {
        table.definitions.iter().flat_map(Definition::items).any(test)
    };
    if has(&table, is_guard) {
        let is_over_characters = table.setting(DirectiveKind::Lexer) == Some("characters");
        table = with_lookaheads(&table, is_over_characters && !external_lexer, notes);
    }
    let skipped = table.directives(DirectiveKind::Skip).flat_map(|it| &it.arguments);
    if skipped.flat_map(Item::descendants).any(is_lookahead) || has(&table, is_lookahead) {
        let lexing = lexing(&table, external_lexer, &mut Vec::new());
        table = with_exceptions(&table, lexing, notes);
    }
    table
}

fn is_guard(item: &Item) -> bool {
    matches!(item.kind, ItemKind::NotBefore(_))
}

fn is_lookahead(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Ahead { .. })
}

/// Turns the guards in rules of syntax into lookaheads, unless they make a token.
fn with_lookaheads(
    table: &SymbolTable,
    is_over_characters: bool,
    notes: &mut Vec<Diagnostic>,
) -> SymbolTable {
    let lexing = if is_over_characters { Lexing::Characters } else { Lexing::InContext };
    let unguarded = changed(table, &mut |_, items| {
        for item in items {
            if let ItemKind::NotBefore(pair) = &item.kind {
                *item = pair[0].clone();
            }
        }
    });
    let (levels, unguarded) = (Levels::new(table, lexing), Levels::new(&unguarded, lexing));
    let declaring = [DirectiveKind::Indent, DirectiveKind::External].into_iter();
    let declared = declaring.flat_map(|kind| table.directives(kind)).flat_map(|it| &it.arguments);
    let without_pattern = Vec::from_iter(declared.filter_map(Item::name));
    let has_no_pattern = |item: &Item| item.name().is_some_and(|it| without_pattern.contains(&it));
    let mut patterns = Patterns::new(table);
    changed(table, &mut |at, items| {
        let (definition, is_whole) = (&table.definitions[at], levels.is_token(at));
        if unguarded.is_lexical[at] || definition.listing.is_some() {
            return;
        }
        let mut rest = std::mem::take(items).into_iter().peekable();
        while let Some(item) = rest.next() {
            let ItemKind::NotBefore(pair) = &item.kind else {
                items.push(item);
                continue;
            };
            let is_no_token = match is_whole {
                true => {
                    definition.items().any(has_no_pattern) || patterns.of_definition(at).is_err()
                }
                false => {
                    item.descendants().into_iter().any(has_no_pattern)
                        || patterns.of_items(std::slice::from_ref(&item)).is_err()
                }
            };
            let is_negation =
                |next: &Item| matches!(next.kind, ItemKind::Ahead { is_negated: true, .. });
            if is_over_characters || is_no_token || rest.peek().is_some_and(is_negation) {
                let [symbol, ahead] = (**pair).clone();
                let place = ahead.at;
                items.push(Item { label: item.label, ..symbol });
                items.push(Item::new(
                    ItemKind::Ahead { item: Box::new(ahead), is_negated: true },
                    place,
                ));
            } else {
                notes.extend(guard_note(table, &item, &pair[1], is_whole.then_some(definition)));
                items.push(item);
            }
        }
    })
}

/// `whole` is the rule that the guard turns into a token, if it does.
fn guard_note(
    table: &SymbolTable,
    guarded: &Item,
    guard: &Item,
    whole: Option<&Definition>,
) -> Option<Diagnostic> {
    let is_about_characters = |item: &Item| {
        matches!(item.kind, ItemKind::Class(_) | ItemKind::Regex(_) | ItemKind::Except(_))
    };
    if guard.descendants().into_iter().any(is_about_characters) {
        return None;
    }
    let text = table.spelling(guard);
    let is_keyword = text.is_some_and(|it| it.len() > 1 && it.chars().all(char::is_alphabetic));
    let guess = if is_keyword { guess::KEYWORD_GUARD } else { guess::GUARD };
    let shown = text.map(|text| format!("{text:?}")).or(guard.name().map(str::to_owned));
    let label = shown.map_or(String::new(), |it| format!("a lookahead is written `( !{it} )`"));
    let subject = whole.map_or("this".to_owned(), |rule| format!("all of `{}`", rule.name));
    Some(guess.labelled(&subject, guarded.at, &label))
}

/// In tokens, `!x y` between single characters becomes `y - x`.
fn with_exceptions(
    table: &SymbolTable,
    lexing: Lexing,
    notes: &mut Vec<Diagnostic>,
) -> SymbolTable {
    let mut patterns = Patterns::new(table);
    let is_set = |item: &Item| matches!(item.kind, ItemKind::Class(_) | ItemKind::Regex(_));
    let names_set = |item: &Item| {
        table.meaning(item).is_some_and(|at| table.definitions[at].items().any(is_set))
    };
    let mut take_out = |items: &mut Vec<Item>| {
        for at in (1..items.len()).rev() {
            let (ahead, kept) = (&items[at - 1], &items[at]);
            if let ItemKind::Ahead { item: removed, is_negated: true } = &ahead.kind
                && kept.descendants().into_iter().any(|it| is_set(it) || names_set(it))
                && patterns.is_character(removed)
                && patterns.is_character(kept)
            {
                let pair = Box::new([kept.clone(), (**removed).clone()]);
                items[at - 1] = Item::new(ItemKind::Except(pair), between(ahead.at, kept.at));
                items.remove(at);
            }
        }
    };
    let mut tried = changed(table, &mut |_, items| take_out(items));
    for skip in tried.directives.iter_mut().filter(|it| it.kind == DirectiveKind::Skip) {
        in_sequence(&mut skip.arguments, &mut take_out);
    }
    // Without a lexer, a lookahead does as well.
    let levels = Levels::new(if lexing == Lexing::Characters { table } else { &tried }, lexing);
    let mut is_part = vec![false; table.definitions.len()];
    let tokens = levels.uses.iter().zip(&levels.is_lexical).filter(|it| *it.1);
    tokens.flat_map(|it| it.0).for_each(|used| is_part[used.index()] = true);
    let has_small_rules =
        !is_upper_case(&table.definitions[0].name) && lexing != Lexing::Characters;
    for (at, (new, old)) in tried.definitions.iter_mut().zip(&table.definitions).enumerate() {
        // One character alone would be a token only because of the exception.
        let is_lone = levels.is_inferred(at)
            && new
                .choices
                .iter()
                .all(|it| it.items.len() == 1 && !matches!(it.items[0].kind, ItemKind::Group(..)));
        if !levels.is_lexical[at] || (is_lone && !is_part[at]) {
            new.choices.clone_from(&old.choices);
            let is_named_as_token =
                has_small_rules && is_upper_case(&old.name) && !is_one_letter(&old.name);
            let lookahead = old.items().find(|item| is_named_as_token && is_lookahead(item));
            notes.extend(lookahead.map(|it| guess::RULE_WITH_LOOKAHEAD.about(&old.name, it.at)));
        }
    }
    tried
}

/// `table` after `change` has had each sequence, the inner ones first, with its definition.
fn changed(table: &SymbolTable, change: &mut dyn FnMut(usize, &mut Vec<Item>)) -> SymbolTable {
    let mut definitions = table.definitions.clone();
    for (at, definition) in definitions.iter_mut().enumerate() {
        in_choices(&mut definition.choices, &mut |items| change(at, items));
    }
    table.rewritten(definitions, table.directives.clone())
}

fn in_choices(choices: &mut [Choice], change: &mut dyn FnMut(&mut Vec<Item>)) {
    choices.iter_mut().for_each(|choice| in_sequence(&mut choice.items, change));
}

fn in_sequence(items: &mut Vec<Item>, change: &mut dyn FnMut(&mut Vec<Item>)) {
    for item in items.iter_mut() {
        let operands = match &mut item.kind {
            ItemKind::Group(_, choices) => {
                in_choices(choices, change);
                continue;
            }
            ItemKind::Separated(_, pair) | ItemKind::NotBefore(pair) => &mut pair[..],
            ItemKind::Ahead { item, .. } | ItemKind::Lazy(item) => {
                std::slice::from_mut(&mut **item)
            }
            _ => continue,
        };
        for operand in operands {
            let at = operand.at;
            let mut alone = vec![std::mem::replace(operand, Item::new(ItemKind::Error, at))];
            in_sequence(&mut alone, change);
            *operand = single(alone, at);
        }
    }
    change(items);
}

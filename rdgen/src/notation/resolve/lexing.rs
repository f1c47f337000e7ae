//! Whether a grammar is over tokens or over characters.

use heck::ToSnakeCase;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::regex::class_of;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Lexing, Repetition};
use crate::notation::guess;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{ANY_CHARACTER, Definition, DirectiveKind, Item, ItemKind, Stated};
use crate::source::Location;

pub fn lexing(
    table: &SymbolTable,
    external_lexer: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Lexing {
    let says_none = |kind| table.directives(kind).any(|one| one.says_none());
    match table.setting(DirectiveKind::Lexer) {
        _ if table.lists_tokens() => Lexing::Longest,
        Some("longest") => Lexing::Longest,
        Some("characters") if !external_lexer => {
            diagnostics.extend(need_of_lexer(table).map(|at| {
                Diagnostic::error("this needs a lexer, and a grammar over characters has none")
                    .with_label(at, "")
                    .with_help(
                        "spell it out in the rules, or write `%lexer context` to have tokens",
                    )
            }));
            Lexing::Characters
        }
        Some(_) => Lexing::InContext,
        None if external_lexer || need_of_lexer(table).is_some() => Lexing::InContext,
        None if says_none(DirectiveKind::Token) && says_none(DirectiveKind::Skip) => {
            Lexing::Characters
        }
        None => {
            let (spelled, named) = (spelled_white_space(table), named_white_space(table));
            // `^x` is an idiom of grammars that have no lexer.
            let is_negation = |item: &Item| match &item.kind {
                ItemKind::Except(pair) => {
                    matches!(&pair[0].kind, ItemKind::Class(class) if class == ANY_CHARACTER)
                }
                _ => false,
            };
            let negates = table.definitions.iter().flat_map(Definition::items).any(is_negation);
            let (guess, lexing) = match spelled.is_some() || (named.is_some() && negates) {
                true => (guess::OWN_WHITE_SPACE, Lexing::Characters),
                false => (guess::SKIPPED_WHITE_SPACE, Lexing::InContext),
            };
            let space = spelled.or(named);
            diagnostics.extend(space.map(|it| guess.labelled("", it.at, "this is white space")));
            lexing
        }
    }
}

/// The first place that has a meaning only if text is cut into tokens.
fn need_of_lexer(table: &SymbolTable) -> Option<Location> {
    let directive = table.directives.iter().find(|one| match one.kind {
        DirectiveKind::Skip => !one.says_none(),
        DirectiveKind::Soft
        | DirectiveKind::LineEnd
        | DirectiveKind::Omit
        | DirectiveKind::Indent
        | DirectiveKind::External
        | DirectiveKind::Brackets => true,
        _ => false,
    });
    let mut items = table.definitions.iter().flat_map(Definition::items);
    let item = items.find(|it| matches!(it.kind, ItemKind::Until { .. } | ItemKind::NotBefore(_)));
    directive.map(|one| one.at).or(item.map(|item| item.at))
}

/// XML's `S`: a rule of white space that the other rules of a W3C grammar place themselves.
/// Turtle has such a rule too, but only its tokens use it, and it says which those are.
fn spelled_white_space(table: &SymbolTable) -> Option<&Definition> {
    let names_tokens = table.directives(DirectiveKind::Token).any(|one| !one.says_none());
    if names_tokens || table.definitions.iter().any(|one| one.level == Stated::Token) {
        return None;
    }
    let is_syntax = |one: &&Definition| {
        one.level == Stated::TokenIfCapitals && one.name.contains(char::is_lowercase)
    };
    let is_space = |at: usize| {
        let chars =
            characters(table, &table.definitions[at], 0).unwrap_or_else(ClassUnicode::empty);
        let chars = || chars.iter().flat_map(|range| range.start()..=range.end());
        chars().all(char::is_whitespace) && [' ', '\n'].iter().all(|it| chars().any(|c| c == *it))
    };
    let items = table.definitions.iter().filter(is_syntax).flat_map(Definition::items);
    let mut used: Vec<usize> = items.filter_map(|item| table.meaning(item)).collect();
    used.sort();
    used.dedup();
    let space = used.into_iter().find(|&at| is_space(at))?;
    // XQuery places `S` inside its XML constructors alone, and skips it everywhere else.
    let rules = table.definitions.iter().filter(is_syntax);
    many_use(table, rules, |at| at == space).then(|| &table.definitions[space])
}

/// A rule that is called white space, if the others place such rules and no directive has a say.
fn named_white_space(table: &SymbolTable) -> Option<&Definition> {
    const NAMES: [&str; 6] = ["ws", "wsp", "space", "spaces", "whitespace", "blank"];
    let is_named =
        |one: &Definition| one.name.to_snake_case().split('_').any(|it| NAMES.contains(&it));
    let named: Vec<bool> = table.definitions.iter().map(is_named).collect();
    let first = &table.definitions[named.iter().position(|&it| it)?];
    let mut directives =
        table.directives(DirectiveKind::Token).chain(table.directives(DirectiveKind::Skip));
    (directives.next().is_none() && many_use(table, table.definitions.iter(), |at| named[at]))
        .then_some(first)
}

/// Whether a quarter of the `rules` that have a sequence use white space.
fn many_use<'t>(
    table: &SymbolTable,
    rules: impl Iterator<Item = &'t Definition> + Clone,
    is_space: impl Fn(usize) -> bool,
) -> bool {
    let is_padded =
        |one: &&Definition| one.items().filter_map(|it| table.meaning(it)).any(&is_space);
    let sequences = rules.filter(|one| has_sequence(one));
    4 * sequences.clone().filter(is_padded).count() >= sequences.count()
}

fn has_sequence(definition: &Definition) -> bool {
    let repeats = |item: &Item| match &item.kind {
        ItemKind::Group(repetition, _) => *repetition != Repetition::Once,
        _ => false,
    };
    definition.choices.iter().any(|choice| choice.items.len() > 1)
        || definition.items().any(repeats)
}

/// All the characters in a small rule that is made of characters.
fn characters(table: &SymbolTable, definition: &Definition, depth: usize) -> Option<ClassUnicode> {
    const ITEMS: usize = 32;
    let mut all = ClassUnicode::empty();
    for (count, item) in definition.items().enumerate() {
        match (&item.kind, table.meaning(item)) {
            _ if count == ITEMS => return None,
            (_, Some(used)) if depth < 2 => {
                all.union(&characters(table, &table.definitions[used], depth + 1)?);
            }
            (ItemKind::Group(..), _) => {}
            (ItemKind::Class(class), _) => all.union(&class_of(class)?),
            (ItemKind::Literal(text), _) => {
                text.chars().for_each(|c| all.push(ClassUnicodeRange::new(c, c)));
            }
            _ => return None,
        }
    }
    Some(all)
}

//! Whether a grammar is over tokens or over characters.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::regex::class_of;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Lexing, Repetition};
use crate::notation::guess;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::{Definition, DirectiveKind, Item, ItemKind, Stated};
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
        None => match spelled_white_space(table) {
            Some(space) => {
                diagnostics.push(guess::OWN_WHITE_SPACE.labelled(
                    "",
                    space.at,
                    "this is white space",
                ));
                Lexing::Characters
            }
            None => Lexing::InContext,
        },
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
    let is_padded = |one: &&Definition| one.items().any(|it| table.meaning(it) == Some(space));
    let sequences = table.definitions.iter().filter(is_syntax).filter(|one| has_sequence(one));
    let (padded, all) = (sequences.clone().filter(is_padded).count(), sequences.count());
    (4 * padded >= all).then(|| &table.definitions[space])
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

//! The body of a lexer rule, for the documentation of its token.

use crate::grammar::Repetition;
use crate::notation::syntax::{Choice, Item, ItemKind};

const MAX_CHARS: usize = 160;

pub fn body(choices: &[Choice]) -> String {
    let text = alternatives(choices);
    match text.char_indices().nth(MAX_CHARS) {
        Some((cut, _)) => format!("{} …", &text[..cut]),
        None => text,
    }
}

fn alternatives(choices: &[Choice]) -> String {
    let texts = choices.iter().map(|choice| joined(&choice.items, " "));
    Vec::from_iter(texts).join(" | ")
}

fn joined(items: &[Item], separator: &str) -> String {
    Vec::from_iter(items.iter().map(item)).join(separator)
}

pub fn item(one: &Item) -> String {
    match &one.kind {
        ItemKind::Name(name) => name.text.clone(),
        ItemKind::Literal(text) => format!("{text:?}"),
        ItemKind::Class(text) => text.clone(),
        ItemKind::Regex(text) => format!("/{text}/"),
        ItemKind::End => "EOF".to_owned(),
        ItemKind::Lazy(group) => format!("{}?", item(group)),
        ItemKind::AnyBut(members) => match &members[..] {
            [] => ".".to_owned(),
            [only] => format!("~{}", item(only)),
            _ => format!("~( {} )", joined(members, " | ")),
        },
        ItemKind::Group(repetition, choices) => {
            let sign = match repetition {
                Repetition::Once => "",
                Repetition::Optional => "?",
                Repetition::ZeroOrMore => "*",
                Repetition::OneOrMore => "+",
            };
            match &choices[..] {
                [only] if only.items.len() == 1 && only.items[0].children().is_empty() => {
                    format!("{}{sign}", item(&only.items[0]))
                }
                _ => format!("( {} ){sign}", alternatives(choices)),
            }
        }
        _ => "…".to_owned(),
    }
}

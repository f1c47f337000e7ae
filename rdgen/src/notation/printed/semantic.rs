//! `%if`, `%do` and `%same`, with what follows them.

use super::scan::{Kind, Lexeme, SemanticWord};
use crate::diagnostic::Diagnostic;
use crate::grammar::Argument;
use crate::notation::syntax::{NamedCall, SemanticItem, fault};
use crate::source::Location;

type Read<T> = Result<T, Box<Diagnostic>>;

/// Takes from `rest` what belongs to the `word` at `at`.
pub fn read(
    (word, at): (SemanticWord, Location),
    follows_symbol: bool,
    rest: &mut &[Lexeme],
) -> Read<SemanticItem> {
    let is_negated = word != SemanticWord::Do && eat(rest, '!');
    let Some(name) = rest.first().and_then(Lexeme::word).map(str::to_owned) else {
        let message = match word {
            SemanticWord::If => "`%if` takes the name of a hook",
            SemanticWord::Do => "`%do` takes the name of a hook",
            SemanticWord::Same => "`%same` takes the label of an earlier token",
        };
        return Err(fault(at, message, ""));
    };
    *rest = &rest[1..];
    if word == SemanticWord::Same {
        return Ok(SemanticItem::Same { label: name, is_negated });
    }
    let call = NamedCall { name, arguments: arguments(rest)? };
    Ok(match word {
        SemanticWord::Do => SemanticItem::Do(call),
        _ => SemanticItem::If { call, is_negated, is_of_token: follows_symbol },
    })
}

/// A bracket after a space begins a group.
fn arguments(rest: &mut &[Lexeme]) -> Read<Vec<Argument>> {
    let mut arguments = Vec::new();
    let Some(opener) = rest.first().filter(|next| next.is('(') && next.is_glued()) else {
        return Ok(arguments);
    };
    *rest = &rest[1..];
    while !eat(rest, ')') {
        let is_separated = arguments.is_empty() || eat(rest, ',');
        let sign = if eat(rest, '-') { "-" } else { "" };
        let argument = rest.first().filter(|_| is_separated).and_then(|next| match &next.kind {
            Kind::Literal(text) if sign.is_empty() => Some(Argument::Text(text.clone())),
            Kind::Word(word) => {
                let word = format!("{sign}{word}");
                word.parse().map(Argument::Bool).or(word.parse().map(Argument::Number)).ok()
            }
            _ => None,
        });
        let Some(argument) = argument else {
            let message = "a hook takes texts in quotes, whole numbers, `true` and `false`";
            let error = fault(rest.first().unwrap_or(opener).at, message, "");
            return Err(Box::new(error.with_help("if this is a group, put a space before it")));
        };
        arguments.push(argument);
        *rest = &rest[1..];
    }
    Ok(arguments)
}

fn eat(rest: &mut &[Lexeme], mark: char) -> bool {
    let found = rest.first().is_some_and(|next| next.is(mark));
    *rest = &rest[usize::from(found)..];
    found
}

//! Edits that give a token another definition.

use crate::diagnostic::{Edit, Suggestion};
use crate::grammar::{Grammar, Pattern, TermKind, TokenId};
use crate::source::Location;
use crate::tree::words::{Namer, literal_words, snake};

/// A name in capitals for a token that has to do with the literal `text`.
pub fn new_name(grammar: &Grammar, text: &str, suffix: &str) -> String {
    let names =
        grammar.tokens.iter().map(|it| &it.name).chain(grammar.rules.iter().map(|it| &it.name));
    Namer::reserving(names.map(String::as_str))
        .unique(&(snake(&literal_words(text)).to_uppercase() + suffix))
}

/// Adds the `definition` of `name`. That takes the level of `token`, and `uses` its place in rules.
pub fn replace_literal(
    grammar: &Grammar,
    token: TokenId,
    (name, definition): (&str, &str),
    uses: &str,
) -> Vec<Edit> {
    let mut places: Vec<(Location, &str)> = Vec::new();
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        alternative.walk(&mut |term| {
            if matches!(term.kind, TermKind::Token(it) if it == token) {
                places.push((term.at, uses));
            }
        });
    }
    let operators = grammar.precedence.iter().flat_map(|level| &level.operators);
    places.extend(operators.filter(|(it, _)| *it == token).map(|&(_, at)| (at, name)));
    places.sort_unstable();
    places.dedup();
    let edits = places.into_iter().map(|(at, text)| Edit::Replace(at, text.to_owned()));
    edits.chain([Edit::Append(definition.to_owned())]).collect()
}

/// Lets the lexeme `name` match `text`. A file that is included stays as it is published.
pub fn redefine(name: &str, pattern: &Pattern, text: &str) -> Suggestion {
    let line = format!("{name} = {text} ;");
    match pattern.written.file.index() {
        1.. if !name.starts_with('%') => Suggestion::append(format!("add `{line}`"), line),
        _ => Suggestion::replace(format!("write `{text}`"), pattern.written, text),
    }
}

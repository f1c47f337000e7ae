//! Keeps the last word of a token such as `".comp"` or `"is not"` from running into a name.
//!
//! A token that is one word needs no help: the name that covers it is the longer match.

use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use super::matcher::Matcher;
use crate::grammar::regex::{Chars, Regex, is_word_character, members, word_characters};
use crate::grammar::{Grammar, Lexing, Neighbours, Sets, TokenId};

/// A pattern with more texts than this is no list of keywords.
const MAX_TEXTS: usize = 64;

pub fn guard(grammar: &Grammar, lexemes: &mut [Lexeme]) {
    let has_gaps = grammar.lexical.skips_white_space || grammar.skips().next().is_some();
    if grammar.lexical.lexing != Lexing::InContext || !has_gaps {
        return;
    }
    let has_tight = !grammar.lexical.tight.is_empty();
    let neighbours = has_tight.then(|| Neighbours::new(grammar, &Sets::new(grammar)));
    let is_tight =
        |token: TokenId| neighbours.as_ref().is_some_and(|it| !it.tightly_after[token].is_empty());
    for index in 0..lexemes.len() {
        let lexeme = &lexemes[index];
        let may_touch = lexeme.token.is_none_or(is_tight) && !lexeme.is_phrase();
        let Some(texts) = texts(lexeme).filter(|_| !may_touch && lexeme.not_before.is_none())
        else {
            continue;
        };
        let words = texts.iter().map(|text| last_word(text, lexeme.is_phrase()));
        let Some(words) = words.collect::<Option<Vec<&str>>>() else { continue };
        let more = Some(going_on(&words, lexemes)).filter(|chars| !chars.ranges().is_empty());
        let guard = more.zip(lexeme.at).map(|(chars, at)| Matcher::new(Regex::Char(chars), at));
        lexemes[index].not_before = guard.and_then(Result::ok);
    }
}

/// The word after the last sign. A single letter is an escape or an option, as in `\n` and `-I`,
/// and what follows may touch it.
fn last_word(text: &str, is_phrase: bool) -> Option<&str> {
    let (_, word) = text.rsplit_once(|it| !is_word_character(it))?;
    (is_phrase || word.chars().take(2).filter(|it| it.is_alphabetic()).count() == 2).then_some(word)
}

/// All that it matches, in one case, if that is little.
fn texts(lexeme: &Lexeme) -> Option<Vec<String>> {
    fn of(regex: &Regex) -> Option<Vec<String>> {
        let mut texts: Vec<String> = match regex {
            Regex::Char(chars) => members(chars)
                .take(2 * MAX_TEXTS + 1)
                .map(|it| it.to_uppercase().collect())
                .collect(),
            Regex::Choice(all) => all.iter().map(of).collect::<Option<Vec<_>>>()?.concat(),
            Regex::Repeat { body, min: 0, max: Some(1) } => {
                [of(body)?, vec![String::new()]].concat()
            }
            Regex::Sequence(items) => items.iter().try_fold(vec![String::new()], |all, item| {
                let ends = of(item).filter(|ends| all.len() * ends.len() <= MAX_TEXTS)?;
                Some(
                    all.iter()
                        .flat_map(|it| ends.iter().map(move |end| it.clone() + end))
                        .collect(),
                )
            })?,
            _ => return None,
        };
        texts.sort();
        texts.dedup();
        (texts.len() <= MAX_TEXTS).then_some(texts)
    }
    match &lexeme.form {
        Form::Literal(literal, _) => Some(vec![literal.text.clone()]),
        Form::Pattern(matcher) => of(&matcher.regex),
        Form::Until(..) => None,
    }
}

/// The word characters with which a pattern token can go on after one of `words`.
fn going_on(words: &[&str], lexemes: &[Lexeme]) -> Chars {
    let mut chars = Chars::empty();
    for lexeme in lexemes.iter().filter(|lexeme| lexeme.token.is_some()) {
        let Form::Pattern(Matcher { dfa, .. }) = &lexeme.form else { continue };
        for word in words.iter().flat_map(|&word| [word.to_owned(), word.to_lowercase()]) {
            let edges = dfa.edges(dfa.read_all(State::START, &word));
            edges.for_each(|(symbol, _)| chars.union(dfa.alphabet.chars(symbol)));
        }
    }
    chars.intersect(&word_characters());
    chars
}

//! The names of a compact tree. Two things get the words in which they differ, never a number.

use super::terms::{self, is_dropped, is_optional, keyword, literal};
use super::words::{Namer, snake};
use super::{rule_words, token_words};
use crate::grammar::{Alternative, Grammar, Role, Term, TermKind};

const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh \
    twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";
/// The most keywords in the name of a flag.
const MAX_KEYWORDS: usize = 4;
/// The most bytes in a name like `asc_or_desc`.
const MAX_PAIR: usize = 24;

/// Words for `terms`: the best name, and then those that may tell it from others.
pub fn of_terms(grammar: &Grammar, terms: &[Term]) -> Vec<String> {
    let (optional, required): (Vec<&Term>, Vec<&Term>) =
        terms.iter().filter(|term| !is_dropped(term)).partition(|term| is_optional(term));
    let text = |term: &Term| literal(grammar, term);
    let is_symbol = |term: &&Term| text(term).is_none();
    let is_operator =
        |term: &&Term| text(term).is_some_and(|it| it != "." && terms::is_operator(it));
    // In `schema "." table`, the last name says what it is.
    let is_path = required.iter().any(|term| text(term) == Some("."));
    let mut symbols = required.iter().copied().filter(is_symbol);
    let best = (required.iter().copied().find(|term| keyword(grammar, term).is_some()))
        .or_else(|| required.iter().copied().find(is_operator))
        .or_else(|| if is_path { symbols.next_back() } else { symbols.next() });
    let brackets = required.first().and_then(|&first| match text(first)? {
        "(" => Some("paren"),
        "[" => Some("bracket"),
        "{" => Some("brace"),
        _ => None,
    });
    let is_telling = |term: &&Term| {
        best.is_none_or(|best| !std::ptr::eq(best, *term))
            && (terms.len() == 1 || !matches!(text(term), Some(")" | "]" | "}")))
    };
    let others = required.iter().chain(&optional).copied().filter(is_telling);
    let mut words = Vec::from_iter(best.into_iter().chain(others).map(|it| of_term(grammar, it)));
    let are_keywords = required.iter().all(|term| keyword(grammar, term).is_some());
    let is_call = required.get(1).is_some_and(|&second| text(second) == Some("("));
    match (brackets, best) {
        _ if words.is_empty() => words.push("empty".to_owned()),
        (Some(brackets), Some(best)) if is_symbol(&best) => {
            words[0] = format!("{brackets} {}", words[0])
        }
        (Some(brackets), None) if terms.len() > 1 => words[0] = brackets.to_owned(),
        (None, Some(best)) if is_symbol(&best) && is_call => words.insert(1, "call".to_owned()),
        _ if are_keywords && (2..=MAX_KEYWORDS).contains(&terms.len()) && optional.is_empty() => {
            words = vec![words.join(" ")];
        }
        _ => {}
    }
    words
}

fn of_term(grammar: &Grammar, term: &Term) -> String {
    let words = snake(&match (&term.label, &term.kind) {
        (Some(label), _) => label.clone(),
        (None, TermKind::Token(token)) => token_words(grammar, *token),
        (None, TermKind::Rule(rule)) => rule_words(grammar, *rule),
        (None, TermKind::Semantic(_)) => "empty".to_owned(),
        (None, TermKind::Group(..)) if term.role == Role::OneToken => "token".to_owned(),
        (None, TermKind::Group(_, inner)) => {
            pair(grammar, inner).unwrap_or_else(|| best(grammar, &inner[0]))
        }
    });
    words.trim_start_matches("underscore_").to_owned()
}

fn best(grammar: &Grammar, alternative: &Alternative) -> String {
    alternative.label.clone().unwrap_or_else(|| of_terms(grammar, &alternative.terms).remove(0))
}

/// The label of `alternative`, or its first keyword.
pub fn of_variant(grammar: &Grammar, alternative: &Alternative) -> Option<String> {
    alternative
        .label
        .clone()
        .or_else(|| alternative.terms.iter().find_map(|it| keyword(grammar, it)))
}

/// The words of all `names`, without those in which one ends and the next begins.
pub fn joined(names: &[&str]) -> String {
    let mut all: Vec<String> = Vec::new();
    for name in names {
        let words = Vec::from_iter(snake(name).split('_').map(String::from));
        let shared = (0..=words.len()).rev().find(|&count| all.ends_with(&words[..count]));
        all.extend(words.into_iter().skip(shared.unwrap_or(0)));
    }
    all.join(" ")
}

/// `asc or desc`, for two alternatives that are one short keyword each.
fn pair(grammar: &Grammar, alternatives: &[Alternative]) -> Option<String> {
    let word =
        |one: &Alternative| keyword(grammar, one.terms.first().filter(|_| one.terms.len() == 1)?);
    let [first, second] = alternatives else { return None };
    Some(format!("{} or {}", word(first)?, word(second)?)).filter(|it| it.len() <= MAX_PAIR)
}

/// What a group is called, and words that may tell it from another.
pub fn of_group(grammar: &Grammar, alternatives: &[Alternative]) -> Vec<String> {
    let mut words = Vec::new();
    if let [only] = alternatives {
        let keywords = only.terms.iter().map_while(|term| keyword(grammar, term));
        let keywords = Vec::from_iter(keywords.take(MAX_KEYWORDS)).join(" ");
        words.extend(only.label.clone().or(Some(keywords).filter(|it| !it.is_empty())));
        words.extend(of_terms(grammar, &only.terms));
        return words;
    }
    let is_keyword = |one: &Alternative| keyword(grammar, &one.terms[0]).is_some();
    let name = match terms::are_literals(grammar, alternatives) {
        true if alternatives.iter().all(is_keyword) => "keyword",
        true => "op",
        false => "kind",
    };
    words.push(pair(grammar, alternatives).unwrap_or_else(|| name.to_owned()));
    words.extend(alternatives.iter().map(|one| best(grammar, one)));
    words
}

/// For each list of words, its first and then those at which it parts from the others.
pub fn told_apart(all: &[&[String]]) -> Vec<String> {
    let mut names = vec![String::new(); all.len()];
    let mut pending = vec![(0, Vec::from_iter(0..all.len()))];
    while let Some((place, mut group)) = pending.pop() {
        let word = |&index: &usize| all[index].get(place);
        group.sort_by_key(word);
        let parts = group.first().map(word) != group.last().map(word);
        for alike in group.chunk_by(|one, other| word(one) == word(other)) {
            let Some(word) = word(&alike[0]) else { continue };
            if place == 0 || parts {
                alike.iter().for_each(|&index| names[index].extend([" ", word]));
            }
            pending.extend((alike.len() > 1).then(|| (place + 1, alike.to_vec())));
        }
    }
    names
}

pub fn ordinal(index: usize) -> Option<&'static str> {
    ORDINALS.split_whitespace().nth(index)
}

/// Takes the first of `choices` that is free, or else the first with an ordinal before it.
pub fn first_free(choices: &[String], case: fn(&str) -> String, namer: &mut Namer) -> String {
    let counted = (1..).map_while(ordinal).map(|ordinal| format!("{ordinal} {}", choices[0]));
    let mut names = choices.iter().cloned().chain(counted).map(|words| case(&words));
    let free = names.find(|name| !namer.is_taken(name));
    namer.unique(&free.unwrap_or_else(|| case(&choices[0])))
}

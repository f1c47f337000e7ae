//! Which marks stand for the empty string, as `#`, `$` and `@` do where `ε` is hard to type.

use std::collections::BTreeMap;

use crate::notation::guess::{self, Guess};
use crate::notation::printed::body::EPSILONS;
use crate::notation::printed::scan::{Lexeme, says_empty, words};
use crate::notation::syntax::{is_one_letter, key};

const MARKS: &str = "#$@∊∈";

/// Parts of the names of rules that list characters.
const CHARACTERS: [&str; 7] = ["dollar", "hash", "sigil", "char", "letter", "symbol", "special"];

pub fn alternatives(body: &[Lexeme]) -> impl Iterator<Item = &[Lexeme]> {
    body.split(|symbol| symbol.is('|'))
}

/// `names` has the head of each of `bodies`.
pub fn marks(names: &[String], bodies: &[Vec<Lexeme>]) -> Vec<(char, &'static Guess)> {
    let mut rules = BTreeMap::<&str, Vec<&[Lexeme]>>::new();
    for (name, body) in names.iter().zip(bodies) {
        rules.entry(name).or_default().extend(alternatives(body));
    }
    let has_epsilon =
        bodies.iter().flatten().any(|one| one.word().is_some_and(|it| EPSILONS.contains(&it)));
    let reading = |mark: char| {
        let (mut seems_empty, mut seems_terminal) = (!mark.is_ascii(), has_epsilon);
        for (&name, all) in &rules {
            let symbols = || all.iter().copied().flatten();
            if !symbols().any(|one| one.is(mark)) {
                continue;
            }
            let is_among_others =
                |one: &&[Lexeme]| one.len() > 1 && one.iter().any(|it| it.is(mark));
            let lists_operators = all.len() > 3 && symbols().all(|one| one.name().is_none());
            if lists_operators || all.iter().any(is_among_others) {
                return None;
            }
            let lower = name.to_lowercase().replace('_', " ");
            seems_empty |= is_one_letter(name)
                || name.ends_with('\'')
                || lower.contains("opt")
                || words(&lower).any(says_empty)
                || symbols().any(|one| one.name().is_some_and(|it| key(it) == name));
            seems_terminal |= (all.len() == 1
                && !is_one_letter(name)
                && !words(&lower).any(says_empty))
                || CHARACTERS.iter().any(|part| lower.contains(part))
                || symbols().any(|it| it.word() == Some("_") || it.is_any("#$@") && !it.is(mark));
        }
        match (seems_empty, seems_terminal) {
            (true, false) => Some((mark, &guess::EMPTY_SIGN)),
            (false, true) => None,
            _ => Some((mark, &guess::UNUSUAL_EMPTY_SIGN)),
        }
    };
    MARKS.chars().filter_map(reading).collect()
}

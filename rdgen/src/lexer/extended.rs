//! Finds the plainest way to read a pattern with non-greedy loops, recursion or the end of input.

use std::sync::Arc;

use super::dfa::Dfa;
use super::greedy::greedy_form;
use super::network::Network;
use crate::grammar::regex::{Chars, Regex, chars_of, contains};

/// A non-greedy pattern that needs more states is run as a network.
const MAX_LAZY_STATES: usize = 400;
/// The automaton of a recursive pattern only serves to spell examples.
const SAMPLED_STATES: usize = 40;
/// Stands for the end of the input in proofs, which know only characters.
const SENTINEL: char = char::MAX;

/// How generated code reads a pattern.
#[derive(Debug)]
pub enum Reading {
    /// As any regular expression.
    Regular,
    /// From left to right, by this greedy form, which holds the end of the input.
    Greedy(Regex),
    /// `open .*? close`, both in greedy form.
    Until {
        open: Regex,
        close: Regex,
    },
    Network,
}

pub struct Compiled {
    /// Never matches the empty text.
    pub regex: Regex,
    pub reading: Reading,
    /// Present if `regex` has only some of the matches.
    pub network: Option<Network>,
    pub matches_nothing: bool,
}

pub fn compile(root: &Regex, called: &[Regex]) -> Compiled {
    let mut ends = 0;
    root.walk(&mut |part| ends += usize::from(*part == Regex::End));
    // Only a network can read the end twice.
    let (has_end, is_plain) = (ends > 0, ends < 2);
    if is_regular(root) {
        let regex = non_empty(root);
        let reading = match has_end {
            true => greedy_with_end(&regex)
                .filter(|_| is_plain)
                .map_or(Reading::Network, Reading::Greedy),
            false => Reading::Regular,
        };
        let network = has_end.then(|| Network::new(root, called));
        return Compiled { regex, reading, network, matches_nothing: root.is_nullable() };
    }
    let network = Network::new(root, called);
    let is_recursive = !called.is_empty();
    let (graph, is_whole) =
        network.automaton(if is_recursive { SAMPLED_STATES } else { MAX_LAZY_STATES });
    let is_exact = is_whole && !has_end && !is_recursive;
    let general = if is_exact { Reading::Regular } else { Reading::Network };
    Compiled {
        regex: Regex::Graph(Arc::new(graph)),
        reading: until(root).filter(|_| is_plain).unwrap_or(general),
        matches_nothing: network.matches_nothing(),
        network: (!is_exact).then_some(network),
    }
}

/// Whether it is not recursive, and the order of its alternatives does not count.
pub fn is_regular(regex: &Regex) -> bool {
    let mut is_regular = true;
    regex.walk(&mut |part| {
        is_regular &= !matches!(part, Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_))
    });
    is_regular
}

/// `regex` without its empty match. It has no counted repetition.
fn non_empty(regex: &Regex) -> Regex {
    match regex {
        _ if !regex.is_nullable() => regex.clone(),
        Regex::Choice(branches) => Regex::Choice(branches.iter().map(non_empty).collect()),
        Regex::Repeat { body, max: Some(_), .. } => non_empty(body),
        Regex::Repeat { body, .. } => non_empty(body).repeat(1, None),
        _ => {
            let items = regex.items();
            let from = |first: usize| {
                let rest = items[first + 1..].iter().cloned();
                Regex::sequence([non_empty(&items[first])].into_iter().chain(rest))
            };
            Regex::Choice((0..items.len()).map(from).collect())
        }
    }
}

/// Recognises `open .*? close`, where neither end could match at two lengths.
fn until(pattern: &Regex) -> Option<Reading> {
    let anything = Regex::Lazy(Box::new(Regex::Char(all_chars()).repeat(0, None)));
    let items = pattern.items();
    let gap = items.iter().position(|item| *item == anything)?;
    let end = |items: &[Regex]| {
        let regex = Regex::sequence(items.iter().cloned());
        let dfa = Dfa::of_pattern(&with_sentinel(&regex)?).ok()?;
        let goes_on = dfa.states().any(|it| dfa.accepts(it) && dfa.edges(it).next().is_some());
        if goes_on || regex.is_nullable() { None } else { greedy_with_end(&regex) }
    };
    let open = if gap == 0 { Regex::sequence([]) } else { end(&items[..gap])? };
    Some(Reading::Until { open, close: end(&items[gap + 1..])? })
}

fn all_chars() -> Chars {
    let mut all = Chars::empty();
    all.negate();
    all
}

fn greedy_with_end(regex: &Regex) -> Option<Regex> {
    Some(without_sentinel(&greedy_form(&with_sentinel(regex)?)?))
}

/// Puts the sentinel for the end of the input. That frees its character only if every class treats
/// it like the character before it.
fn with_sentinel(regex: &Regex) -> Option<Regex> {
    let all = |items: &[Regex]| items.iter().map(with_sentinel).collect::<Option<Vec<_>>>();
    Some(match regex {
        Regex::End => Regex::Char(chars_of([SENTINEL])),
        Regex::Char(chars) if contains(chars, SENTINEL) == contains(chars, '\u{10fffe}') => {
            let mut rest = chars.clone();
            rest.difference(&chars_of([SENTINEL]));
            Regex::Char(rest)
        }
        Regex::Char(_) | Regex::Graph(_) | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_) => {
            return None;
        }
        Regex::Sequence(items) => Regex::Sequence(all(items)?),
        Regex::Choice(branches) => Regex::Choice(all(branches)?),
        Regex::Repeat { body, min, max } => with_sentinel(body)?.repeat(*min, *max),
    })
}

fn without_sentinel(regex: &Regex) -> Regex {
    let all = |items: &[Regex]| items.iter().map(without_sentinel).collect();
    match regex {
        Regex::Char(chars) => {
            let mut rest = chars.clone();
            rest.difference(&chars_of([SENTINEL]));
            if contains(chars, '\u{10fffe}') {
                rest.union(&chars_of([SENTINEL]));
            }
            match contains(chars, SENTINEL) {
                true if rest.ranges().is_empty() => Regex::End,
                true => Regex::Choice(vec![Regex::Char(rest), Regex::End]),
                false => Regex::Char(rest),
            }
        }
        Regex::End | Regex::Graph(_) | Regex::Lazy(_) | Regex::Call(_) | Regex::Hook(_) => {
            regex.clone()
        }
        Regex::Sequence(items) => Regex::Sequence(all(items)),
        Regex::Choice(branches) => Regex::Choice(all(branches)),
        Regex::Repeat { body, min, max } => without_sentinel(body).repeat(*min, *max),
    }
}

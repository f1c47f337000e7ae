//! What the entries of a start condition mean together.

use super::effect::Outcome;
use super::entry::Entry;
use super::regexes::{self, any_character, single_characters};
use super::vocabulary::Vocabulary;
use crate::grammar::Switch;
use crate::grammar::regex::{Chars, Regex, overlap};

/// Removes the rules for one character that change nothing, and gives the characters that no rule
/// matches alone. An error needs no rule, since that is what becomes of unmatched text.
pub fn trim(entries: &mut Vec<Entry>) -> Chars {
    let whole = |it: &Entry| {
        Regex::sequence([it.pattern.regex.clone()].into_iter().chain(it.pattern.trailing.clone()))
    };
    let singles = Vec::from_iter(entries.iter().map(|it| single_characters(&whole(it))));
    let matches_nothing =
        entries.iter().any(|it| whole(it).is_nullable() && !it.verdict.effect.switches.is_empty());
    let (mut left, mut index, count) = (any_character(), 0, entries.len());
    entries.retain(|entry| {
        let mut own = singles[index].clone();
        own.intersect(&left);
        index += 1;
        if entry.pattern.begins_line {
            return true;
        }
        left.difference(&own);
        let is_single = entry.pattern.regex.length() == Some(1)
            && entry.pattern.trailing.is_none()
            && entry.closer.is_none()
            && entry.verdict.doubt.is_none();
        let is_stray = entry.outcome() == Outcome::Error
            && entry.verdict.effect.switches.is_empty()
            && !matches_nothing
            && count > 1
            && !singles[index..].iter().any(|later| overlap(later, &own));
        !(is_single && (is_stray || own.ranges().is_empty()))
    });
    left
}

/// The start conditions in which a comment or a string is read piece by piece. They give no token
/// but at their closer, and that one only there.
pub fn gathering(modes: &[Vec<Entry>], vocabulary: &Vocabulary) -> Vec<bool> {
    let mut gathers = Vec::from_iter((0..modes.len()).map(|mode| mode > 0));
    for _ in modes {
        let outside = modes.iter().zip(&gathers).filter(|it| !it.1).flat_map(|it| it.0);
        let fixed =
            outside.filter(|it| it.pattern.regex.length().is_some()).filter_map(Entry::token);
        let fixed = Vec::from_iter(fixed);
        let still = |(mode, entries): (usize, &Vec<Entry>)| {
            let mut pieces = entries.iter().filter(|it| it.outcome() == Outcome::Skip).peekable();
            let has_text =
                pieces.peek().is_none() || !pieces.all(|it| regexes::is_blank(&it.pattern.regex));
            let closes = |it: &Entry, token: usize| {
                has_text
                    && it.verdict.effect.target(mode) != Some(mode)
                    && regexes::texts(&it.pattern.regex).is_some()
                    && vocabulary.terminals[token].literal.is_none()
                    && !fixed.contains(&token)
            };
            let is_used = |it: &usize| vocabulary.terminals[*it].is_used;
            gathers[mode]
                && entries
                    .iter()
                    .all(|it| it.token().filter(is_used).is_none_or(|token| closes(it, token)))
        };
        let next = Vec::from_iter(modes.iter().enumerate().map(still));
        if std::mem::replace(&mut gathers, next) == gathers {
            break;
        }
    }
    gathers
}

/// Joins the pieces that such conditions skip, so that a token or a comment spans them all.
pub fn gather(modes: &mut [Vec<Entry>], gathers: &[bool]) {
    // Whether a condition is only ever pushed from one that gathers.
    let is_inner = Vec::from_iter((0..modes.len()).map(|mode| {
        let pushes = |it: &&Entry| matches!(it.verdict.effect.switches.last(), Some(Switch::Push(to)) if to.index() == mode);
        let mut callers = modes.iter().flatten().filter(pushes).peekable();
        callers.peek().is_some() && callers.all(|it| gathers[it.mode])
    }));
    for entry in modes.iter_mut().flatten().filter(|it| it.outcome() == Outcome::Skip) {
        let effect = &mut entry.verdict.effect;
        if effect.target(entry.mode).map_or(is_inner[entry.mode], |to| gathers[to]) {
            effect.outcome = Outcome::More;
        }
    }
}

/// The conditions that rules lead to from the first.
pub fn reached(modes: &[Vec<Entry>]) -> Vec<bool> {
    let (mut is_reached, mut pending) = (vec![false; modes.len()], vec![0]);
    while let Some(mode) = pending.pop() {
        if !std::mem::replace(&mut is_reached[mode], true) {
            let switches = modes[mode].iter().flat_map(|it| &it.verdict.effect.switches);
            pending.extend(switches.filter_map(|switch| match switch {
                Switch::Set(to) | Switch::Push(to) => Some(to.index()),
                Switch::Pop | Switch::Hide(_) => None,
            }));
        }
    }
    is_reached
}

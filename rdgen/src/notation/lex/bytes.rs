//! flex matches bytes, and rdgen characters.
//!
//! While a pattern is read, the last 128 code points stand for the bytes beyond ASCII. Then each
//! sequence of UTF-8 becomes its characters, and any other byte those that begin with it.

use regex_syntax::hir::ClassUnicodeRange;

use crate::grammar::regex::{Chars, Regex, contains, members, overlap};

/// Where the byte 0 would stand.
const BYTES: u32 = 0x10_ff00;
const LAST_CHARACTER: char = '\u{10ff7f}';

fn between(first: char, last: char) -> Chars {
    Chars::new([ClassUnicodeRange::new(first, last)])
}

fn all_bytes() -> Chars {
    between(byte('\u{80}'), char::MAX)
}

/// What stands for the byte that an escape has given as `value`.
pub fn byte(value: char) -> char {
    char::from_u32(BYTES + u32::from(value)).filter(|_| !value.is_ascii()).unwrap_or(value)
}

pub fn range(low: char, high: char) -> Option<Chars> {
    let mut chars = (low <= high).then(|| between(low, high))?;
    if high > LAST_CHARACTER {
        chars.difference(&between('\u{80}', LAST_CHARACTER));
    }
    Some(chars)
}

pub fn negated(mut chars: Chars) -> Chars {
    let has_bytes = overlap(&chars, &all_bytes());
    chars.union(&if has_bytes { between('\u{80}', LAST_CHARACTER) } else { all_bytes() });
    chars.negate();
    chars
}

/// A count of bytes is written out, since it may be part of one character.
pub fn repeated(regex: Regex, min: u32, max: Option<u32>) -> Regex {
    match &regex {
        Regex::Char(_) if max == Some(min) && min < 4 && !bytes_of(&regex).is_empty() => {
            Regex::sequence(vec![regex; min as usize])
        }
        _ => regex.repeat(min, max),
    }
}

/// The bytes beyond ASCII that `regex` has, if it is a class.
fn bytes_of(regex: &Regex) -> Vec<u32> {
    let mut bytes = all_bytes();
    bytes.intersect(&if let Regex::Char(chars) = regex { chars.clone() } else { Chars::empty() });
    members(&bytes).map(|it| u32::from(it) - BYTES).collect()
}

/// How many bytes follow this one in a character.
fn followers(lead: u32) -> Option<usize> {
    [0xc2..=0xdf, 0xe0..=0xef, 0xf0..=0xf4]
        .iter()
        .position(|it| it.contains(&lead))
        .map(|it| it + 1)
}

/// The characters whose first bytes are in these sets.
fn characters(leads: &[u32], further: &[Vec<u32>]) -> Chars {
    let mut ranges = Vec::new();
    for (lead, count) in leads.iter().filter_map(|&it| Some((it, followers(it)?))) {
        let (mut prefixes, mut free) = (vec![lead & (0x3f >> count)], count);
        // Sets that take every byte need not be gone through.
        let told = further.iter().rposition(|it| it.len() < 64).map_or(0, |last| last + 1);
        for set in &further[..told] {
            let longer =
                prefixes.iter().flat_map(|it| set.iter().map(move |next| it << 6 | next & 0x3f));
            (prefixes, free) = (longer.collect(), free - 1);
        }
        let least = [0x80, 0x800, 0x1_0000][count - 1];
        for prefix in prefixes {
            let (first, last) = (prefix << (6 * free), ((prefix + 1) << (6 * free)) - 1);
            let last = if (0xd800..0xe000).contains(&last) { 0xd7ff } else { last.min(0x10_ffff) };
            if let (Some(first), Some(last)) =
                (char::from_u32(first.max(least)), char::from_u32(last))
            {
                ranges.extend((first <= last).then(|| ClassUnicodeRange::new(first, last)));
            }
        }
    }
    Chars::new(ranges)
}

/// `regex` over characters alone.
pub fn decoded(regex: Regex) -> Regex {
    match regex {
        Regex::Char(ref chars) => {
            let mut own = chars.clone();
            own.difference(&all_bytes());
            if contains(&own, LAST_CHARACTER) {
                own.union(&all_bytes());
            }
            own.union(&characters(&bytes_of(&regex), &[]));
            Regex::Char(own)
        }
        Regex::Sequence(items) => {
            let (mut rest, mut decoded_items) = (&items[..], Vec::new());
            while let Some(first) = rest.first() {
                let joined = spelled(rest).or_else(|| word_of_one_letter(rest));
                let (item, length) = joined.unwrap_or_else(|| (decoded(first.clone()), 1));
                decoded_items.push(item);
                rest = &rest[length..];
            }
            Regex::sequence(decoded_items)
        }
        Regex::Choice(branches) => Regex::choice(branches.into_iter().map(decoded)),
        Regex::Repeat { body, min, max } => decoded(*body).repeat(min, max),
        other => other,
    }
}

/// `[α-ω][α-ω0-9]+` takes a single `α`, which is two bytes.
fn word_of_one_letter(items: &[Regex]) -> Option<(Regex, usize)> {
    let [Regex::Char(first), Regex::Repeat { body, min: 1, max: None }, ..] = items else {
        return None;
    };
    let mut letters = body.first();
    letters.intersect(first);
    letters.intersect(&between('\u{80}', LAST_CHARACTER));
    let is_listed = !letters.ranges().is_empty() && !contains(&letters, LAST_CHARACTER);
    let longer = || Regex::sequence(items[..2].iter().cloned().map(decoded));
    is_listed.then(|| (Regex::choice([longer(), Regex::Char(letters)]), 2))
}

/// The characters that the first `items` spell in UTF-8, and how many items that takes.
fn spelled(items: &[Regex]) -> Option<(Regex, usize)> {
    let leads = Some(bytes_of(&items[0]))
        .filter(|_| !items[0].first().iter().any(|it| it.start().is_ascii()))?;
    let count = followers(*leads.last()?).or(followers(leads[0]))?;
    let further = Vec::from_iter(items.get(1..=count)?.iter().map(bytes_of));
    let is_whole =
        leads.iter().all(|&it| it >= 0xc0 && followers(it).is_none_or(|own| own == count))
            && further.iter().all(|set| set.last().is_some_and(|&last| last < 0xc0));
    is_whole.then(|| (Regex::Char(characters(&leads, &further)), count + 1))
}

//! Literals and sets of characters, with ANTLR's escapes.

use std::ops::RangeInclusive;

use super::cursor::Parsed;
use super::unicode::{self, NO_CHARACTER};
use crate::notation::syntax::{ItemKind, escaped, fault};
use crate::source::Location;

/// ANTLR's sets may hold these, but no text does.
const SURROGATES: RangeInclusive<u32> = 0xD800..=0xDFFF;

enum Member<'t> {
    Code(u32),
    /// `\p{…}` or `\P{…}`.
    Property(&'t str),
    /// A `-` without a backslash.
    Dash,
}

/// `text` has its quotes.
pub fn literal(text: &str, at: Location) -> Parsed<ItemKind> {
    let text: Option<String> = codes(text, at)?.into_iter().map(char::from_u32).collect();
    Ok(text.map_or_else(|| class(String::new()), ItemKind::Literal))
}

/// `'a'..'z'`.
pub fn range(ends: [(&str, Location); 2], at: Location) -> Parsed<ItemKind> {
    let [first, last] = ends.map(|(text, at)| match codes(text, at)?[..] {
        [only] => Ok(only),
        _ => Err(fault(at, "each end of a range is one character", "")),
    });
    Ok(class(span(first?, last?, at)?))
}

/// `text` has its brackets.
pub fn set(text: &str, at: Location) -> Parsed<ItemKind> {
    let members = members(text, at)?;
    let (mut rest, mut inside) = (&members[..], String::new());
    let code = |member: &Member| match *member {
        Member::Code(code) => Ok(code),
        Member::Dash => Ok('-'.into()),
        Member::Property(_) => Err(fault(at, "a Unicode property cannot be an end of a range", "")),
    };
    loop {
        rest = match rest {
            [] => return Ok(class(inside)),
            [(first, from), (Member::Dash, _), (last, to), rest @ ..] => {
                inside += &span(code(first)?, code(last)?, Location { end: to.end, ..*from })?;
                rest
            }
            [(Member::Property(text), at), rest @ ..] => {
                inside += &property(text, *at)?;
                rest
            }
            [(one, at), rest @ ..] => {
                inside += &span(code(one)?, code(one)?, *at)?;
                rest
            }
        }
    }
}

fn class(inside: String) -> ItemKind {
    ItemKind::Class(if inside.is_empty() { NO_CHARACTER.into() } else { format!("[{inside}]") })
}

/// A range as it stands in a class of a regular expression.
fn span(first: u32, last: u32, at: Location) -> Parsed<String> {
    if first > last {
        return Err(fault(at, "this range is empty", "its first character comes after its last"));
    }
    let first = if SURROGATES.contains(&first) { SURROGATES.end() + 1 } else { first };
    let last = if SURROGATES.contains(&last) { SURROGATES.start() - 1 } else { last };
    Ok(match (char::from_u32(first), char::from_u32(last)) {
        (Some(first), Some(last)) if first == last => escaped(first),
        (Some(first), Some(last)) if first < last => {
            format!("{}-{}", escaped(first), escaped(last))
        }
        _ => String::new(),
    })
}

/// The characters of a literal. Two halves of a surrogate pair are one.
fn codes(text: &str, at: Location) -> Parsed<Vec<u32>> {
    let mut codes: Vec<u32> = Vec::new();
    for (member, at) in members(text, at)? {
        match (codes.last_mut(), member) {
            (Some(high @ 0xD800..0xDC00), Member::Code(low @ 0xDC00..0xE000)) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (low - 0xDC00);
            }
            (_, Member::Code(code)) => codes.push(code),
            (_, Member::Dash) => codes.push('-'.into()),
            (_, Member::Property(text)) => {
                let error = fault(at, "a Unicode property can only stand in a set", "");
                return Err(Box::new(error.with_help(format!("write `[{text}]`"))));
            }
        }
    }
    Ok(codes)
}

/// What stands between the first and the last character of `text`.
fn members(text: &str, at: Location) -> Parsed<Vec<(Member<'_>, Location)>> {
    let (mut rest, mut members) = (&text[1..text.len() - 1], Vec::new());
    if rest.is_empty() {
        return Err(fault(at, "a literal or a set may not be empty", ""));
    }
    while let Some(first) = rest.chars().next() {
        let start = at.end - 1 - rest.len();
        let place = |length: usize| Location { start, end: start + length, ..at };
        let (member, length) = match first {
            '-' => (Member::Dash, 1),
            '\\' => escape(rest).ok_or_else(|| {
                let error = fault(place(1), "unknown escape", "");
                let known = r"`\n`, `\r`, `\t`, `\b`, `\f`, `\\`, `\'`, `\]`, `\-`, `\uXXXX`";
                error.with_help(format!(r"ANTLR has {known}, `\u{{X}}` and `\p{{Name}}`"))
            })?,
            _ => (Member::Code(first.into()), first.len_utf8()),
        };
        members.push((member, place(length)));
        rest = &rest[length..];
    }
    Ok(members)
}

/// The escape that begins `text`, and its length.
fn escape(text: &str) -> Option<(Member<'_>, usize)> {
    let braced = || Some(text[2..].strip_prefix('{')?.find('}')? + 4);
    let hex = |digits: &str| {
        let code = u32::from_str_radix(digits, 16).ok()?;
        (code <= char::MAX.into() && !digits.starts_with('+')).then_some(Member::Code(code))
    };
    let plain = match *text.as_bytes().get(1)? {
        b'u' => {
            return match braced() {
                Some(length) => Some((hex(&text[3..length - 1])?, length)),
                None => Some((hex(text.get(2..6)?)?, 6)),
            };
        }
        b'p' | b'P' => return braced().map(|length| (Member::Property(&text[..length]), length)),
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'b' => 0x08,
        b'f' => 0x0C,
        mark if mark.is_ascii_punctuation() => mark,
        _ => return None,
    };
    Some((Member::Code(plain.into()), 2))
}

/// `\p{…}` as it stands in a class of a regular expression.
fn property(text: &str, at: Location) -> Parsed<String> {
    let name = &text[3..text.len() - 1];
    let Some(inside) = unicode::property(name) else {
        return Err(fault(at, format!("unknown Unicode property `{name}`"), ""));
    };
    Ok(match inside == format!(r"\p{{{name}}}") {
        true => text.to_owned(),
        false => format!("[{}{inside}]", if text.starts_with(r"\P") { "^" } else { "" }),
    })
}

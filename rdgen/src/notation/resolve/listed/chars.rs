//! Sets of characters where case may be ignored, and patterns that are only a literal.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::grammar::Literal;
use crate::grammar::regex::{Regex, members};
use crate::notation::resolve::regex::class_of;
use crate::notation::syntax::only_char;

pub fn range(first: char, last: char, ignores_case: bool) -> ClassUnicode {
    let between = |first, last| ClassUnicodeRange::new(first, last);
    let (small, capital) = ([first, last].map(lower), [first, last].map(upper));
    let length = |[first, last]: [char; 2]| u32::from(last).checked_sub(first.into());
    // As in ANTLR, a range has another case only if its ends have one alike.
    let has_cases = (small[0] == first) == (small[1] == last) && length(small) == length(capital);
    match ignores_case && has_cases {
        true => ClassUnicode::new([small, capital].map(|[first, last]| between(first, last))),
        false => ClassUnicode::new([between(first, last)]),
    }
}

/// The characters of `[…]`. A Unicode property stays as it is in any case.
pub fn class(text: &str, ignores_case: bool) -> ClassUnicode {
    let written = || class_of(text).unwrap_or_else(ClassUnicode::empty);
    let parsed = ast::parse::Parser::new().parse(text);
    let Ok(Ast::ClassBracketed(class)) = &parsed else { return written() };
    let members = match &class.kind {
        _ if class.negated => return written(),
        ClassSet::Item(ClassSetItem::Union(union)) => &union.items[..],
        ClassSet::Item(only) => std::slice::from_ref(only),
        ClassSet::BinaryOp(_) => return written(),
    };
    let (mut ranges, mut is_whole) = (Vec::new(), true);
    for member in members {
        let (first, last) = match member {
            ClassSetItem::Literal(one) => (one.c, one.c),
            ClassSetItem::Range(range) => (range.start.c, range.end.c),
            _ => {
                is_whole = false;
                continue;
            }
        };
        ranges.extend(range(first, last, ignores_case).iter());
    }
    ranges.extend(if is_whole { Vec::new() } else { written().ranges().to_vec() });
    ClassUnicode::new(ranges)
}

/// The literal that `regex` spells, be it as `'if'` or as `[iI] [fF]`.
pub fn as_literal(regex: &Regex) -> Option<Literal> {
    let (mut text, mut has_pair, mut has_lone_letter) = (String::new(), false, false);
    for item in regex.items() {
        let Regex::Char(chars) = item else { return None };
        let mut members = members(chars);
        match (members.next()?, members.next(), members.next()) {
            (only, None, _) => {
                has_lone_letter |= lower(only) != upper(only);
                text.push(only);
            }
            (capital, Some(small), None) if lower(capital) == small && upper(small) == capital => {
                has_pair = true;
                text.push(small);
            }
            _ => return None,
        }
    }
    let is_mixed = has_pair && has_lone_letter;
    let is_literal = !text.is_empty() && !is_mixed;
    is_literal.then_some(Literal { text, ignore_case: has_pair, soft: None })
}

fn lower(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { alone(c.to_lowercase()).unwrap_or(c) }
}

fn upper(c: char) -> char {
    if c.is_ascii() { c.to_ascii_uppercase() } else { alone(c.to_uppercase()).unwrap_or(c) }
}

fn alone(chars: impl Iterator<Item = char>) -> Option<char> {
    only_char(&String::from_iter(chars))
}

//! Small forms in a rule that a few lexemes give away.

use super::scan::quoted::is_range;
use super::scan::{Kind, Lexeme};
use super::style::Style;
use crate::grammar::Repetition;
use crate::notation::input::Notation;
use crate::notation::syntax::{Item, ItemKind, NameForm, between, escaped, only_char};

/// The `{2}`, `{2,}` or `{2,4}` that begins `lexemes`, glued to what it repeats, and its length.
pub fn count(lexemes: &[Lexeme], style: &Style) -> Option<(usize, Option<usize>, usize)> {
    let number = |one: &Lexeme| one.word().filter(|it| !style.defines(it))?.parse::<u16>().ok();
    let [open, min, rest @ ..] = lexemes else { return None };
    let is_count = open.is('{') && open.is_glued() && style.notation != Notation::Textbook;
    let min = number(min).filter(|_| is_count)?.into();
    match rest {
        [close, ..] if close.is('}') => Some((min, Some(min), 3)),
        [comma, close, ..] if comma.is(',') && close.is('}') => Some((min, None, 4)),
        [comma, max, close, ..] if comma.is(',') && close.is('}') => {
            Some((min, Some(number(max).map(usize::from).filter(|&max| max >= min)?), 5))
        }
        _ => None,
    }
}

/// Whether what follows an `@` names a variant. In `user @ host`, it does not.
pub fn is_label(next: Option<&Lexeme>, style: &Style) -> bool {
    next.is_some_and(|next| next.word().is_some_and(|name| next.is_glued() || !style.defines(name)))
}

/// Whether `lexeme` begins nothing that could be taken out of the set of all characters.
pub fn is_no_character(lexeme: &Lexeme) -> bool {
    lexeme.is('¬') || matches!(&lexeme.kind, Kind::Literal(text) if only_char(text).is_none())
}

pub fn is_not(lexeme: &Lexeme) -> bool {
    lexeme.is_any("~¬")
}

/// What `~` leaves out: the symbols of `( a | b )`, or else `operand`.
pub fn members(operand: Item) -> Vec<Item> {
    match operand.kind {
        ItemKind::Group(Repetition::Once, all) if all.iter().all(|it| it.items.len() == 1) => {
            all.into_iter().flat_map(|choice| choice.items).collect()
        }
        _ => vec![operand],
    }
}

/// The sign in `[-]`, which can only be an optional terminal.
pub fn lone_mark(lexemes: &[Lexeme]) -> Option<char> {
    match lexemes {
        [open, Lexeme { kind: Kind::Mark(mark @ ('-' | '+' | ',' | ';')), .. }, close, ..]
            if open.is('[') && close.is(']') =>
        {
            Some(*mark)
        }
        _ => None,
    }
}

pub fn range(first: &Item, last: &Item) -> Option<Item> {
    let end = |item: &Item| match &item.kind {
        ItemKind::Literal(text) => only_char(text),
        ItemKind::Name(name) if name.form != NameForm::Angled => only_char(&name.text),
        _ => None,
    };
    let (from, to) = (end(first)?, end(last)?);
    let is_quoted = first.name().is_none() && last.name().is_none();
    let class = ItemKind::Class(format!("[{}-{}]", escaped(from), escaped(to)));
    (is_range(from, to) || (is_quoted && from < to))
        .then(|| Item::new(class, between(first.at, last.at)))
}

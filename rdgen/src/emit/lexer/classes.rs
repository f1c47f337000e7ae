//! Names the sets of characters that a lexer uses, and writes them as constants.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use regex_syntax::hir::ClassUnicodeRange;

use crate::emit::layout::Layout;
use crate::grammar::regex::Chars;
use crate::tree::words::{self, Namer};

/// By their lists.
const WELL_KNOWN: &[(&str, &str)] = &[
    ("0-9", "DIGIT"),
    ("1-9", "NONZERO_DIGIT"),
    ("01", "BINARY_DIGIT"),
    ("0-7", "OCTAL_DIGIT"),
    ("0-9A-Fa-f", "HEX_DIGIT"),
    ("a-z", "LOWERCASE"),
    ("A-Z", "UPPERCASE"),
    ("A-Za-z", "LETTER"),
    ("0-9A-Za-z", "LETTER_OR_DIGIT"),
    ("A-Z_a-z", "WORD_START"),
    ("0-9A-Z_a-z", "WORD_CHAR"),
];

#[derive(Default)]
pub struct Classes {
    classes: Vec<(Ident, Chars)>,
    numbers: HashMap<Vec<(char, char)>, usize>,
    /// The ranges beyond ASCII, which classes often share.
    tables: Vec<(Ident, Chars)>,
    names: Namer,
}

impl Classes {
    pub fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// The constant for `chars`. A new one that is not well known is named `wanted`.
    pub fn name(&mut self, chars: &Chars, wanted: &str) -> Ident {
        let key = chars.iter().map(|range| (range.start(), range.end())).collect();
        let number = *self.numbers.entry(key).or_insert_with(|| {
            let name = own_name(chars).unwrap_or_else(|| wanted.to_ascii_uppercase());
            self.classes.push((format_ident!("{}", self.names.unique(&name)), chars.clone()));
            self.classes.len() - 1
        });
        self.classes[number].0.clone()
    }

    /// All classes as one item, then each table.
    pub fn items(mut self, layout: &Layout) -> Vec<TokenStream> {
        let mut constants = TokenStream::new();
        for (name, chars) in std::mem::take(&mut self.classes) {
            let value = self.value(&name, chars);
            constants.extend(quote!(const #name: &Class = &#value;));
        }
        let tables = self.tables.iter().map(|(name, chars)| {
            let ranges = layout.slice(chars.iter().map(|range| {
                let (first, last) = (escaped(range.start()), escaped(range.end()));
                quote!((#first, #last))
            }));
            quote!(const #name: &[(char, char)] = #ranges;)
        });
        (!constants.is_empty()).then_some(constants).into_iter().chain(tables).collect()
    }

    fn value(&mut self, name: &Ident, chars: Chars) -> TokenStream {
        if let Some(list) = excluded(&chars) {
            return quote!(Class::except(#list));
        }
        let (list, beyond) = (list(&ascii_half(&chars)), beyond_ascii(&chars));
        if beyond.ranges().is_empty() {
            return quote!(Class::of(#list));
        }
        let table = self.tables.iter().position(|(_, it)| *it == beyond).unwrap_or_else(|| {
            let table = self.names.unique(&format!("{name}_BEYOND_ASCII"));
            self.tables.push((format_ident!("{table}"), beyond));
            self.tables.len() - 1
        });
        let table = &self.tables[table].0;
        quote!(Class::of(#list).and(#table))
    }
}

/// The name of a class that is well known, or is plain from one or two signs.
fn own_name(chars: &Chars) -> Option<String> {
    let (list, prefix) = match excluded(chars) {
        Some(list) if list.is_empty() => return Some("ANY_CHAR".to_owned()),
        Some(list) => (list, "NOT_"),
        None => (chars.is_ascii().then(|| list(chars))?, ""),
    };
    if let Some((_, name)) = WELL_KNOWN.iter().find(|(known, _)| *known == list) {
        return Some(format!("{prefix}{name}"));
    }
    let is_sign = |character: char| character.is_ascii_punctuation() || character == '\n';
    let word = |sign: char| words::snake(&words::literal_words(&sign.to_string()));
    (matches!(list.len(), 1 | 2) && list.chars().all(is_sign)).then(|| {
        let words: Vec<String> = list.chars().map(word).collect();
        format!("{prefix}{}", words.join("_or_").to_ascii_uppercase())
    })
}

/// The list of what `chars` lacks, if that is all ASCII.
fn excluded(chars: &Chars) -> Option<String> {
    let mut others = Chars::new([ClassUnicodeRange::new('\0', char::MAX)]);
    others.difference(chars);
    others.is_ascii().then(|| list(&others))
}

/// `chars` as a regular expression has it, for a comment. Long tables are left out.
pub fn bracketed(chars: &Chars) -> String {
    let escape = |list: String| list.replace('\\', r"\\").replace(']', r"\]");
    match excluded(chars) {
        Some(list) if list.is_empty() => "(?s:.)".to_owned(),
        Some(list) => format!("[^{}]", escape(list)),
        None => format!("[{}{}]", escape(list(chars)), if chars.is_ascii() { "" } else { "…" }),
    }
}

/// ASCII characters as `Class::of` takes them.
fn list(chars: &Chars) -> String {
    let mut rest = ascii_half(chars);
    rest.difference(&Chars::new([ClassUnicodeRange::new('-', '-')]));
    let mut list = String::new();
    for range in rest.iter() {
        match range.len() {
            ..=3 => list.extend(range.start()..=range.end()),
            _ => list.extend([range.start(), '-', range.end()]),
        }
    }
    if rest != ascii_half(chars) {
        list.push('-');
    }
    list
}

/// A literal that is written out if it is ASCII.
pub fn character(character: char) -> TokenStream {
    let literal = Literal::character(character);
    if character.is_ascii() { quote!(#literal) } else { escaped(character) }
}

fn escaped(character: char) -> TokenStream {
    let escape = format!("'{}'", character.escape_unicode());
    let literal = escape.parse().unwrap_or_else(|_| Literal::character(character));
    quote!(#literal)
}

pub fn ascii_half(chars: &Chars) -> Chars {
    within(chars, '\0', '\x7f')
}

pub fn beyond_ascii(chars: &Chars) -> Chars {
    within(chars, '\u{80}', char::MAX)
}

fn within(chars: &Chars, first: char, last: char) -> Chars {
    let mut part = Chars::new([ClassUnicodeRange::new(first, last)]);
    part.intersect(chars);
    part
}

/// The alternatives of a pattern that matches `chars`.
pub fn range_patterns(chars: &Chars, literal: impl Fn(char) -> Literal) -> Vec<TokenStream> {
    let pattern = |range: &ClassUnicodeRange| {
        let (first, last) = (literal(range.start()), literal(range.end()));
        match range.len() {
            1 => quote!(#first),
            2 => quote!(#first | #last),
            _ => quote!(#first..=#last),
        }
    };
    chars.iter().map(pattern).collect()
}

//! The largest classes of characters that no literal or pattern tells apart.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

use crate::grammar::regex::{Regex, chars_of, ranges};
use crate::grammar::{Literal, Pattern, PatternKind, TokenDef, TokenId, TokenKind};
use crate::lexer::alphabet::Alphabet;
use crate::source::Location;

/// The name of a class shows no more ranges than this.
const SHOWN_RANGES: usize = 4;

type Ranges = Vec<(char, char)>;

pub struct Atoms {
    /// In the order of their first characters.
    classes: Vec<ClassUnicode>,
    /// The atoms that make up each class of the patterns.
    parts: FxHashMap<Ranges, Vec<TokenId>>,
}

impl Atoms {
    pub fn new(patterns: &[Regex]) -> Self {
        let mut written = Vec::new();
        patterns.iter().for_each(|pattern| add_classes(pattern, &mut written));
        written.sort_by_cached_key(ranges);
        written.dedup();
        let (alphabet, symbols) = Alphabet::new(&written);
        let mut used = symbols.concat();
        used.sort();
        used.dedup();
        let token =
            |symbol| TokenId::new(TokenId::BUILT_IN + used.partition_point(|it| it < symbol));
        let parts = written.iter().zip(&symbols);
        Self {
            parts: parts
                .map(|(class, own)| (ranges(class), own.iter().map(token).collect()))
                .collect(),
            classes: used.iter().map(|&symbol| alphabet.chars(symbol).clone()).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// The atoms of a class that some pattern has.
    pub fn of(&self, class: &ClassUnicode) -> Vec<TokenId> {
        self.parts[&ranges(class)].clone()
    }

    /// The atoms of the first class in `pattern`.
    pub fn beginning(&self, pattern: &Regex) -> Vec<TokenId> {
        let mut classes = Vec::new();
        add_classes(pattern, &mut classes);
        classes.first().map_or_else(Vec::new, |class| self.of(class))
    }

    pub fn definitions(&self, at: Location) -> impl Iterator<Item = TokenDef> {
        self.classes.iter().map(move |class| {
            let (name, kind) = match ranges(class)[..] {
                [(first, last)] if first == last => {
                    let literal = Literal { text: first.into(), ignore_case: false, soft: None };
                    (format!("{:?}", literal.text), TokenKind::Literal(literal))
                }
                _ => {
                    let (text, kind) =
                        (show(class), PatternKind::Regular(Regex::Char(class.clone())));
                    let pattern = Pattern {
                        skipped_rule: None,
                        kind,
                        not_before: None,
                        at_end: None,
                        text: text.clone(),
                        at,
                        written: at,
                    };
                    (text, TokenKind::Pattern(pattern))
                }
            };
            TokenDef { name, doc: Vec::new(), kind, at }
        })
    }
}

/// One character of a literal.
pub fn letter(letter: char, ignore_case: bool) -> Regex {
    let mut cases = chars_of([letter]);
    if ignore_case && letter.is_ascii() {
        // Unicode's folding would let the Kelvin sign stand for a "k".
        cases = chars_of([letter.to_ascii_lowercase(), letter.to_ascii_uppercase()]);
    } else if ignore_case {
        cases.case_fold_simple();
    }
    Regex::Char(cases)
}

fn add_classes(pattern: &Regex, classes: &mut Vec<ClassUnicode>) {
    pattern.walk(&mut |part| {
        if let Regex::Char(chars) = part {
            classes.push(chars.clone());
        }
    });
}

/// `[2-9]`.
pub fn show(class: &ClassUnicode) -> String {
    let letter = |letter: char| match letter {
        ']' | '[' | '-' | '^' => format!("\\{letter}"),
        '"' | '\'' => letter.to_string(),
        _ => letter.escape_default().to_string(),
    };
    let range = |(first, last): (char, char)| match u32::from(last) - u32::from(first) {
        0 => letter(first),
        1 => letter(first) + &letter(last),
        _ => format!("{}-{}", letter(first), letter(last)),
    };
    let shown: String = ranges(class).into_iter().take(SHOWN_RANGES).map(range).collect();
    format!("[{shown}{}]", if class.ranges().len() > SHOWN_RANGES { "…" } else { "" })
}

//! What a page prints to the left of its rules: numbers, bullets, and the `$` of Wirth's reports.

use super::{DEFINERS, Gap, PRIMES, Scanner, is_unmistakable, is_word_char};

const BULLETS: [char; 7] = ['$', '-', '*', '•', '◦', '▪', '–'];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Margin {
    Number,
    Bullet(char),
}

impl Scanner<'_> {
    /// The length of the margin, if one stands here.
    pub(super) fn margin(&mut self) -> Option<usize> {
        let line = (self.gap >= Gap::Line).then(|| self.nearby())?;
        let (margin, after) = number(line).or_else(|| bullet(line))?;
        let text = after.trim_start();
        if self.is_head(text) {
            self.margin = Some(margin);
        } else {
            // Further lines of a rule may have the same margin as its first.
            let is_alternative = text.starts_with('|') || begins_with_arrow(text);
            let is_marked = is_alternative || margin == Margin::Bullet('$');
            let follows_bar = self.lexemes.last().is_some_and(|last| last.is('|'));
            if self.margin != Some(margin) || !is_marked || follows_bar && is_alternative {
                return None;
            }
        }
        Some(line.len() - after.len())
    }

    /// Whether `text` begins with a name and a defining sign.
    pub(super) fn is_head(&self, text: &str) -> bool {
        head(text, !self.is_bare()).is_some()
    }
}

/// The defining sign, if `line` begins a rule whose name has no bare space.
pub fn defining_sign(line: &str) -> Option<&'static str> {
    let line = line.trim_start();
    head(number(line).map_or(line, |(_, after)| after.trim_start()), false)
}

/// The defining sign, if `text` begins with a name and one.
fn head(text: &str, allows_spaces: bool) -> Option<&'static str> {
    let found = DEFINERS.iter().filter_map(|sign| Some((text.find(sign)?, *sign)));
    let (at, sign) = found.min_by_key(|&(at, _)| at)?;
    let name = text[..at].trim_end();
    let may_have_spaces = allows_spaces && sign.starts_with('=');
    let fits = |c: char| {
        is_word_char(c) || c == '-' || PRIMES.contains(&c) || (c == ' ' && may_have_spaces)
    };
    let is_name = match name.strip_prefix(['<', '⟨']) {
        Some(inside) => inside.strip_suffix(['>', '⟩']).is_some_and(|it| !it.contains(['>', '⟩'])),
        None => name.starts_with(char::is_alphabetic) && name.chars().all(fits),
    };
    is_name.then_some(sign)
}

fn begins_with_arrow(text: &str) -> bool {
    DEFINERS.iter().any(|sign| is_unmistakable(sign) && text.starts_with(sign))
}

/// `[12a]`, `(6.5.1)`, `3.`, `3)` or `3`, and what follows it.
fn number(line: &str) -> Option<(Margin, &str)> {
    let is_number = |text: &&str| text.starts_with(|c: char| c.is_ascii_digit());
    let mut after = Some(line.strip_prefix(['[', '(']).unwrap_or(line)).filter(is_number)?;
    while is_number(&after) {
        after = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric());
        after = after.strip_prefix('.').unwrap_or(after);
    }
    Some((Margin::Number, after.strip_prefix([']', ')', ':']).unwrap_or(after)))
}

fn bullet(line: &str) -> Option<(Margin, &str)> {
    let after = line.strip_prefix(BULLETS).filter(|it| it.starts_with(char::is_whitespace))?;
    Some((Margin::Bullet(line.chars().next()?), after))
}

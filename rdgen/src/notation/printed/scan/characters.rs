//! Codes, classes and sets of characters.

use super::{Kind, Scanner, quoted, sets};
use crate::notation::guess;
use crate::notation::input::Notation;
use crate::notation::syntax::is_word_char;

impl Scanner<'_> {
    pub(super) fn code(&mut self, first: char) -> Option<(Kind, usize)> {
        let (value, length) = match first {
            '#' => quoted::code(self.line())?,
            'U' if !self.style.defines("U") => quoted::code(self.line())?,
            '\\' if !self.is_bare() || self.line().starts_with("\\u") => {
                quoted::bare_escape(self.line()).map(|(c, length)| (c as u32, length))?
            }
            '0' if !self.is_bare() => {
                let word = self.nearby().split(|c| !is_word_char(c)).next()?;
                let digits = word.strip_prefix("0x").filter(|digits| digits.len() > 1)?;
                let c = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                let c = c.filter(|_| !self.style.defines(word))?;
                self.note(&guess::HEXADECIMAL, word.len());
                (c as u32, word.len())
            }
            _ => return None,
        };
        let surrogate = || Kind::Class(format!("[{}]", quoted::span(value, value)));
        Some((char::from_u32(value).map_or_else(surrogate, Kind::Code), length))
    }

    pub(super) fn set(&mut self) -> Option<(Kind, usize)> {
        let set = sets::set(self.nearby(), self.style.raw && !self.quoted_line)?;
        let last = self.lexemes.last();
        let is_negated = set.pattern.starts_with("[^")
            || (!self.is_bare() && last.is_some_and(|last| last.is_any("^~¬")));
        let is_usual = self.style.has_sets && (set.has_range || set.is_list) && !set.is_like_option;
        if self.notation() == Notation::W3c || is_negated || is_usual {
            return Some((Kind::Class(set.pattern), set.length));
        }
        let after = self.nearby()[set.length..].trim_start();
        let is_alone =
            self.awaits_alternative() && after.chars().take(1).all(|c| "|;.".contains(c));
        if set.has_range && !self.is_bare() && (is_alone || !set.is_like_option) {
            self.note(&guess::RANGE_AS_OPTION, set.length);
        }
        None
    }

    pub(super) fn class(&self) -> Option<(Kind, usize)> {
        if self.notation() != Notation::W3c {
            let inside = self.nearby()[1..].split(']').next()?;
            let is_option = inside.split(' ').any(|word| self.style.defines(word));
            let is_class = quoted::is_plainly_a_class(self.nearby())
                || (!self.is_bare() && quoted::is_class_among_quotes(self.nearby()));
            if is_option || !is_class {
                return None;
            }
        }
        let class = quoted::class(self.line(), self.style.raw);
        let class = class.map(|(pattern, length)| (Kind::Class(pattern), length));
        class.or(Some((Kind::Unclosed("character class"), self.line().len())))
    }
}

//! The tokens of a grammar over characters: each character is one.

use super::Lexicon;
use crate::{Scanner, Span};

/// Says which kind of token each character is.
#[derive(Debug)]
pub struct Alphabet<K: 'static> {
    ascii: [K; 128],
    ranges: &'static [(char, char, K)],
    other: K,
}

impl<K: Copy> Alphabet<K> {
    /// An alphabet from the first and last character of each range, in order, and the kind of all
    /// `other` characters.
    #[must_use]
    pub const fn new(ranges: &'static [(char, char, K)], other: K) -> Self {
        let (mut ascii, mut index) = ([other; 128], 0);
        while index < ranges.len() {
            let (first, last, kind) = ranges[index];
            let mut code = first as usize;
            while code <= last as usize && code < ascii.len() {
                ascii[code] = kind;
                code += 1;
            }
            index += 1;
        }
        Self { ascii, ranges, other }
    }

    #[inline(always)]
    pub(crate) fn kind_of(&self, character: char) -> K {
        self.ascii.get(character as usize).copied().unwrap_or_else(|| self.search(character))
    }

    #[inline(always)]
    pub(crate) fn kind_of_ascii(&self, byte: u8) -> Option<K> {
        self.ascii.get(usize::from(byte)).copied()
    }

    fn search(&self, character: char) -> K {
        let index = self.ranges.partition_point(|&(_, last, _)| last < character);
        self.ranges.get(index).filter(|range| range.0 <= character).map_or(self.other, |it| it.2)
    }
}

impl<K: Lexicon> Alphabet<K> {
    /// The kind of the character at `offset`, and where that ends.
    #[inline(always)]
    pub(crate) fn at(&self, source: &str, offset: usize) -> (K, usize) {
        match source.as_bytes().get(offset).and_then(|&byte| self.kind_of_ascii(byte)) {
            Some(kind) => (kind, offset + 1),
            None => self.beyond_ascii(source, offset),
        }
    }

    #[inline(never)]
    fn beyond_ascii(&self, source: &str, offset: usize) -> (K, usize) {
        match source.get(offset..).and_then(|rest| rest.chars().next()) {
            Some(character) => (self.search(character), offset + character.len_utf8()),
            None => (K::END, offset),
        }
    }

    #[inline(always)]
    pub(crate) fn lex(&self, scanner: &mut Scanner<'_>) -> K {
        let start = scanner.span().end;
        let (kind, end) = self.at(scanner.source(), start as usize);
        scanner.seek(Span { start, end: end as u32 });
        kind
    }
}

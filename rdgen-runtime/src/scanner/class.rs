//! Sets of characters, and the fastest way to pass a run of each.

use super::Scanner;
use super::chunk::{Ranges, WIDTH, chunk_at};
use super::rescan::Loop;

/// A set of characters. It is meant to be a constant, so that each use compiles to the few
/// instructions that suit this set.
#[derive(Debug)]
pub struct Class {
    /// A byte beyond ASCII is in if all characters beyond ASCII are.
    bytes: [bool; 256],
    beyond_ascii: &'static [(char, char)],
    ranges: Option<Ranges>,
}

impl Class {
    /// The ASCII characters that `list` names, as in `"A-Za-z_"`. A `-` stands for itself last.
    #[must_use]
    pub const fn of(list: &str) -> Self {
        Self::from_list(list.as_bytes(), true)
    }

    /// All characters but the ASCII ones that `list` names.
    #[must_use]
    pub const fn except(list: &str) -> Self {
        Self::from_list(list.as_bytes(), false)
    }

    /// Adds the characters beyond ASCII in `ranges`, which are inclusive and in order.
    #[must_use]
    pub const fn and(mut self, ranges: &'static [(char, char)]) -> Self {
        self.beyond_ascii = ranges;
        self
    }

    /// Whether `character` is in the set.
    #[inline]
    #[must_use]
    pub fn contains(&self, character: char) -> bool {
        if character.is_ascii() {
            return self.bytes[character as usize];
        }
        self.bytes[0x80] || in_ranges(self.beyond_ascii, character)
    }

    const fn from_list(mut list: &[u8], listed: bool) -> Self {
        let mut bytes = [!listed; 256];
        loop {
            let (mut byte, last);
            (byte, last, list) = match list {
                [first, b'-', last, rest @ ..] => (*first, *last, rest),
                [only, rest @ ..] => (*only, *only, rest),
                [] => break,
            };
            while byte <= last && byte.is_ascii() {
                bytes[byte as usize] = listed;
                byte += 1;
            }
        }
        Self { ranges: Ranges::new(&bytes), bytes, beyond_ascii: &[] }
    }
}

impl Scanner<'_> {
    /// Reads one character of `class` if it comes next.
    #[inline(always)]
    pub fn eat_one(&mut self, class: &Class) -> bool {
        let Some(byte) = self.peek() else { return false };
        let is_member = class.bytes[usize::from(byte)];
        if is_member && !class.bytes[0x80] || byte.is_ascii() {
            return self.pass_if(is_member, 1);
        }
        (is_member || !class.beyond_ascii.is_empty()) && self.eat_beyond_ascii(class)
    }

    /// Runs `scan`, and goes back if it fails or a character of `class` follows.
    #[inline(always)]
    pub fn unless_before(&mut self, scan: impl FnOnce(&mut Self) -> bool, class: &Class) -> bool {
        self.attempt(|s| scan(s) && !s.eat_one(class))
    }

    /// Reads one or more characters of `class` if they come next.
    #[inline(always)]
    pub fn eat_some(&mut self, class: &'static Class) -> bool {
        let from = self.end;
        self.eat_while(class);
        self.end != from
    }

    /// Reads one character of `first` if it comes next, and then any number of `rest`.
    #[inline(always)]
    pub fn eat_word(&mut self, first: &Class, rest: &'static Class) -> bool {
        let found = self.eat_one(first);
        if found {
            self.eat_while(rest);
        }
        found
    }

    /// Reads any number of characters of `class`.
    #[inline(always)]
    pub fn eat_while(&mut self, class: &'static Class) {
        while let Some(ranges) = &class.ranges
            && let Some(chunk) = chunk_at(self.source.as_bytes(), self.end)
        {
            if let Some(length) = ranges.first_outsider(chunk) {
                self.end += length;
                if class.beyond_ascii.is_empty() || self.peek() < Some(0x80) {
                    return;
                }
                break;
            }
            self.end += WIDTH;
            if self.is_rescanning() {
                break;
            }
        }
        self.finish_run(class);
    }

    /// Goes on byte by byte, perhaps from the middle of a character.
    #[inline(never)]
    fn finish_run(&mut self, class: &'static Class) {
        let step = |s: &mut Self| {
            let is_member = s.peek().is_some_and(|byte| class.bytes[usize::from(byte)]);
            s.pass_if(is_member, 1) || (!class.beyond_ascii.is_empty() && s.eat_beyond_ascii(class))
        };
        if self.is_rescanning() {
            return self.rescan_run(Loop::Run((&raw const *class).addr()), step);
        }
        while step(self) {}
    }

    /// Like [`begin`](Self::begin), after passing `white_space`: spaces and control characters.
    /// There are mostly none, one space, or a line's indentation.
    #[inline(always)]
    pub fn begin_after(&mut self, white_space: &Class) -> Option<u8> {
        let (text, mut at) = (self.source.as_bytes(), self.end);
        let mut next = text.get(at).copied();
        while let Some(byte @ ..=b' ') = next
            && white_space.bytes[usize::from(byte)]
        {
            at += 1;
            next = text.get(at).copied();
            if next == Some(b' ') && white_space.bytes[usize::from(b' ')] {
                at = Ranges::only(b' ').run_end(text, at);
                next = text.get(at).copied();
            }
        }
        (self.start, self.end) = (at, at);
        next
    }

    /// Goes to the next `byte` or the end of the input, or stops early at a character beyond ASCII.
    #[inline(always)]
    pub(super) fn go_to(&mut self, byte: u8) {
        self.end = Ranges::before(byte).run_end(self.source.as_bytes(), self.end);
        self.end += self
            .rest()
            .iter()
            .take_while(|&&next| next != byte && (next.is_ascii() || byte.is_ascii()))
            .count();
    }

    fn eat_beyond_ascii(&mut self, class: &Class) -> bool {
        self.attempt(|s| s.eat_char().is_some_and(|character| class.contains(character)))
    }
}

/// Whether `character` is in `ranges`, which are inclusive and in order.
#[inline]
pub(super) fn in_ranges(ranges: &[(char, char)], character: char) -> bool {
    let index = ranges.partition_point(|&(_, last)| last < character);
    ranges.get(index).is_some_and(|&(first, _)| first <= character)
}

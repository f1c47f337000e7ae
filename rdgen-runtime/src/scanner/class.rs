//! Sets of characters, and the fastest way to pass a run of each.

use super::Scanner;

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES * 0x80;
/// With more ranges than this, a look-up for each byte beats arithmetic on eight at once.
const MAX_RANGES: usize = 3;

/// A set of characters. It is meant to be a constant, so that each use compiles to the few
/// instructions that suit this set.
#[derive(Debug)]
pub struct Class {
    /// A byte beyond ASCII is in if all characters beyond ASCII are.
    bytes: [bool; 256],
    beyond_ascii: &'static [(char, char)],
    word_test: Option<WordTest>,
}

/// Describes the ASCII half of a class by a few ranges.
#[derive(Debug, Clone, Copy)]
struct WordTest {
    ranges: [Option<(u8, u8)>; MAX_RANGES],
    ranges_are_members: bool,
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
        let index = self.beyond_ascii.partition_point(|&(_, last)| last < character);
        self.bytes[0x80] || self.beyond_ascii.get(index).is_some_and(|range| range.0 <= character)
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
        Self { word_test: WordTest::new(&bytes, listed), bytes, beyond_ascii: &[] }
    }

    /// The end of the run of member bytes that begins at `at`.
    #[inline(always)]
    fn run_end(&self, text: &[u8], mut at: usize) -> usize {
        if let Some(test) = self.word_test {
            while let Some(word) = word_at(text, at) {
                let outsiders = test.outsiders(word, self.bytes[0x80]);
                if outsiders != 0 {
                    return at + first_marked(outsiders);
                }
                at += 8;
            }
        }
        while text.get(at).is_some_and(|&byte| self.bytes[usize::from(byte)]) {
            at += 1;
        }
        at
    }
}

impl WordTest {
    const fn new(bytes: &[bool; 256], ranges_are_members: bool) -> Option<Self> {
        let mut ranges = [None; MAX_RANGES];
        let (mut count, mut byte) = (0, 0);
        while byte < 0x80 {
            let first = byte;
            while byte < 0x80 && bytes[byte] == ranges_are_members {
                byte += 1;
            }
            if byte > first {
                if count == MAX_RANGES {
                    return None;
                }
                ranges[count] = Some((first as u8, byte as u8 - 1));
                count += 1;
            }
            byte += 1;
        }
        Some(Self { ranges, ranges_are_members })
    }

    /// Sets the high bit of each byte of `word` that is not in the class.
    #[inline(always)]
    fn outsiders(self, word: u64, has_all_beyond_ascii: bool) -> u64 {
        // With the high bits cleared, no sum carries into the next byte.
        let low = word & !HIGH_BITS;
        let at_least = |bound: u8| low + ONES * u64::from(0x80 - bound);
        let outside = |range| match range {
            None => u64::MAX,
            Some((0, last)) => at_least(last + 1),
            Some((first, last)) if first == last => (low ^ (ONES * u64::from(first))) + !HIGH_BITS,
            Some((first, last)) => !at_least(first) | at_least(last + 1),
        };
        let [first, second, third] = self.ranges;
        let outside_all = outside(first) & outside(second) & outside(third);
        let ascii = if self.ranges_are_members { outside_all } else { !outside_all };
        HIGH_BITS & if has_all_beyond_ascii { ascii & !word } else { ascii | word }
    }
}

#[inline(always)]
fn word_at(text: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*text.get(at..at.wrapping_add(8))?.first_chunk()?))
}

/// The index of the first byte of `word` that is not zero.
#[inline(always)]
fn first_marked(word: u64) -> usize {
    word.trailing_zeros() as usize / 8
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
        if self.is_rescanning() {
            return self.rescan_run(class);
        }
        loop {
            self.end = class.run_end(self.source.as_bytes(), self.end);
            let may_go_on = !class.beyond_ascii.is_empty() && self.peek() >= Some(0x80);
            if !(may_go_on && self.eat_beyond_ascii(class)) {
                return;
            }
        }
    }

    /// Passes the ASCII white space in `class`: mostly none, one space, or a line's indentation.
    #[inline(always)]
    pub fn skip(&mut self, class: &Class) {
        let text = self.source.as_bytes();
        while let Some(byte) = self.peek()
            && class.bytes[usize::from(byte)]
        {
            self.end += 1;
            if class.bytes[usize::from(b' ')] {
                while let Some(word) = word_at(text, self.end) {
                    let others = word ^ (ONES * u64::from(b' '));
                    if others != 0 {
                        self.end += first_marked(others);
                        break;
                    }
                    self.end += 8;
                }
            }
        }
    }

    /// Goes to the next `byte`, or to the end of the input.
    #[inline(always)]
    pub(super) fn go_to(&mut self, byte: u8) {
        let text = self.source.as_bytes();
        while let Some(word) = word_at(text, self.end) {
            // A borrow may mark bytes after the first zero too, which does no harm.
            let differences = word ^ (ONES * u64::from(byte));
            let zeros = differences.wrapping_sub(ONES) & !differences & HIGH_BITS;
            if zeros != 0 {
                self.end += first_marked(zeros);
                return;
            }
            self.end += 8;
        }
        self.end += self.rest().iter().take_while(|&&next| next != byte).count();
    }

    fn eat_beyond_ascii(&mut self, class: &Class) -> bool {
        self.attempt(|s| s.eat_char().is_some_and(|character| class.contains(character)))
    }
}

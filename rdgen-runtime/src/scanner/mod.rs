//! The cursor that generated lexers move.
//!
//! A *scan* is a function that reads one pattern and says whether it matched. When it fails it may
//! leave the scanner anywhere, so it is called through [`Scanner::attempt`].

mod anchors;
mod chunk;
mod class;
mod comments;
mod hooks;
mod machine;
mod modes;
mod open_end;
mod pike_vm;
mod repeat;
mod rescan;
#[cfg(test)]
mod tests;
mod until;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::TypeId;
use core::ops::Range;

pub use class::Class;
pub(crate) use comments::NotedComment;
pub(crate) use hooks::LexerCalls;
pub use hooks::LexerHooks;
pub use machine::Step;
pub use pike_vm::{Instruction, PikeVm};

use crate::Span;

/// A scan, as an item of a list.
pub(crate) type Scan = fn(&mut Scanner<'_>) -> bool;

/// A position in the source, with the methods of a generated lexer.
#[derive(Debug)]
pub struct Scanner<'a> {
    source: &'a str,
    /// Where the current token begins.
    start: usize,
    /// How far the current token has been read.
    end: usize,
    /// The farthest point from which a scan has had to go a long way back.
    rescan_end: usize,
    /// Where the first match begins that more text could change; see `open_end`.
    unsettled: usize,
    notes: Option<Box<Notes>>,
}

/// State that ordinary input never needs. It is boxed to keep the scanner small.
#[derive(Debug, Default)]
struct Notes {
    loop_ends: rescan::LoopEnds,
    modes: modes::Modes,
    /// The openers that found no closer, each with the scan that searched for one.
    unclosed: Vec<(TypeId, usize)>,
    /// Present if the caller of the lexer wants them.
    comments: Option<Vec<NotedComment>>,
}

impl<'a> Scanner<'a> {
    /// A scanner at the beginning of `source`, past any byte-order mark. A source of 4 GiB or
    /// more, which no parser accepts, has no tokens.
    #[inline]
    #[must_use]
    pub fn new(source: &'a str) -> Self {
        let source = if u32::try_from(source.len()).is_ok() { source } else { "" };
        let start = if source.starts_with('\u{feff}') { 3 } else { 0 };
        Self { source, start, end: start, rescan_end: 0, unsettled: usize::MAX, notes: None }
    }

    /// The token that was scanned last.
    #[inline(always)]
    #[must_use]
    pub fn span(&self) -> Span {
        Span { start: self.start as u32, end: self.end as u32 }
    }

    #[inline(always)]
    pub(crate) fn source(&self) -> &'a str {
        self.source
    }

    /// Makes `span` the token that was scanned last; the next scan begins at its end.
    #[inline]
    pub(crate) fn seek(&mut self, span: Span) {
        (self.start, self.end) = (span.start(), span.end());
    }

    /// Goes on with a token of which `read` has been read.
    #[inline(always)]
    pub(crate) fn resume_at(&mut self, read: Range<usize>) {
        if read.end < self.end {
            self.go_back(read.end);
        }
        (self.start, self.end) = (read.start, read.end);
    }

    /// Whether `scan` matches next. Reads nothing.
    #[inline(always)]
    pub fn before(&mut self, scan: impl FnOnce(&mut Self) -> bool) -> bool {
        let from = self.end;
        let matched = scan(self);
        self.fall_back(from);
        matched
    }

    /// Begins a token, and gives its first byte without reading it.
    #[inline(always)]
    pub fn begin(&mut self) -> Option<u8> {
        self.start = self.end;
        self.peek()
    }

    /// Reads one ASCII character as a token of this `kind`.
    #[inline(always)]
    pub fn single<K>(&mut self, kind: K) -> K {
        self.end += 1;
        kind
    }

    /// Reads one character of any length as a token of this `kind`.
    #[cold]
    pub fn stray<K>(&mut self, kind: K) -> K {
        self.eat_char();
        kind
    }

    /// The current token, as far as it has been read.
    #[inline]
    #[must_use]
    pub fn text(&self) -> &'a str {
        self.source.get(self.start..self.end).unwrap_or_default()
    }

    /// The [`text`](Self::text) as bytes, which are quicker to take.
    #[inline(always)]
    #[must_use]
    pub fn word(&self) -> &'a [u8] {
        self.source.as_bytes().get(self.start..self.end).unwrap_or_default()
    }

    /// The [`word`](Self::word) in ASCII lowercase, or nothing if it does not fit the `buffer`.
    #[inline]
    pub fn lowercase_word<'b>(&self, buffer: &'b mut [u8]) -> &'b [u8] {
        let word = self.word();
        let Some(buffer) = buffer.get_mut(..word.len()) else { return &[] };
        buffer.iter_mut().zip(word).for_each(|(to, from)| *to = from.to_ascii_lowercase());
        buffer
    }

    /// Reads `text` if it comes next.
    #[inline(always)]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = match text.as_bytes() {
            &[byte] => self.peek() == Some(byte),
            bytes => self.next_bytes(bytes).is_some_and(|next| next == bytes),
        };
        self.pass_if(found, text.len())
    }

    /// Reads `text` if it comes next, with its ASCII letters in either case.
    #[inline(always)]
    pub fn eat_ignoring_case(&mut self, text: &str) -> bool {
        let next = self.next_bytes(text.as_bytes());
        let found = next.is_some_and(|next| next.eq_ignore_ascii_case(text.as_bytes()));
        self.pass_if(found, text.len())
    }

    /// Reads one of the ASCII `characters` if it comes next.
    #[inline(always)]
    pub fn eat_any(&mut self, characters: &str) -> bool {
        let found = self.peek().is_some_and(|next| characters.bytes().any(|byte| byte == next));
        self.pass_if(found, 1)
    }

    /// Runs `scan`, and goes back if it fails.
    #[inline(always)]
    pub fn attempt(&mut self, scan: impl FnOnce(&mut Self) -> bool) -> bool {
        let from = self.end;
        let matched = scan(self);
        if !matched {
            self.fall_back(from);
        }
        matched
    }

    /// Runs `scan`, and goes back if it fails or one of the `rivals` matches more.
    pub fn longest(&mut self, scan: Scan, rivals: &[Scan]) -> bool {
        self.wins(scan, &[], rivals)
    }

    /// Runs `scan`, and goes back if it fails, if one of the `earlier` rules matches as much, or if
    /// one of the `later` ones matches more.
    #[inline]
    pub fn wins(&mut self, scan: Scan, earlier: &[Scan], later: &[Scan]) -> bool {
        let from = self.end;
        self.attempt(scan) && self.beats(from, (earlier, later), |s, rival| rival(s))
    }

    /// Whether the match that has been read since `from` stands against its rivals. If not, the
    /// scanner goes back.
    #[inline(always)]
    fn beats<R>(
        &mut self,
        from: usize,
        (earlier, later): (&[R], &[R]),
        run: impl Fn(&mut Self, &R) -> bool,
    ) -> bool {
        let end = self.end;
        let mut reaches = |rival: &R, goal: usize| {
            self.end = from;
            self.attempt(|s| run(s, rival)) && self.end >= goal
        };
        let beaten = earlier.iter().any(|rival| reaches(rival, end))
            || later.iter().any(|rival| reaches(rival, end + 1));
        self.end = if beaten { from } else { end.min(self.source.len()) };
        !beaten
    }

    #[inline(always)]
    fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.end).copied()
    }

    #[inline(always)]
    fn rest(&self) -> &'a [u8] {
        self.source.as_bytes().get(self.end..).unwrap_or_default()
    }

    #[inline(always)]
    fn pass_if(&mut self, found: bool, length: usize) -> bool {
        if found {
            self.end += length;
        }
        found
    }

    #[inline]
    fn eat_char(&mut self) -> Option<char> {
        let character = match self.peek()? {
            byte @ ..0x80 => char::from(byte),
            _ => self.source.get(self.end..)?.chars().next()?,
        };
        self.end += character.len_utf8();
        Some(character)
    }

    fn notes(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }
}

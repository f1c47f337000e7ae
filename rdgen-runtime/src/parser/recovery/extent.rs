//! Finds where a broken statement ends, from its brackets, its indentation and its terminator.

use alloc::vec::Vec;

use super::outline::Word;
use super::{Landmarks, Recovery};
use crate::Lexicon;

/// A statement that failed. Its places are indices of words.
pub struct Broken<'b, K> {
    pub words: &'b [Word<K>],
    pub landmarks: &'b Landmarks<'b, K>,
    pub place: &'b Recovery<'b, K>,
    /// What ends its list at this depth.
    pub follow: &'b [K],
    pub start: usize,
    pub error: usize,
    /// Where the statement around it begins.
    pub enclosing: Option<usize>,
}

pub struct Extent {
    /// Where the parse resumes.
    pub end: usize,
    /// Where a sound statement may begin inside it, the last first.
    pub inner_starts: Vec<usize>,
    /// Whether neither indentation nor brackets vouch for `end`.
    pub is_guess: bool,
}

/// How the words so far lie beside the statement's first line.
#[derive(Clone, Copy)]
struct Shape {
    indent: u32,
    /// Whether its list is not indented, so that an `end` beside it may be the list's own.
    is_flush: bool,
    has_more_lines: bool,
    has_deeper_lines: bool,
}

impl<K: Lexicon> Broken<'_, K> {
    /// Looks at the words from `from` on.
    pub fn extent(&self, from: usize) -> Extent {
        let words = self.words;
        // A round may begin with the separator at the end of the line before.
        let is_separated =
            self.landmarks.terminators.contains(&words[self.start].kind) && self.start < self.error;
        let head = self.start + usize::from(is_separated);
        let indent = words[head].indent;
        let is_flush = self.enclosing.is_none_or(|enclosing| indent <= words[enclosing].indent);
        let mut shape = Shape { indent, is_flush, has_more_lines: false, has_deeper_lines: false };
        let (mut at, mut inner_starts, mut is_in_brackets) = (from, Vec::new(), false);
        while words[at].kind != K::END && (at == self.start || !self.ends_at(at, head, shape)) {
            let word = words[at];
            if at > head && word.starts_line {
                (shape.has_more_lines, shape.has_deeper_lines) =
                    (true, shape.has_deeper_lines || word.indent > indent);
            }
            if at > head && self.place.salvages && !is_in_brackets && self.may_begin_at(at) {
                inner_starts.push(at);
            }
            is_in_brackets |= word.is_opener && word.partner().is_none();
            at = word.partner().unwrap_or(at).max(at) + 1;
        }
        inner_starts.reverse();
        Extent { end: at, inner_starts, is_guess: is_flush && !shape.has_deeper_lines }
    }

    fn ends_at(&self, at: usize, head: usize, shape: Shape) -> bool {
        let (word, before, terminators) =
            (self.words[at], self.words[at - 1], self.landmarks.terminators);
        let begins =
            self.place.first.contains(&word.kind) || self.place.siblings.contains(&word.kind);
        let closes = self.follow.contains(&word.kind);
        if closes && word.partner().is_some_and(|opener| opener < self.start) {
            return true;
        }
        let may_close = closes && at >= self.error && shape.is_flush && !shape.has_deeper_lines;
        if word.starts_line && at > head {
            return (begins && word.indent <= shape.indent)
                || (closes && word.indent < shape.indent)
                || (may_close && word.indent == shape.indent);
        }
        if begins && terminators.contains(&word.kind) && at >= self.error {
            let next = self.words[at + 1];
            let next_is_sibling = next.indent < shape.indent
                || (next.indent == shape.indent && !self.follow.contains(&next.kind));
            return word.indent <= shape.indent || (next.starts_line && next_is_sibling);
        }
        let is_terminated =
            at > self.error && terminators.contains(&before.kind) && before.indent <= shape.indent;
        (is_terminated && (begins || closes)) || (may_close && !shape.has_more_lines)
    }

    fn may_begin_at(&self, at: usize) -> bool {
        let (word, before) = (self.words[at], self.words[at - 1]);
        let is_boundary = self.landmarks.last.contains(&before.kind)
            || self.landmarks.keywords.contains(&word.kind);
        self.place.first.contains(&word.kind)
            && (word.starts_line || (at >= self.error && is_boundary))
    }
}

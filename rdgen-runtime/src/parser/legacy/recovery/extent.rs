//! Finds where a broken statement ends, from its brackets, its indentation and its terminator.

use alloc::vec::Vec;
use core::ops::Range;

use super::outline::OutlineToken;
use super::{Boundaries, Recovery};
use crate::Lexicon;

/// A statement that failed. Its positions are indices into `tokens`.
pub struct FailedRound<'b, K> {
    pub tokens: &'b [OutlineToken<K>],
    pub landmarks: &'b Boundaries<'b, K>,
    pub site: &'b Recovery<'b, K>,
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
    /// Where a valid statement may begin inside it, the last first.
    pub inner_starts: Vec<usize>,
    /// Whether neither indentation nor brackets confirm `end`.
    pub is_guess: bool,
}

/// How the tokens so far are indented, compared with the statement's first line.
#[derive(Clone, Copy)]
struct Layout {
    indent: u32,
    /// Whether its list is not indented, so that an `end` beside it may be the list's own.
    is_flush: bool,
    has_more_lines: bool,
    has_deeper_lines: bool,
}

impl<K: Lexicon> FailedRound<'_, K> {
    /// Looks at the tokens from `from` on.
    pub fn extent(&self, from: usize) -> Extent {
        let tokens = self.tokens;
        // A round may begin with the separator at the end of the line before.
        let is_separated = self.landmarks.terminators.contains(&tokens[self.start].kind)
            && self.start < self.error;
        let head = self.start + usize::from(is_separated);
        let indent = tokens[head].indent;
        let is_flush = self.enclosing.is_none_or(|enclosing| indent <= tokens[enclosing].indent);
        let mut layout =
            Layout { indent, is_flush, has_more_lines: false, has_deeper_lines: false };
        let mut at = from;
        while tokens[at].kind != K::END && (at == self.start || !self.ends_at(at, head, layout)) {
            let token = tokens[at];
            if at > head && token.starts_line {
                (layout.has_more_lines, layout.has_deeper_lines) =
                    (true, layout.has_deeper_lines || token.indent > indent);
            }
            at = token.partner().unwrap_or(at).max(at) + 1;
        }
        let inner_starts =
            if self.site.salvages { self.inner_starts(from..at, head) } else { Vec::new() };
        Extent { end: at, inner_starts, is_guess: is_flush && !layout.has_deeper_lines }
    }

    /// Nothing begins inside brackets, unless the innermost are those of a block.
    fn inner_starts(&self, range: Range<usize>, head: usize) -> Vec<usize> {
        let (mut starts, mut openers) = (Vec::new(), Vec::<usize>::new());
        for at in range {
            let is_block =
                |&opener: &usize| self.landmarks.blocks.contains(&self.tokens[opener].kind);
            let opener = openers.last();
            if at > head && opener.is_none_or(is_block) && self.may_begin_at(at, opener.copied()) {
                starts.push(at);
            }
            if self.tokens[at].is_opener {
                openers.push(at);
            } else if let Some(partner) = self.tokens[at].partner() {
                while openers.pop_if(|opener| *opener >= partner).is_some() {}
            }
        }
        starts.reverse();
        starts
    }

    fn ends_at(&self, at: usize, head: usize, layout: Layout) -> bool {
        let (token, before, terminators) =
            (self.tokens[at], self.tokens[at - 1], self.landmarks.terminators);
        let begins =
            self.site.first.contains(&token.kind) || self.site.siblings.contains(&token.kind);
        let closes = self.follow.contains(&token.kind);
        if closes && token.partner().is_some_and(|opener| opener < self.start) {
            return true;
        }
        // After the first statement of a list, the next one can follow.
        let may_close = closes
            && !self.site.first.contains(&token.kind)
            && at >= self.error
            && layout.is_flush
            && !layout.has_deeper_lines;
        if token.starts_line && at > head {
            return (begins && token.indent <= layout.indent)
                || (closes && token.indent < layout.indent)
                || (may_close && token.indent == layout.indent);
        }
        if begins && terminators.contains(&token.kind) && at >= self.error {
            let next = self.tokens[at + 1];
            let next_is_sibling = next.indent < layout.indent
                || (next.indent == layout.indent && !self.follow.contains(&next.kind));
            return token.indent <= layout.indent || (next.starts_line && next_is_sibling);
        }
        let is_terminated =
            at > self.error && terminators.contains(&before.kind) && before.indent <= layout.indent;
        (is_terminated && (begins || closes)) || (may_close && !layout.has_more_lines)
    }

    /// `block` is the bracket around `at`, if that is inside the statement.
    fn may_begin_at(&self, at: usize, block: Option<usize>) -> bool {
        let (token, before) = (self.tokens[at], self.tokens[at - 1]);
        let is_boundary = self.landmarks.last.contains(&before.kind)
            || self.landmarks.keywords.contains(&token.kind);
        let is_inner = block.map_or(at >= self.error && is_boundary, |block| {
            is_boundary || block + 1 == at || self.landmarks.terminators.contains(&before.kind)
        });
        self.site.first.contains(&token.kind) && (token.starts_line || is_inner)
    }
}

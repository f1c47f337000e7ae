//! What lies between two tokens: line ends, indentation and comments.

use alloc::vec::Vec;
use core::ops::Range;

use super::RuleTokenizer;
use super::flags::{ENDS_LINE, EXTERNAL};
use crate::lexicon::Role;
use crate::scanner::NotedComment;
use crate::tokens::lines::push_implied;
use crate::tokens::matcher::Patterns;
use crate::tokens::stored::{Packed, Stored};
use crate::{Lexicon, Scanner, Span};

impl<K: Lexicon, P: Patterns<K>> RuleTokenizer<'_, K, P> {
    /// Whether this `skip` has a line end that counts.
    #[inline]
    pub(super) fn ends_line(&self, skip: Range<usize>, role: Role) -> bool {
        let counts = self.has_lines && self.open_brackets == 0 && role != Role::JoinsLines;
        counts && self.line_start_in(skip).is_some()
    }

    /// Ends the line in `skip`, and gives the offset at which to go on. That is the start of the next
    /// line if a token has ended this one, and the rest is a skip too.
    pub(super) fn end_line_in(&mut self, skip: Range<usize>, tokens: &mut Vec<Stored<K>>) -> usize {
        let count = tokens.len();
        self.end_line(tokens);
        let mut bytes = self.matcher.source.as_bytes()[skip.clone()].iter();
        let next = bytes.position(|&byte| byte == b'\n').map(|at| skip.start + at + 1);
        let is_skipped = |&next: &usize| {
            tokens.len() > count && self.matcher.skip_at(next).is_some_and(|it| it.end == skip.end)
        };
        next.filter(is_skipped).unwrap_or(skip.end)
    }

    /// Goes to the first token of a line. What can come there depends on its indentation.
    pub(super) fn begin_line(&mut self, mut position: usize, tokens: &mut Vec<Stored<K>>) -> usize {
        while let Some(skip) = self.matcher.skip_at_line_start(position) {
            position = skip.end;
        }
        self.cross_gap(position, tokens);
        position
    }

    /// Adds the tokens that the gap before `next` stands for.
    pub(super) fn cross_gap(&mut self, next: usize, tokens: &mut Vec<Stored<K>>) {
        let line_start = self.last_line_start(self.end..next);
        let Some(line_start) = line_start.or(tokens.is_empty().then_some(self.end)) else { return };
        self.end_line(tokens);
        let source = self.matcher.source;
        if let Some(indentation) = self.indentation.as_mut().filter(|_| next < source.len()) {
            indentation.begin_line(source, Span::new(line_start, next), tokens);
        }
    }

    /// The place after the last line end in `gap` that counts.
    #[inline]
    fn last_line_start(&mut self, gap: Range<usize>) -> Option<usize> {
        let last = self.line_start_in(gap.clone())?;
        let before = &self.matcher.source.as_bytes()[gap.start..last];
        if !self.joiners.iter().any(|joiner| before.contains(joiner)) {
            return Some(last);
        }
        let (mut position, mut last) = (gap.start, None);
        while let Some(skip) = self.matcher.skip_at(position).filter(|_| position < gap.end) {
            if self.rules.lexemes[skip.lexeme].role != Role::JoinsLines {
                last = self.line_start_in(position..skip.end.min(gap.end)).or(last);
            }
            position = skip.end;
        }
        last
    }

    #[inline]
    fn line_start_in(&self, range: Range<usize>) -> Option<usize> {
        let (start, bytes) = (range.start, &self.matcher.source.as_bytes()[range]);
        let ends_line = |&byte: &u8| byte == b'\n' || (byte == b'\r' && self.rules.lone_return);
        Some(start + bytes.iter().rposition(ends_line)? + 1)
    }

    /// Adds the tokens for the end of a line, unless the line has no tokens of its own.
    #[inline]
    pub(super) fn end_line(&self, tokens: &mut Vec<Stored<K>>) {
        let is_own = |&&(kind, Packed(span)): &&Stored<K>| {
            !span.is_empty() || self.flag(kind) & EXTERNAL != 0
        };
        let Some(&(last, _)) = tokens.last().filter(is_own) else { return };
        if let Some((kind, _)) = self.rules.line_end.filter(|_| self.flag(last) & ENDS_LINE != 0) {
            push_implied(kind, tokens);
        }
        if let Some([newline, ..]) = self.rules.indent {
            push_implied(newline, tokens);
        }
    }

    #[cold]
    pub(super) fn end_input(&mut self, tokens: &mut Vec<Stored<K>>) {
        self.before_end = tokens.len();
        if self.open_brackets == 0 {
            self.end_line(tokens);
            self.indentation.iter_mut().for_each(|indentation| indentation.close_all(tokens));
        }
    }

    /// The comments in the gaps between all `tokens`.
    pub fn comments_between(&mut self, tokens: impl Iterator<Item = Span>) -> Vec<NotedComment> {
        let source = self.matcher.source;
        let (mut comments, mut position) = (Vec::new(), Scanner::new(source).span().end());
        for next in tokens.filter(|span| !span.is_empty()).chain([Span::empty(source.len())]) {
            self.matcher.add_comments(position..next.start(), &mut comments);
            position = next.end();
        }
        comments
    }
}

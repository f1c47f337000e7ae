//! The comments that a lexer passes, for a caller that wants them.

use alloc::vec::Vec;
use core::ops::Range;

use super::Scanner;
use crate::{Lexicon, Span};

/// Where a comment stands, without the white space around it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NotedComment {
    pub(crate) span: Span,
    pub(crate) rule: Option<&'static str>,
}

impl NotedComment {
    /// None if the `skipped` text is only white space.
    pub(crate) fn new(
        source: &str,
        skipped: Range<usize>,
        rule: Option<&'static str>,
    ) -> Option<Self> {
        let text = source.get(skipped.clone())?.trim_start();
        let start = skipped.end - text.len();
        let span = Span::new(start, start + text.trim_end().len());
        (!span.is_empty()).then_some(Self { span, rule })
    }
}

impl Scanner<'_> {
    /// Reports the text just read as skipped, if the caller of the lexer collects that.
    #[inline]
    pub fn note_comment(&mut self) {
        if self.notes.is_some() {
            self.add_comment(None);
        }
    }

    /// The same, for a match of the named `rule`.
    #[inline]
    pub fn note_comment_of(&mut self, rule: &'static str) {
        if self.notes.is_some() {
            self.add_comment(Some(rule));
        }
    }

    fn add_comment(&mut self, rule: Option<&'static str>) {
        // Lookahead reads some text twice.
        if let Some(comments) = self.notes.as_mut().and_then(|notes| notes.comments.as_mut())
            && comments.last().is_none_or(|last| last.span.end() <= self.start)
        {
            comments.extend(NotedComment::new(self.source, self.start..self.end, rule));
        }
    }

    /// Collects the comments from here on.
    pub(crate) fn keep_comments(&mut self) {
        self.notes().comments = Some(Vec::new());
    }

    pub(crate) fn take_comments(&mut self) -> Vec<NotedComment> {
        self.notes.as_mut().and_then(|notes| notes.comments.take()).unwrap_or_default()
    }

    /// The comments that the longest match finds in the rest of the source.
    pub(crate) fn into_comments<K: Lexicon>(mut self) -> Vec<NotedComment> {
        self.keep_comments();
        while K::lex(&mut self) != K::END {}
        self.take_comments()
    }
}

//! What ends or interrupts a stream.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;
use std::io;

use super::window::Window;
use crate::{ParseError, Span};

/// A syntax error in a stream, a failed read, or bytes that are not UTF-8.
///
/// It displays as a [`ParseError`] does, with the line and the column in the whole stream.
#[derive(Debug)]
pub struct StreamError(Box<Details>);

#[derive(Debug)]
struct Details {
    located: ParseError,
    io: Option<io::Error>,
    source: Source,
}

/// The window that spans refer to.
#[derive(Clone)]
pub(super) struct Source {
    pub text: Arc<str>,
    pub window: Window,
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.window.fmt(f)
    }
}

impl StreamError {
    pub(super) fn of_syntax(located: ParseError, source: Source) -> Self {
        Self(Box::new(Details { located, io: None, source }))
    }

    /// The error of a read that has failed at the end of `source`.
    pub(super) fn of_read(error: io::Error, source: Source) -> Self {
        let (end, message) = (Span::empty(source.text.len()), format!("cannot read on: {error}"));
        let (kind, mut lines) = (crate::ErrorKind::Custom, source.window.line_counter());
        let located = ParseError::new(kind, message, &source.text, end, &mut lines);
        Self(Box::new(Details { located, io: Some(error), source }))
    }

    /// The error, if it is one of syntax. Its spans are in [`text`](Self::text).
    #[must_use]
    pub fn syntax(&self) -> Option<&ParseError> {
        self.0.io.is_none().then_some(&self.0.located)
    }

    /// The error, if it is that of the reader. Invalid UTF-8 has the kind `InvalidData`.
    #[must_use]
    pub fn io(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    /// The bytes of the stream that are the offending token, or the empty range at which reading
    /// has failed.
    #[must_use]
    pub fn range(&self) -> Range<u64> {
        self.range_of(self.0.located.span())
    }

    /// Where a `span` of the [`syntax`](Self::syntax) error, or of its repairs, is in the stream.
    #[must_use]
    pub fn range_of(&self, span: Span) -> Range<u64> {
        self.0.source.window.range_of(span)
    }

    /// The line and the column in the stream, from 1, of what the message speaks of.
    #[must_use]
    pub fn line_and_column(&self) -> (usize, usize) {
        (self.0.located.line(), self.0.located.column())
    }

    /// The same for a `span` in [`text`](Self::text).
    #[must_use]
    pub fn line_and_column_of(&self, span: Span) -> (usize, usize) {
        self.0.source.window.line_counter().line_and_column(self.text(), span.start())
    }

    /// The text around the error.
    #[must_use]
    pub fn text(&self) -> &str {
        &self.0.source.text
    }

    /// The error with its line and a caret, as [`ParseError::render`] gives it.
    #[must_use]
    pub fn render(&self) -> String {
        self.0.located.render(self.text())
    }

    /// Like [`render`](Self::render), with the name of the file before line and column.
    #[must_use]
    pub fn render_in(&self, file: &str) -> String {
        self.0.located.render_in(file, self.text())
    }
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.located.fmt(f)
    }
}

impl core::error::Error for StreamError {}

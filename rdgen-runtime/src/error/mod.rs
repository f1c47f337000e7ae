//! Syntax errors as data.

mod render;
mod wording;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use crate::lexicon::{END, INVALID, UNCLOSED};
use crate::line_counter::LineCounter;
use crate::{Lexicon, Span, Vocabulary};

/// Why an input was rejected. It owns its data, so it outlives the arena and the source.
///
/// It displays as `3:7: expected ";" or "+", found ")"`; [`render`](Self::render) adds the
/// source line.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let error = sums::parse(&rdgen_runtime::Arena::new(), "1 + 2)").unwrap_err();
/// assert_eq!(error.to_string(), r#"1:6: expected ";" or "+", found ")""#);
/// assert_eq!((error.span().range(), error.found()), (5..6, Some(")")));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseError(Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    span: Span,
    line: usize,
    column: usize,
    expected: Vec<String>,
    found: Option<String>,
    message: String,
    opener: Option<Span>,
}

/// The sort of a [`ParseError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot continue a sentence.
    UnexpectedToken,
    /// The input ends in the middle of a sentence.
    UnexpectedEnd,
    /// Text that is no token.
    InvalidToken,
    /// A string or comment that never closes. The error stands at its opener.
    Unclosed,
    /// The input nests past the limit.
    TooDeep,
    /// The input is 4 GiB or longer.
    TooLarge,
    /// Hard decisions have spent their budget for looking ahead, or for backtracking.
    TooMuchBacktracking,
    /// A line lines up with no block, or does so only for some width of a tab.
    Indentation,
    /// Made by [`ParseError::custom`].
    Custom,
}

impl ParseError {
    /// An error of your own at `span`, such as a type error, to report in the same form.
    ///
    /// ```
    /// use rdgen_runtime::{ParseError, Span};
    ///
    /// let source = "1;\n2 + x;";
    /// let error = ParseError::custom(source, Span::new(7, 8), "`x` is not defined");
    /// assert_eq!(error.to_string(), "2:5: `x` is not defined");
    /// assert!(error.render(source).ends_with("2 | 2 + x;\n  |     ^\n"));
    /// ```
    #[must_use]
    pub fn custom(source: &str, span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Custom, message.into(), source, span, &mut LineCounter::default())
    }

    /// What sort of error this is.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The offending token; empty at the end of the input.
    #[must_use]
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line of the offending token, from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column of the offending token, in characters from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// Every token that could have stood there: a literal in quotes, a pattern by its name, or
    /// `end of input`. Unlike the message, this list is never shortened.
    #[must_use]
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// The text of the offending token, or `None` at the end of the input.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// The message, without line and column.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The `(`, `[` or `{` that is open at the error, if the input has too few closers for it.
    /// After recovery, only the first error has one.
    #[must_use]
    pub fn opener(&self) -> Option<Span> {
        self.0.opener
    }

    pub(crate) fn with_opener(mut self, opener: Span) -> Self {
        self.0.opener = Some(opener);
        self
    }

    pub(crate) fn unexpected<K: Lexicon>(
        source: &str,
        vocabulary: &Vocabulary<'_, K>,
        (found, span): (K, Span),
        expected: &K::Set,
        lines: &mut LineCounter,
    ) -> Self {
        let kind = match found.index() {
            END => ErrorKind::UnexpectedEnd,
            INVALID | UNCLOSED if span.is_empty() && !vocabulary.indent.is_empty() => {
                ErrorKind::Indentation
            }
            INVALID => ErrorKind::InvalidToken,
            UNCLOSED => ErrorKind::Unclosed,
            _ => ErrorKind::UnexpectedToken,
        };
        let text = source.get(span.range()).unwrap_or_default();
        let message = wording::message(vocabulary, expected, found, text);
        let mut error = Self::new(kind, message, source, span, lines);
        error.0.expected =
            wording::names(vocabulary, expected).into_iter().map(String::from).collect();
        error
    }

    pub(crate) fn with_message(mut self, message: String) -> Self {
        self.0.message = message;
        self
    }

    pub(crate) fn too_large() -> Self {
        let message = String::from("input is too large: it must be shorter than 4 GiB");
        Self::new(ErrorKind::TooLarge, message, "", Span::default(), &mut LineCounter::default())
    }

    pub(crate) fn new(
        kind: ErrorKind,
        message: String,
        source: &str,
        span: Span,
        lines: &mut LineCounter,
    ) -> Self {
        lines.move_to(source, span.start());
        let at_end = matches!(kind, ErrorKind::UnexpectedEnd | ErrorKind::TooLarge);
        let found = source.get(span.range()).filter(|_| !at_end).map(String::from);
        let (line, column) = lines.line_and_column();
        let (expected, opener) = (Vec::new(), None);
        Self(Box::new(Details { kind, span, line, column, expected, found, message, opener }))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message())
    }
}

impl core::error::Error for ParseError {}

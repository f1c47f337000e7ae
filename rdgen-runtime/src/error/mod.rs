//! Syntax errors as data.

mod list;
mod render;
mod repair;
pub(crate) mod wording;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

pub use repair::{Edit, Note, Repair};

use crate::lexicon::{Bits, END, INVALID, UNCLOSED};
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
    place: Span,
    line: usize,
    column: usize,
    expected: Vec<String>,
    expected_kinds: Vec<u16>,
    found: Option<String>,
    message: String,
    opener: Option<Span>,
    notes: Vec<Note>,
    repairs: Vec<Repair>,
    /// Whether the first repair is not worth showing: the message names it, or it is a poor guess.
    hides_help: bool,
    /// Whether the message is that of an `%error`.
    is_known: bool,
}

/// The sort of a [`ParseError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot continue a sentence.
    UnexpectedToken,
    /// The input ends in the middle of a sentence.
    UnexpectedEnd,
    /// Text that is no token, or a bad character or escape inside a string.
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
    /// A condition of the grammar does not allow the token, or an action has failed.
    Rejected,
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

    /// The offending token: the first that cannot continue a sentence. It is empty at the end of
    /// the input.
    #[must_use]
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// What the message speaks of. That is the offending token, unless the mistake is likely to lie
    /// before it: a forgotten `;` is reported at the token that it should follow.
    #[must_use]
    pub fn place(&self) -> Span {
        self.0.place
    }

    /// The line of the [`place`](Self::place), from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column of the [`place`](Self::place), in characters from 1.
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

    /// The same as kinds, where `K` is the parser's `TokenKind`. A parser from an earlier release
    /// gives none.
    #[must_use]
    pub fn expected_kinds<K: Lexicon>(&self) -> Vec<K> {
        let kind = |&index: &u16| K::VOCABULARY.kinds.get(usize::from(index)).copied();
        self.0.expected_kinds.iter().filter_map(kind).collect()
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
    #[must_use]
    pub fn opener(&self) -> Option<Span> {
        self.0.opener
    }

    /// Other places that explain it, such as the start of the construct that is open.
    #[must_use]
    pub fn notes(&self) -> &[Note] {
        &self.0.notes
    }

    /// Small edits after which the parse goes on, the most likely first. There may be none.
    #[must_use]
    pub fn repairs(&self) -> &[Repair] {
        &self.0.repairs
    }

    pub(crate) fn set_opener(&mut self, opener: Span) {
        self.0.opener = Some(opener);
    }

    pub(crate) fn add_note(&mut self, span: Span, message: String) {
        self.0.notes.push(Note { span, message });
    }

    pub(crate) fn drop_from_message(&mut self, ending: &str) {
        let kept = self.0.message.strip_suffix(ending).map(str::len);
        kept.into_iter().for_each(|length| self.0.message.truncate(length));
    }

    pub(crate) fn hide_help(&mut self) {
        self.0.hides_help = true;
    }

    pub(crate) fn set_repairs(&mut self, repairs: Vec<Repair>) {
        self.0.repairs = repairs;
    }

    /// Gives it the `message` of its first repair, which speaks of `place`.
    pub(crate) fn blame(
        &mut self,
        place: Span,
        message: String,
        source: &str,
        lines: &mut LineCounter,
    ) {
        (self.0.line, self.0.column) = lines.line_and_column(source, place.start());
        (self.0.place, self.0.message, self.0.hides_help) = (place, message, true);
    }

    /// Makes it the error of the bad characters at `span`, in a string that does close.
    pub(crate) fn move_into_token(
        &mut self,
        span: Span,
        message: String,
        source: &str,
        lines: &mut LineCounter,
    ) {
        self.blame(span, message, source, lines);
        (self.0.kind, self.0.span, self.0.hides_help) = (ErrorKind::InvalidToken, span, false);
        self.0.found = source.get(span.range()).map(String::from);
    }

    /// Gives it another `message`, which speaks of the offending token.
    pub(crate) fn reword(&mut self, message: String, source: &str, lines: &mut LineCounter) {
        self.blame(self.0.span, message, source, lines);
        self.0.hides_help = false;
    }

    pub(crate) fn unexpected<K: Lexicon>(
        source: &str,
        vocabulary: &Vocabulary<'_, K>,
        (found, span): (K, Span),
        (expected, hints): (&K::Set, wording::Hints<'_>),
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
        let message = wording::message(vocabulary, (expected, hints), found, text);
        let mut error = Self::new(kind, message, source, span, lines);
        error.0.expected =
            wording::names(vocabulary, expected).into_iter().map(String::from).collect();
        let kinds = 0..vocabulary.kinds.len() as u16;
        error.0.expected_kinds = kinds.filter(|&kind| expected.contains(kind.into())).collect();
        error
    }

    /// Puts the author's `message` for a mistake that has this `end` in place of all guesses. If
    /// the mistake lacks something before the offending token, its place may stay there. If a repair
    /// is left, the place is what that replaces.
    pub(crate) fn explain(
        &mut self,
        message: &str,
        end: usize,
        source: &str,
        lines: &mut LineCounter,
    ) {
        let lacks = end <= self.0.span.start() && end == self.0.place.end();
        let replaced =
            self.repairs().first().map(|it| it.edits()[0].span()).filter(|it| !it.is_empty());
        let place = replaced.unwrap_or(if lacks { self.0.place } else { self.0.span });
        self.blame(place, message.into(), source, lines);
        (self.0.hides_help, self.0.is_known, self.0.notes) = (true, true, Vec::new());
    }

    pub(crate) fn replace_guesses(
        &mut self,
        place: Span,
        message: String,
        repairs: Vec<Repair>,
        source: &str,
        lines: &mut LineCounter,
    ) {
        self.blame(place, message, source, lines);
        (self.0.repairs, self.0.notes) = (repairs, Vec::new());
    }

    pub(crate) fn is_known_mistake(&self) -> bool {
        self.0.is_known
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
        let span = Span::new(span.start(), span.end());
        let at_end = matches!(kind, ErrorKind::UnexpectedEnd | ErrorKind::TooLarge);
        let (line, column) = lines.line_and_column(source, span.start());
        Self(Box::new(Details {
            kind,
            span,
            place: span,
            line,
            column,
            expected: Vec::new(),
            expected_kinds: Vec::new(),
            found: source.get(span.range()).filter(|_| !at_end).map(String::from),
            message,
            opener: None,
            notes: Vec::new(),
            repairs: Vec::new(),
            hides_help: false,
            is_known: false,
        }))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message())
    }
}

impl core::error::Error for ParseError {}

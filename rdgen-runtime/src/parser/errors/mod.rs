//! Turns a failed parse into a [`ParseError`].

mod brackets;
mod rejection;
mod repairs;

use alloc::format;
use alloc::string::String;

pub(super) use repairs::Repairs;

use super::{Cursor, Halt, Parser};
use crate::error::wording::Hints;
use crate::lexicon::Bits;
use crate::line_counter::LineCounter;
use crate::{Dispatch, ErrorKind, Lexicon, ParseError, Span};

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The error of a parse that does not recover. It is exact.
    #[cold]
    pub(super) fn first_error(&mut self) -> ParseError {
        if self.halt.is_none() {
            self.note_failure();
            let seen = self.farthest_seen();
            let found = self.search(None, &mut |_, _, mut outcome| outcome.errors.pop());
            // The search takes every condition to hold, and so may find only a later error.
            if let Some(seen) = seen
                && found.as_ref().is_none_or(|it| it.span().start() > seen)
            {
                return self.error_of_condition();
            } else if let Some(mut error) = found {
                self.refine_first(&mut error);
                return error;
            }
        }
        self.plain_error()
    }

    /// If a condition may be why the functions have failed, the last offset at which another error
    /// could be.
    fn farthest_seen(&mut self) -> Option<usize> {
        self.has_conditions().then_some(())?;
        let looked_at = if self.has_rejected() { 0 } else { self.tokens.looked_at };
        Some(self.token_at(looked_at.max(self.token_position())).1.start())
    }

    pub(super) fn line_counter(&self) -> LineCounter {
        LineCounter::with_origin(self.origin)
    }

    /// The line and the column at which `span` begins, for a note.
    fn place_of(&self, span: Span) -> String {
        let (line, column) = self.line_counter().line_and_column(self.source, span.start());
        format!("{line}:{column}")
    }

    pub(super) fn note_failure(&mut self) {
        self.note_farthest(self.expected);
        self.expected = K::Set::EMPTY;
    }

    /// The first error, without the search for repairs.
    pub(super) fn plain_error(&mut self) -> ParseError {
        let expected = self.farthest.map(|(_, expected)| expected).filter(|_| self.halt.is_none());
        let mut error = self.take_error(&mut self.line_counter());
        expected.into_iter().for_each(|expected| self.note_unclosed_bracket(&mut error, expected));
        self.scanner_error(&error).unwrap_or(error)
    }

    /// Adds what only the functions know to an error that the search has worded.
    pub(super) fn refine_first(&mut self, error: &mut ParseError) {
        if let Some(own) = self.scanner_error(error) {
            return *error = own;
        }
        let Some((found, expected)) = self.farthest.filter(|(found, _)| found.span == error.span())
        else {
            return;
        };
        if error.is_known_mistake() {
            return;
        }
        if self.refused_operator == Some(found.position()) {
            self.reword_for_chain(error, &mut self.line_counter());
        } else if error.repairs().is_empty() {
            self.note_unclosed_bracket(error, expected);
        }
    }

    fn note_unclosed_bracket(&mut self, error: &mut ParseError, expected: K::Set) {
        if let Some(opener) =
            self.unclosed_bracket(error, expected).filter(|_| error.opener().is_none())
        {
            let bracket = self.source.get(opener.range()).unwrap_or_default();
            let place = self.place_of(opener);
            error.set_opener(opener);
            error.add_note(opener, format!("the {bracket:?} at {place} is not closed"));
        }
    }

    /// The functions have failed in one reading of the input. The recogniser finds how far any
    /// reading gets, and what all of them expect there. Says whether it has found that.
    #[cold]
    pub(super) fn locate_error(&mut self) -> bool {
        let Some(mut recogniser) = self.recogniser.take() else { return false };
        let located = recogniser.locate_error(self);
        self.recogniser = Some(recogniser);
        let Some((position, kinds)) = located else { return false };
        // The functions can get farther only if they were not called as the recogniser supposed.
        let is_located = position >= self.token_position();
        if is_located {
            let (kind, span) = self.token_at(position);
            let mut expected = K::Set::EMPTY;
            kinds.into_iter().for_each(|kind| expected.insert(kind));
            let found = Cursor { kind, span, taken: position as u32 + 1, ..self.cursor() };
            self.farthest = Some((found, expected));
        }
        is_located
    }

    /// Makes the error for the failure that has just happened. `lines` is at the previous error.
    #[cold]
    pub(super) fn take_error(&mut self, lines: &mut LineCounter) -> ParseError {
        if let Some(halt) = self.halt {
            let (here, too_much) = (self.scanner.span(), ErrorKind::TooMuchBacktracking);
            let (kind, message, span) = match halt {
                Halt::TooDeep(limit) => {
                    let message = format!("input is nested more than {limit} levels deep");
                    (ErrorKind::TooDeep, message, here)
                }
                Halt::OutOfStack => {
                    (ErrorKind::TooDeep, "input is nested too deeply for the stack".into(), here)
                }
                #[cfg(feature = "legacy")]
                Halt::TooMuchBacktracking => {
                    (too_much, "input takes too much backtracking".into(), here)
                }
                Halt::TooMuchLookahead(span) => {
                    let message =
                        "input has too many readings: looking ahead from here passes its limit";
                    (too_much, message.into(), span)
                }
                Halt::Action(span) => {
                    (ErrorKind::Rejected, self.conditions.failure.clone().unwrap_or_default(), span)
                }
            };
            return ParseError::new(kind, message, self.source, span, lines);
        }
        self.note_farthest(self.expected);
        let (found, mut expected) = self.farthest.take().unwrap_or((self.cursor(), self.expected));
        let is_refused = self.refused_operator == Some(found.position());
        if is_refused {
            expected.remove(found.kind.index());
        }
        let found = (found.kind, found.span);
        let mut error = ParseError::unexpected(
            self.source,
            self.vocabulary,
            found,
            (&expected, Hints::default()),
            lines,
        );
        if is_refused {
            self.reword_for_chain(&mut error, lines);
        }
        error
    }

    /// For the error at an operator that [`binds`](Self::binds) has refused.
    fn reword_for_chain(&self, error: &mut ParseError, lines: &mut LineCounter) {
        let text = error.found().unwrap_or_default();
        let message = format!(
            "{text:?} cannot follow an operator of its own level: such operators, like \
             comparisons, do not chain"
        );
        error.reword(message, self.source, lines);
    }
}

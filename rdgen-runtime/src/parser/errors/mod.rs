//! Turns a failed parse into a [`ParseError`].

mod brackets;

use alloc::format;

use super::{Cursor, Halt, Parser};
use crate::lexicon::Bits;
use crate::line_counter::LineCounter;
use crate::{ErrorKind, Lexicon, ParseError, Span};

impl<K: Lexicon, M> Parser<'_, K, M> {
    /// The error of a parse that does not recover. It is exact.
    #[cold]
    pub(super) fn first_error(&mut self) -> ParseError {
        if self.halt.is_none() {
            self.note_farthest(self.expected);
            self.expected = K::Set::EMPTY;
            if Self::MAY_HAVE_RECOGNISER {
                self.locate_error();
            }
        }
        let expected = self.farthest.map(|(_, expected)| expected).filter(|_| self.halt.is_none());
        let error = self.take_error(&mut LineCounter::default());
        match expected.and_then(|expected| self.unclosed_bracket(&error, expected)) {
            Some(opener) => error.with_opener(opener),
            None => error,
        }
    }

    /// The functions have failed in one reading of the input. The recogniser finds how far any
    /// reading gets, and what all of them expect there.
    #[cold]
    fn locate_error(&mut self) {
        let Some(mut recogniser) = self.recogniser.take() else { return };
        let located = recogniser.locate_error(self);
        self.recogniser = Some(recogniser);
        let Some((position, kinds)) = located else { return };
        // The functions can get farther only if they were not called as the recogniser supposed.
        if position >= self.token_position() {
            let (kind, span) = self.tokens.token_at(position);
            let mut expected = K::Set::EMPTY;
            kinds.into_iter().for_each(|kind| expected.insert(kind));
            let found = Cursor { kind, span, taken: position as u32 + 1, ..self.cursor() };
            self.farthest = Some((found, expected));
        }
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
            };
            return ParseError::new(kind, message, self.source, span, lines);
        }
        self.note_farthest(self.expected);
        let (found, expected) = self.farthest.take().unwrap_or((self.cursor(), self.expected));
        let found_token = (found.kind, found.span);
        if self.refused_operator == Some(found.position()) {
            return self.chain_error(found_token, expected, lines);
        }
        ParseError::unexpected(self.source, self.vocabulary, found_token, &expected, lines)
    }

    /// The error at an operator that [`binds`](Self::binds) has refused.
    fn chain_error(
        &self,
        found: (K, Span),
        mut expected: K::Set,
        lines: &mut LineCounter,
    ) -> ParseError {
        expected.remove(found.0.index());
        let error = ParseError::unexpected(self.source, self.vocabulary, found, &expected, lines);
        let text = error.found().unwrap_or_default();
        let message = format!(
            "{text:?} cannot follow an operator of its own level: such operators, like \
             comparisons, do not chain"
        );
        error.with_message(message)
    }
}

//! The error of a parse that a condition has stopped.

use alloc::format;
use alloc::string::String;

use crate::parser::Parser;
use crate::parser::conditions::{Asked, Subject};
use crate::semantics::Form;
use crate::{Condition, Dispatch, ErrorKind, Lexicon, ParseError};

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The error of the functions, where the network would go on.
    pub(in crate::parser) fn error_of_condition(&mut self) -> ParseError {
        let asked = self.conditions.asked.filter(|_| self.halt.is_none());
        let Some((asked, span)) = asked.map(|it| (it, self.token_at(it.position).1)) else {
            return self.plain_error();
        };
        if self.has_rejected() {
            return self.rejection(asked);
        }
        // An answer just before may have led into the wrong alternative.
        let mut error = self.plain_error();
        let between = self.source.get(span.start()..error.span().start());
        if let Subject::Condition(number) = asked.subject
            && between.is_some_and(|text| !text.contains('\n'))
        {
            let (own, reason) = self.reason(number, asked.answer);
            error.add_note(span, own.map_or_else(|| format!("{reason} here"), String::from));
        }
        error
    }

    /// Whether a condition was asked at the token where the functions have failed.
    pub(super) fn has_rejected(&mut self) -> bool {
        let asked = self.conditions.asked.map(|it| self.token_at(it.position).1);
        self.farthest.is_some_and(|(found, _)| Some(found.span) == asked)
    }

    fn rejection(&mut self, Asked { position, subject, answer }: Asked) -> ParseError {
        let ((kind, span), text) = (self.token_at(position), self.token_text(position));
        let refusal = match kind == K::END {
            true => String::from("the input cannot end here"),
            false => format!("{text:?} is not allowed here"),
        };
        let (message, note) = match subject {
            Subject::Same(earlier) if answer => {
                (refusal, Some((earlier, "it must differ from this")))
            }
            Subject::Same(earlier) => {
                let wanted = self.source.get(earlier.range()).unwrap_or_default();
                let note = (earlier, "it must be the same as this");
                (format!("expected {wanted:?}, found {text:?}"), Some(note))
            }
            Subject::Condition(number) => {
                let (own, reason) = self.reason(number, answer);
                (own.map_or_else(|| format!("{refusal}: {reason}"), String::from), None)
            }
        };
        let lines = &mut self.line_counter();
        let mut error = ParseError::new(ErrorKind::Rejected, message, self.source, span, lines);
        note.into_iter().for_each(|(earlier, note)| error.add_note(earlier, note.into()));
        error
    }

    /// What the grammar says of this `answer` to a condition, and what can be said without that.
    fn reason(&self, number: u32, answer: bool) -> (Option<&'a str>, String) {
        let all = self.conditions.semantics.map_or(&[][..], |semantics| semantics.conditions);
        let Some(&Condition { text, form, message }) = all.get(number as usize) else {
            return (None, String::new());
        };
        let reason = match (form, answer) {
            (Form::Ahead(_), true) => format!("{text} must not follow"),
            (Form::Ahead(_), false) => format!("{text} must follow"),
            (_, true) => format!("`{text}` holds"),
            (_, false) => format!("`{text}` does not hold"),
        };
        (message.filter(|_| !answer), reason)
    }
}

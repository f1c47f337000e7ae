//! The error of a parse that a condition has stopped.

use alloc::format;
use alloc::string::String;

use crate::parser::Parser;
use crate::parser::conditions::{Asked, Subject};
use crate::semantics::Form;
use crate::{Dispatch, ErrorKind, Lexicon, ParseError};

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// There is none unless a condition was asked at the token where the functions have failed.
    pub(in crate::parser) fn rejection(&mut self) -> Option<ParseError> {
        let Asked { position, subject, answer } = self.conditions.asked?;
        let (kind, span) = self.token_at(position);
        self.farthest.filter(|(found, _)| found.span == span)?;
        let text = self.token_text(position);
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
                let condition = self.conditions.semantics?.conditions.get(number as usize)?;
                let (own, name) = (condition.message.filter(|_| !answer), condition.text);
                let reason = match (condition.form, answer) {
                    (Form::Ahead(_), true) => format!("{name} must not follow"),
                    (Form::Ahead(_), false) => format!("{name} must follow"),
                    (_, true) => format!("`{name}` holds"),
                    (_, false) => format!("`{name}` does not hold"),
                };
                (own.map_or_else(|| format!("{refusal}: {reason}"), String::from), None)
            }
        };
        let lines = &mut self.line_counter();
        let mut error = ParseError::new(ErrorKind::Rejected, message, self.source, span, lines);
        note.into_iter().for_each(|(earlier, note)| error.add_note(earlier, note.into()));
        Some(error)
    }
}

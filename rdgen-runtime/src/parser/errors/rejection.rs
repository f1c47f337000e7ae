//! The error of a parse that a condition has stopped.

use alloc::format;
use alloc::string::String;

use crate::parser::Parser;
use crate::parser::conditions::Asked;
use crate::parser::journal::Subject;
use crate::semantics::Form;
use crate::{Condition, Dispatch, Edit, ErrorKind, Lexicon, ParseError, Repair, Span};

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The error of the functions, where the network would go on.
    pub(in crate::parser) fn error_of_condition(&mut self) -> ParseError {
        let asked = self.conditions.asked.filter(|_| self.halt.is_none());
        let Some((asked, span)) = asked.map(|it| (it, self.token_at(it.position).1)) else {
            return self.plain_error();
        };
        let (own, reason) = match asked.subject {
            _ if self.has_rejected() => return self.rejection(asked),
            Subject::Condition(number) => self.reason(number, asked.answer),
            Subject::Same(_) => return self.plain_error(),
        };
        // An answer just before may have led into the wrong alternative. Without the search, it is
        // not known that another would have gone on.
        let is_previous = self.kind_at(asked.position).1 == self.token_position();
        if own.is_some() && is_previous && self.repairs.is_wanted {
            return self.rejection(asked);
        }
        let mut error = self.plain_error();
        let between = self.source.get(span.start()..error.span().start());
        if between.is_some_and(|text| !text.contains('\n')) {
            let reason = own.map_or(reason, String::from);
            error.add_note(span, format!("at {}, {reason}", self.place_of(span)));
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
        let text_of = |span: Span| self.source.get(span.range()).unwrap_or_default();
        let message = match subject {
            Subject::Same(_) if answer => refusal,
            Subject::Same(earlier) => format!("expected {:?}, found {text:?}", text_of(earlier)),
            Subject::Condition(number) => {
                let (own, reason) = self.reason(number, answer);
                own.map_or_else(|| format!("{refusal}: {reason}"), String::from)
            }
        };
        let lines = &mut self.line_counter();
        let mut error = ParseError::new(ErrorKind::Rejected, message, self.source, span, lines);
        if let Subject::Same(earlier) = subject {
            let (wanted, place) = (text_of(earlier), self.place_of(earlier));
            let relation = if answer { "differ from" } else { "match" };
            error.add_note(earlier, format!("it must {relation} the {wanted:?} at {place}"));
            if !answer {
                let (title, edit) =
                    (format!("replace {text:?} with {wanted:?}"), Edit::new(span, wanted.into()));
                error.set_repairs([Repair::new(title, [edit].into())].into());
            }
        }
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

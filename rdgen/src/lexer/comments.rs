//! Warns of a pattern for comments that runs on to the last closer.

use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use super::matcher::Matcher;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::regex::Regex;

pub fn runaway(lexeme: &Lexeme) -> Option<Diagnostic> {
    let is_comment = lexeme.token.is_none() || lexeme.name.to_lowercase().contains("comment");
    let (Form::Pattern(Matcher { regex, dfa }), true) = (&lexeme.form, is_comment) else {
        return None;
    };
    let branches = regex.branches();
    let runs_on = |branch: &Regex| {
        let open: String = branch.items().iter().map_while(Regex::as_text).collect();
        let mut close: Vec<String> =
            branch.items().iter().rev().map_while(Regex::as_text).collect();
        close.reverse();
        let close = close.concat();
        let (one, two) =
            (format!("{open} a {close}"), format!("{open} a {close} b {open} c {close}"));
        let matches = |text: &str| dfa.accepts(dfa.read_all(State::START, text));
        let is_delimited = !open.is_empty() && !close.is_empty();
        (is_delimited && matches(&one) && matches(&two)).then_some((open, close, two))
    };
    let ((open, close, text), at) = (branches.iter().find_map(runs_on)?, lexeme.at?);
    let until = format!("{open:?} until {close:?}");
    let warning = Diagnostic::warning(format!("this comment runs to the last {close:?}"))
        .with_label(at, format!("{text:?} is one comment"))
        .with_note("a pattern takes the longest match, whereas `until` stops at the first closer");
    let is_in_place = branches.len() == 1 && lexeme.token.is_none();
    let help = format!("write `{until}`");
    Some(match is_in_place {
        true => warning.with_suggestion(Suggestion::replace(help, at, until)),
        false => warning.with_help(help),
    })
}

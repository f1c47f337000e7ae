//! What the lexer knows of comments: how they open and close, and how they swallow code.

use super::dfa::State;
use super::lexeme::{Form, Lexeme};
use super::matcher::Matcher;
use super::until::Ending;
use crate::diagnostic::{Diagnostic, Suggestion};
use crate::grammar::regex::Regex;

/// The text that every match begins with.
fn opener(regex: &Regex) -> String {
    regex.items().iter().map_while(Regex::as_text).collect()
}

/// The text that every match ends with.
fn closer(regex: &Regex) -> String {
    let reversed = Vec::from_iter(regex.items().iter().rev().map_while(Regex::as_text));
    reversed.into_iter().rev().collect()
}

/// What opens a skip that runs to the end of its line.
pub fn line_comment_opener(lexeme: &Lexeme) -> Option<String> {
    let opener =
        Some(opener(lexeme.regex())).filter(|it| lexeme.token.is_none() && !it.is_empty())?;
    let is_line = ["x x", "x x\n"].iter().any(|rest| lexeme.matches(&format!("{opener}{rest}")));
    is_line.then_some(opener)
}

/// Adds a skip for each empty comment that would open a token, as `/**/` opens `/** … */`.
pub fn add_empty(lexemes: &mut Vec<Lexeme>) {
    let mut added: Vec<Lexeme> = Vec::new();
    for skip in lexemes.iter().filter(|it| !it.is_named() && it.not_before.is_none()) {
        let opens_token = |text: &String| {
            let mut tokens = lexemes.iter().filter(|it| it.token.is_some() && !it.matches(text));
            tokens.any(|token| opens(token, text))
        };
        let Some(text) = empty_comments(skip).into_iter().find(opens_token) else { continue };
        let opener = skip.at.and_then(|at| Matcher::new(Regex::text(&text), at).ok());
        let form = opener.map(|opener| Form::Until(opener, Ending::NONE));
        let new = |form| Lexeme { at: skip.at, ..Lexeme::new(&skip.name, &skip.definition, form) };
        added.extend(form.map(new));
    }
    lexemes.splice(0..0, added);
}

/// The shortest texts of a skip that end in a sign.
fn empty_comments(skip: &Lexeme) -> Vec<String> {
    let whole = match &skip.form {
        Form::Until(_, Ending::Closer { closer, .. }) => Vec::from_iter(
            skip.shortest().zip(closer.shortest()).map(|(open, close)| open + &close),
        ),
        Form::Pattern(Matcher { regex, .. }) => {
            // Alternatives with a common beginning are factored.
            let rest = regex.items().iter().find(|item| item.as_text().is_none());
            let shortest = |branch: &Regex| {
                let text = Matcher::new(branch.clone(), skip.at?).ok()?.shortest()?;
                Some(opener(regex) + &text).filter(|text| skip.matches(text))
            };
            let branches = rest.into_iter().flat_map(Regex::branches);
            branches.filter_map(shortest).chain(skip.shortest()).collect()
        }
        Form::Literal(..) | Form::Until(..) => Vec::new(),
    };
    let is_closed = |text: &String| {
        text.ends_with(|it: char| it.is_ascii_punctuation()) && !skip.matches(&format!("{text}x"))
    };
    whole.into_iter().filter(is_closed).collect()
}

/// Whether the opener of `token` takes a part of the closer of `comment`, and it then reads on.
fn opens(token: &Lexeme, comment: &str) -> bool {
    let (Form::Pattern(Matcher { regex, dfa }) | Form::Until(Matcher { regex, dfa }, _)) =
        &token.form
    else {
        return false;
    };
    let reads_on = token.is_until() || dfa.read_all(State::START, comment) != State::DEAD;
    let opener = opener(regex);
    reads_on
        && comment.starts_with(&opener)
        && (comment.len() / 2 + 1..comment.len()).contains(&opener.len())
}

/// Warns of a pattern for comments that runs on to the last closer.
pub fn runaway(lexeme: &Lexeme) -> Option<Diagnostic> {
    let is_comment = lexeme.token.is_none() || lexeme.name.to_lowercase().contains("comment");
    let (Form::Pattern(Matcher { regex, .. }), true) = (&lexeme.form, is_comment) else {
        return None;
    };
    let branches = regex.branches();
    let runs_on = |branch: &Regex| {
        let (open, close) = (opener(branch), closer(branch));
        let (one, two) =
            (format!("{open} a {close}"), format!("{open} a {close} b {open} c {close}"));
        let is_delimited = !open.is_empty() && !close.is_empty();
        (is_delimited && lexeme.matches(&one) && lexeme.matches(&two)).then_some((open, close, two))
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

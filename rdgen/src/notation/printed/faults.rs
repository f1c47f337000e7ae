//! What is said about a rule that cannot be read.

use super::outline::{Outline, Part};
use super::scan::{Gap, Kind, Lexeme};
use crate::diagnostic::Diagnostic;
use crate::notation::limits;
use crate::notation::syntax::between;
use crate::source::Location;

pub fn bad_range(dots: Location) -> Diagnostic {
    Diagnostic::error("cannot tell what these dots stand for")
        .with_label(dots, "not a range of characters")
        .with_help("a range runs from one character to a later one: \"a\" … \"z\"")
}

pub fn backward_range(dash: Location) -> Diagnostic {
    Diagnostic::error("a range must run from one character to a later one")
        .with_label(dash, "")
        .with_help("if this is a terminal, write \"-\"")
}

pub fn too_deep(at: Location) -> Diagnostic {
    Diagnostic::error(format!("brackets nest more than {} deep", limits::NESTING))
        .with_label(at, "here")
        .with_help("move the inner part to a rule of its own")
}

/// `next` is what stands where the closer should, and `last` what comes before.
pub fn unclosed(
    opener: Location,
    [open, close]: [char; 2],
    last: Location,
    next: Option<&Lexeme>,
) -> Diagnostic {
    let (end, side) = next.map_or((last, "after"), |next| (next.at, "before"));
    Diagnostic::error(format!("this `{open}` is never closed"))
        .with_label(opener, "opened here")
        .with_label(end, format!("expected `{close}` {side} this"))
        .with_help(format!("if it is a terminal, write \"{open}\""))
}

pub fn after_the_end(end: &Lexeme, next: &Lexeme) -> Diagnostic {
    Diagnostic::error("expected a rule, such as `name = … ;`")
        .with_label(next.at, "this begins no rule")
        .with_label(end.at, "the rule before ends here")
        .with_help("if that mark is a terminal, put it in quotes; a comment begins with `//`")
}

pub fn unexpected(lexeme: &Lexeme) -> Diagnostic {
    let error = |message: String, label| Diagnostic::error(message).with_label(lexeme.at, label);
    let mark = match lexeme.kind {
        Kind::Unclosed(what) => {
            return error(format!("this {what} is never closed"), "opened here");
        }
        Kind::Mark(mark) => mark,
        Kind::Semantic(_) => {
            return error("a condition or an action cannot stand here".to_owned(), "")
                .with_help("put it in brackets with what it belongs to: `( NAME %if is_type )`");
        }
        _ => return error("expected `|` or the end of the rule".to_owned(), "found this"),
    };
    let quote = format!("if it is a terminal, write {:?}", mark.to_string());
    let help = match mark {
        '/' => format!("alternatives are separated by `|`; {quote}"),
        '=' => format!("if a rule begins here, end the one before with `;`; {quote}"),
        '!' => format!("for any character but `x`, write `^x`; {quote}"),
        '#' | '-' => format!("a comment begins with `//`; {quote}"),
        _ => quote,
    };
    error(format!("unexpected `{}`", mark.escape_debug()), "this means nothing here")
        .with_help(help)
}

pub fn repeated_condition(at: Location, operator: &Lexeme) -> Diagnostic {
    Diagnostic::error("a condition or an action cannot be repeated or left out")
        .with_label(operator.at, "")
        .with_label(at, "this reads nothing")
        .with_help("put it in brackets with what it belongs to: `( NAME %if is_type )*`")
}

pub fn labelled_condition(colon: Location, at: Location) -> Diagnostic {
    Diagnostic::error("a condition or an action cannot have a label")
        .with_label(at, "this is in no tree")
        .with_label(colon, "remove the label")
}

pub fn no_rule(at: Location) -> Diagnostic {
    Diagnostic::error("expected a rule, such as `name = … ;`")
        .with_label(at, "this begins no rule")
        .with_help(
            "a rule is a name followed by `=`, `::=`, `->`, `→` or `:`; a comment begins with `//`",
        )
}

/// The one error for a file whose rules lack a defining sign, or have one that means nothing here.
pub fn unknown_definer(outline: &Outline, text: &str) -> Option<Diagnostic> {
    let mut strays = outline.parts.iter().filter_map(|part| match part {
        Part::Stray(lexemes) => Some(*lexemes),
        _ => None,
    });
    let help = "write `=`, `::=`, `->`, `→` or `:` between the name of a rule and its alternatives";
    let lines = strays.clone().flat_map(|stray| stray.chunk_by(|_, next| !next.begins_line()));
    let mut signs: Vec<Location> =
        lines.filter_map(|line| line[0].name().and(sign(&line[1..]))).collect();
    let spelling = |at: &Location| &text[at.start..at.end];
    let mut known = 0;
    for rule in outline.rules() {
        // `::` and `:-` begin like `:`.
        let after = &text[rule.head[rule.head.len() - 1].at.end..];
        let start = text.len() - after.trim_start().len();
        let word = text[start..].split(char::is_whitespace).next().unwrap_or_default();
        match ["::", ":-", ":≡", "==", "::-", "::>", "=:", "==>", ":->"].contains(&word) {
            true => signs.push(Location { start, end: start + word.len(), ..rule.whole }),
            false => known += 1,
        }
    }
    signs.sort();
    let uses =
        |at: &&Location| signs.iter().filter(|other| spelling(other) == spelling(at)).count();
    let commonest = signs.iter().take(limits::SUGGESTIONS).rev().max_by_key(uses);
    // A title may have a dash in it, but only one.
    if let Some(at) = commonest.filter(|at| uses(at) > known && (known == 0 || uses(at) > 2)) {
        let message = format!("`{}` is not a sign that defines a rule", spelling(at));
        let error = Diagnostic::error(message).with_label(*at, "").with_help(help);
        return Some(match spelling(at) {
            "<-" | "←" => error.with_note(
                "it is the sign of a PEG, whose `/` commits to the first match; `|` tries them all",
            ),
            _ => error,
        });
    }
    let first = strays.next().filter(|_| outline.rules().next().is_none())?;
    let error = Diagnostic::error("no line has a defining sign, so the file has no rules");
    Some(error.with_label(first[0].at, "").with_help(help))
}

/// The marks that begin `lexemes`, with space on both sides.
fn sign(lexemes: &[Lexeme]) -> Option<Location> {
    let run = lexemes.chunk_by(|_, next| next.is_glued()).next()?;
    let is_sign =
        run.iter().all(|one| matches!(one.kind, Kind::Mark(_)) && !one.is_any("()[]{}|;,."));
    (is_sign && run[0].gap == Gap::Space).then(|| between(run[0].at, run[run.len() - 1].at))
}

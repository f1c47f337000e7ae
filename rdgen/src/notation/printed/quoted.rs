//! The guesses inside a rule whose terminals are quoted.

use super::forms::lone_mark;
use super::prose;
use super::scan::{Gap, Kind, Lexeme};
use super::style::Style;
use crate::diagnostic::Diagnostic;
use crate::notation::guess;
use crate::notation::input::Notation;
use crate::notation::syntax::{ANY_CHARACTER, between};

/// Reads the marks that grammars borrow from regular expressions and PEGs. `^x` becomes `¬x`.
pub fn with_borrowed_marks(body: &[Lexeme], notes: &mut Vec<Diagnostic>) -> Vec<Lexeme> {
    let mut translated = Vec::new();
    for (at, lexeme) in body.iter().enumerate() {
        let last = body[..at].last();
        let next = body.get(at + 1).filter(|next| next.is_glued());
        let is_operand = |next: &Lexeme| next.is_any("([") || !matches!(next.kind, Kind::Mark(_));
        let stands_apart = !lexeme.is_glued() || last.is_none_or(|last| last.is_any("|([{,"));
        let mut kind = lexeme.kind.clone();
        if lexeme.is_any("^~") && stands_apart && next.is_some_and(is_operand) {
            notes.push(guess::NEGATION.at(lexeme.at));
            kind = Kind::Mark('¬');
        } else if lexeme.is('.')
            && next.is_some_and(|next| next.is_any("*+"))
            && !last.is_some_and(|last| last.is('.'))
        {
            notes.push(guess::WILDCARD.at(lexeme.at));
            kind = Kind::Class(ANY_CHARACTER.to_owned());
        } else if lexeme.is('¶') {
            notes.push(guess::CUT.at(lexeme.at));
            continue;
        } else if lexeme.is('*') && next.is_some_and(|next| next.is('?')) {
            notes.push(guess::LAZY.at(between(lexeme.at, body[at + 1].at)));
        }
        translated.push(Lexeme { kind, ..lexeme.clone() });
    }
    translated
}

/// Places in a quoted rule where its author may have meant something else.
pub fn doubtful_readings(body: &[Lexeme], style: &Style) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for (at, lexeme) in body.iter().enumerate() {
        let is_between_names = at > 0
            && body[at - 1].name().is_some()
            && body.get(at + 1).is_some_and(|next| next.name().is_some() && next.gap == Gap::Space);
        // A page may mark its changed lines so.
        let is_in_margin =
            lexeme.begins_line() && body.get(at + 1).is_some_and(|it| it.gap == Gap::Space);
        if lexeme.is_any("*+")
            && at > 0
            && (is_in_margin || lexeme.gap == Gap::Space && is_between_names)
        {
            if !body[at - 1].word().is_some_and(|word| word.starts_with(char::is_numeric)) {
                notes.push(guess::SPACED_REPETITION.at(lexeme.at));
            }
        } else if lone_mark(&body[at..]).is_some() {
            notes.push(guess::LONE_MARK.at(body[at + 1].at));
        } else if let [open, name, close, ..] = &body[at..]
            && open.is('<')
            && close.is('>')
            && name.is_glued()
            && name.word().is_some_and(|word| !style.defines(word))
        {
            notes.push(guess::REPEATING_ANGLES.at(between(open.at, close.at)));
        } else if matches!(&lexeme.kind, Kind::Literal(text) if prose::is_descriptive(text, style))
        {
            notes.push(guess::DESCRIPTIVE_LITERAL.at(lexeme.at));
        } else if matches!(lexeme.kind, Kind::Class(_)) && style.notation == Notation::Ebnf {
            notes.push(guess::CLASS_AMONG_OPTIONS.at(lexeme.at));
        }
    }
    notes
}

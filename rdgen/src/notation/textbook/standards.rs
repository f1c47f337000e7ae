//! The `one of` and `opt` of the C, C++, Java and ECMAScript standards.

use super::Habits;
use crate::diagnostic::Diagnostic;
use crate::notation::guess;
use crate::notation::scan::{Gap, Kind, Lexeme};
use crate::notation::syntax::{Style, between};

/// What `one of` or `(one of)` lists, if `body` begins with it.
pub fn listed<'l>(body: &'l [Lexeme], style: &Style) -> Option<&'l [Lexeme]> {
    let (words, listed) = match body {
        [open, one, of, close, listed @ ..] if open.is('(') && close.is(')') => ([one, of], listed),
        [one, of, listed @ ..] => ([one, of], listed),
        _ => return None,
    };
    let is_phrase = words.map(Lexeme::word) == [Some("one"), Some("of")] && !style.defines("one");
    (is_phrase && listed.len() > 1).then_some(listed)
}

/// The word that a subscript `opt` has run into.
fn without_opt<'w>(word: &'w str, style: &Style) -> Option<&'w str> {
    let stem = word.strip_suffix("opt").filter(|_| !style.defines(word))?;
    Some(stem.strip_suffix(['_', '-']).unwrap_or(stem))
}

/// Whether `lexeme` is the name of a rule with `opt` after it.
pub fn is_optional_rule(lexeme: &Lexeme, style: &Style) -> bool {
    let stem = lexeme.word().and_then(|word| without_opt(word, style));
    stem.is_some_and(|stem| stem.len() > 2 && style.defines(stem))
}

impl Habits<'_> {
    /// One alternative for each symbol of a `one of` rule.
    pub(super) fn one_of(
        &self,
        body: &[Lexeme],
        notes: &mut Vec<Diagnostic>,
    ) -> Option<Vec<Lexeme>> {
        let mut choice = Vec::new();
        for run in listed(body, self.style)?.chunk_by(|_, next| next.is_glued()) {
            let at = between(run[0].at, run[run.len() - 1].at);
            let kind = match run {
                [only] if !matches!(only.kind, Kind::Mark(_)) => only.kind.clone(),
                _ => Kind::Literal(self.text[at.start..at.end].to_owned()),
            };
            let bar = (!choice.is_empty()).then_some(Kind::Mark('|'));
            choice.extend(bar.into_iter().chain([kind]).map(|kind| Lexeme {
                kind,
                at,
                ..run[0].clone()
            }));
        }
        let message = "each symbol after `one of` is read as an alternative";
        notes.push(guess(body[0].at, message, "", "for terminals, put these words in quotes"));
        Some(choice)
    }

    /// Turns `opt` after a symbol into a `?`, in a file that means it so.
    pub(super) fn with_options(
        &self,
        symbols: Vec<Lexeme>,
        notes: &mut Vec<Diagnostic>,
    ) -> Vec<Lexeme> {
        let mut marked: Vec<Lexeme> = Vec::new();
        for symbol in symbols {
            let stem = symbol.word().and_then(|word| without_opt(word, self.style));
            let Some(stem) = stem.filter(|_| self.writes_opt) else {
                marked.push(symbol);
                continue;
            };
            if !stem.is_empty() {
                marked.push(Lexeme { kind: Kind::Word(stem.to_owned()), ..symbol.clone() });
            }
            let message = "`opt` after a symbol is read as making it optional";
            notes.push(guess(symbol.at, message, "", "for a terminal, put the word in quotes"));
            marked.push(Lexeme { kind: Kind::Mark('?'), gap: Gap::None, ..symbol });
        }
        marked
    }
}

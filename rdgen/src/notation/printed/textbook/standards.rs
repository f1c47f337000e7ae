//! The `one of` and `opt` of the C, C++, Java and ECMAScript standards.

use super::Conventions;
use crate::diagnostic::Diagnostic;
use crate::notation::guess;
use crate::notation::printed::outline::listed;
use crate::notation::printed::scan::{Gap, Kind, Lexeme};
use crate::notation::printed::style::Style;
use crate::notation::syntax::between;
use crate::source::Location;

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

impl Conventions<'_> {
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
        notes.push(guess::ONE_OF.at(body[0].at));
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
                let suffix = symbol.word().map_or(0, str::len) - stem.len();
                let at = Location { end: symbol.at.end - suffix, ..symbol.at };
                marked.push(Lexeme { kind: Kind::Word(stem.to_owned()), at, ..symbol.clone() });
            }
            notes.push(guess::OPT.at(symbol.at));
            marked.push(Lexeme { kind: Kind::Mark('?'), gap: Gap::None, ..symbol });
        }
        marked
    }
}

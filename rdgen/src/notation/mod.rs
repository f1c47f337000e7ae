//! From the text of a grammar to a [`Grammar`].
//!
//! Each file is scanned ([`scan`]) in the notation that [`detect`] finds, cut into rules
//! ([`outline`]) and parsed ([`body`], after [`textbook`] has quoted what is bare). [`load`] joins
//! the files, [`levels`] tells tokens from rules, and [`resolve`] gives each name its meaning.

mod body;
mod detect;
mod directive;
mod document;
mod levels;
mod limits;
mod load;
mod outline;
mod pattern;
mod resolve;
mod scan;
mod syntax;
#[cfg(test)]
mod tests;
mod textbook;

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

pub use limits::FILE_BYTES as MAX_BYTES;

use crate::diagnostic::{Diagnostic, Severity, has_errors};
use crate::grammar::{self, Grammar};
use crate::source::{FileId, Location, Sources};

/// A way of writing grammars. rdgen detects it unless it is told.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Punctuation is quoted, and `[ ]` is an option: Wirth, ISO 14977, language manuals.
    Ebnf,
    /// Punctuation is quoted, and `[ ]` is a character class: W3C specifications.
    W3c,
    /// Punctuation is bare: course notes and classic BNF.
    Textbook,
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ebnf => "ebnf",
            Self::W3c => "w3c",
            Self::Textbook => "textbook",
        })
    }
}

impl FromStr for Notation {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found =
            [Self::Ebnf, Self::W3c, Self::Textbook].into_iter().find(|one| one.to_string() == name);
        found.ok_or_else(|| format!("unknown notation {name:?}: expected ebnf, w3c or textbook"))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// For the file that the user named. Included files are detected each on its own.
    pub notation: Option<Notation>,
    /// Tokens need no definition.
    pub external_lexer: bool,
}

/// Reads and checks the grammar in `bytes`. Gives none exactly when it reports an error.
pub fn read(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let top = Location { file: FileId::new(sources.files.len()), start: 0, end: 0 };
    let mut found = Vec::new();
    let book = load::load(path, bytes, options.notation, sources, &mut found);
    if book.definitions.is_empty() && !has_errors(&found) {
        let error = Diagnostic::error("the grammar has no rules").with_label(top, "");
        found.push(error.with_help("a rule is written `greeting = \"hello\" \"world\" ;`"));
    }
    let grammar =
        (!has_errors(&found)).then(|| resolve::resolve(&book, options.external_lexer, &mut found));
    let grammar = grammar.flatten().filter(|_| !has_errors(&found));
    if let Some(grammar) = &grammar {
        grammar::check(grammar, &mut found);
    }
    let grammar = grammar.filter(|_| !has_errors(&found));
    diagnostics.extend(without_repeats(found));
    grammar
}

/// In the order of the text, with a guess that was made in many places told once.
fn without_repeats(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    const PLACES: usize = 4;
    let place = |diagnostic: &Diagnostic| diagnostic.labels.first().map(|label| label.0);
    diagnostics.sort_by_key(place);
    let (mut told, mut places) = (Vec::<Diagnostic>::new(), HashMap::new());
    for diagnostic in diagnostics {
        let is_guess = diagnostic.severity == Severity::Note;
        let at = place(&diagnostic).map(|at| (at.file, (!is_guess).then_some(at)));
        let first = *places.entry((diagnostic.message.clone(), at)).or_insert(told.len());
        match told.get_mut(first) {
            None => told.push(diagnostic),
            Some(first) if is_guess && first.labels.len() < PLACES => {
                first.labels.extend(diagnostic.labels)
            }
            Some(first) if is_guess && first.notes.is_empty() => {
                first.notes.push("and likewise further on".into())
            }
            Some(_) => {}
        }
    }
    told
}

/// A note that says which of two readings was taken, and how to get the other.
fn guess(at: Location, message: &str, label: &str, help: &str) -> Diagnostic {
    Diagnostic::note(message).with_label(at, label).with_help(help)
}

/// The known name that `name` is most likely a slip for.
fn near_miss<'k>(name: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    const LONGEST: usize = 64;
    let plain = |name: &str| name.to_lowercase().replace(['-', ' '], "_");
    let allowed = (name.chars().count() / 4).min(2);
    let wanted = plain(name);
    let close = known
        .into_iter()
        .filter(|known| name.len() <= LONGEST && known.len().abs_diff(name.len()) <= allowed);
    let distances = close.map(|known| (strsim::osa_distance(&wanted, &plain(known)), known));
    let near = distances.filter(|&(distance, _)| distance <= allowed && name.len() > 1);
    near.min_by_key(|&(distance, _)| distance).map(|(_, known)| known)
}

/// The grammar in `text`, which must have no errors.
#[cfg(test)]
pub fn grammar_of(text: &str) -> Grammar {
    let (mut sources, mut diagnostics) = Default::default();
    let grammar = read(
        Path::new("test.ebnf"),
        text.as_bytes(),
        &Options::default(),
        &mut sources,
        &mut diagnostics,
    );
    grammar.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"))
}

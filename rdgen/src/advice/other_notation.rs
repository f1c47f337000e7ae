//! Names another notation, if that one reads a file which was refused.

use super::edited::Edited;
use crate::diagnostic::{Diagnostic, Edit, Severity, Suggestion};
use crate::notation::{Notation, Options, is_named_for_yacc};
use crate::source::{Location, Sources};

/// The strictest first.
const NOTATIONS: [Notation; 6] = [
    Notation::Abnf,
    Notation::Ebnf,
    Notation::W3c,
    Notation::Antlr,
    Notation::Yacc,
    Notation::Textbook,
];

pub fn suggest(sources: &Sources, options: &Options, diagnostics: &mut [Diagnostic]) -> Option<()> {
    let mut errors = diagnostics.iter_mut().filter(|one| one.severity == Severity::Error);
    let (first, is_alone) = (errors.next()?, errors.next().is_none());
    let file = first.labels.first()?.0.file;
    let text = &sources.files[file].text;
    if text.contains("%notation") || (options.notation.is_some() && file.index() == 0) {
        return None;
    }
    if is_named_for_yacc(&sources.files[file].path) {
        return None;
    }
    // A file that cannot be read has no text, and in a trial it would pass for an empty one.
    if sources.files.iter().any(|source| source.text.is_empty()) {
        return None;
    }
    // `textbook` and `antlr` take any name for a terminal, and `textbook` any mark.
    let is_about_marks = ["unexpected", "expected"].iter().any(|it| first.message.starts_with(it));
    let is_plausible = |notation: &Notation| match notation {
        // A `;` begins a comment there, so a file that ends its rules with one would pass.
        Notation::Abnf => !text.trim_end().ends_with(';'),
        Notation::Antlr | Notation::Yacc => !first.message.ends_with("not defined"),
        Notation::Textbook => is_about_marks && (!is_alone || first.labels.len() > 1),
        Notation::Ebnf | Notation::W3c => true,
    };
    let suggestion = NOTATIONS.into_iter().filter(is_plausible).find_map(|notation| {
        let edit =
            Edit::Above(Location { file, start: 0, end: 0 }, format!("%notation {notation}"));
        let mut reported = Vec::new();
        Edited::new(sources, [&edit])?.read(options, &mut reported)?;
        let is_doubtful = reported.iter().any(|one| one.severity == Severity::Warning);
        let message = format!(
            "this file has no errors in the `{notation}` notation; if it is written in that, \
             add `%notation {notation}`"
        );
        let is_lenient = matches!(notation, Notation::Textbook | Notation::W3c);
        (!is_lenient || !is_doubtful).then(|| Suggestion::new(message, [edit]))
    })?;
    first.suggestions.insert(0, suggestion);
    Some(())
}

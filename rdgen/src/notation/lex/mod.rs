//! The front end for lex and flex, which gives a listed lexer.
//!
//! [`file`] reads the sections and [`pattern`] the regular expressions. Each action is then [`run`]
//! on what is known of the start condition and the text, and [`meaning`] puts together what the
//! rules do. What a name in an action stands for depends on the grammar, so a lex file is read last.

mod builtins;
mod by_hand;
mod bytes;
mod c;
mod counters;
mod definitions;
mod effect;
mod entry;
mod file;
mod grmtools;
mod meaning;
mod modes;
mod pattern;
mod regexes;
mod run;
mod vocabulary;

use std::collections::BTreeMap;
use std::path::Path;

use super::syntax::{
    Directive, DirectiveKind, LISTED, Piece, PieceKind, Statement, SyntaxFile, fault,
};
use crate::diagnostic::has_errors;
use crate::source::{FileId, Location, Sources};
use vocabulary::Vocabulary;

const EXTENSIONS: [&str; 5] = ["l", "ll", "lex", "lpp", "flex"];

/// The message for a lex file that is named as the grammar.
pub const ALONE: &str = "this is a lex file, which only says what the tokens are";

/// Whether a file is for lex. A grammar in another notation may have such a name, but has no `%%`.
pub fn is_lex(path: &Path, text: &str) -> bool {
    path.extension().is_some_and(|own| EXTENSIONS.iter().any(|it| own.eq_ignore_ascii_case(it)))
        && has_separator(text)
}

pub fn has_separator(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("%%"))
}

/// The tree of a lex file that has no grammar, with its errors.
pub fn alone(file: FileId, text: &str) -> SyntaxFile {
    let error = fault(Location { file, start: 0, end: 0 }, ALONE, "");
    let mut diagnostics = vec![error.with_help("name the yacc file, and this one with `--lexer`")];
    if grmtools::read(file, text, &Vocabulary::default()).is_none() {
        diagnostics.extend(file::read(file, text, false).diagnostics);
    }
    SyntaxFile::new(file, text, Vec::new(), Vec::new(), diagnostics)
}

/// Adds the tree of a lex file to those of the grammar.
pub fn add(file: FileId, trees: &mut BTreeMap<FileId, SyntaxFile>, sources: &Sources) {
    let (vocabulary, text) = (Vocabulary::new(trees, sources), &sources.files[file].text);
    let (mut diagnostics, mut ends) = (Vec::new(), Vec::new());
    let mut pieces = Vec::new();
    let definitions = grmtools::read(file, text, &vocabulary).unwrap_or_else(|| {
        let mut read = file::read(file, text, vocabulary.ignores_case);
        diagnostics.append(&mut read.diagnostics);
        pieces.extend(read.comments.iter().map(|&at| Piece { kind: PieceKind::Comment, at }));
        if has_errors(&diagnostics) {
            return Vec::new();
        }
        let mut meaning = meaning::of(&read, &vocabulary);
        diagnostics.append(&mut meaning.diagnostics);
        ends = meaning.ends;
        definitions::of(&read, &vocabulary, &meaning.entries)
    });
    trees.values_mut().for_each(|tree| vocabulary.rename(tree, &ends));
    let listed =
        Directive::implied(DirectiveKind::Lexer, LISTED, Location { file, start: 0, end: 0 });
    let statements =
        definitions.into_iter().map(Statement::Definition).chain([Statement::Directive(listed)]);
    let tree = SyntaxFile::new(file, text, pieces, statements.collect(), diagnostics);
    trees.insert(file, SyntaxFile { declared_tokens: vocabulary.undeclared(), ..tree });
}

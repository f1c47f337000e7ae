//! From the text of a grammar to a [`Grammar`].
//!
//! [`load`] follows the includes, and a [`front_end`] turns each file into the one lossless tree
//! of [`syntax`]. [`symbol_table`] joins the trees, and [`resolve`] gives each name its meaning.
//! Each reading that is not certain is a [`guess`].

mod abnf;
mod antlr;
mod code;
mod files;
mod foreign;
mod front_end;
mod guess;
mod input;
mod lex;
mod limits;
mod load;
mod markdown;
mod printed;
mod repeats;
pub mod resolve;
mod symbol_table;
pub mod syntax;
#[cfg(test)]
mod tests;
mod yacc;

use std::path::Path;

pub use antlr::names::{mentions, objection};
pub use files::{Disk, Files};
pub use input::{Notation, Options, TreeShape};
pub use lex::ALONE as LEX_ALONE;
pub use limits::FILE_BYTES as MAX_BYTES;
pub use load::{Project, load};
pub use printed::DIRECTIVES;
pub use symbol_table::{END_WORDS, SymbolTable};
pub use yacc::is_named as is_named_for_yacc;

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{self, Grammar};
use crate::source::{Location, Sources};

/// Reads and checks the grammar in `bytes`. Gives none exactly when it reports an error.
pub fn read(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    read_from(&Disk, path, bytes, options, sources, diagnostics).grammar
}

/// Every stage of reading. The first two are there whatever errors the text has.
pub struct Reading {
    pub project: Project,
    pub table: SymbolTable,
    pub grammar: Option<Grammar>,
}

/// Like [`read`], with included files taken from `files`.
pub fn read_from(
    files: &dyn Files,
    path: &Path,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Reading {
    let mut found = Vec::new();
    let project = load::load(files, path, bytes, options, sources, &mut found);
    let mut table = SymbolTable::new(&project, &mut found);
    code::name_hooks(&project, &mut table, options.hooks, &mut found);
    let top = Location { file: project.root, start: 0, end: 0 };
    if table.definitions.is_empty() && !has_errors(&found) {
        let error = Diagnostic::error("the grammar has no rules").with_label(top, "");
        let commented = commented_rule(&project, sources);
        found
            .push(commented.unwrap_or(
                error.with_help("a rule is written `greeting = \"hello\" \"world\" ;`"),
            ));
    }
    let grammar = (!has_errors(&found)).then(|| resolve::resolve(&table, options, &mut found));
    let grammar = grammar.flatten().filter(|_| !has_errors(&found));
    if let Some(grammar) = &grammar {
        grammar::check(grammar, &mut found);
    }
    let grammar = grammar.filter(|_| !has_errors(&found));
    diagnostics.extend(repeats::merge(found));
    Reading { project, table, grammar }
}

/// The error for a file whose rules all stand in line comments.
fn commented_rule(project: &Project, sources: &Sources) -> Option<Diagnostic> {
    let text = &sources.files[project.root].text;
    let pieces = project.trees.get(&project.root)?.pieces.iter();
    pieces.filter(|piece| piece.kind == syntax::PieceKind::Comment).find_map(|piece| {
        let comment = &text[piece.at.start..piece.at.end];
        let mark = ["#", "//", ";", "--"].into_iter().find(|mark| comment.starts_with(mark))?;
        let message = format!("every rule begins with `{mark}`, which makes its line a comment");
        let error = Diagnostic::error(message).with_label(piece.at, "");
        let is_rule = ["=", "->", "→"].iter().any(|sign| comment.contains(sign));
        is_rule.then(|| error.with_help(format!("remove the `{mark}` from each rule")))
    })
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

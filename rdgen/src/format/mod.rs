//! Lays a grammar file out. Only white space changes, and the result is read again to be sure
//! that it says the same.
//!
//! [`words`] cuts the file into blocks, [`gaps`] decides what stands between two words, [`lines`]
//! indents and wraps each block, and [`columns`] aligns what neighbouring lines share.

mod columns;
mod gaps;
mod lines;
#[cfg(test)]
mod tests;
mod words;

use std::fmt;
use std::path::Path;

use crate::notation::syntax::{Spacing, Statement, SyntaxFile};
use crate::notation::{self, Files, Notation};
use crate::source::Sources;

/// Wrapping a line can change what its neighbours align with, so a layout is repeated until it holds.
const ROUNDS: usize = 4;

/// Why a file is left as it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refusal {
    Errors,
    Notation,
    /// A guess about the notation hangs on its white space.
    Meaning,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Errors => "it has errors",
            Self::Notation => "rdgen does not lay out its notation",
            Self::Meaning => "laid out, it would be read differently",
        })
    }
}

/// `text` laid out, as the file `path`. It has no byte-order mark.
pub fn format(
    files: &dyn Files,
    path: &Path,
    text: &str,
    notation: Option<Notation>,
) -> Result<String, Refusal> {
    let options = notation::Options { notation, ..Default::default() };
    let read = |text: &str| {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let mut project =
            notation::load(files, path, text.as_bytes(), &options, &mut sources, &mut diagnostics);
        let is_read_as_given = sources.files[project.root].text == text;
        project.trees.remove(&project.root).filter(|tree| is_read_as_given && tree.is_sound())
    };
    let original = read(text).ok_or(Refusal::Errors)?;
    let attempts: &[Spacing] = match original.spacing {
        Spacing::Fixed => return Err(Refusal::Notation),
        Spacing::Significant => &[Spacing::Significant],
        Spacing::Free => &[Spacing::Free, Spacing::Significant],
    };
    let meant = meaning(&original);
    let lay_out = |text: &str, tree: &SyntaxFile| {
        attempts.iter().find_map(|&spacing| {
            let laid_out = columns::print(text, words::blocks(text, tree, spacing), spacing);
            if laid_out == text {
                return Some((laid_out, tree.clone()));
            }
            let same = |new: &SyntaxFile| new.spacing == tree.spacing && meaning(new) == meant;
            read(&laid_out).filter(same).map(|tree| (laid_out, tree))
        })
    };
    let mut last = (text.to_owned(), original);
    for _ in 0..ROUNDS {
        let next = lay_out(&last.0, &last.1).ok_or(Refusal::Meaning)?;
        if next.0 == last.0 {
            return Ok(next.0);
        }
        last = next;
    }
    Err(Refusal::Meaning)
}

/// All that a file says, apart from where it says it. The derived `Debug` cannot forget a field.
fn meaning(tree: &SyntaxFile) -> String {
    let mut statements = tree.statements.clone();
    for statement in &mut statements {
        if let Statement::Definition(definition) = statement {
            definition.diagnostics.clear();
        }
    }
    let text = format!("{statements:?}");
    let mut parts = text.split("Location {");
    let first = parts.next();
    let after_place = |part| str::split_once(part, '}').map_or(part, |(_, rest)| rest);
    first.into_iter().chain(parts.map(after_place)).collect()
}

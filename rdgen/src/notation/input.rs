//! What a front end is given.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::grammar::print::listing;
use crate::source::FileId;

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
    /// RFC 5234 and RFC 7405: the grammars of Internet standards.
    Abnf,
    /// ANTLR 4: `.g4` files.
    Antlr,
    /// POSIX yacc and Bison: `.y` files.
    Yacc,
}

impl Notation {
    pub(crate) const ALL: &[Self] =
        &[Self::Ebnf, Self::W3c, Self::Textbook, Self::Abnf, Self::Antlr, Self::Yacc];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ebnf => "ebnf",
            Self::W3c => "w3c",
            Self::Textbook => "textbook",
            Self::Abnf => "abnf",
            Self::Antlr => "antlr",
            Self::Yacc => "yacc",
        }
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Notation {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|one| one.name() == name).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(Self::to_string));
            format!("unknown notation {name:?}: expected {}", listing(&names, "or"))
        })
    }
}

/// Which types the tree has. It overrules `%tree` in the grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TreeShape {
    /// A type for each rule, and a variant for each alternative.
    Plain,
    /// One type for a ladder of operators, and slices, options and tokens for rules that are no
    /// more than that.
    Compact,
}

impl TreeShape {
    pub(crate) const NAMES: [&str; 2] = ["compact", "plain"];
}

impl fmt::Display for TreeShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Plain => "plain",
            Self::Compact => "compact",
        })
    }
}

impl FromStr for TreeShape {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "plain" => Ok(Self::Plain),
            "compact" => Ok(Self::Compact),
            _ => Err(format!("unknown shape of tree {name:?}: expected compact or plain")),
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Options {
    /// For the file that the user named. Included files are detected each on its own.
    pub notation: Option<Notation>,
    pub tree: Option<TreeShape>,
    /// A lex file, which the file that the user named is taken to include.
    pub lexer: Option<PathBuf>,
    /// Tokens need no definition.
    pub external_lexer: bool,
    /// Embedded code that is one call names a hook.
    pub hooks: bool,
    /// One more entry point, for a command that is asked to start there.
    pub start: Option<String>,
}

/// One file, and what a front end may know beside its text.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub file: FileId,
    pub path: &'a Path,
    pub text: &'a str,
    /// The notation that the user asked for.
    pub requested: Option<Notation>,
    /// The rules with parameters that other files define, since `f(x)` may also be `f` and a group.
    pub takes_arguments: &'a BTreeSet<String>,
}

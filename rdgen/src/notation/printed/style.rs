//! How one printed file is written. Nothing outside this front end sees it.

use std::collections::BTreeSet;

use crate::notation::input::Notation;
use crate::notation::syntax::{IfUndefined, Name, NameForm, key};

#[derive(Debug, Clone, PartialEq)]
pub struct Style {
    pub notation: Notation,
    /// Rule heads are written `<name>`.
    pub angled: bool,
    /// A backslash between quotes stands for itself.
    pub raw: bool,
    /// `['a'-'z']` is a class, and no option.
    pub has_sets: bool,
    /// The file says `%lexer listed`.
    pub is_listed: bool,
    /// What the `%token` lines of such a file name.
    pub declared: BTreeSet<String>,
    /// The [`key`] of each rule that the file defines.
    pub heads: BTreeSet<String>,
    /// The key of each rule with parameters that the file can use.
    pub takes_arguments: BTreeSet<String>,
}

impl Style {
    /// Before anything is known of a file.
    pub fn blank() -> Self {
        let (heads, takes_arguments, declared) = Default::default();
        Self {
            notation: Notation::Ebnf,
            angled: false,
            raw: false,
            has_sets: false,
            is_listed: false,
            declared,
            heads,
            takes_arguments,
        }
    }

    pub fn defines(&self, name: &str) -> bool {
        self.heads.contains(&key(name))
    }

    /// A word that is neither quoted nor in angle brackets.
    pub fn bare_name(&self, text: &str) -> Name {
        let if_undefined = match self.notation {
            _ if self.declared.contains(text) => IfUndefined::Token,
            _ if self.is_listed => IfUndefined::Error,
            Notation::Textbook => IfUndefined::Literal,
            _ if self.angled => IfUndefined::Keyword,
            Notation::Ebnf => IfUndefined::PerhapsKeyword,
            _ => IfUndefined::Error,
        };
        let form = if self.angled { NameForm::BareAmongAngled } else { NameForm::Bare };
        Name { text: text.to_owned(), form, if_undefined }
    }
}

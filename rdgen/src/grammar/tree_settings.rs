//! What the author asks of the tree: `%tree`, `%inline` and `%rename`.

use std::fmt;

use super::RuleId;
use super::print::one_word;
use crate::source::{FileId, Location};

#[derive(Debug, Clone, Default)]
pub struct TreeSettings {
    pub is_compact: bool,
    /// In the order of the text. A start rule leads to each.
    pub inline: Vec<(RuleId, Location)>,
    pub renames: Vec<Rename>,
    /// A start rule that only `--start` asks for. The shape must be that of the parser without it.
    pub tried_start: Option<RuleId>,
}

/// One `%rename` line: `Type::Variant.field new`, in which only the type is required.
#[derive(Debug, Clone)]
pub struct Rename {
    pub of: Word,
    /// The rule that `of` also names.
    pub rule: Option<RuleId>,
    pub variant: Option<Word>,
    pub field: Option<Word>,
    pub new: Word,
    /// The files whose lines overrule this one.
    pub includers: Vec<FileId>,
}

#[derive(Debug, Clone)]
pub struct Word {
    pub text: String,
    pub at: Location,
}

impl fmt::Display for Rename {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "%rename {}", one_word(&self.of.text))?;
        self.variant.iter().try_for_each(|variant| write!(f, "::{}", variant.text))?;
        self.field.iter().try_for_each(|field| write!(f, ".{}", field.text))?;
        write!(f, " {}", self.new.text)
    }
}

impl TreeSettings {
    /// Whether they leave the plain tree as it is.
    pub fn is_empty(&self) -> bool {
        !self.is_compact && self.inline.is_empty() && self.renames.is_empty()
    }
}

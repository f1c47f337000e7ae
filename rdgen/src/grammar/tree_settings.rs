//! What the author asks of the tree: `%tree`, `%inline` and `%rename`.

use super::RuleId;
use crate::source::Location;

#[derive(Debug, Clone, Default)]
pub struct TreeSettings {
    pub is_compact: bool,
    /// In the order of the text. Some rule of the grammar uses each, or it is a start rule.
    pub inline: Vec<(RuleId, Location)>,
    pub renames: Vec<Rename>,
}

/// One `%rename` line: `Type::Variant.field new`, in which only the type is required.
#[derive(Debug, Clone)]
#[allow(dead_code)]
pub struct Rename {
    pub of: Word,
    /// The rule that `of` also names.
    pub rule: Option<RuleId>,
    pub variant: Option<Word>,
    pub field: Option<Word>,
    pub new: Word,
}

#[derive(Debug, Clone)]
#[allow(dead_code)]
pub struct Word {
    pub text: String,
    pub at: Location,
}

impl TreeSettings {
    /// Whether they leave the plain tree as it is.
    pub fn is_empty(&self) -> bool {
        !self.is_compact && self.inline.is_empty() && self.renames.is_empty()
    }
}

//! What `%prefer shift` adds to a grammar: conflicts are settled as an LR parser settles them.

use crate::source::Location;

#[derive(Debug, Clone, Default)]
pub struct BottomUp {
    /// Whether what precedence leaves open stays open, as in a GLR parser.
    pub is_general: bool,
    /// Whether its states are those of canonical LR(1), and not of LALR(1).
    pub is_canonical: bool,
    /// By the place of an alternative: where the LR parser reduces an empty rule in it.
    pub markers: std::collections::BTreeMap<Location, Vec<Location>>,
    /// The alternatives whose `%prec` names no level. They do not get that of their last token.
    pub without_level: Vec<Location>,
}

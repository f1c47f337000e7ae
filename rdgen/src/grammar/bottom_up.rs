//! What `%prefer shift` adds to a grammar: conflicts are settled as an LR parser settles them.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Grammar, RuleId, TokenSet};
use crate::source::Location;

#[derive(Debug, Clone, Default)]
pub struct BottomUp {
    /// Whether what precedence leaves open stays open, as in a GLR parser.
    pub is_general: bool,
    /// Whether its states are those of canonical LR(1), and not of LALR(1).
    pub is_canonical: bool,
    /// By the place of an alternative: where the LR parser reduces an empty rule in it.
    pub markers: BTreeMap<Location, Vec<Location>>,
    /// The alternatives whose `%prec` names no level. They do not get that of their last token.
    pub without_level: Vec<Location>,
    /// `lr/` works them out.
    pub restrictions: Option<Arc<Restrictions>>,
}

/// What keeps a top-down parser from the trees that the LR parser does not build.
#[derive(Debug, Default)]
pub struct Restrictions {
    /// For each alternative of each rule, the gap before each term and the one at its end. It has
    /// none if the LR parser has no say in it.
    pub gaps: Vec<Vec<Vec<Gap>>>,
    /// The grammar's last rules are copies of these, for places with other restrictions.
    pub originals: Vec<RuleId>,
    /// For some rules, the alternatives in the order in which they are preferred.
    pub orders: BTreeMap<RuleId, Vec<usize>>,
    /// For each rule, whether some call of it has a floor.
    pub climbs: Vec<bool>,
    /// For each rule, whether no loop could obey them in the place of its recursion.
    pub keeps_recursion: Vec<bool>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Gap {
    /// The tokens that must not come next.
    pub barred: TokenSet,
    /// If a rule comes next: the copy to call, and the lowest level of an operator in it.
    pub call: Option<(RuleId, u8)>,
}

impl Grammar {
    pub fn restrictions(&self) -> Option<&Restrictions> {
        self.bottom_up.as_ref()?.restrictions.as_deref()
    }

    /// The rules of which its last ones are copies.
    pub fn originals(&self) -> &[RuleId] {
        self.restrictions().map_or(&[], |it| &it.originals)
    }

    /// The rule as the author wrote it, whether or not `rule` is a copy.
    pub fn original(&self, rule: RuleId) -> RuleId {
        let written = self.rules.len() - self.originals().len();
        rule.index().checked_sub(written).map_or(rule, |copy| self.originals()[copy])
    }

    /// Only the rules that the author wrote. It still has their restrictions.
    pub fn without_copies(&self) -> Cow<'_, Self> {
        let mut written = Cow::Borrowed(self);
        if let copies @ 1.. = self.originals().len() {
            written.to_mut().rules.truncate(self.rules.len() - copies);
        }
        written
    }
}

//! What the declarations have made of one rule's operators.

use std::collections::BTreeMap;

use crate::grammar::{Fixity, TokenId, TokenSet};
use crate::plan::item::Seq;
use crate::plan::program::Binding;

#[derive(Debug, Clone, Default)]
pub struct OperatorTable {
    /// The level of each operator, by the token that begins it.
    pub bindings: BTreeMap<TokenId, Binding>,
    /// The level of each round of the loop, if the first token does not tell it. Otherwise empty.
    pub rounds: Vec<Binding>,
    /// The declarations that it uses.
    pub used: Vec<(TokenId, u8)>,
    /// The operators that have no level, each with an operation that it can follow.
    pub undeclared: Vec<Undeclared>,
    pub borrowed: Vec<Borrowed>,
}

#[derive(Debug, Clone)]
pub struct Undeclared {
    pub tokens: TokenSet,
    pub tail: Seq,
    pub after: Seq,
}

/// A form whose level was declared for another use of one of its tokens, as with unary minus.
#[derive(Debug, Clone)]
pub struct Borrowed {
    /// Its first token.
    pub token: TokenId,
    /// The token that has the level.
    pub lender: TokenId,
    /// The whole of a prefix form, or what follows the left operand of any other.
    pub form: Seq,
    pub is_prefix: bool,
}

impl OperatorTable {
    pub fn tokens(&self) -> TokenSet {
        self.bindings.keys().copied().collect()
    }

    /// The operators that a call with this `floor` leaves to its caller.
    pub fn below(&self, floor: u8) -> TokenSet {
        self.bindings.iter().filter(|(_, it)| it.level < floor).map(|(&token, _)| token).collect()
    }

    /// The tokens of each level, the loosest first.
    pub fn levels(&self) -> Vec<(Binding, TokenSet)> {
        let mut levels: BTreeMap<Binding, TokenSet> = BTreeMap::new();
        for (&token, &binding) in &self.bindings {
            levels.entry(binding).or_default().insert(token);
        }
        levels.into_iter().collect()
    }

    pub fn has_non_associative(&self) -> bool {
        let mut bindings = self.bindings.values().chain(&self.rounds);
        bindings.any(|binding| binding.fixity == Fixity::NonAssociative)
    }
}

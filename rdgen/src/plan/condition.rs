//! What must hold for a program to take a branch.

use crate::grammar::{Fixity, Grammar, Preference, TokenSet};

/// A test of the next tokens. It holds if one of its cases does, or if it has none.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Guard {
    /// A token from the set, then the tokens that the inner guard asks for.
    pub cases: Vec<(TokenSet, Guard)>,
}

/// A hard decision, between an arm and the arms after it.
#[derive(Debug, Clone)]
pub struct Question {
    /// Its state in the network.
    pub state: u32,
    /// Which wins where both let the whole parse succeed. [`Preference::First`] means the arm.
    pub preference: Preference,
    /// The tokens at which both can go on.
    pub tokens: TokenSet,
    /// Those at which `%greedy` leaves only the arm.
    pub committed: TokenSet,
    /// What comments call the arm, and the alternatives to it. `None` stands for ending the block.
    pub reading: Option<Side>,
    pub rivals: Vec<Option<Side>>,
}

/// The description of one alternative of a [`Question`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Side {
    /// Its variant, or else its main rule or token.
    pub name: String,
    pub is_variant: bool,
    /// Its first symbols.
    pub syntax: String,
}

/// How tightly an operator binds. Levels count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Binding {
    pub level: u8,
    pub fixity: Fixity,
}

impl Binding {
    /// The lowest level of an operator inside the right operand.
    pub fn operand(self) -> u8 {
        self.level + u8::from(self.fixity != Fixity::Right)
    }
}

impl Question {
    /// The name of the arm, unless the arm ends the block.
    pub fn name(&self) -> Option<&str> {
        self.reading.as_ref().map(|side| side.name.as_str())
    }
}

impl Guard {
    pub fn of(tokens: TokenSet) -> Self {
        Self { cases: vec![(tokens, Self::default())] }
    }

    /// The tokens at which it may hold.
    pub fn first(&self) -> TokenSet {
        self.cases.iter().map(|(tokens, _)| tokens).sum()
    }

    /// The tokens at which it holds whatever follows.
    pub fn sufficient(&self) -> TokenSet {
        self.cases.iter().filter(|(_, then)| then.cases.is_empty()).map(|(tokens, _)| tokens).sum()
    }

    /// `"a" or "b" followed by "c"`, for a reader.
    pub fn describe(&self, grammar: &Grammar) -> String {
        let case = |(tokens, then): &(TokenSet, Self)| match (
            grammar.show_choice_of(tokens),
            then.cases.len(),
        ) {
            (tokens, 0) => tokens,
            (tokens, 1) => format!("{tokens} followed by {}", then.describe(grammar)),
            (tokens, _) => format!("{tokens} followed by ({})", then.describe(grammar)),
        };
        self.cases.iter().map(case).collect::<Vec<_>>().join("; or ")
    }

    /// How many tokens its text names.
    pub fn size(&self) -> usize {
        self.cases.iter().map(|(tokens, then)| tokens.len() + then.size()).sum()
    }

    /// How many sets its text names.
    pub fn tests(&self) -> usize {
        self.cases.iter().map(|(_, then)| 1 + then.tests()).sum()
    }

    /// How many tokens it looks at.
    pub fn depth(&self) -> usize {
        self.cases.iter().map(|(_, then)| 1 + then.depth()).max().unwrap_or(0)
    }
}

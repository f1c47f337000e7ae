//! What must hold for a program to take a branch.

use crate::grammar::{ConditionId, Fixity, Grammar, Preference, Requirement, Semantic, TokenSet};

/// A test of the next tokens. It holds if one of its cases does, or if it has none.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Guard {
    /// In an inner guard, what must hold at the token that has just been tested.
    pub requires: Vec<Requirement>,
    /// A token from the set, then the tokens that the inner guard asks for.
    pub cases: Vec<(TokenSet, Guard)>,
}

/// What a step demands of the current token, without reading it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Test {
    /// That it is one of `tokens`, or that it is not.
    Next { tokens: TokenSet, holds: bool },
    /// With `at`, it must first be one of those.
    Holds { at: Option<TokenSet>, requirement: Requirement },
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

impl Test {
    /// The tokens that it bars for `%prefer shift`, and whether all are operators that do not chain.
    pub fn restriction(&self, grammar: &Grammar) -> Option<(&TokenSet, bool)> {
        let Self::Next { tokens, holds: false } = self else { return None };
        let lines = grammar.precedence.iter().filter(|line| line.fixity == Fixity::NonAssociative);
        let unchained: TokenSet = lines.flat_map(|line| &line.operators).map(|it| it.0).collect();
        let is_own = grammar.bottom_up.is_some() && grammar.semantics.is_empty();
        is_own.then(|| (tokens, tokens.is_subset(&unchained)))
    }

    pub fn describe(&self, grammar: &Grammar) -> String {
        match self {
            Self::Next { tokens, holds } => {
                format!("{}{}", if *holds { "&" } else { "!" }, grammar.show_choice_of(tokens))
            }
            Self::Holds { requirement, .. } => {
                grammar.show_semantic(Semantic::Require(*requirement))
            }
        }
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
        Self { requires: Vec::new(), cases: vec![(tokens, Self::default())] }
    }

    /// Whether it tests nothing.
    pub fn is_empty(&self) -> bool {
        self.requires.is_empty() && self.cases.is_empty()
    }

    /// Whether the current token alone decides it.
    pub fn is_one_set(&self) -> bool {
        !self.cases.is_empty() && self.cases.iter().all(|(_, then)| then.is_empty())
    }

    pub fn add_case(&mut self, tokens: TokenSet, then: Self) {
        match self.cases.iter_mut().find(|(_, known)| *known == then) {
            _ if tokens.is_empty() => {}
            Some((known, _)) => _ = known.add(&tokens),
            None => self.cases.push((tokens, then)),
        }
    }

    /// What holds at the current token wherever it does.
    pub fn implied(&self) -> Vec<Requirement> {
        let first = self.cases.first().map_or(&[][..], |(_, then)| &then.requires);
        let is_common =
            |own: &&Requirement| self.cases.iter().all(|it| it.1.requires.contains(own));
        first.iter().filter(is_common).copied().collect()
    }

    /// Whether it asks `condition`, at any token.
    pub fn asks(&self, condition: ConditionId) -> bool {
        self.requires.iter().any(|it| it.condition == condition)
            || self.cases.iter().any(|(_, then)| then.asks(condition))
    }

    /// The tokens at which it may hold.
    pub fn first(&self) -> TokenSet {
        self.cases.iter().map(|(tokens, _)| tokens).sum()
    }

    /// The tokens at which it holds whatever follows.
    pub fn sufficient(&self) -> TokenSet {
        self.cases.iter().filter(|(_, then)| then.is_empty()).map(|(tokens, _)| tokens).sum()
    }

    /// `"a" or "b" followed by "c"`, for a reader.
    pub fn describe(&self, grammar: &Grammar) -> String {
        let case = |(tokens, then): &(TokenSet, Self)| match (
            grammar.show_choice_of(tokens) + &describe_requirements(grammar, &then.requires),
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
        self.cases
            .iter()
            .map(|(tokens, then)| tokens.len() + then.requires.len() + then.size())
            .sum()
    }

    /// How many sets its text names.
    pub fn tests(&self) -> usize {
        self.cases.iter().map(|(_, then)| 1 + then.requires.len() + then.tests()).sum()
    }

    /// How many tokens it looks at.
    pub fn depth(&self) -> usize {
        self.cases.iter().map(|(_, then)| 1 + then.depth()).max().unwrap_or(0)
    }
}

/// ` with %if a and !b`, or nothing.
pub fn describe_requirements(grammar: &Grammar, all: &[Requirement]) -> String {
    let shown = all.iter().map(|&one| grammar.show_semantic(Semantic::Require(one)));
    let words = shown
        .enumerate()
        .map(|(at, text)| format!(" {} {text}", if at == 0 { "with" } else { "and" }));
    words.collect()
}

//! What an alternative reads, and what it makes of that.

use super::Constructor;
use crate::grammar::{Role, RuleId, Semantic, Term, TokenId, TokenSet};
use crate::index::index_type;
use crate::source::Location;

index_type! {
    /// A place in [`Tree::productions`](super::Tree::productions).
    ProductionId
}

/// An alternative, with what it makes of the parts that it reads.
#[derive(Clone)]
pub struct Sequence {
    pub parts: Vec<Part>,
    pub makes: Makes,
    pub at: Location,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Makes {
    Value(ProductionId),
    /// The value of its only part that has one.
    Same,
    Nothing,
}

#[derive(Clone)]
pub struct Production {
    /// The rule of which it is a whole alternative. It has none if it stands in a group.
    pub rule: Option<RuleId>,
    pub value: Template,
}

/// A value, in terms of those parts of a sequence that have one.
#[derive(Clone, PartialEq)]
pub enum Template {
    Part(usize),
    /// A field of the part, which is the struct of an inlined rule.
    Field {
        part: usize,
        constructor: Constructor,
        index: usize,
    },
    Node(Constructor, Vec<Template>),
    Some(Box<Template>),
    None,
    False,
    EmptySlice,
}

#[derive(Clone)]
pub enum Part {
    Token {
        token: TokenId,
        kept: bool,
    },
    /// One of these, which is kept.
    Tokens(TokenSet),
    Rule(RuleId),
    /// The same, with no operator below this level.
    Operand(RuleId, u8),
    /// Its value may be nothing in some alternatives only if it is an item of a list.
    Group(Vec<Sequence>, Location),
    /// An `Option`, or a `bool` if the alternatives make nothing. The parts are the conditions on
    /// its absence.
    Optional(Vec<Sequence>, Vec<Part>, Location),
    /// One slice: `first`, then `rounds` at least `min_rounds` (0 or 1) times, then `last`. Rounds
    /// that make nothing add no item.
    List {
        first: Option<Box<Part>>,
        rounds: Vec<Sequence>,
        last: Option<Box<Part>>,
        min_rounds: usize,
        at: Location,
    },
    EmptyList,
    /// It has no value, and does not count as a part of its sequence.
    Semantic(Semantic),
    /// The value of `operand`, which at most one of `tails`, or any number, wrap in turn.
    Wrapped {
        operand: Box<Part>,
        tails: Vec<Sequence>,
        repeats: bool,
        at: Location,
    },
    /// Begins each of those tails. It reads nothing, and has the value so far.
    SoFar,
    /// Reads the part, and makes nothing.
    Dropped(Box<Part>),
    /// The part prefers to match less: a list leaves, and a choice takes its last way first.
    Lazy(Box<Part>),
}

impl Part {
    pub(super) fn lazy_like(self, term: &Term) -> Self {
        if term.role == Role::Lazy { Self::Lazy(Box::new(self)) } else { self }
    }

    pub(super) fn list(
        first: Option<Self>,
        rounds: Vec<Sequence>,
        min_rounds: usize,
        at: Location,
    ) -> Self {
        Self::List { first: first.map(Box::new), rounds, last: None, min_rounds, at }
    }
}

impl Sequence {
    pub fn same(parts: Vec<Part>, at: Location) -> Self {
        Self { parts, makes: Makes::Same, at }
    }

    pub(super) fn nothing(at: Location) -> Self {
        Self { parts: Vec::new(), makes: Makes::Nothing, at }
    }
}

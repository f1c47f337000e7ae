//! The entry to a parse that goes on after errors, and its outcome.

use alloc::vec::Vec;

use super::legacy::Boundaries;
use super::{Failed, Parser};
use crate::{Dispatch, Lexicon, ParseError, Span};

/// The outcome of a parse that goes on after errors.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let arena = rdgen_runtime::Arena::new();
/// let outcome = sums::parse_recovering(&arena, "1; 2 +; 3; (4;");
/// assert_eq!(outcome.errors.len(), 2);
/// assert_eq!(outcome.tree.unwrap().statements.len(), 4);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The tree of the repaired text. It is `None` only if directives or the limit on nesting rule
    /// out the shortest sentence, or from a parser of an earlier release.
    pub tree: Option<T>,
    /// In the order of the text. The first is the one that `parse` returns. In a grammar with both
    /// conditions and actions, it may be one that comes a little later.
    pub errors: Vec<ParseError>,
    /// The parts of the source that the tree leaves out, in order.
    pub skipped: Vec<Span>,
}

impl<T> Recovered<T> {
    /// The same outcome, with what `change` makes of the tree.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Recovered<U> {
        Recovered { tree: self.tree.map(change), errors: self.errors, skipped: self.skipped }
    }
}

/// What recovery skips where no small repair exists.
#[derive(Debug, Clone, Copy)]
pub struct Landmarks<'l, K> {
    pub(super) statements: &'l [u32],
    pub(super) boundaries: Boundaries<'l, K>,
}

impl<'l, K> Landmarks<'l, K> {
    /// The landmarks of a parser that skips the rules with these numbers whole. With none, it skips
    /// by lines and brackets.
    #[must_use]
    pub const fn of_statements(statements: &'l [u32]) -> Self {
        Self { statements, boundaries: Boundaries::NONE }
    }
}

/// # Going on after errors
impl<'a, K: Lexicon, M: Default, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Parses the whole source with `rule`, and goes on after errors. The parser must have been
    /// generated with `--recover` or `%recover`.
    pub fn parse_recovering<T>(
        mut self,
        landmarks: &Landmarks<'a, K>,
        mut rule: impl FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Recovered<T> {
        let recovered = match K::RECOVERS {
            true => self.parse_and_repair(landmarks.statements, &mut rule),
            false => self.parse_twice(landmarks, rule),
        };
        self.finish();
        recovered
    }
}

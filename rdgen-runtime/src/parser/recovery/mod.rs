//! Going on after a syntax error.
//!
//! Generated code wraps each round of a list of statements in [`Parser::recover`]. When a round
//! fails, its error is noted, the broken statement is skipped, and the round runs again.
//!
//! Take `file = < stat >`, `stat = "if" ID "{" < stat > "}" | ID "=" ID ";"` and this input:
//!
//! ```text
//! a = b;
//! if { c = d; }
//! e = f;
//! ```
//!
//! 1. The first parse is an ordinary one. It fails at `{`, and gives the first error.
//! 2. `outline` reads all tokens, and notes their lines and which brackets match.
//! 3. The parse begins again, and `rounds` now notes where each round starts. The round of `file`
//!    that starts at `if` fails at `{`, as before.
//! 4. `extent` decides where that statement ends: after the `}` that matches the `{`.
//! 5. The round runs again. It keeps `c = d;` from inside the broken statement, and goes on at `e`.
//!
//! After a skip, the recogniser no longer knows the callers. It begins again at the next rule that
//! `%recover` names, and allows any caller of that.

mod extent;
mod outline;
mod rounds;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::{Failed, Parser};
use crate::lexicon::set_of;
use crate::{Lexicon, List, ParseError, Span};
pub(super) use rounds::Recovering;
use rounds::Verdict;

/// The outcome of a parse that goes on after errors.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let arena = rdgen_runtime::Arena::new();
/// let outcome = sums::parse_recovering(&arena, "1; 2 +; 3; (;");
/// assert_eq!(outcome.errors.len(), 2);
/// assert_eq!(outcome.tree.unwrap().statements.len(), 2);
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The tree without the broken statements, or `None` if what surrounds them is broken too.
    pub tree: Option<T>,
    /// In the order of the text. The first is the one that `parse` returns.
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

/// A place in a rule where recovery resumes.
#[derive(Debug, Clone, Copy)]
pub struct Recovery<'r, K> {
    first: &'r [K],
    follow: &'r [K],
    outermost: &'r [K],
    siblings: &'r [K],
    salvages: bool,
    is_recursive: bool,
}

impl<'r, K> Recovery<'r, K> {
    /// A place where a round begins with one of `first`.
    #[must_use]
    pub const fn at(first: &'r [K]) -> Self {
        Self {
            first,
            follow: &[],
            outermost: &[],
            siblings: &[],
            salvages: false,
            is_recursive: false,
        }
    }

    /// Names the tokens that end the list.
    #[must_use]
    pub const fn until(mut self, follow: &'r [K]) -> Self {
        (self.follow, self.outermost) = (follow, follow);
        self
    }

    /// Narrows the tokens that end the list where it is not nested in anything.
    #[must_use]
    pub const fn outermost(mut self, follow: &'r [K]) -> Self {
        self.outermost = follow;
        self
    }

    /// Names the tokens that end the list by beginning a statement of another kind.
    #[must_use]
    pub const fn siblings(mut self, siblings: &'r [K]) -> Self {
        self.siblings = siblings;
        self
    }

    /// Lets the list keep the valid statements inside a broken one.
    #[must_use]
    pub const fn salvaging(mut self) -> Self {
        self.salvages = true;
        self
    }

    /// Says that a round reads the rest of the list after its statement.
    #[must_use]
    pub const fn recursive(mut self) -> Self {
        self.is_recursive = true;
        self
    }
}

/// The tokens by which recovery finds where a broken statement ends.
#[derive(Debug, Clone, Copy)]
pub struct Landmarks<'l, K> {
    last: &'l [K],
    terminators: &'l [K],
    keywords: &'l [K],
    brackets: &'l [(K, K)],
    blocks: &'l [K],
    statements: &'l [u32],
}

impl<'l, K> Landmarks<'l, K> {
    /// The landmarks of statements that end in one of `last`.
    #[must_use]
    pub const fn new(last: &'l [K]) -> Self {
        Self { last, terminators: &[], keywords: &[], brackets: &[], blocks: &[], statements: &[] }
    }

    /// The landmarks of a parser that skips the rules with these numbers whole, where no small
    /// repair exists. With none, it skips by lines and brackets.
    #[must_use]
    pub const fn of_statements(statements: &'l [u32]) -> Self {
        Self { statements, ..Self::new(&[]) }
    }

    /// Adds the tokens after which a statement is sure to be over.
    #[must_use]
    pub const fn terminators(mut self, terminators: &'l [K]) -> Self {
        self.terminators = terminators;
        self
    }

    /// Adds the keywords that begin statements.
    #[must_use]
    pub const fn keywords(mut self, keywords: &'l [K]) -> Self {
        self.keywords = keywords;
        self
    }

    /// Adds the pairs of brackets, between which nothing restarts.
    #[must_use]
    pub const fn brackets(mut self, brackets: &'l [(K, K)]) -> Self {
        self.brackets = brackets;
        self
    }

    /// Names the opening brackets after which statements may stand.
    #[must_use]
    pub const fn blocks(mut self, blocks: &'l [K]) -> Self {
        self.blocks = blocks;
        self
    }
}

/// # Going on after errors
impl<'a, K: Lexicon, M: Default> Parser<'a, K, M> {
    /// Parses the whole source with `rule`, and goes on after errors where the grammar says
    /// `%recover`.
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

    fn parse_twice<T>(
        &mut self,
        landmarks: &Landmarks<'a, K>,
        mut rule: impl FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Recovered<T> {
        let without_tree =
            |error: ParseError| Recovered { tree: None, errors: vec![error], skipped: Vec::new() };
        if let Err(error) = self.begin() {
            return without_tree(error);
        }
        // A plain parse comes first: it is all that valid input needs, and its error is exact.
        let beginning = self.cursor();
        let first_error = match self.parse_whole(&mut rule) {
            Ok(tree) => {
                return Recovered { tree: Some(tree), errors: Vec::new(), skipped: Vec::new() };
            }
            Err(error) => error,
        };
        if self.halt.is_some() {
            return without_tree(first_error);
        }
        self.seek(beginning);
        if K::RULES.is_some() {
            // The first token has been read again since.
            self.go_to_start();
        }
        let mut recovering = Recovering::new(self, *landmarks, first_error);
        recovering.rewind(self);
        (self.memos, self.recovering) = (M::default(), Some(Box::new(recovering)));
        #[cfg(feature = "legacy")]
        core::mem::take(&mut self.attempts);
        let tree = self.with_stack(&mut rule).ok();
        match self.recovering.take() {
            Some(recovering) => recovering.finish(self, tree),
            None => unreachable!("each round puts the state back"),
        }
    }

    /// Runs `round`. In [`parse_recovering`](Self::parse_recovering), it also skips what `round`
    /// fails on and runs it again.
    ///
    /// # Errors
    ///
    /// If `round` fails, and there is nowhere left to run it.
    #[inline]
    pub fn recover<T>(
        &mut self,
        site: &Recovery<'_, K>,
        mut round: impl FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        loop {
            let begun = self.with_recovering(|recovering, p| recovering.begin_round(p, site));
            let result = round(self);
            let verdict = begun.and_then(|()| {
                self.with_recovering(|recovering, p| recovering.end_round(p, site, result.is_ok()))
            });
            match verdict {
                None | Some(Verdict::Keep) => return result,
                Some(Verdict::GiveUp) => return Err(Failed(())),
                Some(Verdict::Retry) => self.memos = M::default(),
            }
        }
    }

    /// Adds an `item` to `list` for as long as one can begin, each as a round of
    /// [`recover`](Self::recover).
    ///
    /// # Errors
    ///
    /// As for `recover`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn recover_each<T: Copy>(
        &mut self,
        site: &Recovery<'_, K>,
        list: &mut List<'a, T>,
        mut item: impl FnMut(&mut Self) -> Result<T, Failed>,
    ) -> Result<(), Failed> {
        let first = set_of(site.first);
        let mut round = |p: &mut Self| if p.at_set(&first) { item(p).map(Some) } else { Ok(None) };
        while let Some(matched) = self.recover(site, &mut round)? {
            list.push(matched);
        }
        Ok(())
    }

    /// Calls `act` if this is the pass that recovers.
    #[inline]
    fn with_recovering<T>(
        &mut self,
        act: impl FnOnce(&mut Recovering<'a, K>, &mut Self) -> T,
    ) -> Option<T> {
        self.recovering.as_ref()?;
        // An attempt must be free to fail, so nothing recovers inside one.
        #[cfg(feature = "legacy")]
        if self.attempts.open > 0 {
            return None;
        }
        let mut recovering = self.recovering.take()?;
        let result = act(&mut recovering, self);
        self.recovering = Some(recovering);
        Some(result)
    }
}

//! Going on after a syntax error, in parsers that do not search for repairs.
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

use crate::lexicon::set_of;
use crate::parser::{Failed, Landmarks, Parser, Recovered};
use crate::{Dispatch, Lexicon, List, ParseError};
pub(in crate::parser) use rounds::Recovering;
use rounds::Verdict;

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
pub(in crate::parser) struct Boundaries<'l, K> {
    last: &'l [K],
    terminators: &'l [K],
    keywords: &'l [K],
    brackets: &'l [(K, K)],
    blocks: &'l [K],
}

impl<K> Boundaries<'_, K> {
    pub const NONE: Self =
        Self { last: &[], terminators: &[], keywords: &[], brackets: &[], blocks: &[] };
}

#[doc(hidden)]
impl<'l, K> Landmarks<'l, K> {
    /// The landmarks of statements that end in one of `last`.
    #[must_use]
    pub const fn new(last: &'l [K]) -> Self {
        Self { statements: &[], boundaries: Boundaries { last, ..Boundaries::NONE } }
    }

    /// Adds the tokens after which a statement is sure to be over.
    #[must_use]
    pub const fn terminators(mut self, terminators: &'l [K]) -> Self {
        self.boundaries.terminators = terminators;
        self
    }

    /// Adds the keywords that begin statements.
    #[must_use]
    pub const fn keywords(mut self, keywords: &'l [K]) -> Self {
        self.boundaries.keywords = keywords;
        self
    }

    /// Adds the pairs of brackets, between which nothing restarts.
    #[must_use]
    pub const fn brackets(mut self, brackets: &'l [(K, K)]) -> Self {
        self.boundaries.brackets = brackets;
        self
    }

    /// Names the opening brackets after which statements may stand.
    #[must_use]
    pub const fn blocks(mut self, blocks: &'l [K]) -> Self {
        self.boundaries.blocks = blocks;
        self
    }
}

#[doc(hidden)]
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Whether this is the pass that goes on after errors. Helpers are only right for valid input.
    #[inline]
    #[must_use]
    pub fn is_recovering(&self) -> bool {
        self.recovering.is_some()
    }
}

#[doc(hidden)]
impl<'a, K: Lexicon, M: Default, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    pub(in crate::parser) fn parse_twice<T>(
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
        let mut recovering = Recovering::new(self, landmarks.boundaries, first_error);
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

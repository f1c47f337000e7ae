//! What only code of earlier revisions uses. The root of the crate exports all of it.
//!
//! It lies inside `parser` because backtracking and recovery move the parser's private cursor.
//! Recovery does not need the feature `legacy`, so that a released program which recovers, and has
//! turned the default features off, compiles as it is.

#[cfg(feature = "legacy")]
mod backtrack;
mod recovery;

#[cfg(feature = "legacy")]
pub(super) use backtrack::Attempts;
#[cfg(feature = "legacy")]
#[doc(hidden)]
pub use backtrack::{Longest, Memo};
#[doc(hidden)]
pub use recovery::Recovery;
pub(super) use recovery::{Boundaries, Recovering};

use super::Parser;
#[doc(hidden)]
pub use crate::recogniser::Cache as Memory;
#[doc(hidden)]
pub use crate::scanner::{Instruction as Place, PikeVm as Walk};
use crate::tokens::{RuleTokenizer, Tokenizer};
use crate::{Comment, Dispatch, Lexicon, Scanner, Span, TokenRules};

/// The comments that the plain lexer of `K` finds in `source`. Revisions 1 and 2 call it.
#[doc(hidden)]
pub fn comments<K: Lexicon>(source: &str) -> impl Iterator<Item = Comment<'_>> {
    Comment::all(source, Scanner::new(source).into_comments::<K>())
}

#[doc(hidden)]
impl<K: Lexicon> TokenRules<'static, K> {
    /// The comments in `source`, read as the rule with the number `start`. Revision 2 calls it.
    pub fn comments<'a>(
        &'static self,
        source: &'a str,
        start: u32,
    ) -> impl Iterator<Item = Comment<'a>> + use<'a, K> {
        let mut tokenizer = RuleTokenizer::new(self, source, Scanner::new(source), None);
        let tokens = tokenizer.read_all(start);
        Comment::all(source, tokenizer.comments_between(tokens.iter().map(|&(_, span)| span)))
    }
}

#[doc(hidden)]
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// [`fits`](Self::fits) and the current token, for the traces of revision 2's interpreter.
    pub fn fits_as_far_as(&mut self, reading: u32) -> (bool, Span) {
        (self.fits(reading), self.scanner.span())
    }
}

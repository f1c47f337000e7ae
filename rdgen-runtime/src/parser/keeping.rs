//! A parse that keeps all of its tokens.
//!
//! A parser with a buffer has them already. Any other adds each token that it consumes to the
//! buffer that it does not otherwise use.

use alloc::vec::Vec;

use super::{Failed, Landmarks, Parser, Recovered};
use crate::text::TokenList;
use crate::tokens::TokenStream;
use crate::{Dispatch, Lexicon, ParseError};

/// # Keeping all tokens
///
/// These compile only for a parser that was generated with `--tokens`.
impl<'a, K: Lexicon, M: Default, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Like [`parse`](Self::parse), and also gives all tokens. After an error they are those that
    /// the lexer finds.
    #[inline]
    pub fn parse_keeping_tokens<T>(
        mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> (Result<T, ParseError>, TokenList<'a, K>) {
        self.begin_keeping();
        let outcome = self.begin().and_then(|()| self.parse_whole(rule));
        self.finish();
        let tokens = self.take_list(outcome.is_ok());
        (outcome, tokens)
    }

    /// Like [`parse_recovering`](Self::parse_recovering), and also gives all tokens of the tree,
    /// with those that it leaves out.
    pub fn parse_recovering_keeping_tokens<T>(
        mut self,
        landmarks: &Landmarks<'a, K>,
        mut rule: impl FnMut(&mut Self) -> Result<T, Failed>,
    ) -> (Recovered<T>, TokenList<'a, K>) {
        const { assert!(K::RECOVERS, "generate the parser with --recover") };
        self.begin_keeping();
        let recovered = self.parse_and_repair(landmarks.statements, &mut rule);
        self.finish();
        let tokens = self.take_list(recovered.errors.is_empty());
        match self.kept_repairs.take() {
            Some(repaired) => (recovered, tokens.with_repairs(&repaired)),
            None => (recovered, tokens),
        }
    }

    fn begin_keeping(&mut self) {
        const { assert!(K::KEEPS_TOKENS, "generate the parser with --tokens") };
        self.tokens.keep();
        if Self::RECORDS {
            self.scanner.keep_comments();
        }
    }

    fn take_list(&mut self, is_valid: bool) -> TokenList<'a, K> {
        self.reach_end();
        let source: &'a str = self.source;
        let empty = TokenStream::from_list(source, Vec::new());
        let mut stream = core::mem::replace(&mut self.tokens, empty);
        if Self::RECORDS && is_valid {
            return TokenList::new(source, stream.into_kept().0, self.scanner.take_comments());
        } else if Self::RECORDS {
            // The parser has stopped at the error.
            stream = TokenStream::new(source, None);
            stream.keep();
        }
        TokenList::of_stream(source, stream, is_valid)
    }
}

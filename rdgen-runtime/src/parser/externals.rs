//! Lends the user's scanners to the tokenizer, and reads tokens again after an action.
//!
//! The buffer cannot reach the hooks. So whatever may be the first to look at a token calls
//! [`Parser::reach`] before.

use alloc::vec::Vec;

use super::{Failed, Halt, Parser};
use crate::recogniser::allowed_steps;
use crate::tokens::{PAST_END, Scanners, Stored, TokenStream};
use crate::{Comment, Dispatch, ErrorKind, Here, Lexicon, ParseError, Span};

/// How many tokens a condition sees from its place on, in a grammar with external tokens.
pub(super) const WINDOW: usize = 8;
/// What reading a token again costs, in steps of lookahead.
const TOKEN_COST: u64 = 32;

/// # Methods for external tokens
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    pub(super) const HAS_SCANNERS: bool = TokenStream::<K>::HAS_SCANNERS;

    /// Parses the source with `rule`, for the sake of its comments. Where hooks scan tokens, only
    /// a parse can tell what is one.
    pub fn comments<T>(
        mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Vec<Comment<'a>>
    where
        M: Default,
    {
        const { assert!(Self::HAS_SCANNERS, "call the function `comments` instead") };
        self.tokens.keep();
        if self.begin().is_err() {
            return Vec::new();
        }
        self.parse_to_end(rule);
        self.reach_end();
        self.finish();
        Comment::all(self.source, self.tokens.into_kept().1).collect()
    }

    /// As [`TokenStream::at`].
    #[inline(always)]
    pub(super) fn kind_at(&mut self, position: usize) -> (K, usize) {
        self.reach(position);
        self.tokens.at(position)
    }

    /// As [`TokenStream::token_at`].
    #[inline(always)]
    pub(super) fn token_at(&mut self, position: usize) -> (K, Span) {
        self.reach(position);
        self.tokens.token_at(position)
    }

    /// Reads up to the token at `index`, if that may take hooks.
    #[inline(always)]
    pub(super) fn reach(&mut self, index: usize) {
        if Self::HAS_SCANNERS && index >= self.tokens.len() && index != PAST_END {
            self.scan_up_to(index);
        }
    }

    /// Reads all tokens, unless the source was too large for the parse to begin.
    #[inline]
    pub(super) fn reach_end(&mut self) {
        if self.taken > 0 {
            self.reach(PAST_END - 1);
        }
    }

    #[inline(never)]
    fn scan_up_to(&mut self, index: usize) {
        let (source, hooks) = (self.source, &self.hooks);
        let scan = |kind: K, tokens: &[Stored<K>], offset: usize| {
            let (here, text): (_, &'a str) = (Here::after(source, tokens, offset), source);
            hooks.scan(kind, here, text.get(offset..)?)
        };
        let current = K::SEMANTICS.map(|_| self.taken.saturating_sub(1) as usize);
        self.tokens.scan_up_to(index, Scanners { hooks: Some(&scan), current });
    }

    /// Reads what a hook at `position` may look at, and gives the index of the first token that it
    /// does not see. With scanners, it sees `count` tokens: more would often be read in vain.
    #[inline]
    pub(super) fn read_for_hook(&mut self, position: usize, count: usize) -> usize {
        if !Self::HAS_SCANNERS {
            self.tokens.read_all();
            return usize::MAX;
        }
        self.reach(position + count - 1);
        position + count
    }

    /// Drops the tokens ahead in which a scanner has had a part, and all that is known of them.
    pub(super) fn forget_scans(&mut self) -> Result<(), Failed> {
        let (position, before) = (self.token_position(), self.tokens.len());
        if !self.tokens.forget_scans(position) {
            return Ok(());
        }
        let kept = self.tokens.len();
        self.farthest.take_if(|(found, _)| found.taken as usize > kept);
        self.lookahead.forget_loops();
        if kept == position {
            self.taken -= 1;
            self.take();
        }
        self.conditions.read_again += TOKEN_COST * (before - kept + 1) as u64;
        if self.conditions.read_again > allowed_steps(self.source.len()) {
            self.halt = Some(Halt::TooMuchLookahead(self.scanner.span()));
            return Err(Failed(()));
        }
        Ok(())
    }

    /// What takes the place of `error`, if a scanner has given a bad length no later than that.
    pub(super) fn scanner_error(&self, error: &ParseError) -> Option<ParseError> {
        let fault = self.tokens.fault().filter(|_| Self::HAS_SCANNERS && self.halt.is_none())?;
        (fault.span.start <= error.span().start).then_some(())?;
        let kind =
            if fault.is_past_end() { ErrorKind::UnexpectedEnd } else { ErrorKind::InvalidToken };
        let message = fault.message(self.vocabulary.names.get(fault.kind.index())?);
        Some(ParseError::new(kind, message, self.source, fault.span, &mut self.line_counter()))
    }
}

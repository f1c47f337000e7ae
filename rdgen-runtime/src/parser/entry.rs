//! Beginning and ending a parse.

use alloc::vec::Vec;

use super::decide::recogniser;
use super::{Conditions, Depth, Failed, Lookahead, Parser, Repairs, Unchainable};
use crate::lexicon::Bits;
use crate::line_counter::Place;
use crate::token::Source;
use crate::tokens::TokenStream;
use crate::{Arena, Cache, Dispatch, ErrorKind, Lexicon, ParseError, Scanner, Span, Vocabulary};

/// Spans are 32-bit.
const MAX_SOURCE_BYTES: usize = u32::MAX as usize;

/// # Methods for programs
impl<'a, K: Lexicon, M: Default> Parser<'a, K, M> {
    /// Parses the whole of `source` with `rule`, which may be any generated `parse_x` function.
    ///
    /// # Errors
    ///
    /// Returns the first syntax error. Input left over after `rule` is one.
    #[inline]
    pub fn run<T>(
        arena: &'a Arena,
        source: &'a str,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, ParseError> {
        Self::new(arena, source).parse(rule)
    }

    /// A parser over `source`, to adjust before calling [`parse`](Self::parse).
    #[inline]
    #[must_use]
    pub fn new(arena: &'a Arena, source: &'a str) -> Self {
        Self::with_hooks(arena, source, ())
    }
}

impl<'a, K: Lexicon, M: Default, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Takes the place of [`new`](Self::new) for a grammar with hooks.
    #[inline]
    #[must_use]
    pub fn with_hooks(arena: &'a Arena, source: &'a str, hooks: H) -> Self {
        let arena = arena.for_source(source);
        Self {
            arena,
            source: arena.alloc(Source::parsed(source)),
            vocabulary: K::VOCABULARY,
            scanner: Scanner::new(source),
            tokens: match const { K::BUFFERED && !K::EXTERNAL } {
                true => TokenStream::new(source, None),
                false => TokenStream::from_list(source, Vec::new()),
            },
            taken: 0,
            kind: K::END,
            previous_end: 0,
            previous_kind: K::END,
            expected: K::Set::EMPTY,
            farthest: None,
            unchainable: Unchainable::default(),
            refused_operator: None,
            has_forbidden: false,
            depth: Depth::default(),
            #[cfg(feature = "legacy")]
            attempts: Default::default(),
            halt: None,
            memos: M::default(),
            hooks,
            conditions: Conditions::new(K::SEMANTICS),
            brackets: &[],
            lookahead: Lookahead::default(),
            recogniser: recogniser(K::NETWORK, None),
            cache: None,
            repairs: Repairs { is_wanted: true, start: None, lexer: None },
            kept_repairs: None,
            recovering: None,
            origin: Place::default(),
        }
    }

    /// Sets the tokens of a parser that was generated for an external lexer. They come in
    /// order, each with its span in the source, and without an end marker.
    #[must_use]
    pub fn with_tokens(mut self, tokens: impl IntoIterator<Item = (K, Span)>) -> Self {
        self.tokens = TokenStream::from_list(self.source, tokens.into_iter().collect());
        self
    }

    /// Makes a lexer with modes begin in `mode`. Each mode that `%mode` names has a constant.
    #[must_use]
    pub fn with_mode(mut self, mode: usize) -> Self {
        self.scanner.set_mode(mode);
        self.tokens = self.tokens.in_mode(mode);
        self
    }

    /// Keeps what this parse works out about its grammar in `cache`, and uses what that holds.
    #[must_use]
    pub fn with_cache(mut self, cache: &'a Cache) -> Self {
        if K::RULES.is_some() {
            self.tokens = TokenStream::new(self.source, Some(cache)).in_mode(self.scanner.mode());
        }
        self.with_network(K::NETWORK, cache)
    }

    /// Replaces the words in which errors speak of tokens.
    #[must_use]
    pub fn with_vocabulary(mut self, vocabulary: &'a Vocabulary<'a, K>) -> Self {
        self.vocabulary = vocabulary;
        self
    }

    /// Sets how deep the input may nest. The default is 2,000 levels.
    ///
    /// ```
    /// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
    /// let arena = rdgen_runtime::Arena::new();
    /// let parser = sums::Parser::new(&arena, "((1))").with_max_depth(1);
    /// let error = parser.parse(sums::parse_sum).unwrap_err();
    /// assert_eq!(error.kind(), rdgen_runtime::ErrorKind::TooDeep);
    /// ```
    #[must_use]
    pub fn with_max_depth(mut self, levels: usize) -> Self {
        self.depth = Depth::new(levels);
        self
    }

    /// Parses the whole source with `rule`.
    ///
    /// # Errors
    ///
    /// Returns the first syntax error. Input left over after `rule` is one.
    #[inline]
    pub fn parse<T>(
        mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, ParseError> {
        self.begin()?;
        let outcome = self.parse_whole(rule);
        self.finish();
        outcome
    }

    #[inline]
    pub(super) fn parse_whole<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, ParseError> {
        self.parse_to_end(rule).ok_or_else(|| self.first_error())
    }

    #[inline]
    pub(super) fn parse_to_end<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Option<T> {
        self.with_stack(rule).ok().filter(|_| self.at(K::END) && self.halt.is_none())
    }

    #[inline]
    pub(super) fn begin(&mut self) -> Result<(), ParseError> {
        if self.source.len() > MAX_SOURCE_BYTES {
            return Err(ParseError::too_large());
        }
        if K::LEXER_HOOKS {
            self.run_lexer_with_hooks()?;
        }
        self.pass(1);
        self.begin_deciding();
        Ok(())
    }

    fn run_lexer_with_hooks(&mut self) -> Result<(), ParseError> {
        let (source, mode) = (self.source, self.scanner.mode());
        let failure = self.tokens.read_with_hooks(source, &mut self.hooks, mode, self.cache);
        let Some((message, span)) = failure else { return Ok(()) };
        Err(ParseError::new(ErrorKind::Rejected, message, source, span, &mut self.line_counter()))
    }
}

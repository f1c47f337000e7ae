//! Beginning and ending a parse.

use alloc::format;

use super::decide::recogniser;
use super::{Depth, Failed, Halt, Lookahead, Parser, Unchainable};
use crate::lexicon::Bits;
use crate::place::Place;
use crate::tokens::Tokens;
use crate::{Arena, Cache, ErrorKind, Lexicon, ParseError, Scanner, Span, Vocabulary};

/// Spans are 32-bit.
const MAX_SOURCE_BYTES: usize = u32::MAX as usize;

/// # Running a parser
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
        let arena = arena.for_source(source);
        Self {
            arena,
            source: arena.alloc(source),
            vocabulary: K::VOCABULARY,
            scanner: Scanner::new(source),
            tokens: Tokens::new(source, None),
            taken: 0,
            kind: K::END,
            previous_end: 0,
            expected: K::Set::EMPTY,
            farthest: None,
            unchainable: Unchainable::default(),
            refused_operator: None,
            depth: Depth::default(),
            open_attempts: 0,
            rewound: 0,
            halt: None,
            memos: M::default(),
            brackets: &[],
            lookahead: Lookahead::default(),
            recogniser: recogniser(K::NETWORK, None),
            recovering: None,
        }
    }

    /// Sets the tokens of a parser that was generated for an external lexer. They come in
    /// order, each with its span in the source, and without an end marker.
    #[must_use]
    pub fn with_tokens(mut self, tokens: impl IntoIterator<Item = (K, Span)>) -> Self {
        self.tokens.replace(tokens.into_iter().collect());
        self
    }

    /// Keeps what this parse works out about its grammar in `cache`, and uses what that holds.
    #[must_use]
    pub fn with_cache(mut self, cache: &'a Cache) -> Self {
        if K::RULES.is_some() {
            self.tokens = Tokens::new(self.source, Some(cache));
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
        match self.with_stack(rule) {
            Ok(tree) if self.at(K::END) && self.halt.is_none() => Ok(tree),
            _ => Err(self.first_error()),
        }
    }

    #[cold]
    fn first_error(&mut self) -> ParseError {
        if self.halt.is_none() {
            self.note_farthest(self.expected);
            self.expected = K::Set::EMPTY;
            self.blame_all_readings();
        }
        let expected = self.farthest.map(|(_, expected)| expected).filter(|_| self.halt.is_none());
        let error = self.take_error(&mut Place::default());
        match expected.and_then(|expected| self.unclosed_bracket(&error, expected)) {
            Some(opener) => error.with_opener(opener),
            None => error,
        }
    }

    #[inline]
    pub(super) fn begin(&mut self) -> Result<(), ParseError> {
        if self.source.len() > MAX_SOURCE_BYTES {
            return Err(ParseError::too_large());
        }
        self.pass(1);
        self.begin_deciding();
        Ok(())
    }

    /// Words the failure that has just happened. `place` is where the previous error stood.
    #[cold]
    pub(super) fn take_error(&mut self, place: &mut Place) -> ParseError {
        if let Some(halt) = self.halt {
            let (here, too_much) = (self.scanner.span(), ErrorKind::TooMuchBacktracking);
            let (kind, message, span) = match halt {
                Halt::TooDeep(limit) => {
                    let message = format!("input is nested more than {limit} levels deep");
                    (ErrorKind::TooDeep, message, here)
                }
                Halt::OutOfStack => {
                    (ErrorKind::TooDeep, "input is nested too deeply for the stack".into(), here)
                }
                Halt::TooMuchBacktracking => {
                    (too_much, "input takes too much backtracking".into(), here)
                }
                Halt::TooMuchLookahead(span) => {
                    let message =
                        "input has too many readings: looking ahead from here passes its limit";
                    (too_much, message.into(), span)
                }
            };
            return ParseError::new(kind, message, self.source, span, place);
        }
        self.note_farthest(self.expected);
        let (found, expected) = self.farthest.take().unwrap_or((self.cursor(), self.expected));
        let found_token = (found.kind, found.span);
        if self.refused_operator == Some(found.position()) {
            return self.chain_error(found_token, expected, place);
        }
        ParseError::unexpected(self.source, self.vocabulary, found_token, &expected, place)
    }
}

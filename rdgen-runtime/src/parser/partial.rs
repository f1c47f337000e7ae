//! Hands text that is not yet whole to `partial`.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::Parser;
use crate::partial::{End, Partial, WrittenGrammar};
use crate::tokens::TokenStream;
use crate::{Completion, Dispatch, ErrorKind, Lexicon, ParseError, ParsedPrefix, Span};

/// # Methods for text that is not yet whole
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The tokens that can be written at `offset`.
    #[must_use]
    pub fn complete<'g>(
        mut self,
        grammar: &WrittenGrammar<'g>,
        offset: usize,
    ) -> Vec<Completion<'g, K>> {
        let (source, kinds) = (&**self.source, self.vocabulary.kinds);
        let found = self.with_partial(grammar, |partial| partial.complete(source, offset));
        found.into_iter().flatten().map(|one| one.map(|kind| kinds[kind])).collect()
    }

    /// Whether the source is no sentence, but the beginning of one.
    #[must_use]
    pub fn is_incomplete(mut self, grammar: &WrittenGrammar<'_>) -> bool {
        let source = &**self.source;
        self.with_partial(grammar, |partial| partial.is_incomplete(source)).unwrap_or(false)
    }

    /// Calls `parse` with the longest beginning of the source that is a sentence.
    ///
    /// # Errors
    ///
    /// If there is none, returns what `parse` says of the whole source.
    pub fn parse_prefix<T>(
        mut self,
        grammar: &WrittenGrammar<'_>,
        mut parse: impl FnMut(&'a str) -> Result<T, ParseError>,
    ) -> Result<ParsedPrefix<T>, ParseError> {
        let source: &'a str = self.source;
        let ends = self.with_partial(grammar, |partial| partial.ends(source));
        Self::first_tree(ends, End::of(source), |end| parse(&source[..end.offset]))
    }

    /// The same for an external lexer. It takes no more `tokens` than it needs.
    ///
    /// # Errors
    ///
    /// If no beginning of them is a sentence, returns what `parse` says of them all.
    pub fn parse_prefix_of_tokens<T>(
        mut self,
        grammar: &WrittenGrammar<'_>,
        tokens: impl IntoIterator<Item = (K, Span)>,
        mut parse: impl FnMut(Vec<(K, Span)>) -> Result<T, ParseError>,
    ) -> Result<ParsedPrefix<T>, ParseError> {
        let (source, given) =
            (&**self.source, RefCell::new((Vec::new(), tokens.into_iter().fuse())));
        let token = |index: usize| {
            let (taken, rest) = &mut *given.borrow_mut();
            taken.extend(rest.take((index + 1).saturating_sub(taken.len())));
            taken.get(index).copied()
        };
        let tokenize = |text: &str, take: &mut dyn FnMut(usize, Span) -> bool| {
            pass_tokens(&mut |index| token(index).unwrap_or((K::END, Span::default())), text, take);
        };
        let ends = self.with_partial(&grammar.tokenizer(&tokenize), |partial| partial.ends(source));
        Self::first_tree(ends, End::of(source), |end| {
            parse((0..end.tokens).map_while(token).collect())
        })
    }

    /// Gives `None` if the source is too large, or the grammar too large for a network.
    fn with_partial<'g, T>(
        &mut self,
        grammar: &WrittenGrammar<'g>,
        run: impl FnOnce(&Partial<'_, 'g>) -> T,
    ) -> Option<T> {
        if self.vocabulary.network.is_empty() || u32::try_from(self.source.len()).is_err() {
            return None;
        }
        let (language, cache, mode) = (self.language(), self.cache, self.scanner.mode());
        let start = self.repairs.start.unwrap_or(self.vocabulary.start);
        let given = RefCell::new(&mut self.tokens);
        let own = |text: &str, take: &mut dyn FnMut(usize, Span) -> bool| {
            if K::EXTERNAL {
                return pass_tokens(&mut |index| given.borrow_mut().get(index), text, take);
            }
            let mut tokens = TokenStream::<K>::new(text, cache).in_mode(mode);
            tokens.restart(start);
            pass_tokens(&mut |index| tokens.get(index), text, take);
        };
        Some(run(&Partial::new(&language, start, grammar.tokenize.unwrap_or(&own), *grammar)))
    }

    /// The tree up to the first of the `ends` at which the functions agree with the network.
    fn first_tree<T>(
        ends: Option<Vec<End>>,
        whole: End,
        mut parse: impl FnMut(End) -> Result<T, ParseError>,
    ) -> Result<ParsedPrefix<T>, ParseError> {
        // A second attempt would run actions again.
        let is_final = |error: &ParseError| {
            matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooMuchBacktracking)
                || K::LEXER_HOOKS
                || K::SEMANTICS.is_some_and(|semantics| semantics.acts)
        };
        for end in ends.into_iter().flatten() {
            match parse(end) {
                Err(error) if !is_final(&error) => {}
                outcome => return outcome.map(|tree| ParsedPrefix { tree, end }),
            }
        }
        parse(whole).map(|tree| ParsedPrefix { tree, end: whole })
    }
}

fn pass_tokens<K: Lexicon>(
    token: &mut impl FnMut(usize) -> (K, Span),
    text: &str,
    take: &mut dyn FnMut(usize, Span) -> bool,
) {
    let mut end = 0;
    for index in 0.. {
        let (kind, span) = token(index);
        let span = if K::EXTERNAL { span.checked_after(end, text) } else { span };
        end = span.end();
        if kind == K::END || !take(kind.index(), span) {
            return;
        }
    }
}

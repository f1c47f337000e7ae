//! The tokens of a grammar that is interpreted.

use alloc::vec::Vec;

use super::Tokenizer;
use super::matcher::Patterns;
use super::settled::LexerStates;
use super::stored::Packed;
use super::tokenizer::{ExternalTokenizer, RuleTokenizer};
use crate::{Cache, Lexicon, Span, TokenRules};

impl<'r, K: Lexicon> TokenRules<'r, K> {
    /// For rdgen's interpreter, whose rules are no constant: all tokens of `source`, when it is
    /// read as the rule with the number `start`.
    #[doc(hidden)]
    pub fn tokenize(
        &'r self,
        source: &'r str,
        patterns: impl Patterns<K>,
        cache: &'r Cache,
        start: u32,
    ) -> Vec<(K, Span)> {
        let mut tokenizer = RuleTokenizer::new(self, source, patterns, Some(cache));
        match self.externals.is_empty() {
            true => tokenizer.read_all(start),
            false => ExternalTokenizer::new(tokenizer).read_all(start),
        }
    }

    /// The same for the beginning of a text: the tokens that no more of it can change.
    #[doc(hidden)]
    pub fn tokenize_settled(
        &'r self,
        source: &'r str,
        patterns: impl Patterns<K>,
        cache: &'r Cache,
        (start, maximal): (u32, &'r [K]),
    ) -> (Vec<(K, Span)>, LexerStates) {
        let mut tokenizer = RuleTokenizer::new(self, source, patterns, Some(cache));
        let (tokens, states) = tokenizer.read_settled(start, maximal);
        (tokens.into_iter().map(|(kind, Packed(span))| (kind, span)).collect(), states)
    }
}

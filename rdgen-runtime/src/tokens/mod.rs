//! The buffer of tokens, for parsers that cannot pull one token at a time from the scanner.

mod context;
mod lexeme;
mod lines;
mod matcher;
mod reader;
mod rules;
#[cfg(test)]
mod tests;
mod ties;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use lexeme::Lexeme;
pub use matcher::Patterns;
pub use rules::TokenRules;

use crate::{Cache, Lexicon, Scanner, Span};

/// Enough to spread the cost of a call, and few enough to be read while they are in the cache.
const BATCH: usize = 256;

/// Cuts a source into tokens, with whatever state that takes.
trait Tokenizer<K> {
    /// Adds some more tokens to `tokens`, which holds all earlier ones, and says whether the input
    /// goes on. It adds no end marker.
    fn fill(&mut self, tokens: &mut Vec<(K, Span)>) -> bool;

    /// Learns that the input must be the rule with the number `start`, and says whether it
    /// therefore begins again.
    fn restart(&mut self, _start: u32) -> bool {
        false
    }
}

/// Without any state but its position, a scanner reads by [`Lexicon::lex`].
impl<K: Lexicon> Tokenizer<K> for Scanner<'_> {
    fn fill(&mut self, tokens: &mut Vec<(K, Span)>) -> bool {
        for _ in 0..BATCH {
            let kind = K::lex(self);
            if kind == K::END {
                return false;
            }
            tokens.push((kind, self.span()));
        }
        true
    }
}

/// The tokens of a source by index, read when they are first asked for.
pub(crate) struct Tokens<'a, K> {
    read: Vec<(K, Span)>,
    /// None once the input has ended.
    tokenizer: Option<Box<dyn Tokenizer<K> + 'a>>,
    source_length: usize,
}

impl<'a, K: Lexicon> Tokens<'a, K> {
    #[inline]
    pub(crate) fn new(source: &'a str, cache: Option<&'a Cache>) -> Self {
        let tokenizer = (K::BUFFERED && !K::EXTERNAL).then(|| match K::RULES {
            Some(rules) => Box::new(rules.reader(source, cache)) as Box<dyn Tokenizer<K>>,
            None => Box::new(Scanner::new(source)),
        });
        Self { read: Vec::new(), tokenizer, source_length: source.len() }
    }

    /// Makes `tokens` the whole input.
    pub(crate) fn replace(&mut self, tokens: Vec<(K, Span)>) {
        (self.read, self.tokenizer) = (tokens, None);
    }

    /// Says that the input must be the rule with the number `start`. If the first token may be
    /// another for that, it is dropped and this gives true.
    pub(crate) fn restart(&mut self, start: u32) -> bool {
        let restarts = self.tokenizer.as_mut().is_some_and(|tokenizer| tokenizer.restart(start));
        if restarts {
            self.read.clear();
        }
        restarts
    }

    /// The token at `index`. Past the last one, that is the end of the input.
    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> (K, Span) {
        // A token that came back from the call would go through memory on both paths, and stall.
        if index >= self.read.len() {
            self.read_up_to(index);
        }
        match self.read.get(index) {
            Some(&(kind, span)) => (kind, span),
            None => (K::END, Span::empty(self.source_length)),
        }
    }

    #[cold]
    #[inline(never)]
    fn read_up_to(&mut self, index: usize) {
        while self.read.len() <= index
            && let Some(tokenizer) = &mut self.tokenizer
        {
            if !tokenizer.fill(&mut self.read) {
                self.tokenizer = None;
            }
        }
    }
}

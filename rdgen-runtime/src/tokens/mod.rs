//! The one source of tokens, [`TokenStream`], for every kind of lexer.
//!
//! | A grammar with | Gets its tokens from |
//! |---|---|
//! | Patterns, with or without modes | A [`Scanner`], which runs the generated lexer |
//! | Characters | The same, through the alphabet. Lookahead reads the source, and stores nothing. |
//! | [`TokenRules`] | `tokenizer`, which adds `context` and `lines` to the generated lexer |
//! | `%external` tokens | `tokenizer/external`, which also asks the parser's hooks |
//! | Hooks in its lexer | `hooked`, which runs the generated lexer before the parse |
//! | An external lexer | The list that the program gives |
//!
//! A parser that needs no buffer calls [`Lexicon::lex`] itself, so that the lexer is inlined.

mod context;
mod hooked;
mod interpreted;
mod lines;
mod matcher;
mod plain;
mod scans;
mod settled;
mod stored;
#[cfg(test)]
mod tests;
mod ties;
mod tokenizer;

use alloc::boxed::Box;
use alloc::vec::Vec;

pub use matcher::Patterns;
pub(crate) use scans::Scanners;
pub(crate) use settled::is_settled;
pub use settled::{LexerStates, keep_settled};
pub(crate) use stored::{Packed, Stored};
pub(crate) use tokenizer::RuleTokenizer;

use crate::scanner::NotedComment;
use crate::{Alphabet, Cache, Lexicon, Scanner, Span};
use scans::Fault;
use tokenizer::ExternalTokenizer;

/// A position past every token. Lookahead goes there when a bracket has no closer.
pub(crate) const PAST_END: usize = u32::MAX as usize;

/// How many tokens are read at once: enough to spread the cost of a call, and few enough to stay in
/// the processor's cache.
const BATCH: usize = 256;
/// Few sources have shorter tokens than this, with the space between them.
const BYTES_PER_TOKEN: usize = 3;
const MAX_RESERVED: usize = 1 << 20;

/// Cuts a source into tokens, with whatever state that takes.
pub(crate) trait Tokenizer<K> {
    /// Adds some more tokens to `tokens`, which holds all earlier ones, and says whether the input
    /// goes on. It adds no end marker.
    fn fill(&mut self, tokens: &mut Vec<Stored<K>>) -> bool;

    /// The same, with `scanners` for the tokens that are `%external`.
    fn fill_with(&mut self, tokens: &mut Vec<Stored<K>>, _scanners: Scanners<'_, K>) -> bool {
        self.fill(tokens)
    }

    /// Goes back to where it first asked a scanner for the token at `from` or a later one, and says
    /// whether there is such a place.
    fn forget_scans(&mut self, _from: usize, _tokens: &mut Vec<Stored<K>>) -> bool {
        false
    }

    /// The first bad length that a scanner has given.
    fn fault(&self) -> Option<Fault<K>> {
        None
    }

    /// Sets the mode of the first token, before that is read.
    fn begin_in(&mut self, mode: usize);

    /// Learns that the input must be the rule with the number `start`, and says whether it
    /// therefore begins again.
    fn restart(&mut self, _start: u32) -> bool {
        false
    }

    /// Says, before the first token is read, that comments will be asked for.
    fn keep_comments(&mut self);

    /// The comments of an input that has ended, of which these are all `tokens`.
    fn take_comments(&mut self, tokens: &[Stored<K>]) -> Vec<NotedComment>;

    /// Reads the whole input as a beginning of that rule, and gives the tokens that no more text
    /// can change.
    fn settled(&mut self, start: u32) -> (Vec<Stored<K>>, LexerStates);

    /// All tokens, when the input is read as that rule.
    fn read_all(&mut self, start: u32) -> Vec<(K, Span)>
    where
        Self: Sized,
    {
        let mut tokens = Vec::new();
        self.restart(start);
        while self.fill(&mut tokens) {}
        tokens.into_iter().map(|(kind, Packed(span))| (kind, span)).collect()
    }
}

/// The tokens of a source by index, read when they are first asked for.
pub(crate) struct TokenStream<'a, K> {
    read: Vec<Stored<K>>,
    /// None once the input has ended.
    tokenizer: Option<Box<dyn Tokenizer<K> + 'a>>,
    /// Where a tokenizer with scanners waits then, because an action may take the end back.
    ended: Option<Box<dyn Tokenizer<K> + 'a>>,
    source: &'a str,
    /// For the tokens of a repaired input, the index and the offset of each that the source lacks.
    missing: Vec<(u32, u32)>,
    is_repaired: bool,
    is_kept: bool,
    /// If all tokens are kept, this is filled when the tokenizer is dropped.
    comments: Vec<NotedComment>,
    /// How often something has looked past the last token. Only a parser with streams counts all.
    pub(crate) looks_past_end: usize,
    /// The farthest position that lookahead has asked for. Only a parser with conditions notes it.
    pub(crate) looked_at: usize,
}

impl<'a, K: Lexicon> TokenStream<'a, K> {
    pub(crate) const HAS_SCANNERS: bool =
        matches!(K::RULES, Some(rules) if !rules.externals.is_empty());

    /// The tokens that the lexer of `K` finds in `source`.
    #[inline]
    pub(crate) fn new(source: &'a str, cache: Option<&'a Cache>) -> Self {
        // Choosing in a constant keeps the other tokenizers from being compiled for this grammar.
        let make = const {
            match K::RULES {
                Some(_) if Self::HAS_SCANNERS => Self::by_scanners,
                Some(_) => Self::by_rules,
                None => Self::by_patterns,
            }
        };
        Self { tokenizer: Some(make(source, cache)), ..Self::from_list(source, Vec::new()) }
    }

    fn by_rules(source: &'a str, cache: Option<&'a Cache>) -> Box<dyn Tokenizer<K> + 'a> {
        let rules = K::RULES.expect("only a grammar with rules calls this");
        Box::new(RuleTokenizer::new(rules, source, Scanner::new(source), cache))
    }

    fn by_scanners(source: &'a str, cache: Option<&'a Cache>) -> Box<dyn Tokenizer<K> + 'a> {
        let rules = K::RULES.expect("only a grammar with rules calls this");
        let inner = RuleTokenizer::new(rules, source, Scanner::new(source), cache);
        Box::new(ExternalTokenizer::new(inner))
    }

    fn by_patterns(source: &'a str, _: Option<&'a Cache>) -> Box<dyn Tokenizer<K> + 'a> {
        Box::new(Scanner::new(source))
    }

    /// A stream of exactly these `tokens`.
    #[inline]
    pub(crate) fn from_list(source: &'a str, tokens: Vec<(K, Span)>) -> Self {
        let read = tokens.into_iter().map(|(kind, span)| (kind, Packed(span))).collect();
        Self {
            read,
            tokenizer: None,
            ended: None,
            source,
            missing: Vec::new(),
            is_repaired: false,
            is_kept: false,
            comments: Vec::new(),
            looks_past_end: 0,
            looked_at: 0,
        }
    }

    /// The `tokens` of a repaired input. Their positions are indices, whatever the lexer.
    pub(crate) fn repaired(
        source: &'a str,
        tokens: impl Iterator<Item = (K, Span)>,
        missing: Vec<(u32, u32)>,
    ) -> Self {
        let read = tokens.map(|(kind, span)| (kind, Packed(span))).collect();
        Self { read, missing, is_repaired: true, ..Self::from_list(source, Vec::new()) }
    }

    #[inline(always)]
    pub(crate) fn is_repaired(&self) -> bool {
        K::RECOVERS && self.is_repaired
    }

    /// Where the token with this `index` should have stood, if it is missing.
    #[cold]
    pub(crate) fn missing_at(&self, index: u32) -> Option<usize> {
        Some(self.missing[self.missing.binary_search_by_key(&index, |it| it.0).ok()?].1 as usize)
    }

    #[inline]
    pub(crate) fn missing(&self) -> &[(u32, u32)] {
        &self.missing
    }

    /// How many of the first `count` tokens are missing.
    pub(crate) fn missing_among(&self, count: u32) -> usize {
        self.missing.partition_point(|it| it.0 < count)
    }

    /// The alphabet, if positions are offsets into the source.
    #[inline(always)]
    pub(crate) fn alphabet(&self) -> Option<&'static Alphabet<K>> {
        K::ALPHABET.filter(|_| !self.is_repaired())
    }

    /// Makes an unread stream begin in `mode`.
    pub(crate) fn in_mode(mut self, mode: usize) -> Self {
        self.tokenizer.iter_mut().for_each(|tokenizer| tokenizer.begin_in(mode));
        self
    }

    /// Prepares an unread stream for [`into_kept`](Self::into_kept).
    pub(crate) fn keep(&mut self) {
        self.is_kept = true;
        self.tokenizer.iter_mut().for_each(|tokenizer| tokenizer.keep_comments());
    }

    #[inline(always)]
    pub(crate) fn is_kept(&self) -> bool {
        K::KEEPS_TOKENS && self.is_kept
    }

    /// Adds a token that the parser has lexed by itself.
    #[inline(always)]
    pub(crate) fn record(&mut self, kind: K, span: Span) {
        // `push` alone would save registers, and jump over its call to grow, at each token.
        if self.read.len() < self.read.capacity() {
            self.read.push((kind, Packed(span)));
        } else {
            self.record_growing(kind, span.start, span.end);
        }
    }

    #[cold]
    #[inline(never)]
    fn record_growing(&mut self, kind: K, start: u32, end: u32) {
        self.reserve();
        self.read.push((kind, Packed(Span { start, end })));
    }

    /// Reads to the end, and gives all tokens and comments.
    pub(crate) fn into_kept(mut self) -> (Vec<Stored<K>>, Vec<NotedComment>) {
        self.read_all();
        if let Some(tokenizer) = self.ended.as_mut().filter(|_| self.is_kept) {
            self.comments = tokenizer.take_comments(&self.read);
        }
        (self.read, self.comments)
    }

    /// Makes an unread stream end before the first token that more text could change, when the input
    /// is a beginning of the rule with the number `start`.
    pub(crate) fn keep_settled(&mut self, start: u32) -> LexerStates {
        let Some(mut tokenizer) = self.tokenizer.take() else { return LexerStates::default() };
        let (tokens, states) = tokenizer.settled(start);
        self.read = tokens;
        states
    }

    /// Reads to the end, for a hook that may look at any token.
    #[inline]
    pub(crate) fn read_all(&mut self) {
        if self.tokenizer.is_some() {
            self.read_up_to(usize::MAX);
        }
    }

    /// The tokens before the index `end` that have been read, unless positions are offsets.
    #[inline]
    pub(crate) fn stored(&self, end: usize) -> Option<&[Stored<K>]> {
        self.alphabet().is_none().then_some(&self.read[..end.min(self.read.len())])
    }

    /// How many tokens have been read.
    pub(crate) fn len(&self) -> usize {
        self.read.len()
    }

    /// Says that the input must be the rule with the number `start`. If that may change the first
    /// token, the stream begins again and this gives true.
    pub(crate) fn restart(&mut self, start: u32) -> bool {
        let tokenizer = self.tokenizer.as_mut().or(self.ended.as_mut());
        let restarts = tokenizer.is_some_and(|tokenizer| tokenizer.restart(start));
        if restarts {
            self.read.clear();
            self.resume();
        }
        restarts
    }

    /// The token at `index`. Past the last one, that is the end of the input.
    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> (K, Span) {
        // If the call returned the token, both paths would pass it through memory, which is slower.
        if index >= self.read.len() {
            self.read_up_to(index);
        }
        match self.read.get(index) {
            Some(&(kind, Packed(span))) => (kind, span),
            None => (K::END, Span::empty(self.source.len())),
        }
    }

    /// The kind of the token at `position`, and the position of the next. A position is an index,
    /// or in a grammar over characters an offset.
    #[inline(always)]
    pub(crate) fn at(&mut self, position: usize) -> (K, usize) {
        self.note_look(position);
        match self.alphabet() {
            Some(alphabet) => {
                self.looks_past_end += usize::from(K::STREAMS && position >= self.source.len());
                alphabet.at(self.source, position)
            }
            None if position == PAST_END => {
                self.looks_past_end += usize::from(K::STREAMS);
                (K::END, position)
            }
            None => (self.get(position).0, position + 1),
        }
    }

    #[inline(always)]
    pub(crate) fn note_look(&mut self, position: usize) {
        if const { K::SEMANTICS.is_some() || K::EXTERNAL } {
            self.looked_at = self.looked_at.max(position);
        }
    }

    /// The kind and the span of the token at `position`.
    pub(crate) fn token_at(&mut self, position: usize) -> (K, Span) {
        match self.alphabet().map(|alphabet| alphabet.at(self.source, position)) {
            _ if position == PAST_END => (K::END, Span::empty(self.source.len())),
            Some((kind, end)) => (kind, Span::new(position, end)),
            None => self.get(position),
        }
    }

    /// Outgrown buffers would stay in memory, while room that is never touched costs none.
    fn reserve(&mut self) {
        _ = self.read.try_reserve((self.source.len() / BYTES_PER_TOKEN).min(MAX_RESERVED));
    }

    #[cold]
    #[inline(never)]
    fn read_up_to(&mut self, index: usize) {
        self.scan_up_to(index, Scanners::NONE);
        self.looks_past_end += usize::from(index >= self.read.len());
    }

    /// Reads up to the token at `index`.
    #[inline]
    pub(crate) fn scan_up_to(&mut self, index: usize, scanners: Scanners<'_, K>) {
        if self.read.capacity() == 0 && self.tokenizer.is_some() {
            self.reserve();
        }
        while self.read.len() <= index
            && let Some(tokenizer) = &mut self.tokenizer
        {
            if Self::HAS_SCANNERS {
                if !tokenizer.fill_with(&mut self.read, scanners) {
                    self.ended = self.tokenizer.take();
                }
            } else if !tokenizer.fill(&mut self.read) {
                if self.is_kept {
                    self.comments = tokenizer.take_comments(&self.read);
                }
                self.tokenizer = None;
            }
        }
    }
}

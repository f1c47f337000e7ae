//! The tokens of a lexer with hooks.
//!
//! An action must run exactly once, and other tokenizers may read a text twice. So such a lexer
//! runs over the whole input before the parse, and all else reads its list.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Packed, Patterns, RuleTokenizer, Stored, TokenStream};
use crate::scanner::{LexerCalls, NotedComment, Scan};
use crate::token::Source;
use crate::{Cache, Dispatch, LexerHere, LexerHooks, Lexicon, Scanner, Span};

/// The message of an action that has failed, and its token as far as the action.
type Failure = (String, Span);

struct Calls<'h, 'a, K, H> {
    hooks: &'h mut H,
    source: &'a Source<'a>,
    previous: Option<(K, Span)>,
    failure: Option<Failure>,
}

impl<'a, K: Lexicon, H: Dispatch<'a, K>> LexerCalls for Calls<'_, 'a, K, H> {
    fn holds(&self, predicate: u32, span: Span) -> bool {
        self.hooks.holds_in_lexer(predicate, LexerHere::new(self.source, span, self.previous))
    }

    fn act(&mut self, action: u32, span: Span) {
        if self.failure.is_none() {
            let here = LexerHere::new(self.source, span, self.previous);
            self.failure = self.hooks.act_in_lexer(action, here).err().map(|why| (why, span));
        }
    }
}

impl<'a, K: Lexicon> TokenStream<'a, K> {
    /// Runs the lexer of an unread stream, beginning in `mode`. After a failure the stream has all
    /// tokens too, but no further action has run.
    pub(crate) fn read_with_hooks(
        &mut self,
        source: &'a Source<'a>,
        hooks: &mut impl Dispatch<'a, K>,
        mode: usize,
        cache: Option<&'a Cache>,
    ) -> Option<Failure> {
        let mut scanner = Scanner::new(self.source);
        scanner.begin_in(mode);
        if self.is_kept {
            scanner.keep_comments();
        }
        let mut calls = Calls { hooks, source, previous: None, failure: None };
        self.reserve();
        loop {
            let kind = K::lex_with_hooks(&mut scanner, &mut LexerHooks(Some(&mut calls)));
            if kind == K::END {
                break;
            }
            calls.previous = Some((kind, scanner.span()));
            self.read.push((kind, Packed(scanner.span())));
        }
        (self.tokenizer, self.comments) = (None, scanner.take_comments());
        if let Some(rules) = K::RULES {
            let (tokens, comments) =
                (core::mem::take(&mut self.read), core::mem::take(&mut self.comments));
            let list = List { tokens, taken: 0, comments, scanner: Scanner::new(self.source) };
            self.tokenizer = Some(Box::new(RuleTokenizer::new(rules, self.source, list, cache)));
        }
        calls.failure
    }
}

/// Stands in for the lexer where line ends or indentation add tokens. None of its tokens is
/// contested, so each is asked for once, in order.
struct List<'a, K> {
    tokens: Vec<Stored<K>>,
    taken: usize,
    comments: Vec<NotedComment>,
    /// Reads the skips between the tokens.
    scanner: Scanner<'a>,
}

impl<K: Lexicon> Patterns<K> for List<'_, K> {
    fn next_token(&mut self, _: usize) -> (K, Span) {
        let next = self.tokens.get(self.taken).map(|&(kind, Packed(span))| (kind, span));
        self.taken += 1;
        next.unwrap_or((K::END, Span::empty(self.scanner.source().len())))
    }

    fn scan(&mut self, lexeme: usize, scan: Scan, read: Range<usize>) -> Option<usize> {
        Patterns::<K>::scan(&mut self.scanner, lexeme, scan, read)
    }

    fn begin_in(&mut self, _: usize) {
        self.taken = 0;
    }

    fn take_comments(&mut self) -> Vec<NotedComment> {
        core::mem::take(&mut self.comments)
    }

    fn unsettled(&self) -> usize {
        usize::MAX
    }

    fn take_mode_changes(&mut self) -> Vec<(u32, u64)> {
        Vec::new()
    }
}

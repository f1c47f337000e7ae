//! The tokenizer of a grammar whose tokens are the longest matches.

use alloc::vec::Vec;

use super::settled::{self, LexerStates};
use super::stored::{Packed, Stored};
use super::{BATCH, BYTES_PER_TOKEN, MAX_RESERVED, Tokenizer};
use crate::scanner::NotedComment;
use crate::{Lexicon, Scanner};

/// Without any state but its position, a scanner reads by [`Lexicon::lex`].
impl<K: Lexicon> Tokenizer<K> for Scanner<'_> {
    fn fill(&mut self, tokens: &mut Vec<Stored<K>>) -> bool {
        for _ in 0..BATCH {
            let kind = K::lex(self);
            if kind == K::END {
                return false;
            }
            tokens.push((kind, Packed(self.span())));
        }
        true
    }

    fn begin_in(&mut self, mode: usize) {
        Scanner::begin_in(self, mode);
    }

    fn keep_comments(&mut self) {
        Scanner::keep_comments(self);
    }

    fn take_comments(&mut self, _: &[Stored<K>]) -> Vec<NotedComment> {
        Scanner::take_comments(self)
    }

    fn settled(&mut self, _: u32) -> (Vec<Stored<K>>, LexerStates) {
        let mut tokens =
            Vec::with_capacity((self.source().len() / BYTES_PER_TOKEN).min(MAX_RESERVED));
        self.watch_modes();
        while self.fill(&mut tokens) {}
        let limits = (self.unsettled(), self.source().len());
        tokens.truncate(settled::settled_count(
            tokens.iter().map(|&(kind, Packed(span))| (kind, span)),
            limits,
            K::MAXIMAL,
        ));
        (tokens, LexerStates::of_modes(self.take_mode_changes()))
    }
}

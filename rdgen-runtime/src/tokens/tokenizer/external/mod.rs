//! The tokenizer of a grammar with `%external` tokens, which the user's hooks scan.
//!
//! An action may change what a scanner answers. So no scanner is asked before the parser wants its
//! token, and each question leaves a checkpoint. After an action, the tokenizer goes back to the
//! first checkpoint that the parser has not passed.
//!
//! Take `LENGTH ":" %do set_length DATA` and the input `3:a b`. When the parser consumes `:`, it
//! wants the next token. The scanner does not know the length yet and says no, so that token is
//! whatever the patterns make of `a`. The action runs, `a` is dropped, and the scanner takes `a b`.

mod asking;

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::RuleTokenizer;
use super::flags::{EXTERNAL, MAY_FOLLOW_OMITTED};
use crate::Lexicon;
use crate::scanner::NotedComment;
use crate::tokens::context::{Context, ContextMark};
use crate::tokens::lines::IndentationMark;
use crate::tokens::matcher::Patterns;
use crate::tokens::scans::{Fault, Scanners};
use crate::tokens::settled::LexerStates;
use crate::tokens::stored::Stored;
use crate::tokens::{BATCH, Tokenizer, ties};

pub(crate) struct ExternalTokenizer<'a, K, P: Patterns<K>> {
    inner: RuleTokenizer<'a, K, P>,
    progress: Progress<K>,
    /// In the order of their tokens, and at most one for each.
    checkpoints: VecDeque<Checkpoint<K>>,
    /// How many tokens the comparisons of ties may still look at.
    tie_budget: usize,
}

#[derive(Clone, Copy)]
struct Progress<K> {
    /// How far the gap after the last token has been read, if that is past its start.
    position: usize,
    /// An offset, and how many empty tokens scanners have given there.
    empty_tokens: (usize, usize),
    /// The first. No parse gets past it.
    fault: Option<Fault<K>>,
}

/// All that the tokenizer knows at a place between two tokens.
#[derive(Clone, Copy)]
struct Checkpoint<K> {
    /// How many tokens come before it.
    tokens: usize,
    progress: Progress<K>,
    end: usize,
    contested_end: usize,
    open_brackets: usize,
    indentation: Option<IndentationMark>,
    context: ContextMark,
}

/// Who answers for external tokens, and how far the tokenizer may go.
#[derive(Clone, Copy)]
struct Request<'r, K> {
    scanners: Scanners<'r, K>,
    /// Once there are more tokens than this, it stops where it would ask.
    wanted: usize,
}

/// The tokenizer has stopped before a question that nobody needs answered yet.
struct Paused;

impl<K> Progress<K> {
    const START: Self = Self { position: 0, empty_tokens: (0, 0), fault: None };
}

impl<'a, K: Lexicon, P: Patterns<K>> ExternalTokenizer<'a, K, P> {
    pub fn new(inner: RuleTokenizer<'a, K, P>) -> Self {
        let tie_budget = ties::budget(inner.matcher.source.len());
        Self { inner, progress: Progress::START, checkpoints: VecDeque::new(), tie_budget }
    }

    fn context(&mut self) -> &mut Context<'a, K> {
        self.inner.context.as_mut().expect("a grammar with external tokens has a network")
    }

    fn read_batch(&mut self, tokens: &mut Vec<Stored<K>>, scanners: Scanners<'_, K>) -> bool {
        let request = Request { scanners, wanted: tokens.len() };
        let size = if tokens.is_empty() && !self.context().knows_start() { 1 } else { BATCH };
        // What follows a checkpoint may have to be read again.
        while tokens.len() < request.wanted + if self.checkpoints.is_empty() { size } else { 1 } {
            match self.read_token(tokens, request) {
                Ok(true) => {}
                Ok(false) => return false,
                Err(Paused) => break,
            }
        }
        true
    }

    /// Adds a token, with those that its gap stands for, and says whether the input goes on.
    fn read_token(
        &mut self,
        tokens: &mut Vec<Stored<K>>,
        request: Request<'_, K>,
    ) -> Result<bool, Paused> {
        let mut reach = 1;
        loop {
            let token @ (kind, span) = self.find(tokens, request)?;
            let flag = self.inner.flag(kind);
            if flag & MAY_FOLLOW_OMITTED == 0 && !self.context().has_readings() {
                return Ok(self.inner.add(token, tokens));
            }
            self.progress.position = span.start();
            self.context().catch_up(tokens);
            let before = self.checkpoint(tokens);
            let goes_on = self.inner.add(token, tokens);
            if !self.context().has_ties() {
                // An action may come between an omitted token and this one.
                if let (true, &[omitted, _]) = (flag & EXTERNAL != 0, &tokens[before.tokens..]) {
                    self.go_back(before, tokens);
                    tokens.push(omitted);
                }
                return Ok(goes_on);
            } else if before.tokens > request.wanted {
                self.go_back(before, tokens);
                return Err(Paused);
            }
            self.keep(before, request);
            if self.settle_ties(before, reach, tokens, request) {
                return Ok(true);
            }
            self.go_back(before, tokens);
            reach *= 2;
        }
    }

    /// Settles the ties since `before`, if `reach` more tokens are enough. It drops those again:
    /// unlike other tokenizers, it cannot read the whole input first.
    fn settle_ties(
        &mut self,
        before: Checkpoint<K>,
        reach: usize,
        tokens: &mut Vec<Stored<K>>,
        request: Request<'_, K>,
    ) -> bool {
        let (after, count) = (self.checkpoint(tokens), self.context().tie_count());
        let scanners = Scanners { current: None, ..request.scanners };
        let (ahead, mut goes_on) = (Request { scanners, wanted: usize::MAX }, true);
        while goes_on && tokens.len() < after.tokens + reach {
            goes_on = self.find(tokens, ahead).is_ok_and(|token| self.inner.add(token, tokens));
        }
        let mut budget = self.tie_budget;
        let chosen = self.context().choose(count, before.context, (tokens, goes_on), &mut budget);
        self.tie_budget = budget;
        let Some(chosen) = chosen else { return false };
        let context = after.context.with_prefix_of(before.context);
        self.go_back(Checkpoint { context, ..after }, tokens);
        for (index, reading) in chosen.into_iter().rev() {
            match reading {
                Some(kind) => tokens[index].0 = kind,
                None => _ = tokens.remove(index),
            }
        }
        true
    }

    fn checkpoint(&mut self, tokens: &[Stored<K>]) -> Checkpoint<K> {
        let RuleTokenizer { end, contested_end, open_brackets, .. } = self.inner;
        Checkpoint {
            tokens: tokens.len(),
            progress: self.progress,
            end,
            contested_end,
            open_brackets,
            indentation: self.inner.indentation.as_mut().map(|it| it.mark()),
            context: self.context().mark(),
        }
    }

    fn keep(&mut self, checkpoint: Checkpoint<K>, request: Request<'_, K>) {
        let is_new = self.checkpoints.back().is_none_or(|last| last.tokens < checkpoint.tokens);
        if is_new && request.scanners.current.is_some() {
            self.checkpoints.push_back(checkpoint);
        }
    }

    fn go_back(&mut self, to: Checkpoint<K>, tokens: &mut Vec<Stored<K>>) {
        tokens.truncate(to.tokens);
        self.progress = to.progress;
        self.context().go_back(to.context);
        let inner = &mut self.inner;
        (inner.end, inner.contested_end, inner.open_brackets) =
            (to.end, to.contested_end, to.open_brackets);
        if let Some((indentation, mark)) = inner.indentation.as_mut().zip(to.indentation) {
            indentation.go_back(mark);
        }
    }

    fn drop_checkpoints_before(&mut self, index: usize) {
        while self.checkpoints.front().is_some_and(|first| first.tokens < index) {
            self.checkpoints.pop_front();
        }
    }
}

impl<K: Lexicon, P: Patterns<K>> Tokenizer<K> for ExternalTokenizer<'_, K, P> {
    fn fill(&mut self, tokens: &mut Vec<Stored<K>>) -> bool {
        self.fill_with(tokens, Scanners::NONE)
    }

    fn fill_with(&mut self, tokens: &mut Vec<Stored<K>>, scanners: Scanners<'_, K>) -> bool {
        self.drop_checkpoints_before(scanners.current.unwrap_or(usize::MAX));
        if self.checkpoints.is_empty() {
            self.context().drop_marks();
            self.inner.indentation.iter_mut().for_each(|it| it.drop_marks());
        }
        let (start, kept) = (self.checkpoint(tokens), self.checkpoints.len());
        let goes_on = self.read_batch(tokens, scanners);
        if !self.context().renew() {
            return goes_on;
        }
        self.checkpoints.truncate(kept);
        self.go_back(start, tokens);
        self.read_batch(tokens, scanners)
    }

    fn forget_scans(&mut self, from: usize, tokens: &mut Vec<Stored<K>>) -> bool {
        self.drop_checkpoints_before(from);
        let Some(first) = self.checkpoints.pop_front() else { return false };
        self.checkpoints.clear();
        self.go_back(first, tokens);
        true
    }

    fn fault(&self) -> Option<Fault<K>> {
        self.progress.fault
    }

    fn begin_in(&mut self, mode: usize) {
        self.inner.begin_in(mode);
    }

    fn restart(&mut self, start: u32) -> bool {
        let restarts = self.inner.restart(start);
        if restarts {
            (self.progress, self.checkpoints) = (Progress::START, VecDeque::new());
        }
        restarts
    }

    /// The plain lexer also reads text that a scanner takes, so its comments will not do.
    fn keep_comments(&mut self) {}

    fn take_comments(&mut self, tokens: &[Stored<K>]) -> Vec<NotedComment> {
        self.inner.comments_between(tokens.iter().map(|(_, span)| span.span()))
    }

    fn settled(&mut self, start: u32) -> (Vec<Stored<K>>, LexerStates) {
        self.inner.settled(start)
    }
}

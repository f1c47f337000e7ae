//! The tokenizer of a grammar with `%external` tokens, which the user's hooks scan.
//!
//! An action may change what a scanner answers. So no scanner is asked before the parser wants its
//! token, and each question leaves a checkpoint. After an action, the tokenizer goes back to the
//! first checkpoint that the parser has not passed.
//!
//! Take `LENGTH ":" %do set_length DATA` and the input `3:a b`. When the parser consumes `:`, it
//! wants the next token. The scanner does not know the length yet and says no, so that token is
//! whatever the patterns make of `a`. The action runs, `a` is dropped, and the scanner takes `a b`.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::RuleTokenizer;
use super::flags::{CONTESTED, EXTERNAL, MAY_FOLLOW_OMITTED, MAY_PRECEDE_EXTERNAL};
use crate::lexicon::Role;
use crate::scanner::NotedComment;
use crate::tokens::context::{Context, ContextMark, Scanned};
use crate::tokens::lines::IndentationMark;
use crate::tokens::matcher::Patterns;
use crate::tokens::scans::{Fault, MAX_EMPTY_TOKENS, Scanners};
use crate::tokens::settled::LexerStates;
use crate::tokens::stored::Stored;
use crate::tokens::{BATCH, Tokenizer, ties};
use crate::{Lexicon, Span};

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

    /// The next token that is written. Adds those that the gap before it stands for.
    fn find(
        &mut self,
        tokens: &mut Vec<Stored<K>>,
        request: Request<'_, K>,
    ) -> Result<(K, Span), Paused> {
        let last = tokens.last().map_or(K::END, |&(kind, _)| kind);
        let mut position = self.progress.position.max(self.inner.end);
        if self.inner.flag(last) & MAY_PRECEDE_EXTERNAL == 0 && position == self.inner.end {
            return Ok(self.inner.find(tokens));
        }
        let mut longest = None;
        if tokens.is_empty() && self.inner.indentation.is_some() {
            position = self.begin_line(position, &mut longest, tokens);
        }
        loop {
            if let Some(token) = self.ask(position, tokens, request)? {
                return Ok(token);
            }
            let count = tokens.len();
            position = match self.read_piece(position, &mut longest, tokens) {
                Scanned::Token(kind, span) if kind == K::END => {
                    self.inner.end_input(tokens);
                    if tokens.len() == count {
                        return Ok((kind, span));
                    }
                    span.end()
                }
                Scanned::Token(kind, span) => return Ok((kind, span)),
                Scanned::Skip { end, role } if !self.inner.ends_line(position..end, role) => end,
                Scanned::Skip { end, .. } if self.inner.indentation.is_some() => {
                    self.begin_line(end, &mut longest, tokens)
                }
                Scanned::Skip { end, .. } => self.inner.end_line_in(position..end, tokens),
            };
        }
    }

    /// The token or the skip at `position`. `longest` keeps the next token of the plain lexer.
    fn read_piece(
        &mut self,
        position: usize,
        longest: &mut Option<(K, Span)>,
        tokens: &[Stored<K>],
    ) -> Scanned<K> {
        let Some((kind, span)) = self.uncontested(position, longest) else {
            return self.inner.read_piece(position, tokens);
        };
        if position >= span.start() {
            return Scanned::Token(kind, span);
        }
        let matcher = &mut self.inner.matcher;
        match matcher.skip_at(position).filter(|skip| skip.end > position) {
            Some(skip) => {
                let role = matcher.lexemes[skip.lexeme].role;
                Scanned::Skip { end: skip.end.min(span.start()), role }
            }
            None => Scanned::Skip { end: span.start(), role: Role::Plain },
        }
    }

    fn uncontested(&mut self, position: usize, known: &mut Option<(K, Span)>) -> Option<(K, Span)> {
        let inner = &mut self.inner;
        if inner.end < inner.contested_end {
            return None;
        }
        let (kind, span) =
            *known.get_or_insert_with(|| inner.matcher.patterns.next_token(position));
        if inner.flag(kind) & CONTESTED != 0 {
            inner.contested_end = span.end();
            return None;
        }
        Some((kind, span))
    }

    fn begin_line(
        &mut self,
        position: usize,
        longest: &mut Option<(K, Span)>,
        tokens: &mut Vec<Stored<K>>,
    ) -> usize {
        let Some((_, first)) = self.uncontested(position, longest) else {
            return self.inner.begin_line(position, tokens);
        };
        self.inner.cross_gap(first.start(), tokens);
        first.start()
    }

    /// Asks the scanners of the tokens that can come at `position`, until one says yes.
    fn ask(
        &mut self,
        position: usize,
        tokens: &[Stored<K>],
        request: Request<'_, K>,
    ) -> Result<Option<(K, Span)>, Paused> {
        let (rules, gap) = (self.inner.rules, self.inner.end..position);
        self.context().catch_up(tokens);
        for &kind in rules.externals {
            let readings = self.context().readings_after(gap.clone(), kind);
            let Some(reading) = readings[0].or(readings[1]) else { continue };
            self.progress.position = position;
            if tokens.len() > request.wanted {
                return Err(Paused);
            } else if request.scanners.current.is_some() {
                let checkpoint = self.checkpoint(tokens);
                self.keep(checkpoint, request);
            }
            let length = match request.scanners.hooks {
                Some(scan) => scan(kind, tokens, position),
                None => self.inner.matcher.patterns.stand_in(kind, position),
            };
            match length.and_then(|length| self.check(kind, position, length)) {
                Some(Ok(span)) => {
                    self.context().set_readings(readings);
                    return Ok(Some((reading, span)));
                }
                Some(Err(span)) => return Ok(Some((rules.invalid, span))),
                None => {}
            }
        }
        Ok(None)
    }

    /// The span of the token that a scanner has found, or else of the invalid one in its place.
    fn check(&mut self, kind: K, start: usize, length: usize) -> Option<Result<Span, Span>> {
        let (source, Progress { empty_tokens, fault, .. }) =
            (self.inner.matcher.source, &mut self.progress);
        // No action runs after a fault, so such an answer would be given for ever.
        if fault.is_some() && (length == 0 || start == source.len()) {
            return None;
        } else if length == 0 {
            *empty_tokens = (start, if empty_tokens.0 == start { empty_tokens.1 + 1 } else { 1 });
        }
        let is_endless = length == 0 && empty_tokens.1 > MAX_EMPTY_TOKENS;
        if source[start..].is_char_boundary(length) && !is_endless {
            return Some(Ok(Span::new(start, start + length)));
        }
        let own = Fault::new(source, kind, start, length);
        fault.get_or_insert(own);
        Some(Err(own.span))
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

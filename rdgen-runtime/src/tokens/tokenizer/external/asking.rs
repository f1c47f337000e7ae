//! Finds the next token, and asks the scanners before each skip on the way.

use alloc::vec::Vec;

use super::{ExternalTokenizer, Paused, Progress, Request};
use crate::lexicon::Role;
use crate::tokens::context::Scanned;
use crate::tokens::matcher::Patterns;
use crate::tokens::scans::{Fault, MAX_EMPTY_TOKENS};
use crate::tokens::stored::Stored;
use crate::tokens::tokenizer::flags::{CONTESTED, MAY_PRECEDE_EXTERNAL};
use crate::{Lexicon, Span};

impl<K: Lexicon, P: Patterns<K>> ExternalTokenizer<'_, K, P> {
    /// The next token that is written. Adds those that the gap before it stands for.
    pub(super) fn find(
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
}

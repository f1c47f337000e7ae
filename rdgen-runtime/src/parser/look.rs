//! Looking ahead without building: the verbs of the helpers that make hard decisions.

use alloc::vec::Vec;
use core::panic::Location;

use super::{Failed, Parser};
use crate::kinds::Kinds;
use crate::lexicon::Bits;
use crate::recogniser::Map;
use crate::{Lexicon, Span};

/// A loop notes where it is whenever it passes a multiple of this, which is a power of two.
const STRIDE: usize = 32;

/// The position after a closer that never comes. The input seems to end there.
pub(super) const NEVER: usize = u32::MAX as usize;

/// A loop of some helper, and the position at which one of its rounds begins.
type Round = (usize, usize);

/// What the helpers of one parse share.
#[derive(Default)]
pub(super) struct Lookahead {
    /// For the position of an opening bracket, that after its closer, or 0 if that is not known.
    ends: Vec<u32>,
    /// The rounds of the last look that went far, each with where the call of its function began.
    trail: Vec<(Round, usize)>,
    /// From a round of an earlier look to the last one of its loop. Without this, a list that only
    /// its end decides would be read again from each of its items.
    last_rounds: Map<Round, usize>,
    /// The marked calls that are open, each with a position in it that no open bracket precedes.
    callers: Vec<(u32, usize)>,
    /// A position, and the questions that have been counted there.
    counted: (usize, Vec<u32>),
}

/// A place at or after the parser's current token. Moving it consumes nothing.
pub struct Look<'p, 'a, K: Lexicon, M = ()> {
    parser: &'p mut Parser<'a, K, M>,
    position: usize,
    kind: K,
    /// The position from which a loop next notes where it is.
    next_note: usize,
    /// Where the running helper or skip has begun.
    begun: usize,
    has_trail: bool,
}

/// # Verbs that look ahead
impl<'a, K: Lexicon, M> Parser<'a, K, M> {
    /// Begins to look ahead, at the current token.
    #[inline(always)]
    pub fn look(&mut self) -> Look<'_, 'a, K, M> {
        let (position, kind) = (self.token_position(), self.kind);
        Look {
            parser: self,
            position,
            kind,
            next_note: position + STRIDE,
            begun: position,
            has_trail: false,
        }
    }

    /// Whether the token after the current one is one of `kinds`.
    #[inline(always)]
    pub fn followed_by(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        let mut ahead = self.look();
        ahead.bump();
        ahead.at_any(kinds)
    }

    /// Whether this is the pass that goes on after errors. Helpers are only right for sound input.
    #[must_use]
    pub fn is_recovering(&self) -> bool {
        self.recovering.is_some()
    }

    /// Calls `rule`, and lets the helpers inside it know that this `site` has.
    ///
    /// # Errors
    ///
    /// If `rule` fails.
    #[inline(always)]
    pub fn call_from<T>(
        &mut self,
        site: u32,
        rule: impl FnOnce(&mut Self) -> Result<T, Failed>,
    ) -> Result<T, Failed> {
        let position = self.token_position();
        self.lookahead.callers.push((site, position));
        let result = rule(self);
        self.lookahead.callers.pop();
        result
    }

    /// The innermost of `sites` whose call is open, unless a bracket has been opened since.
    #[inline]
    pub fn caller(&mut self, sites: &[u32]) -> Option<u32> {
        let index = self.lookahead.callers.iter().rposition(|(site, _)| sites.contains(site))?;
        (!self.is_bracket_open_since(index)).then(|| self.lookahead.callers[index].0)
    }

    /// Notes that a helper which asks for its [`caller`](Self::caller) is about to decide this
    /// `reading`. Nested calls may decide it several times at one token, and leave only a later
    /// time to [`fits`](Self::fits).
    #[inline]
    pub fn count(&mut self, reading: u32) {
        let (here, (position, counted)) = (self.token_position(), &mut self.lookahead.counted);
        if core::mem::replace(position, here) != here {
            counted.clear();
        }
        counted.push(reading);
    }

    /// How often `reading` has been counted at the current token, since this was last asked.
    pub(super) fn take_count(&mut self, reading: u32) -> usize {
        let (here, (position, counted)) = (self.token_position(), &mut self.lookahead.counted);
        counted.extract_if(.., |it| *it == reading && *position == here).count()
    }

    fn is_bracket_open_since(&mut self, caller: usize) -> bool {
        let (here, mut position) = (self.token_position(), self.lookahead.callers[caller].1);
        while position < here {
            let next = self.after_item(position);
            if next > here {
                break;
            }
            position = next;
        }
        self.lookahead.callers[caller].1 = position;
        position < here
    }

    /// Gives an interpreter's parser what [`Lexicon::BRACKETS`] gives a generated one.
    #[doc(hidden)]
    #[must_use]
    pub fn with_brackets(self, brackets: &'a [(K, K)]) -> Self {
        Self { brackets, ..self }
    }

    #[inline(always)]
    pub(super) fn closer_of(&self, kind: K) -> Option<K> {
        self.pairs().iter().find(|pair| pair.0 == kind).map(|pair| pair.1)
    }

    #[inline(always)]
    fn is_closer(&self, kind: K) -> bool {
        self.pairs().iter().any(|pair| pair.1 == kind)
    }

    #[inline(always)]
    fn pairs(&self) -> &[(K, K)] {
        if K::BRACKETS.is_empty() { self.brackets } else { K::BRACKETS }
    }

    /// The kind of the token at `position`, and the position of the next.
    #[inline(always)]
    pub(super) fn token_at(&mut self, position: usize) -> (K, usize) {
        match K::ALPHABET {
            Some(alphabet) => alphabet.at(self.source, position),
            None if position == NEVER => (K::END, position),
            None => (self.tokens.get(position).0, position + 1),
        }
    }

    /// The position after the token at `position`, or after its closer if it is an opener.
    #[inline(always)]
    pub(super) fn after_item(&mut self, position: usize) -> usize {
        let (kind, next) = self.token_at(position);
        self.closer_of(kind).map_or(next, |closer| self.after_closer(position, (kind, closer)))
    }

    #[inline(always)]
    fn after_closer(&mut self, opener: usize, pair: (K, K)) -> usize {
        match self.lookahead.ends.get(opener) {
            Some(&end @ 1..) => end as usize,
            _ => self.find_closer(opener, pair),
        }
    }

    /// Also notes the closers of the brackets inside, so that no token is read twice for this.
    #[inline(never)]
    fn find_closer(&mut self, opener: usize, (open, close): (K, K)) -> usize {
        // Each opener that is open holds the position of the one around it.
        let (mut innermost, mut position) = (opener, self.token_at(opener).1);
        let mut awaited = close;
        loop {
            let (kind, next) = self.token_at(position);
            if kind == awaited || kind == K::END || self.is_closer(kind) {
                let end = if kind == awaited { next } else { NEVER };
                let outer = core::mem::replace(self.end_of(innermost), end as u32) as usize;
                if innermost == opener {
                    return end;
                }
                let kind = self.token_at(outer).0;
                (innermost, awaited) = (outer, self.closer_of(kind).unwrap_or(close));
                position = if end == NEVER { position } else { end };
                continue;
            }
            // A pair that the grammar balances only here does not count inside other brackets.
            let own = (kind == open && awaited == close).then_some(close);
            position = match (self.closer_of(kind).or(own), self.lookahead.ends.get(position)) {
                (None, _) => next,
                (Some(_), Some(&end @ 1..)) => end as usize,
                (Some(closer), _) => {
                    *self.end_of(position) = innermost as u32;
                    (innermost, awaited) = (position, closer);
                    next
                }
            };
        }
    }

    #[inline(always)]
    fn end_of(&mut self, opener: usize) -> &mut u32 {
        const BATCH: usize = 1024;
        if opener >= self.lookahead.ends.len() {
            self.lookahead.ends.resize(opener + BATCH, 0);
        }
        &mut self.lookahead.ends[opener]
    }
}

impl Lookahead {
    /// Where the loop of `round` goes on: there, or at the last round of an earlier look. The first
    /// note of a look says where the `parser` is.
    #[cold]
    fn note(&mut self, round: Round, begun: usize, parser: Option<usize>) -> usize {
        parser.into_iter().for_each(|start| self.remember_trail(start));
        let position = self.last_rounds.get(&round).copied().unwrap_or(round.1);
        self.trail.push((round, begun));
        self.trail.extend((position > round.1).then_some(((round.0, position), begun)));
        position
    }

    fn remember_trail(&mut self, here: usize) {
        let mut lasts: Map<(usize, usize), usize> = Map::default();
        for (round, begun) in self.trail.drain(..).rev().take_while(|(round, _)| round.1 >= here) {
            let last = *lasts.entry((round.0, begun)).or_insert(round.1);
            self.last_rounds.extend((last > round.1).then_some((round, last)));
        }
    }
}

impl<K: Lexicon, M> Look<'_, '_, K, M> {
    /// The kind of the token here.
    #[inline(always)]
    #[must_use]
    pub fn peek(&self) -> K {
        self.kind
    }

    /// The same at the head of a loop. If an earlier look has gone round this loop from here, this
    /// one jumps to where that has ended.
    #[inline(always)]
    #[track_caller]
    pub fn peek_in_loop(&mut self) -> K {
        self.peek_in(core::ptr::from_ref(Location::caller()).addr())
    }

    /// For an interpreter, which has its own numbers for loops.
    #[doc(hidden)]
    #[inline(always)]
    pub fn peek_in(&mut self, head: usize) -> K {
        if self.position >= self.next_note {
            let is_first = !core::mem::replace(&mut self.has_trail, true);
            let parser = is_first.then(|| self.parser.token_position());
            let position = self.parser.lookahead.note((head, self.position), self.begun, parser);
            self.next_note = (position | (STRIDE - 1)).saturating_add(1);
            self.go_to(position);
        }
        self.kind
    }

    /// For an interpreter's trace: the token here.
    #[doc(hidden)]
    pub fn span(&mut self) -> Span {
        match self.position {
            NEVER => Span::empty(self.parser.source.len()),
            position => self.parser.tokens.get(position).1,
        }
    }

    /// Whether the token here is a `kind`.
    #[inline(always)]
    #[must_use]
    pub fn at(&self, kind: K) -> bool {
        self.kind == kind
    }

    /// Whether the token here is one of `kinds`.
    #[inline(always)]
    #[must_use]
    pub fn at_any(&self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        kinds.mask().contains(self.kind.index())
    }

    /// Passes one token.
    #[inline(always)]
    pub fn bump(&mut self) {
        let next = match K::BUFFERED {
            true => self.position + usize::from(self.position != NEVER),
            false => self.parser.token_at(self.position).1,
        };
        self.go_to(next);
    }

    /// Passes the token here if it is a `kind`.
    #[inline(always)]
    pub fn eat(&mut self, kind: K) -> bool {
        self.eat_any(&[kind])
    }

    /// Passes the token here if it is one of `kinds`.
    #[inline(always)]
    pub fn eat_any(&mut self, kinds: &(impl Kinds<K> + ?Sized)) -> bool {
        let found = self.at_any(kinds);
        if found {
            self.bump();
        }
        found
    }

    /// Passes tokens for as long as they are among `kinds`.
    #[inline(always)]
    #[track_caller]
    pub fn skip_while(&mut self, kinds: &(impl Kinds<K> + ?Sized)) {
        while kinds.mask().contains(self.peek_in_loop().index()) {
            self.bump();
        }
    }

    /// Calls a function that skips a rule.
    #[inline(always)]
    pub fn run(&mut self, skip: impl FnOnce(&mut Self)) {
        let outer = (self.begun, self.next_note);
        (self.begun, self.next_note) = (self.position, self.position.saturating_add(STRIDE));
        skip(self);
        (self.begun, self.next_note) = outer;
    }

    /// Passes the opening bracket here, all inside it, and its closer.
    #[inline(always)]
    pub fn skip_brackets(&mut self) {
        let next = self.parser.after_item(self.position);
        self.go_to(next);
    }

    /// The same for a pair that is not always a bracket, such as `<` and `>`. If the opener has no
    /// closer, the input seems to end.
    #[inline]
    pub fn skip_balanced(&mut self, opener: K, closer: K) {
        let next = self.parser.after_closer(self.position, (opener, closer));
        self.go_to(next);
    }

    /// Passes the rest of the brackets that it is in, and their `closer`.
    #[inline(never)]
    pub fn skip_past(&mut self, closer: K) {
        while !self.at(closer) && !self.at(K::END) {
            self.skip_brackets();
        }
        self.bump();
    }

    #[inline(always)]
    fn go_to(&mut self, position: usize) {
        (self.position, self.kind) = (position, self.parser.token_at(position).0);
    }
}

//! The hard decisions that are left to the recogniser.

use alloc::boxed::Box;

use super::{Cursor, Halt, Parser};
use crate::alphabet::Letters;
use crate::lexicon::Bits;
use crate::recogniser::{Exhausted, Input, Recogniser, Source};
use crate::tokens::Tokens;
use crate::{Cache, Lexicon, Span};

impl<K: Lexicon> Input for Tokens<'_, K> {
    #[inline(always)]
    fn kind(&mut self, index: usize) -> usize {
        self.get(index).0.index()
    }
}

/// The recogniser for a network, unless that is empty.
#[inline]
pub(super) fn recogniser<'a>(
    numbers: &'a [u32],
    cache: Option<&'a Cache>,
) -> Option<Box<Recogniser<'a>>> {
    (!numbers.is_empty()).then(|| Box::new(Recogniser::new(Source { numbers, cache })))
}

impl<'a, K: Lexicon, M> Parser<'a, K, M> {
    /// Gives an interpreter's parser its network, and a place to keep what it learns of that.
    #[doc(hidden)]
    #[must_use]
    pub fn with_network(mut self, numbers: &'a [u32], cache: &'a Cache) -> Self {
        self.recogniser = recogniser(numbers, Some(cache));
        self
    }

    /// Tells the recogniser, at the first token, what it must know of this parse.
    #[inline]
    pub(super) fn begin_deciding(&mut self) {
        let origin = self.token_position();
        if let Some(recogniser) = &mut self.recogniser {
            (recogniser.origin, recogniser.max_depth) = (origin, self.depth.limit);
        }
    }

    /// Says that the function of this `rule` begins here, so that the lexer and
    /// [`fits`](Self::fits) know what the input must be.
    #[inline]
    pub fn enter(&mut self, rule: u32) {
        if K::RULES.is_some() && self.taken == 1 && self.tokens.restart(rule) {
            self.go_to_start();
        }
        let position = self.token_position();
        if let Some(recogniser) = &mut self.recogniser {
            recogniser.enter(rule, position);
        }
    }

    /// What the recogniser calls the current token: its index, or a character's offset.
    #[inline(always)]
    pub(super) fn token_position(&self) -> usize {
        if K::BUFFERED { self.taken as usize - 1 } else { self.start() }
    }

    #[inline(always)]
    fn letters(&self) -> Option<Letters<'a, K>> {
        K::ALPHABET.map(|alphabet| Letters { alphabet, source: self.source })
    }

    /// Looks ahead, as far as it takes, to see whether this `reading` is the preferred one among
    /// those that let the whole parse succeed. Consumes nothing.
    #[inline(never)]
    pub fn fits(&mut self, reading: u32) -> bool {
        // Its own helper has answered the earlier times that were counted.
        (1..self.take_count(reading)).for_each(|_| _ = self.ask(reading));
        self.ask(reading)
    }

    #[inline(never)]
    fn ask(&mut self, reading: u32) -> bool {
        let (position, letters) = (self.token_position(), self.letters());
        let Some(recogniser) = self.recogniser.as_mut().filter(|_| self.halt.is_none()) else {
            return false;
        };
        let answer = match letters {
            Some(mut letters) => recogniser.answer(reading, position, &mut letters),
            None => recogniser.answer(reading, position, &mut self.tokens),
        };
        answer.unwrap_or_else(|limit| {
            self.halt = Some(match limit {
                Exhausted::Budget => Halt::TooMuchLookahead(self.scanner.span()),
                Exhausted::Depth => Halt::TooDeep(self.depth.limit),
            });
            false
        })
    }

    /// The functions have followed one reading to their failure. This adds what all the others
    /// could have gone on with.
    #[cold]
    pub(super) fn blame_all_readings(&mut self) {
        let mut letters = self.letters();
        let Some(recogniser) = &mut self.recogniser else { return };
        let input: &mut dyn Input = letters.as_mut().map_or(&mut self.tokens, |letters| letters);
        let Some((index, kinds)) = recogniser.blame(input) else { return };
        // The functions can get farther only if they were not called as the recogniser supposed.
        if index >= self.token_position() {
            let (kind, span) = match K::ALPHABET.map(|alphabet| alphabet.at(self.source, index)) {
                Some((kind, end)) => (kind, Span::new(index, end)),
                None => self.tokens.get(index),
            };
            let mut expected = K::Set::EMPTY;
            kinds.into_iter().for_each(|kind| expected.insert(kind));
            let found = Cursor { kind, span, taken: index as u32 + 1, ..self.cursor() };
            self.farthest = Some((found, expected));
        }
    }

    /// Hands what the recogniser has learnt to the next parse.
    #[inline]
    pub(super) fn finish(&mut self) {
        if (K::BUFFERED || !K::NETWORK.is_empty())
            && let Some(recogniser) = self.recogniser.take()
        {
            recogniser.finish();
        }
    }
}

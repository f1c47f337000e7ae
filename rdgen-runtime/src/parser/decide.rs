//! The hard decisions that are left to the recogniser.

use alloc::boxed::Box;

use super::{Halt, Parser};
use crate::recogniser::{CachedNetwork, Exhausted, Input, Recogniser};
use crate::tokens::PAST_END;
use crate::{Cache, Dispatch, Lexicon};

/// The recogniser reads the parser's own tokens. In a grammar over characters, a position is an
/// offset, so nothing is stored.
impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Input for Parser<'a, K, M, H> {
    #[inline(always)]
    fn kind(&mut self, position: usize) -> usize {
        self.kind_at(position).0.index()
    }

    #[inline(always)]
    fn after(&mut self, position: usize) -> usize {
        match self.tokens.alphabet().and_then(|_| self.source.as_bytes().get(position)) {
            Some(lead @ 0x80..) => position + lead.leading_ones() as usize,
            _ => position + 1,
        }
    }

    #[inline(always)]
    fn past_run(&self, position: usize, limit: usize, row: &[u32], own: u32) -> usize {
        let Some(alphabet) = self.tokens.alphabet() else { return position };
        let bytes = self.source.as_bytes().get(position..limit.min(self.source.len()));
        let entry = |byte: u8| row.get(alphabet.kind_of_ascii(byte)?.index());
        position
            + bytes.unwrap_or_default().iter().take_while(|&&it| entry(it) == Some(&own)).count()
    }

    #[inline(always)]
    fn opens(&mut self, position: usize) -> Option<(usize, usize)> {
        let kind = self.kind_at(position).0;
        let closer = self.closer_of(kind).filter(|_| !self.is_recovering())?;
        Some((kind.index(), closer.index()))
    }

    fn holds(&mut self, condition: u32, position: usize) -> bool {
        Self::MAY_HAVE_CONDITIONS && self.holds_ahead(condition, position)
    }

    fn text(&mut self, position: usize) -> &str {
        if Self::MAY_HAVE_CONDITIONS { self.token_text(position) } else { "" }
    }

    fn past_closer(&mut self, opener: usize) -> Option<usize> {
        Some(self.after_item(opener)).filter(|&end| end != PAST_END)
    }
}

/// The recogniser for a network, unless that is empty.
#[inline]
pub(super) fn recogniser<'a>(
    numbers: &'a [u32],
    cache: Option<&'a Cache>,
) -> Option<Box<Recogniser<'a>>> {
    (!numbers.is_empty()).then(|| Box::new(Recogniser::new(CachedNetwork { numbers, cache })))
}

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// Keeps the recogniser's code out of other parsers. An interpreter's tokens are buffered.
    pub(super) const MAY_HAVE_RECOGNISER: bool = K::BUFFERED || !K::NETWORK.is_empty();

    /// Gives an interpreter's parser its network, and a place to keep what it learns of that.
    #[doc(hidden)]
    #[must_use]
    pub fn with_network(mut self, numbers: &'a [u32], cache: &'a Cache) -> Self {
        (self.recogniser, self.cache) = (recogniser(numbers, Some(cache)), Some(cache));
        self
    }

    /// Tells the recogniser, at the first token, what it must know of this parse.
    #[inline]
    pub(super) fn begin_deciding(&mut self) {
        let origin = self.token_position();
        if let Some(recogniser) = &mut self.recogniser {
            recogniser.begin(origin, self.depth.limit);
            if Self::MAY_HAVE_CONDITIONS && self.conditions.semantics.is_some_and(|it| it.replays) {
                recogniser.expect_actions();
            }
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

    /// Looks ahead, as far as it takes, to see whether this `reading` is the preferred one among
    /// those that let the whole parse succeed. Consumes nothing.
    #[inline(never)]
    pub fn fits(&mut self, reading: u32) -> bool {
        // The helper has made the earlier decisions at this token. Their answers come first, so
        // drop them.
        (1..self.take_count(reading)).for_each(|_| _ = self.ask(reading));
        self.ask(reading)
    }

    #[inline(never)]
    fn ask(&mut self, reading: u32) -> bool {
        let position = self.token_position();
        self.consult(|recogniser, p| recogniser.answer(reading, position, p)).unwrap_or(false)
    }

    /// Lets the recogniser follow the functions up to the action that they are about to run.
    #[inline(never)]
    pub(super) fn replay_to_action(&mut self, position: usize) {
        self.consult(|recogniser, p| recogniser.pass_action(position, p));
    }

    #[inline(always)]
    fn consult<T>(
        &mut self,
        ask: impl FnOnce(&mut Recogniser<'a>, &mut Self) -> Result<T, Exhausted>,
    ) -> Option<T> {
        let mut recogniser = self.recogniser.take_if(|_| self.halt.is_none())?;
        let answer = ask(&mut recogniser, self);
        self.recogniser = Some(recogniser);
        let halt = |limit: Exhausted| match limit {
            Exhausted::Budget => Halt::TooMuchLookahead(self.scanner.span()),
            Exhausted::Depth => Halt::TooDeep(self.depth.limit),
        };
        answer.map_err(halt).map_err(|halt| self.halt = Some(halt)).ok()
    }

    /// Hands what the recogniser has learnt to the next parse.
    #[inline]
    pub(super) fn finish(&mut self) {
        if Self::MAY_HAVE_RECOGNISER
            && let Some(recogniser) = self.recogniser.take()
        {
            recogniser.finish();
        }
    }
}

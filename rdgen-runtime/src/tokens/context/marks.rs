//! What a tokenizer with scanners needs of its context: to go back, and to settle a few ties.

use alloc::vec::Vec;
use core::ops::Range;

use super::Context;
use crate::Lexicon;
use crate::recogniser::PrefixMark;
use crate::tokens::matcher::Match;
use crate::tokens::stored::Stored;
use crate::tokens::ties::Ties;

/// A state of a [`Context`] that has no ties.
#[derive(Clone, Copy)]
pub(in crate::tokens) struct ContextMark {
    prefix: PrefixMark,
    seen: usize,
    cut: Option<usize>,
    word_end: usize,
    rest_of_skip: Option<Match>,
}

impl ContextMark {
    /// The same place, with the tokens since the `earlier` one still to be seen.
    pub fn with_prefix_of(self, earlier: Self) -> Self {
        Self { prefix: earlier.prefix, seen: earlier.seen, ..self }
    }
}

impl<K: Lexicon> Context<'_, K> {
    #[inline]
    pub fn mark(&mut self) -> ContextMark {
        let Self { seen, cut, word_end, rest_of_skip, .. } = *self;
        ContextMark { prefix: self.prefix.mark(), seen, cut, word_end, rest_of_skip }
    }

    pub fn go_back(&mut self, mark: ContextMark) {
        (self.seen, self.ties) = (mark.seen, Ties::default());
        (self.cut, self.word_end, self.rest_of_skip) = (mark.cut, mark.word_end, mark.rest_of_skip);
        self.readings.clear();
        if !self.prefix.go_back(mark.prefix) {
            self.prefix.restart(self.start);
            self.seen = 0;
        }
    }

    pub fn drop_marks(&mut self) {
        self.prefix.drop_marks();
    }

    /// What a token of this `kind` can be after `gap`.
    #[inline]
    pub fn readings_after(&mut self, gap: Range<usize>, kind: K) -> [Option<K>; 2] {
        self.kinds_that_can_come(kind, self.spacing(&gap))
    }

    /// Says what the text is that a scanner has just taken.
    #[inline]
    pub fn set_readings(&mut self, readings: [Option<K>; 2]) {
        self.readings.clear();
        self.readings.extend(readings.into_iter().filter(Option::is_some));
    }

    /// Whether the text just read may be several tokens.
    pub fn has_readings(&self) -> bool {
        self.readings.len() > 1
    }

    pub fn tie_count(&self) -> usize {
        self.ties.len()
    }

    /// See [`Ties::choose`]. All ties have come since `mark`.
    pub fn choose(
        &mut self,
        count: usize,
        mark: ContextMark,
        input: (&[Stored<K>], bool),
        budget: &mut usize,
    ) -> Option<Vec<(usize, Option<K>)>> {
        let ties = core::mem::take(&mut self.ties);
        self.go_back(mark);
        self.catch_up(&input.0[..ties.first_index()?]);
        ties.choose(count, &mut self.prefix, input, budget)
    }
}

//! The tokens of a source that is only the beginning of a text.

use alloc::vec::Vec;

use super::stored::{Packed, Stored};
use crate::{Lexicon, Span, TokenRules};

/// Whether no more text can change a token of a source with this `length`, in which the first match
/// that has seen the end begins at `unsettled`.
#[inline(always)]
pub(crate) fn is_settled<K: Lexicon>(
    (kind, end): (K, usize),
    (unsettled, length): (usize, usize),
    maximal: &[K],
) -> bool {
    end <= unsettled && (end < length || maximal.contains(&kind))
}

/// How many of the first `tokens` are settled. An empty one depends on the next that has text.
pub(super) fn settled_count<K: Lexicon>(
    mut tokens: impl DoubleEndedIterator<Item = (K, Span)> + ExactSizeIterator,
    limits: (usize, usize),
    maximal: &[K],
) -> usize {
    let is_last = |(kind, span): (K, Span)| {
        !span.is_empty() && is_settled((kind, span.end()), limits, maximal)
    };
    tokens.rposition(is_last).map_or(0, |last| last + 1)
}

/// What a lexer remembers at each offset. Lexing can begin again only where that is as at first.
#[derive(Debug, Default)]
pub struct LexerStates {
    modes: Vec<(u32, u64)>,
    /// How many blocks and brackets are open.
    depths: Vec<(u32, u64)>,
}

impl LexerStates {
    /// From [`Scanner::take_mode_changes`](crate::Scanner::take_mode_changes).
    #[must_use]
    pub fn of_modes(modes: Vec<(u32, u64)>) -> Self {
        Self { modes, depths: Vec::new() }
    }

    pub(super) fn with_depths<K: Lexicon>(
        mut self,
        tokens: &[Stored<K>],
        rules: &TokenRules<'_, K>,
    ) -> Self {
        if rules.indent.is_none() && rules.brackets.is_empty() {
            return self;
        }
        let blocks = rules.indent.map(|[_, indent, dedent]| (indent, dedent));
        let (mut open_blocks, mut open_brackets) = (0_u32, 0_u32);
        for &(kind, Packed(Span { end, .. })) in tokens {
            let is_block = blocks.is_some_and(|pair| kind == pair.0 || kind == pair.1);
            let mut pairs = blocks.iter().chain(rules.brackets);
            if let Some(pair) = pairs.find(|pair| kind == pair.0 || kind == pair.1) {
                let open = if is_block { &mut open_blocks } else { &mut open_brackets };
                *open = open.saturating_add_signed(if kind == pair.0 { 1 } else { -1 });
                self.depths.push((end, u64::from(open_blocks) << 32 | u64::from(open_brackets)));
            }
        }
        self
    }

    /// Whether the lexer is in the same state at both offsets. `None` is before all text.
    #[must_use]
    pub fn are_equal(&self, one: Option<usize>, other: usize) -> bool {
        let at = |changes: &[(u32, u64)], offset: usize| {
            changes[..changes.partition_point(|it| it.0 as usize <= offset)].last().map(|it| it.1)
        };
        let (first_modes, depth) =
            (self.modes.first().map(|it| it.1), |offset| at(&self.depths, offset).unwrap_or(0));
        one.map_or((first_modes, 0), |one| (at(&self.modes, one), depth(one)))
            == (at(&self.modes, other), depth(other))
    }
}

/// For lexers that are not the runtime's: drops the `tokens` that more text could change.
#[doc(hidden)]
pub fn keep_settled<K: Lexicon>(
    tokens: &mut Vec<(K, Span)>,
    limits: (usize, usize),
    maximal: &[K],
) {
    tokens.truncate(settled_count(tokens.iter().copied(), limits, maximal));
}

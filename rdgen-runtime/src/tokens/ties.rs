//! Ties: texts that can be read as several kinds of token, and what decides among those.
//!
//! While the input is tokenized, a tie counts as all of its readings at once. Afterwards each tie
//! gets the reading with which the parse goes farthest, so the parser sees plain kinds.

use alloc::vec::Vec;
use core::ops::Range;

use super::stored::Stored;
use crate::Lexicon;
use crate::recogniser::{Prefix, Readings};

/// Comparisons may look at this many tokens for each one of the input, beyond an allowance for
/// short inputs. Once that is spent, each looks at no more than this.
const LOOKAHEAD_PER_TOKEN: usize = 64;
const ALLOWANCE: usize = 1 << 20;

/// How many tokens comparisons may look at, for an input of this many.
pub(super) fn budget(tokens: usize) -> usize {
    ALLOWANCE.saturating_add(LOOKAHEAD_PER_TOKEN.saturating_mul(tokens))
}

pub(super) struct Ties<K> {
    /// The index of each tied token, with its part of `readings`.
    ties: Vec<(usize, Range<usize>)>,
    /// None stands for no token.
    readings: Vec<Option<K>>,
}

impl<K> Default for Ties<K> {
    fn default() -> Self {
        Self { ties: Vec::new(), readings: Vec::new() }
    }
}

fn indices<K: Lexicon>(readings: &[Option<K>]) -> impl Readings {
    readings.iter().map(|reading| reading.map(K::index))
}

impl<K: Lexicon> Ties<K> {
    pub fn is_empty(&self) -> bool {
        self.ties.is_empty()
    }

    pub fn len(&self) -> usize {
        self.ties.len()
    }

    /// Notes the token at `index`, and moves `prefix` past it.
    pub fn add(&mut self, index: usize, readings: &[Option<K>], prefix: &mut Prefix<'_>) {
        let from = self.readings.len();
        self.readings.extend(readings);
        self.ties.push((index, from..self.readings.len()));
        prefix.push_any(indices(readings));
    }

    /// Gives each tied token after the first `fixed` the earliest reading that goes farthest.
    /// `prefix` is at the start of the input. If that `goes_on` after the tokens, they end before
    /// the first tie that they do not settle.
    pub fn settle(
        mut self,
        prefix: &mut Prefix<'_>,
        tokens: &mut Vec<Stored<K>>,
        (fixed, goes_on): (usize, bool),
    ) {
        self.ties.retain(|(index, _)| *index < tokens.len());
        let mut budget = budget(tokens.len());
        let (mut kept, mut next) = (0, 0);
        for (tie, (index, _)) in self.ties.iter().enumerate().filter(|it| it.1.0 >= fixed) {
            prefix.extend(tokens[next..*index].iter().map(|(kind, _)| kind.index()));
            prefix.check_limits();
            tokens.copy_within(next..*index, kept);
            (kept, next) = (kept + index - next, index + 1);

            let Some(best) = self.best(tie, prefix, (tokens, goes_on), &mut budget) else {
                return tokens.truncate(kept);
            };
            if let Some(kind) = best {
                prefix.push(kind.index());
                tokens[kept] = (kind, tokens[*index].1);
                kept += 1;
            }
        }
        tokens.drain(kept..next);
    }

    /// The index and the best reading of each of the first `count` ties, which stand side by side
    /// after `prefix`. Gives `None` if only later tokens can tell.
    pub fn choose(
        &self,
        count: usize,
        prefix: &mut Prefix<'_>,
        input: (&[Stored<K>], bool),
        budget: &mut usize,
    ) -> Option<Vec<(usize, Option<K>)>> {
        let choose = |tie: usize| {
            let best = self.best(tie, prefix, input, budget)?;
            best.iter().for_each(|kind| prefix.push(kind.index()));
            Some((self.ties[tie].0, best))
        };
        (0..count).map(choose).collect()
    }

    pub fn first_index(&self) -> Option<usize> {
        Some(self.ties.first()?.0)
    }

    fn best(
        &self,
        tie: usize,
        prefix: &mut Prefix<'_>,
        input: (&[Stored<K>], bool),
        budget: &mut usize,
    ) -> Option<Option<K>> {
        let mut readings = &self.readings[self.ties[tie].1.clone()];
        while readings.len() > 1 && !self.first_wins(readings, tie, prefix, input, budget)? {
            readings = &readings[1..];
        }
        Some(readings[0])
    }

    /// Whether no other of the `readings` of a tie goes farther than the first. Gives `None` if
    /// only tokens after these can tell.
    fn first_wins(
        &self,
        readings: &[Option<K>],
        tie: usize,
        prefix: &mut Prefix<'_>,
        (tokens, goes_on): (&[Stored<K>], bool),
        budget: &mut usize,
    ) -> Option<bool> {
        let mut comparison = prefix.begin_comparison();
        let mut verdict =
            prefix.compare(&mut comparison, indices(&readings[..1]), indices(&readings[1..]));
        let (mut later_ties, from) = (self.ties[tie + 1..].iter().peekable(), self.ties[tie].0 + 1);
        let kinds = tokens[from..].iter().map(|&(kind, _)| kind).chain([K::END]);
        for (index, kind) in (from..).zip(kinds).take(LOOKAHEAD_PER_TOKEN.max(*budget)) {
            if verdict.is_some() {
                break;
            } else if goes_on && index == tokens.len() {
                return None;
            }
            *budget = budget.saturating_sub(1);
            let plain = [Some(kind)];
            let tied = later_ties.next_if(|(at, _)| *at == index);
            let next = indices(tied.map_or(&plain[..], |(_, tied)| &self.readings[tied.clone()]));
            verdict = prefix.compare(&mut comparison, next.clone(), next);
        }
        verdict.or(Some(true))
    }
}

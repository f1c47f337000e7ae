//! Tries changes, and ranks those that let the parse go on.

use alloc::vec::Vec;

use super::change::{Change, Side};
use super::history::History;
use super::input::Item;
use super::progress::Progress;
use super::slips::Slip;
use crate::lexicon::{END, UNCLOSED};

/// How many tokens the search may try for one error, for a whole input, and for each token of it.
const STEPS_PER_ERROR: usize = 1 << 19;
const STEPS_PER_INPUT: usize = 1 << 22;
const STEPS_PER_TOKEN: usize = 256;
/// A change that lets so many more tokens pass counts as ending all errors.
const HORIZON: usize = 1 << 15;
/// The same once the budget is spent.
const NEAR_HORIZON: usize = 32;
/// So many must pass in any case, unless the line or the statement ends first.
const MIN_PASSED: usize = 3;
/// The reach of a change after which no error follows, or none that it could have caused.
pub const FINISHED: usize = usize::MAX;
/// An error that another change avoids makes a change this much less likely for each token that
/// it comes sooner, within limits. A few tokens later, it is only the same error again.
const PER_TOKEN_SOONER: f64 = 0.25;
const SOONER: core::ops::Range<usize> = 5..13;
/// A repair that is so many times less likely than the best is not worth offering.
const MAX_ODDS: f64 = 50.0;
const MAX_REPAIRS: usize = 5;

pub struct Candidate {
    pub change: Change,
    pub likelihood: f64,
    /// The index of the next item that cannot come.
    pub reach: usize,
}

pub struct Search<'s, 'a> {
    pub history: &'s mut History<'a>,
    /// The index of the item that cannot come.
    pub error: usize,
    /// The count of steps at which the budget is spent.
    limit: usize,
    /// Changes that pass the error, each with the index of the next item and the progress there.
    /// Both lists have the most likely first.
    unverified: Vec<(Change, f64, usize, Progress)>,
    verified: Vec<Candidate>,
    /// Where earlier changes have led, and their reach from there. Most changes lead to one of
    /// these within a few tokens.
    checkpoints: Vec<(usize, Progress, usize)>,
    /// Indentations, each with the depth that its lines have when all brackets are right. A change
    /// that leads to such a line has ended this error, whatever comes later.
    rests: [(u16, u32); 2],
    /// Room for a list of kinds.
    pub kinds: Vec<usize>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(history: &'s mut History<'a>, error: usize) -> Self {
        let (steps, tokens) = (history.reader.paths.steps, history.input.taken());
        let limit = (steps + STEPS_PER_ERROR).min(STEPS_PER_INPUT + STEPS_PER_TOKEN * tokens);
        history.count_around(error);
        let (unverified, verified, checkpoints) = Default::default();
        let rests =
            [(0, 0), history.members(error.saturating_sub(NEAR_HORIZON)).unwrap_or_default()];
        Self {
            history,
            error,
            limit,
            unverified,
            verified,
            checkpoints,
            rests,
            kinds: Vec::with_capacity(64),
        }
    }

    pub fn has_budget(&self) -> bool {
        self.history.reader.paths.steps < self.limit
    }

    #[inline]
    pub fn item(&mut self, index: usize) -> Item {
        self.history.input.get(index)
    }

    /// Notes `change` if it gets past the error. `weight` is what speaks for it, besides how common
    /// its tokens are.
    #[inline]
    pub fn consider(&mut self, change: &Change<&[usize]>, weight: f64) {
        if let Some((index, progress)) = self.past_error(change) {
            let likelihood = weight * self.history.likelihood(change, self.error);
            // Each use of `sort` would add some 20 KB to a program.
            let place = self.unverified.partition_point(|other| other.1 >= likelihood);
            self.unverified.insert(place, (change.owned(), likelihood, index, progress));
        }
    }

    /// The first index after the error and the change, with the progress there.
    #[inline]
    pub fn past_error(&mut self, change: &Change<&[usize]>) -> Option<(usize, Progress)> {
        let mut progress = self.history.after(change)?;
        for index in change.end() + 1..=self.error {
            progress = self.history.reader.after(progress, self.history.input.items[index])?;
        }
        Some((change.end().max(self.error) + 1, progress))
    }

    /// Finds the reach of the changes so far, the likely ones first, while they can still matter.
    pub fn verify(&mut self) {
        for (change, likelihood, index, progress) in core::mem::take(&mut self.unverified) {
            let finished = self.verified.iter().filter(|it| it.reach == FINISHED);
            let better = finished.filter(|it| it.likelihood >= likelihood);
            if better.clone().any(|it| it.likelihood > likelihood * MAX_ODDS)
                || better.count() >= MAX_REPAIRS
            {
                break;
            }
            let reach = self.reach(index, progress);
            let is_slip =
                || self.history.slip(&change.borrowed()).is_some_and(|it| it != Slip::Bracket);
            if self.history.told.contains(&change.inserted)
                || is_slip()
                || self.goes_on(index - 1, reach)
            {
                let place = self.verified.partition_point(|other| other.likelihood >= likelihood);
                self.verified.insert(place, Candidate { change, likelihood, reach });
            }
        }
    }

    /// The index of the first item from `index` on that cannot come.
    pub fn reach(&mut self, mut index: usize, mut progress: Progress) -> usize {
        let horizon = index + if self.has_budget() { HORIZON } else { NEAR_HORIZON };
        let (known, History { input, reader, is_open, .. }) =
            (self.checkpoints.len(), &mut *self.history);
        let mut previous = input.get(index - 1);
        let reach = loop {
            if previous.kind() == END || index == horizon {
                break FINISHED;
            }
            if (index - self.error).is_power_of_two() {
                let is_alike = |it: &&(usize, Progress, usize)| {
                    it.0 == index && reader.are_alike(it.1, progress)
                };
                if let Some(&(.., reach)) = self.checkpoints[..known].iter().find(is_alike) {
                    break reach;
                }
                self.checkpoints.push((index, progress, 0));
            }
            previous = input.get(index);
            let Some(next) = reader.after(progress, previous) else {
                break if *is_open && previous.kind() == END { FINISHED } else { index };
            };
            if previous.starts_line && index > self.error + NEAR_HORIZON {
                let rest = self.rests.iter().find(|rest| rest.0 == previous.indent);
                if rest.is_some_and(|&(_, depth)| {
                    reader.distance_before(progress, previous) == depth
                        && reader.paths.distance(next.path) > depth
                }) {
                    break FINISHED;
                }
            }
            (index, progress) = (index + 1, next);
        };
        self.checkpoints[known..].iter_mut().for_each(|checkpoint| checkpoint.2 = reach);
        reach
    }

    /// Whether the items from `first` up to `reach` are enough to call the next error another one.
    fn goes_on(&mut self, first: usize, reach: usize) -> bool {
        let tokens = &self.history.language.tokens;
        reach - first >= MIN_PASSED
            || self.item(reach).kind() == UNCLOSED
            || (first..=reach).any(|index| {
                let item = self.item(index);
                item.starts_line || (index + 1 < reach && tokens[item.kind()].text == ";")
            })
    }

    /// The best change so far.
    pub fn best(&self) -> Option<&Candidate> {
        let farthest = self.verified.iter().map(|it| it.reach).max()?;
        let worth = |it: &Candidate| worth(it.likelihood, farthest - it.reach);
        self.verified.iter().rev().max_by(|one, other| worth(one).total_cmp(&worth(other)))
    }

    /// The best changes, in order.
    pub fn ranking(&mut self) -> Vec<Change> {
        let Some(&Candidate { likelihood, reach, .. }) = self.best() else { return Vec::new() };
        let mut all = core::mem::take(&mut self.verified);
        all.retain(|it| it.reach == reach && it.likelihood * MAX_ODDS >= likelihood);
        let mut changes: Vec<Change> = Vec::new();
        for Candidate { change, .. } in all {
            // Where a token goes between two lines is no different repair.
            let plain = |it: &Change| Change { side: Side::AfterPrevious, ..it.clone() };
            if changes.len() < MAX_REPAIRS && changes.iter().all(|it| plain(it) != plain(&change)) {
                changes.push(change);
            }
        }
        changes
    }
}

fn worth(likelihood: f64, sooner: usize) -> f64 {
    (SOONER.start..sooner.min(SOONER.end)).fold(likelihood, |worth, _| worth * PER_TOKEN_SOONER)
}

//! Tries changes, and ranks those that let the parse go on.

use alloc::vec::Vec;

use super::change::{Change, Side};
use super::history::History;
use super::input::Item;
use super::language::Class;
use super::progress::Progress;
use super::slips::Slip;
use crate::lexicon::{END, UNCLOSED};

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

// How likely each sort of mistake is, beside a forgotten token.
const STRAY: f64 = 0.1;
const DOUBLED: f64 = 1.0;
const WRONG: f64 = 0.15;
const WRONG_BRACKET: f64 = 1.0;
const SYNONYM: f64 = 6.0;
/// For each token after the first that a change removes or inserts.
const FURTHER_REMOVED: f64 = 0.02;
const FURTHER_INSERTED: f64 = 0.3;
const MISSPELT: f64 = 30.0;
/// A token that the construct needs is forgotten more often than one that would extend it.
const NEEDED: f64 = 3.0;
/// And so is the end of a line.
const AT_LINE_END: f64 = 3.0;
const FORGOTTEN_CLOSER: f64 = 0.5;
const FORGOTTEN_SEPARATOR: f64 = 0.15;
const OWN_LINE: f64 = 0.2;
const WRONG_BREAK: f64 = 2.0;
const JOINED: f64 = 0.01;
const UNWRITABLE: f64 = 0.01;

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
    pub fn new(history: &'s mut History<'a>, error: usize, limit: usize) -> Self {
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
            let likelihood = weight * self.likelihood(change);
            self.unverified.push((change.owned(), likelihood, index, progress));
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

    /// How much more likely the text is with `change`, times the likelihood of that mistake.
    fn likelihood(&mut self, change: &Change<&[usize]>) -> f64 {
        let mistake = self.likelihood_of_mistake(change);
        self.history.input.get(change.end() + 1);
        let History { input, frequencies, patch, .. } = &mut *self.history;
        let (before, rest) = input.items.split_at(change.at);
        let old = &rest[..rest.len().min(change.removed + 2)];
        patch.extend(old.get(change.removed + 1));
        // The text that is in doubt must not vouch for itself.
        frequencies.count::<-1>(before, old);
        let ratio = frequencies.of_items(before, patch) / frequencies.of_items(before, old);
        frequencies.count::<1>(before, old);
        (ratio * mistake).max(self.least_likelihood(change))
    }

    /// A few mistakes are common enough to need no support from the text, which may be short.
    fn least_likelihood(&mut self, change: &Change<&[usize]>) -> f64 {
        let history = &mut *self.history;
        let (next, progress) = (history.input.items[change.at], history.progress[change.at]);
        match (change.side, change.removed, change.inserted) {
            _ if change.at != self.error => f64::MIN_POSITIVE,
            // The line end would do, but not what follows it.
            (Side::Joined, ..) if history.reader.before(progress, next).is_some() => WRONG_BREAK,
            (Side::AfterPrevious, 0, &[kind]) => {
                let after = history.reader.after(progress, history.patch[0]).unwrap_or(progress);
                let is_needed = history.reader.paths.distance(after.path)
                    < history.reader.paths.distance(progress.path);
                let least = match history.language.class(kind) {
                    Class::Separator if !is_needed => FORGOTTEN_SEPARATOR,
                    // Any value would do, and the usual one must come first.
                    Class::Word if is_needed => FORGOTTEN_SEPARATOR,
                    Class::Closer | Class::Separator if is_needed => FORGOTTEN_CLOSER,
                    _ => f64::MIN_POSITIVE,
                };
                least * if next.starts_line { AT_LINE_END } else { 1.0 }
            }
            _ => f64::MIN_POSITIVE,
        }
    }

    fn likelihood_of_mistake(&mut self, change: &Change<&[usize]>) -> f64 {
        let slip = self.history.slip(change);
        let History { language, source, input, reader, frequencies, patch, progress, .. } =
            &mut *self.history;
        let text = |index: usize| input.items.get(index).and_then(|it| source.get(it.span.range()));
        let removed = &input.items[change.at..change.end()];
        let stray: f64 = removed.iter().map(|item| frequencies.of_kind(item.kind())).product();
        // A keyword that stands where it can is seldom a slip for another.
        let fits = change.end() <= self.error
            && matches!(removed, [it] if language.class(it.kind()) == Class::Keyword);
        // A slip says which token was meant, however rare that is.
        let told = || stray / frequencies.of_kind(change.inserted[0]);
        let mut likelihood = match (slip, change.removed, change.inserted.len()) {
            (Some(Slip::Spelling), ..) if !fits => return MISSPELT * told(),
            (Some(Slip::Synonym(rank)), ..) if !fits => {
                return SYNONYM / f64::from(1 + rank * rank) * told();
            }
            (Some(Slip::Bracket), ..) => WRONG_BRACKET * stray,
            (_, 1, 0) if change.at > 0 && text(change.at) == text(change.at - 1) => DOUBLED * stray,
            (_, 0, _) if change.side == Side::Joined => JOINED,
            (_, 0, _) => 1.0,
            (_, count, added) => (1..count)
                .fold(if added == 0 { STRAY } else { WRONG } * stray, |it, _| it * FURTHER_REMOVED),
        };
        // A stray token seldom brings a line of its own along.
        if change.inserted.is_empty()
            && removed.first().is_some_and(|it| it.starts_line)
            && input.items[change.end()].starts_line
        {
            likelihood *= OWN_LINE;
        }
        if change.removed == 0
            && change.side != Side::Joined
            && patch[change.inserted.len()].starts_line
        {
            likelihood *= AT_LINE_END;
        }
        let mut progress = progress[change.at];
        for (index, &item) in patch[..change.inserted.len()].iter().enumerate() {
            let before = reader.distance_before(progress, item);
            progress = reader.after(progress, item).unwrap_or(progress);
            let is_needed = reader.paths.distance(progress.path) < before;
            let opens_block = language.class(item.kind()) == Class::Opener
                && patch[index + 1].indent > item.indent;
            likelihood *= match language.class(item.kind()) {
                Class::Blank => UNWRITABLE,
                _ if (is_needed || opens_block) && change.removed == 0 => NEEDED,
                _ if index > 0 => FURTHER_INSERTED,
                _ => 1.0,
            };
        }
        likelihood
    }

    /// Finds the reach of the changes so far, the likely ones first, while they can still matter.
    pub fn verify(&mut self) {
        let mut unverified = core::mem::take(&mut self.unverified);
        unverified.sort_by(|one, other| other.1.total_cmp(&one.1));
        for (change, likelihood, index, progress) in unverified {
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
                self.verified.push(Candidate { change, likelihood, reach });
            }
        }
    }

    /// The index of the first item from `index` on that cannot come.
    pub fn reach(&mut self, mut index: usize, mut progress: Progress) -> usize {
        let horizon = index + if self.has_budget() { HORIZON } else { NEAR_HORIZON };
        let (known, History { input, reader, .. }) = (self.checkpoints.len(), &mut *self.history);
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
            let Some(next) = reader.after(progress, previous) else { break index };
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
        all.sort_by(|one, other| other.likelihood.total_cmp(&one.likelihood));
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

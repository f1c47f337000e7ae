//! The changes that are worth trying, from the cheapest on.

use alloc::vec::Vec;

use super::change::{Change, Side};
use super::history::History;
use super::input::Item;
use super::language::{Class, Language};
use super::progress::{Origin, Stuck};
use super::search::{FINISHED, Search};
use crate::lexicon::{END, UNCLOSED};

/// So many tokens before the error are always in doubt, and so many if those give no good repair.
const NEAR: usize = 2;
const FAR: usize = 24;
/// A repair that makes the text this much more likely is good enough.
const CONVINCING: f64 = 0.3;
const PLAUSIBLE: f64 = 0.02;
/// Most mistakes show at once, so an earlier one is less likely.
const EARLIER: f64 = 0.25;
/// A bad string is surely what it looks like.
const MENDED: f64 = 1e9;
const SWAPPED: f64 = 1e3;
const TOLD: f64 = 1e6;
const MAX_REMOVED: usize = 3;
const MAX_INSERTED: usize = 8;

/// Which kinds of token are tried at a place.
#[derive(Clone, Copy, PartialEq)]
enum Choice {
    /// Those that the text has between such neighbours, and at the error the common ones.
    Familiar,
    Unfamiliar,
}

impl Search<'_, '_> {
    /// Looks for small repairs, for as long as it has no good one.
    pub fn propose(&mut self, stuck: &Stuck) {
        let (error, frontier) = (self.error, self.history.frontier);
        self.mend_token(stuck);
        self.mend_as_told();
        let near = if self.has_budget() { error.saturating_sub(NEAR).max(frontier) } else { error };
        // Most repairs put tokens side by side that the text has so elsewhere.
        (near..=error).rev().for_each(|at| self.change_one(at, Choice::Familiar));
        self.mend_first_word(near);
        self.verify();
        if !self.is_convinced(CONVINCING) {
            (near..=error).rev().for_each(|at| self.change_one(at, Choice::Unfamiliar));
            self.verify();
        }
        // What is being typed lacks its end, and no single change should take its start away.
        if self.item(error).starts_line
            && self.best().is_none_or(|it| it.change.removed > 0 || it.reach != FINISHED)
        {
            self.complete(error, 0);
            self.verify();
        }
        // Over characters, a change far back mostly turns the rest into a comment or a string.
        if self.has_budget()
            && !self.is_convinced(CONVINCING)
            && !self.history.language.is_over_characters
        {
            for at in self.earlier_places(near) {
                self.change_one(at, Choice::Familiar);
            }
            self.verify();
            if !self.is_convinced(PLAUSIBLE) {
                self.earlier_places(near)
                    .into_iter()
                    .for_each(|at| self.change_one(at, Choice::Unfamiliar));
                self.verify();
            }
        }
        if self.has_budget() && self.may_be_unbalanced() {
            self.follow_indentation();
            self.verify();
        }
        if !self.is_convinced(0.0) && (self.has_budget() || self.best().is_none()) {
            self.change_several();
            self.verify();
        }
    }

    fn is_convinced(&self, likelihood: f64) -> bool {
        self.best().is_some_and(|best| best.reach == FINISHED && best.likelihood >= likelihood)
    }

    /// Whether the mistake may be a bracket or a keyword that lies far back.
    fn may_be_unbalanced(&self) -> bool {
        let Some(best) = self.best().filter(|best| best.reach == FINISHED) else { return true };
        let (change, items) = (best.change.borrowed(), &self.history.input.items);
        // A block opens and closes at the edge of a line.
        let around = items[change.at.saturating_sub(1)..].iter().take(change.removed + 3);
        if around.into_iter().all(|item| !item.starts_line) {
            return false;
        }
        let removed = items[change.at..change.end()].iter().map(|item| item.kind());
        let mut kinds = removed.chain(change.inserted.iter().copied());
        kinds.any(|kind| self.history.language.is_structural(kind))
    }

    /// Tries what the lexer suggests: a string without its faults, or another indentation.
    fn mend_token(&mut self, stuck: &Stuck) {
        if stuck.origin == Origin::BeforeItem {
            let indent = self.item(self.error).indent;
            self.consider(&Change::new(self.error, 0, &[]).on(Side::Margin(indent)), MENDED);
        } else if let Some([_, indent, _]) = self.history.language.indent
            && self.item(self.error).starts_line
            && self.history.reader.paths.allows(stuck.path, indent)
        {
            let deeper = self.history.input.items[..self.error]
                .last()
                .map_or(0, |it| it.indent)
                .saturating_add(1);
            self.consider(&Change::new(self.error, 0, &[]).on(Side::Margin(deeper)), MENDED);
        } else if let (UNCLOSED, span) = stuck.found
            && let Some(&(kind, _)) =
                self.history.input.bad_token(span).and_then(|it| it.mended.as_ref())
        {
            self.consider(&Change::new(self.error, 1, &[kind]), MENDED);
        }
        let (language, item) = (self.history.language, self.item(self.error));
        let counts = language.line_end.is_some() || language.indent.is_some();
        if counts && item.starts_line && item.kind() != END && self.error > self.history.frontier {
            self.consider(&Change::new(self.error, 0, &[]).on(Side::Joined), 1.0);
        }
        for at in self.error.saturating_sub(1).max(self.history.frontier)..=self.error {
            self.mend_slip(at, 2, 1.0);
        }
    }

    /// Tries what the message of a known mistake says, in place of each token nearby.
    fn mend_as_told(&mut self) {
        for told in self.history.told.clone() {
            self.consider(&Change::new(self.error, 0, &told), TOLD);
            for at in self.error.saturating_sub(FAR).max(self.history.frontier)..=self.error {
                for count in [1, 2] {
                    if self.item(at + count - 1).kind() != END && told[0] != self.item(at).kind() {
                        self.consider(&Change::new(at, count, &told), TOLD);
                    }
                }
            }
        }
    }

    /// Tries each token that `count` items from `at` on may be meant as. Two can be one: Lua's
    /// lexer cuts `!=` in two.
    pub(super) fn mend_slip(&mut self, at: usize, count: usize, weight: f64) {
        let mut kinds = Vec::new();
        self.item(at + count);
        self.history.add_slips(at, count, &mut kinds);
        kinds.into_iter().for_each(|kind| self.consider(&Change::new(at, count, &[kind]), weight));
    }

    /// Tries the keywords that the first word of the line may be meant as, if it is before `near`.
    fn mend_first_word(&mut self, near: usize) {
        let mut line = (self.history.frontier..=near).rev().take(FAR * FAR);
        if let Some(first) =
            line.find(|&at| self.history.input.items[at].starts_line).filter(|&at| at < near)
        {
            self.mend_slip(first, 1, EARLIER);
        }
    }

    /// Tries insertions before the item `at`, its removal, and its replacement.
    fn change_one(&mut self, at: usize, choice: Choice) {
        let weight = match self.error - at {
            0 => 1.0,
            1..=NEAR => EARLIER,
            _ => EARLIER * EARLIER,
        };
        let item = self.item(at);
        let progress = &mut self.history.progress[at];
        progress.path = self.history.reader.paths.settled(progress.path);
        let insertion = Change::new(at, 0, &[]);
        self.try_kinds(&insertion, choice, weight);
        if item.kind() == END {
            return;
        } else if choice == Choice::Familiar {
            self.consider(&Change::new(at, 1, &[]), weight);
            self.mend_slip(at, 1, weight);
        }
        self.try_kinds(&Change::new(at, 1, &[]), choice, weight);
        if item.starts_line && at > 0 {
            self.try_kinds(&insertion.on(Side::BeforeNext), choice, weight);
        }
    }

    /// Tries `change` with each kind of the `choice` as its new token.
    fn try_kinds(&mut self, change: &Change<&[usize]>, choice: Choice, weight: f64) {
        self.item(change.end());
        let History { language, input, frequencies, patch, .. } = &mut *self.history;
        Change { inserted: &[END][..], ..*change }.patch(&input.items, patch);
        let (old, new, next) = (input.items[change.at], patch[0], patch[1]);
        let (mut kinds, language) = (core::mem::take(&mut self.kinds), *language);
        {
            let is_familiar = frequencies.familiar(&input.items[..change.at], new, next);
            let all = UNCLOSED + 1..language.tokens.len();
            let is_here =
                (change.at, change.removed, change.side) == (self.error, 0, Side::AfterPrevious);
            let is_common = |kind| is_here && language.is_common(kind);
            kinds.extend(all.filter(|&kind| {
                (is_familiar(kind) || is_common(kind)) == (choice == Choice::Familiar)
            }));
        }
        let path = self.history.progress[change.at].path;
        for kind in kinds.drain(..).filter(|&kind| change.removed == 0 || kind != old.kind()) {
            let reader = &mut self.history.reader;
            if !reader.is_plain(Item { kind: kind as u16, ..new })
                || reader.paths.allows(path, kind)
            {
                self.consider(&Change { inserted: &[kind][..], ..*change }, weight);
            }
        }
        self.kinds = kinds;
    }

    /// What may come before the line end at the item `at`, and after it if that differs.
    pub(super) fn next_kinds(&mut self, at: usize) -> (Vec<usize>, Option<Vec<usize>>) {
        let (item, history) = (self.item(at), &mut *self.history);
        let (language, reader, progress) =
            (history.language, &mut history.reader, &mut history.progress[at]);
        progress.path = reader.paths.settled(progress.path);
        let crossed =
            (language.has_layout && item.starts_line).then(|| reader.before(*progress, item));
        let mut kinds = |path| {
            let mut kinds = reader.paths.next_kinds(path);
            kinds.retain(|&kind| Language::is_written(kind));
            if language.omitted.is_some_and(|omitted| kinds.contains(&omitted)) {
                let all = 0..language.tokens.len();
                kinds.extend(all.filter(|&kind| language.tokens[kind].may_follow_omitted));
            }
            kinds
        };
        (kinds(progress.path), crossed.map(|it| it.map(|it| kinds(it.path)).unwrap_or_default()))
    }

    /// The places before `index`, without what lies inside closed brackets far back.
    fn earlier_places(&mut self, index: usize) -> Vec<usize> {
        let (mut places, mut depth) = (Vec::new(), 0_usize);
        for at in (self.history.frontier..index).rev().take(FAR * FAR) {
            let class = self.history.language.class(self.history.input.items[at].kind());
            depth = depth.saturating_sub(usize::from(class == Class::Opener));
            if places.len() < FAR && (depth == 0 || places.len() < FAR / 4) {
                places.push(at);
            }
            depth += usize::from(class == Class::Closer);
        }
        places
    }

    /// Tries to replace so many items by each start of a shortest completion, and gives that.
    fn complete(&mut self, at: usize, removed: usize) -> Vec<usize> {
        let limit = if self.item(at + removed).kind() == END { usize::MAX } else { MAX_INSERTED };
        let (kinds, _) = self.history.completion(&Change::new(at, removed, &[]), limit);
        let shortest = if limit == MAX_INSERTED { 1 } else { kinds.len() };
        for count in (shortest..=kinds.len()).filter(|count| count + removed > 1) {
            self.consider(&Change::new(at, removed, &kinds[..count]), 1.0);
        }
        kinds
    }

    /// Tries to remove a few tokens and to insert a few.
    fn change_several(&mut self) {
        let (error, language) = (self.error, self.history.language);
        // The start of this line may have been taken for the end of the one before.
        let recent = (self.history.frontier..error).rev().take(MAX_INSERTED);
        if let Some(line) = recent.into_iter().find(|&at| self.history.input.items[at].starts_line)
        {
            self.complete(line, 0);
        }
        for at in error.saturating_sub(1).max(self.history.frontier)..=error {
            let swapped = [self.item(at + 1).kind(), self.item(at).kind()];
            if language.is_over_characters && swapped.into_iter().all(Language::is_written) {
                self.consider(&Change::new(at, 2, &swapped), SWAPPED);
            }
        }
        let (kinds, _) = self.next_kinds(error);
        let common: Vec<usize> =
            (0..language.tokens.len()).filter(|&it| language.is_common(it)).take(8).collect();
        for removed in 0..=MAX_REMOVED {
            let last = self.item((error + removed).saturating_sub(1));
            if (removed > 0 && last.kind() == END) || (removed > 1 && last.starts_line) {
                break;
            }
            let completion = self.complete(error, removed);
            if removed > 1 {
                self.consider(&Change::new(error, removed, &[]), 1.0);
            }
            if !self.has_budget() {
                continue;
            }
            for &kind in &kinds {
                if removed > 1 {
                    self.consider(&Change::new(error, removed, &[kind]), 1.0);
                } else {
                    common.iter().for_each(|&it| {
                        self.consider(&Change::new(error, removed, &[kind, it]), 1.0)
                    });
                }
            }
            for count in (1..=completion.len().min(2)).filter(|_| removed <= 1) {
                let mut inserted = completion[..count].to_vec();
                inserted.push(END);
                for kind in (0..language.tokens.len()).filter(|&kind| Language::is_written(kind)) {
                    inserted[count] = kind;
                    self.consider(&Change::new(error, removed, &inserted), 1.0);
                }
            }
        }
    }
}

//! The input as far as it has been accepted, with the progress before each token.

use alloc::vec::Vec;

use super::change::Change;
use super::frequencies::Frequencies;
use super::input::{Input, Item, Presence, Tokens};
use super::language::{Class, Language};
use super::mistakes::Mistakes;
use super::progress::{Origin, Progress, Reader, Stuck};
use crate::Span;
use crate::lexicon::END;
use crate::recogniser::{Path, Paths};

/// How many accepted tokens are kept to go back to, at least.
const KEPT: usize = 1 << 16;
/// Frequencies are taken from so many tokens before an error, and so many after it.
const SAMPLE: (usize, usize) = (2048, 128);
/// How many tokens a completion may add without coming nearer to the end.
const MAX_DETOUR: usize = 64;

/// The repaired input, for the generated functions.
#[derive(Default, Clone)]
pub struct Repaired {
    /// A missing token may end before it starts. A node that begins with it then begins at the next
    /// token, one that ends with it ends at the token before, and neither has white space at its edge.
    pub tokens: Vec<(u16, Span)>,
    /// The index and the offset of each that the text does not have.
    pub missing: Vec<(u32, u32)>,
    pub skipped: Vec<Span>,
    /// The tokens that were skipped, and the part at the end that was not even read.
    pub removed: Vec<(u16, Span)>,
    pub cut_off: Option<Span>,
}

pub struct History<'a> {
    pub language: &'a Language<'a>,
    pub source: &'a str,
    /// The rule that the input must be.
    pub start: u32,
    pub input: Input<'a>,
    pub reader: Reader<'a>,
    /// Before each accepted item, and before the next.
    pub progress: Vec<Progress>,
    /// No item before this one may change, so that errors come in order.
    pub frontier: usize,
    pub frequencies: Frequencies,
    /// How many items `frequencies` has seen or passed, and how many tokens the budget allows for.
    counted: usize,
    allowed: usize,
    /// Present if the parse goes on after errors.
    pub repaired: Option<Repaired>,
    /// The tokens that the message of a known mistake names, in their runs.
    pub told: Vec<Vec<usize>>,
    /// Whether the text goes on after its end, so that a change need not let it end there.
    pub is_open: bool,
    pub patch: Vec<Item>,
    pub mistakes: Option<Mistakes<'a>>,
}

impl<'a> History<'a> {
    pub fn new(
        language: &'a Language<'a>,
        (source, tokens, cut): (&'a str, Tokens<'a>, usize),
        mut reader: Reader<'a>,
        start: u32,
    ) -> Self {
        let input = Input::new(language, source, tokens, cut);
        let mut progress = Vec::with_capacity(input.items.capacity());
        progress.push(reader.start(start));
        let (frequencies, patch) = (Frequencies::new(language), Vec::new());
        let (frontier, counted, allowed, repaired) = Default::default();
        Self {
            language,
            source,
            start,
            input,
            reader,
            progress,
            frontier,
            frequencies,
            counted,
            allowed,
            repaired,
            told: Vec::new(),
            is_open: false,
            patch,
            mistakes: None,
        }
    }

    /// Reads on to the next error, if there is one. A token at the `barrier` counts as one.
    pub fn advance(&mut self, barrier: usize) -> Option<Stuck> {
        loop {
            if self.progress.len() > 2 * KEPT {
                self.forget(KEPT);
            }
            if self.reader.paths.is_full() {
                self.free_memory();
            }
            let index = self.progress.len() - 1;
            self.input.get(index + SAMPLE.1);
            self.reader.paths.allow_for(self.input.taken() - self.allowed);
            self.allowed = self.input.taken();
            let mut progress = self.progress[index];
            for (index, &item) in self.input.items.iter().enumerate().skip(index) {
                let next =
                    self.reader.after(progress, item).filter(|_| item.span.start() < barrier);
                let Some(next) = next else { return Some(self.stuck_at(index)) };
                if item.kind() == END {
                    return None;
                }
                progress = next;
                self.progress.push(progress);
            }
        }
    }

    fn stuck_at(&mut self, index: usize) -> Stuck {
        let (item, progress) = (self.input.items[index], self.progress[index]);
        let mut last = (progress.path, item.kind(), Origin::Item);
        self.reader.observe(progress, item, &mut |path, kind, origin| last = (path, kind, origin));
        let (path, kind, origin) = last;
        Stuck { index, found: (kind, self.span_of(index, origin)), origin, path }
    }

    fn span_of(&self, index: usize, origin: Origin) -> Span {
        let items = &self.input.items;
        match origin {
            Origin::Item => items[index].span,
            Origin::BeforeItem => Span::empty(items[index].span.start()),
            Origin::AfterPrevious => {
                Span::empty(items[..index].last().map_or(0, |previous| previous.span.end()))
            }
        }
    }

    /// Brings the frequencies up to date for an error at this `index`.
    pub fn count_around(&mut self, index: usize) {
        self.input.get(index + SAMPLE.1);
        let items = &self.input.items[..self.input.items.len().min(index + SAMPLE.1)];
        let from = self.counted.max(index.saturating_sub(SAMPLE.0)).min(items.len());
        self.frequencies.count::<1>(&items[..from], &items[from..]);
        self.counted = self.counted.max(items.len());
    }

    /// The progress after `change` and the item that follows it, unless one of those cannot come.
    #[inline]
    pub fn after(&mut self, change: &Change<&[usize]>) -> Option<Progress> {
        self.input.get(change.end());
        change.patch(&self.input.items, &mut self.patch);
        let progress = self.progress[change.at];
        let mut items = self.patch.iter().filter(|item| !self.is_open || item.kind() != END);
        items.try_fold(progress, |progress, &item| self.reader.after(progress, item))
    }

    /// How many tokens a sentence needs after the first `index` items.
    pub fn distance_before(&mut self, index: usize) -> u32 {
        self.reader.distance_before(self.progress[index], self.input.items[index])
    }

    /// The index of the first item after the line of the item `at`, or of one well on in it.
    pub fn line_end(&mut self, at: usize) -> usize {
        (at + 1..at + SAMPLE.1).find(|&index| self.input.get(index).starts_line).unwrap_or(at + 1)
    }

    /// The first `limit` tokens of a shortest way to end the input, after a `change` that inserts
    /// nothing yet. Also says whether they end it.
    pub fn completion(&mut self, change: &Change<&[usize]>, limit: usize) -> (Vec<usize>, bool) {
        // Distances that are too low can lead in circles, but exact ones take longer.
        match self.completion_by(change, limit, |_, path| path) {
            (kinds, false) if kinds.len() < limit => {
                self.completion_by(change, limit, |paths, path| paths.whole(path))
            }
            found => found,
        }
    }

    fn completion_by(
        &mut self,
        change: &Change<&[usize]>,
        limit: usize,
        prepare: fn(&mut Paths<'_>, Path) -> Path,
    ) -> (Vec<usize>, bool) {
        self.input.get(change.end());
        Change { inserted: &[END][..], ..*change }.patch(&self.input.items, &mut self.patch);
        let (mut item, mut kinds) = (self.patch[0], Vec::new());
        let end = Item { starts_line: true, ..Item::default() };
        let mut recent = Vec::from([self.progress[change.at]]);
        let mut nearest = u32::MAX;
        while let Some(&progress) = recent.last().filter(|_| recent.len() < MAX_DETOUR) {
            let is_complete = self.reader.after(progress, end).is_some();
            if is_complete || kinds.len() == limit {
                return (kinds, is_complete);
            }
            let progress = Progress { path: self.reader.paths.settled(progress.path), ..progress };
            let mut best: Option<((u32, f64), usize, Progress)> = None;
            for kind in (0..self.language.tokens.len()).filter(|&kind| Language::is_written(kind)) {
                item.kind = kind as u16;
                let Some(mut next) = self.reader.after(progress, item) else { continue };
                next.path = prepare(&mut self.reader.paths, next.path);
                let rank = (self.reader.paths.distance(next.path), -self.preference(kind));
                if best.is_none_or(|(known, ..)| rank < known)
                    && !recent.iter().any(|&earlier| self.reader.are_alike(earlier, next))
                {
                    best = Some((rank, kind, next));
                }
            }
            let Some(((distance, _), kind, next)) = best else { break };
            if distance < nearest {
                (nearest, recent) = (distance, Vec::new());
            }
            recent.push(next);
            kinds.push(kind);
            item.starts_line = false;
        }
        (kinds, false)
    }

    /// Which of equally short ways to take: one that can be written, and with a name for a value.
    fn preference(&self, kind: usize) -> f64 {
        match self.language.class(kind) {
            Class::Blank => 0.0,
            Class::Word => 1.0 + self.frequencies.of_kind(kind),
            _ => self.frequencies.of_kind(kind),
        }
    }

    /// Makes `change`, and goes back to it.
    pub fn apply(&mut self, change: &Change<&[usize]>) {
        self.after(change);
        self.place_missing(change);
        let (items, added) = (&mut self.input.items, change.inserted.len());
        if let Some(repaired) = self.repaired.as_mut().filter(|_| change.removed > 0) {
            let mut span = Span { end: items[change.end() - 1].span.end, ..items[change.at].span };
            let previous_end = items[..change.at].last().map_or(0, |previous| previous.span.end);
            if let Some(adjoining) = repaired.skipped.pop_if(|last| last.end > previous_end) {
                span.start = adjoining.start;
            }
            repaired.skipped.push(span);
            repaired
                .removed
                .extend(items[change.at..change.end()].iter().map(|it| (it.kind, it.span)));
        }
        // Otherwise a mistake that is made often would come to look right.
        let (before, old) = items[..=change.end()].split_at(change.at);
        self.frequencies
            .count::<-1>(before, &old[..old.len().min(self.counted.saturating_sub(change.at))]);
        self.frequencies.count::<1>(before, &self.patch);
        items.splice(change.at..=change.end(), self.patch.iter().copied());
        self.counted = (self.counted + added).saturating_sub(change.removed);
        self.frontier = change.at + added;
        self.progress.truncate(change.at + 1);
    }

    /// Moves those of the new tokens in `patch` that may begin a node to the next written token. The
    /// others close one, and belong to the token before.
    fn place_missing(&mut self, change: &Change<&[usize]>) {
        let (language, items) = (self.language, &self.input.items);
        let class = |item: &Item| language.class(item.kind());
        let (first, next) = (items[change.at], items[change.end()]);
        let follows_operator =
            items[..change.at].last().is_some_and(|it| class(it) == Class::Symbol);
        let new = &mut self.patch[..change.inserted.len()];
        let is_last = class(&next) == Class::Closer
            || (language.tokens[next.kind()].text == ";" && follows_operator);
        if language.is_over_characters
            || next.kind() == END
            || (is_last && new.iter().all(|it| class(it) != Class::Opener))
        {
            return;
        }
        let (mut progress, mut is_ahead) = (self.progress[change.at], false);
        for item in new {
            let before = self.reader.distance_before(progress, *item);
            progress = self.reader.after(progress, *item).unwrap_or(progress);
            let is_needed = self.reader.paths.distance(progress.path) < before;
            let closes = match class(item) {
                Class::Keyword => is_needed && next.starts_line,
                class => matches!(class, Class::Closer | Class::Separator | Class::Blank),
            };
            is_ahead |= !closes;
            if is_ahead {
                (item.presence, item.span) =
                    (Presence::MissingAhead, Span::empty(first.span.start()));
            }
        }
    }

    /// Gives up going back to the items so far.
    pub fn free_memory(&mut self) {
        self.forget(self.progress.len() - 1);
        self.progress[0].path = self.reader.paths.keep_only(self.progress[0].path);
    }

    /// Hands the first `count` items on to the functions.
    pub fn forget(&mut self, count: usize) {
        if let Some(mut repaired) = self.repaired.take() {
            repaired.tokens.reserve(count);
            (0..count).for_each(|index| self.hand_on(index, &mut repaired));
            self.repaired = Some(repaired);
        }
        self.mistakes.iter_mut().for_each(|mistakes| mistakes.forget(&mut self.input, count));
        self.input.items.drain(..count);
        self.progress.drain(..count);
        self.frontier = self.frontier.saturating_sub(count);
        self.counted = self.counted.saturating_sub(count);
    }

    #[inline(always)]
    fn hand_on(&mut self, index: usize, repaired: &mut Repaired) {
        let item = self.input.items[index];
        let mut add = |kind: usize, origin: Origin| {
            let end = repaired.tokens.last().map_or(0, |it| it.1.end);
            let span = match origin {
                Origin::Item if item.presence == Presence::MissingAhead => {
                    Span { end, ..item.span }
                }
                Origin::Item if item.presence == Presence::Written => item.span,
                Origin::BeforeItem => Span::empty(item.span.start()),
                Origin::Item | Origin::AfterPrevious => Span { start: end, end },
            };
            if item.presence != Presence::Written && origin == Origin::Item {
                // What a line lacks stays in that line.
                let gap = self.source.get(span.end()..span.start()).filter(|_| !item.starts_line);
                let offset =
                    if gap.is_some_and(|gap| gap.contains('\n')) { span.end } else { span.start };
                repaired.missing.push((repaired.tokens.len() as u32, offset));
            }
            repaired.tokens.extend((kind != END).then_some((kind as u16, span)));
        };
        if self.reader.is_plain(item) {
            add(item.kind(), Origin::Item);
        } else {
            self.reader
                .observe(self.progress[index], item, &mut |_, kind, origin| add(kind, origin));
        }
    }
}

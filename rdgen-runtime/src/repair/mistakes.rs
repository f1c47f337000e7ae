//! Finds the `%error` that explains a failure.
//!
//! A second network has the grammar with its known mistakes, each of which ends in a marker. Its
//! kinds are those of the parser, then the texts that only mistakes use, then the markers. No lexer
//! gives the last two, so a thread forks wherever one of them could be read.
//!
//! A mistake applies if a thread reads its marker after the offending token, or reads it before and
//! then passes that token. Of several, the earliest in the grammar wins.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::input::{Input, Item};
use super::language::Language;
use super::progress::{Progress, Reader, Stuck};
use crate::lexicon::{END, Edge, INVALID, KnownMistakes, UNCLOSED};
use crate::recogniser::{CachedNetwork, Path};

const MAX_THREADS: usize = 32;
/// How many tokens of a mistake may follow the error, and how many all mistakes together may have
/// for each token of the input.
const MAX_TOKENS: usize = 1 << 12;
const TOKENS_PER_TOKEN: usize = 16;
/// No longer text is taken for a pattern.
const MAX_CHARACTERS: usize = 1 << 10;

#[derive(Clone, Copy)]
struct Thread {
    progress: Progress,
    /// The index of its next item.
    at: usize,
    /// The last marker that it has read before the error.
    mistake: Option<usize>,
}

/// A mistake that applies.
#[derive(Clone, Copy)]
pub struct Found {
    pub number: usize,
    /// The offset at which its text ends.
    pub end: usize,
    /// The input has no other error before this offset, whatever a repair makes of it.
    pub valid_until: usize,
    /// The progress after it, and the index of the next item.
    after: Option<(Progress, usize)>,
}

pub struct Mistakes<'a> {
    known: KnownMistakes<'a>,
    source: &'a str,
    pub reader: Reader<'a>,
    first_text: usize,
    first_marker: usize,
    /// The threads before the item `index`. No repair will change an earlier item.
    threads: Vec<Thread>,
    index: usize,
    /// How many tokens have been read past errors.
    spent: usize,
    found: Option<Found>,
}

impl<'a> Mistakes<'a> {
    pub fn new(language: &'a Language<'a>, source: &'a str, start: u32) -> Option<Self> {
        let known = Some(language.mistakes).filter(|known| !known.network.is_empty())?;
        let mut reader =
            Reader::on(language, CachedNetwork { numbers: known.network, ..language.network });
        let first_text = language.tokens.len();
        let first_marker = first_text + known.literals.len() + known.patterns.len();
        reader.paths.set_markers(first_marker);
        let threads = Vec::from([Thread { progress: reader.start(start), at: 0, mistake: None }]);
        let (index, spent, found) = Default::default();
        Some(Self { known, source, reader, first_text, first_marker, threads, index, spent, found })
    }

    /// Reads the items before `end`, which must stay as they are.
    fn settle(&mut self, input: &mut Input<'_>, end: usize) {
        for index in self.index..end {
            self.step(input, index, None);
        }
        self.index = self.index.max(end);
    }

    /// To be called before the first `count` items are dropped.
    pub fn forget(&mut self, input: &mut Input<'_>, count: usize) {
        self.settle(input, count);
        self.threads.iter_mut().for_each(|thread| thread.at -= count);
        self.index -= count;
    }

    /// No item before the `frontier` may change later.
    pub fn find(&mut self, input: &mut Input<'_>, frontier: usize, stuck: &Stuck) -> Option<Found> {
        self.settle(input, frontier.min(stuck.index));
        let settled = self.threads.clone();
        let allowed = (MAX_TOKENS + TOKENS_PER_TOKEN * input.taken()).saturating_sub(self.spent);
        let limit = stuck.index + allowed.min(MAX_TOKENS);
        for index in self.index..=limit {
            if self.threads.is_empty() {
                break;
            }
            self.spent += usize::from(index > stuck.index);
            self.step(input, index, Some(stuck));
        }
        self.threads = settled;
        let mut found = self.found.take().filter(|_| !self.reader.paths.is_spent())?;
        while let Some((progress, at)) = found.after.filter(|&(_, at)| at <= limit) {
            let item = input.get(at);
            let next = self.reader.after(progress, item);
            let Some(next) = next
                .filter(|next| item.kind() == END || !self.reader.paths.needs_marker(next.path))
            else {
                break;
            };
            self.spent += 1;
            (found.valid_until, found.after) = match item.kind() {
                END => (usize::MAX, None),
                _ => (item.span.end(), Some((next, at + 1))),
            };
        }
        Some(found)
    }

    /// Moves the threads that are at the item `index` past it.
    fn step(&mut self, input: &mut Input<'_>, index: usize, stuck: Option<&Stuck>) {
        let (item, error) = (input.get(index), stuck.map_or(usize::MAX, |stuck| stuck.index));
        let end = index.checked_sub(1).map_or(0, |previous| input.get(previous).span.end());
        self.reader.paths.allow_for(1);
        let (mut next, mut place) = (Vec::new(), 0);
        while let Some(&thread) = self.threads.get(place) {
            place += 1;
            if thread.at != index {
                next.push(thread);
                continue;
            }
            self.read_markers(thread, (index > error).then_some(end));
            let read = match stuck.filter(|_| index >= error) {
                Some(stuck) => self.read_past_error(thread, item, stuck, end),
                None => self.reader.after(thread.progress, item),
            };
            let mut moved = Vec::from_iter(read.map(|progress| (progress, index + 1)));
            self.read_texts(thread, input, &mut moved);
            for (progress, at) in moved {
                // Past the error, only a thread that is inside a mistake can still explain it.
                if at <= error || self.reader.paths.needs_marker(progress.path) {
                    let mistake = thread.mistake.filter(|_| at <= error);
                    next.extend((item.kind() != END).then_some(Thread { progress, at, mistake }));
                } else if let Some(number) = thread.mistake {
                    self.note(number, end, Some((progress, at)).filter(|_| item.kind() != END));
                }
            }
        }
        self.threads.clear();
        while let Some(first) = (0..next.len()).min_by_key(|&index| next[index].mistake) {
            let thread = next.remove(first);
            let is_alike = |it: &Thread| {
                it.at == thread.at && self.reader.are_alike(it.progress, thread.progress)
            };
            if self.threads.len() < MAX_THREADS && !self.threads.iter().any(is_alike) {
                self.threads.push(thread);
            }
        }
    }

    fn note(&mut self, number: usize, end: usize, after: Option<(Progress, usize)>) {
        let rank = |found: &Found| (Reverse(found.number), found.end, found.after.is_some());
        let new = Found { number, end, valid_until: end, after };
        self.found = self.found.into_iter().chain([new]).max_by_key(rank);
    }

    /// Forks `thread` for each marker that can come. Past the error, the text so far has this `end`.
    fn read_markers(&mut self, thread: Thread, end: Option<usize>) {
        for number in 0..self.known.messages.len() {
            let marker = self.first_marker + number;
            let Some(path) = self.reader.paths.after(thread.progress.path, marker) else {
                continue;
            };
            let progress = Progress { path, ..thread.progress };
            match end {
                Some(end) if !self.reader.paths.needs_marker(path) => {
                    self.note(number, end, Some((progress, thread.at)))
                }
                // A loop of empty mistakes would fork for ever.
                _ if self.threads.len() >= 2 * MAX_THREADS => {}
                _ => self.threads.push(Thread {
                    progress,
                    mistake: Some(number).filter(|_| end.is_none()),
                    ..thread
                }),
            }
        }
    }

    /// Reads `item`. A mistake may also end among the tokens that the line end before it stands
    /// for, and one of those may be the error.
    fn read_past_error(
        &mut self,
        thread: Thread,
        item: Item,
        stuck: &Stuck,
        end: usize,
    ) -> Option<Progress> {
        let (mut is_past, mut paths) = (thread.at > stuck.index, Vec::<Path>::new());
        let after = self.reader.observe(thread.progress, item, &mut |path, kind, origin| {
            paths.extend(is_past.then_some(path));
            is_past |= kind == stuck.found.0 && origin == stuck.origin;
        });
        for path in paths {
            if let Some(number) = thread.mistake.filter(|_| !self.reader.paths.needs_marker(path)) {
                self.note(number, end, None);
            }
            for number in 0..self.known.messages.len() {
                let after = self.reader.paths.after(path, self.first_marker + number);
                if after.is_some_and(|path| !self.reader.paths.needs_marker(path)) {
                    self.note(number, end, None);
                }
            }
        }
        after
    }

    /// Adds where `thread` gets by each text that only mistakes use, and that some items spell.
    fn read_texts(
        &mut self,
        thread: Thread,
        input: &mut Input<'_>,
        moved: &mut Vec<(Progress, usize)>,
    ) {
        let item = input.get(thread.at);
        let rest = self.source.get(item.span.start()..).filter(|_| !item.span.is_empty());
        let rest = rest.unwrap_or_default();
        let literals = self.known.literals.iter().map(|&(text, ignores_case)| {
            let own = rest.get(..text.len())?;
            (own == text || (ignores_case && own.eq_ignore_ascii_case(text))).then_some(text.len())
        });
        let patterns = self.known.patterns.iter().map(|edges| longest_match(edges, rest));
        for (kind, length) in (self.first_text..).zip(literals.chain(patterns)) {
            let Some(end) = length.map(|length| item.span.start() + length) else { continue };
            let Some(before) = self.reader.before(thread.progress, item) else { continue };
            let Some(path) = self.reader.paths.after(before.path, kind) else { continue };
            let mut at = thread.at;
            while input.get(at).span.end() < end && input.get(at).kind() != END {
                at += 1;
            }
            // Where the lexer has lost its way, its tokens end nowhere in particular.
            let last = input.get(at);
            let (text, after) = self.source.split_at(end);
            let cuts_word =
                text.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
            if last.span.end() == end || (matches!(last.kind(), INVALID | UNCLOSED) && !cuts_word) {
                moved.push((Progress { path, last: last.kind, ..before }, at + 1));
            }
        }
    }
}

fn longest_match(edges: &[Edge], text: &str) -> Option<usize> {
    let (mut state, mut longest) = (0, None);
    for (offset, next) in text.char_indices().take(MAX_CHARACTERS) {
        let edge = edges.get(edges.partition_point(|edge| (edge.0, edge.2) < (state, next)));
        let Some(&(.., to, accepts)) = edge.filter(|it| it.0 == state && it.1 <= next) else {
            break;
        };
        (state, longest) = (to, longest.max(accepts.then_some(offset + next.len_utf8())));
    }
    longest
}

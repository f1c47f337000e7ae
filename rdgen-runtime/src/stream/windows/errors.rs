//! Words an error in a window of its own. The edges of that depend only on the error's place, so
//! the message does not depend on the reads.

use alloc::collections::VecDeque;
use alloc::string::String;
use std::io::{self, Read};

use super::{Cut, Delivery, Parse, Windows};
use crate::parser::items::{Findings, Goal, ItemPlace, Pass};
use crate::stream::buffer::{Ending, Mark};
use crate::stream::error::{Source, StreamError};
use crate::stream::window::Window;
use crate::{ErrorKind, ParseError};

/// An error is worded from at least this much text on each side of it.
pub(super) const BLOCK: u64 = 1 << 15;
/// How far recovery looks for an item without an error, before it goes on at any.
const MAX_UNSOUND: u64 = 1 << 19;

/// What comes after the errors of a window.
#[derive(Clone, Copy, PartialEq)]
enum Sequel {
    /// Nothing after the first.
    Stop,
    /// The stream ends with the window.
    End,
    /// It goes on at the item with this index.
    Resume(usize),
}

impl Windows {
    /// Where the window for an error at `offset` begins.
    pub(super) fn anchor_for(&self, offset: u64) -> Mark {
        let later = self.anchors.partition_point(|anchor| anchor.offset + BLOCK <= offset);
        self.anchors[later.saturating_sub(1)]
    }

    /// Parses the text around the error at `offset` again, to repair it.
    pub(super) fn explain(
        &mut self,
        offset: u64,
        reader: &mut dyn Read,
        parse: Parse<'_>,
    ) -> Delivery {
        let goal = if self.on_error.recovers { Goal::Recover } else { Goal::Explain };
        // An error in the lead comes again in every window.
        let (is_old, after) = (Some(offset) <= self.reported, offset.max(self.cut.mark.offset));
        let is_live = self.on_error.is_live;
        let (mut from, mut horizon) = match is_live {
            true => (self.cut.mark, after),
            false => (self.anchor_for(offset), after + BLOCK),
        };
        loop {
            let end = self.read_past(horizon, reader);
            let is_all = end == self.buffer.end() && self.buffer.ending.is_some();
            let Source { text, window } = self.source(from, end);
            let mut findings = parse(String::from(&*text), Pass { goal, origin: window.origin });
            let start = |error: &ParseError| window.offset_of(error.span().start());
            findings.errors.retain(|error| Some(start(error)) > self.reported);
            let is_found = is_old
                || findings.errors.first().is_some_and(|error| {
                    let is_inside = is_all || error.span().end() < text.len();
                    (is_live && start(error) == offset) || (start(error) >= offset && is_inside)
                });
            if !is_found && from.offset < self.cut.mark.offset {
                from = self.cut.mark;
            } else if let Some(sequel) =
                self.sequel(window, &findings, (after, end)).filter(|_| is_found)
            {
                return self.deliver(Source { text, window }, findings, sequel);
            } else if is_all || findings.errors.iter().any(is_limit) {
                return self.deliver(Source { text, window }, findings, Sequel::Stop);
            } else {
                // A long item is parsed again only when it has doubled.
                let length = end - from.offset;
                horizon = end + if is_live && length < BLOCK / 8 { 1 } else { length };
            }
        }
    }

    /// For a window up to the offset `end`, in which recovery must get `after` some offset. Gives
    /// `None` if that takes more text.
    fn sequel(
        &self,
        window: Window,
        findings: &Findings,
        (after, end): (u64, u64),
    ) -> Option<Sequel> {
        let ending = self.buffer.ending.as_ref().filter(|_| end == self.buffer.end());
        if !self.on_error.recovers {
            return Some(Sequel::Stop);
        } else if matches!(ending, Some(Ending::Complete)) {
            return Some(Sequel::End);
        }
        let starts = findings.items.iter().map(|item| (item, window.offset_of(item.span.start())));
        let mut later = starts
            .enumerate()
            .skip(self.lead_items)
            .filter(|(_, (item, start))| !item.span.is_empty() && *start > after);
        // The repairs near the end of the window would be those of an input that ends there. And
        // those of a window's first item could reach into the lead, so a sound one is better.
        let is_long = end - window.offset > MAX_UNSOUND;
        let is_sound = |item: &ItemPlace| !item.is_repaired || is_long;
        let resumed = match ending {
            Some(_) => later.next_back(),
            None if self.on_error.is_live => later.find(|(_, (item, _))| is_sound(item)),
            None => later.rfind(|&(_, (item, start))| is_sound(item) && start + BLOCK / 2 <= end),
        };
        resumed.map(|(index, _)| Sequel::Resume(index))
    }

    fn deliver(&mut self, source: Source, findings: Findings, sequel: Sequel) -> Delivery {
        let (Findings { items, mut errors, .. }, window) = (findings, source.window);
        let count = match sequel {
            Sequel::Stop => {
                errors.truncate(1);
                errors.first().map_or(items.len(), |error| items_before(&items, error))
            }
            Sequel::End => items.len(),
            Sequel::Resume(index) => {
                errors.retain(|error| error.span().start() <= items[index].span.start());
                index
            }
        };
        let is_given = |item: &ItemPlace| Some(window.offset_of(item.span.end())) <= self.given_end;
        let new = items.partition_point(is_given).min(count)..count;
        let placed = |error: ParseError| {
            // It comes before the first item that its repair changes.
            let edit = error.repairs().first().and_then(|repair| repair.edits().first());
            let changed = edit.map_or(error.place(), |edit| edit.span()).start();
            let mut near = items.partition_point(|item| item.span.end() < changed)
                ..items_before(&items, &error);
            let before = near.find(|&index| items[index].is_repaired).unwrap_or(near.end);
            let before =
                if sequel == Sequel::Stop { count } else { before.clamp(new.start, count) };
            (before, StreamError::of_syntax(error, source.clone()))
        };
        let mut errors = VecDeque::from_iter(errors.into_iter().map(placed));
        self.reported = errors.back().map(|(_, error)| error.range().start).or(self.reported);
        self.keep_lead(&items[..items.len().min(count + usize::from(sequel != Sequel::Stop))]);
        self.is_over = !matches!(sequel, Sequel::Resume(_));
        if let Sequel::Resume(index) = sequel {
            self.resume(window, &items, index);
        } else if self.on_error.recovers
            && matches!(self.buffer.ending, Some(Ending::Failed(_) | Ending::InvalidUtf8))
        {
            errors.push_back((count, self.read_error()));
        }
        Delivery { window, items, new, errors }
    }

    /// Cuts before the item with this `index`, which has not been given.
    fn resume(&mut self, window: Window, items: &[ItemPlace], index: usize) {
        let from = Mark { offset: window.offset, place: window.origin };
        let mark = self.buffer.mark(from, window.offset_of(items[index].span.start()));
        (self.cut, self.unconfirmed) = (Cut { mark, given: self.lead_items }, None);
        (self.anchors, self.parsed, self.given_end) =
            ([mark].into(), mark.offset, Some(mark.offset));
        self.buffer.release(mark.offset);
    }

    /// Reads up to `horizon`, and gives a good place near it for a window to end.
    fn read_past(&mut self, horizon: u64, reader: &mut dyn Read) -> u64 {
        let goal = if self.on_error.is_live { horizon } else { horizon + BLOCK + 1 };
        while self.buffer.end() < goal && self.buffer.ending.is_none() {
            self.buffer.fill(reader);
        }
        if self.on_error.is_live || self.buffer.end() < goal {
            return self.buffer.end();
        }
        let from = self.cut.mark.offset;
        let (text, near) = (self.buffer.from(from), (horizon - from) as usize);
        let line_end = text.as_bytes()[near..][..BLOCK as usize].iter().position(|&it| it == b'\n');
        let character = || (near..).find(|&at| text.is_char_boundary(at)).unwrap_or(near);
        from + line_end.map_or_else(character, |end| near + end + 1) as u64
    }

    pub(super) fn read_error(&mut self) -> StreamError {
        let error = match self.buffer.ending.take() {
            Some(Ending::Failed(error)) => error,
            _ => io::Error::new(io::ErrorKind::InvalidData, "the text is not UTF-8"),
        };
        let end = self.buffer.end();
        StreamError::of_read(error, self.source(self.anchor_for(end), end))
    }

    pub(super) fn source(&self, from: Mark, end: u64) -> Source {
        let (text, window) = self.window(from, end);
        Source { text: text.into(), window }
    }
}

/// How many `items` end before the offending token of `error`.
pub(super) fn items_before(items: &[ItemPlace], error: &ParseError) -> usize {
    items.partition_point(|item| item.span.end() <= error.span().start())
}

/// Whether the input has passed a limit, so that no repair helps.
fn is_limit(error: &ParseError) -> bool {
    use ErrorKind::{TooDeep, TooLarge, TooMuchBacktracking};
    matches!(error.kind(), TooDeep | TooLarge | TooMuchBacktracking)
}

//! Cuts a stream into windows, each of which the generated functions parse as they would a file.
//!
//! Take `list = "[" < item ";" > "]"` and the stream `[a; b; c; d;]`, read in two parts:
//!
//! 1. The first window is `[a; b; c`. Its parse fails at the end, after noting `a`, `b` and `c`.
//!    More text could continue `c`, so only the other two are *settled*, and are given.
//! 2. The text before the first item, `[`, is the *lead*. The next window is the lead and the text
//!    from the last settled item on: `[b; c; d;]`. The generator has checked that the same can follow
//!    every item, so this is a sentence just if the stream is.
//! 3. If `b` comes out as before, joining the two texts has changed no token. Otherwise the cut is
//!    taken back.

mod errors;

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::Read;

use super::buffer::{Buffer, CHUNK, Ending, Mark};
use super::error::StreamError;
use super::window::Window;
use crate::ErrorKind;
use crate::parser::items::{Findings, Goal, ItemPlace, Pass};
use errors::{BLOCK, items_before};

/// How many bytes each read lets be parsed again, and how many such bytes can be saved up. So an
/// item is given as soon as it has come, yet a long one in short reads takes linear time.
const CREDIT_PER_READ: usize = 1 << 12;
const MAX_CREDIT: usize = 1 << 20;
/// While reads are full, a window gets this many times as much new text as old.
const NEW_PER_OLD: usize = 8;
/// Spans are 32-bit.
const MAX_WINDOW: usize = u32::MAX as usize;

/// Parses the text of a window, and keeps the items of its last call.
pub type Parse<'p> = &'p mut dyn FnMut(String, Pass) -> Findings;

/// What to do at a syntax error.
#[derive(Debug, Clone, Copy, Default)]
pub struct OnError {
    /// Go on after it.
    pub recovers: bool,
    /// Read no more than is needed.
    pub is_live: bool,
}

/// What comes next in a stream.
#[derive(Debug, Default)]
pub struct Delivery {
    /// The window that was parsed last.
    pub window: Window,
    /// All of its items.
    pub items: Vec<ItemPlace>,
    /// The indices of those that are new.
    pub new: Range<usize>,
    /// Each with the index of the item that it comes before.
    pub errors: VecDeque<(usize, StreamError)>,
}

/// Where windows begin.
#[derive(Clone, Copy, Default)]
struct Cut {
    mark: Mark,
    /// How many items of its window have been given, with those of the lead.
    given: usize,
}

/// The state of a stream, apart from its reader and its trees.
pub struct Windows {
    /// What to do at a syntax error.
    pub on_error: OnError,
    /// Whether later windows must begin with the lead, and how many items that holds.
    needs_lead: bool,
    lead_items: usize,
    buffer: Buffer,
    /// None before the item after it.
    lead: Option<String>,
    /// The text before the first item.
    pub(super) heading: Option<String>,
    cut: Cut,
    /// If the next parse must confirm the cut: the length of its item, and the cut before it.
    unconfirmed: Option<(usize, Cut)>,
    /// No cut at or before this offset is tried.
    refused: u64,
    /// The first place in each of the last blocks at which a window can begin.
    anchors: VecDeque<Mark>,
    /// The end of the last item that was given, and the start of the last error.
    given_end: Option<u64>,
    reported: Option<u64>,
    /// How far the text has been parsed.
    parsed: u64,
    credit: usize,
    /// The offset of an error that comes next.
    failure: Option<u64>,
    is_over: bool,
}

impl Windows {
    /// A stream at its beginning. `lead` is that of a [`ListRule`](super::ListRule).
    #[must_use]
    pub fn new(lead: Option<usize>) -> Self {
        Self {
            on_error: OnError::default(),
            needs_lead: lead.is_some(),
            lead_items: lead.unwrap_or(0),
            buffer: Buffer::new(),
            lead: None,
            heading: None,
            cut: Cut::default(),
            unconfirmed: None,
            refused: 0,
            anchors: VecDeque::from([Mark::default()]),
            given_end: None,
            reported: None,
            parsed: 0,
            credit: MAX_CREDIT,
            failure: None,
            is_over: false,
        }
    }

    /// Reads and parses once more. That may give nothing new.
    pub fn next(&mut self, reader: &mut dyn Read, parse: Parse<'_>) -> Option<Delivery> {
        if self.is_over {
            return None;
        } else if let Some(offset) = self.failure.take() {
            return Some(self.explain(offset, reader, parse));
        }
        self.read(reader);
        let (window, mut findings) = self.parse_from_cut(parse);
        let is_last = matches!(self.buffer.ending, Some(Ending::Complete));
        let mut delivery = Delivery { window, ..Delivery::default() };
        let error = findings.errors.pop();
        let mut count = findings.items.len();
        if let Some(error) = &error {
            count = items_before(&findings.items, error);
        }
        // A repair may continue an item, so that one waits for the next.
        let may_be_repaired = error.is_some() || self.buffer.ending.is_none();
        if self.on_error.recovers && may_be_repaired && count > 0 {
            count -= usize::from(!findings.items[count - 1].is_finished);
        }
        delivery.new = self.cut.given.min(count)..count;
        self.is_over = self.buffer.ending.is_some();
        match error {
            Some(error) if error.kind() == ErrorKind::TooLarge => {
                let source = self.source(self.cut.mark, self.buffer.end());
                delivery.errors.push_back((count, StreamError::of_syntax(error, source)));
                self.is_over = true;
            }
            Some(error) => {
                (self.failure, self.is_over) =
                    (Some(window.offset_of(error.span().start())), false);
            }
            None if self.is_over && !is_last => {
                delivery.errors.push_back((count, self.read_error()))
            }
            None if is_last && count == 0 && self.heading.is_none() => {
                self.heading = Some(self.buffer.from(0).into());
            }
            None => {}
        }
        self.move_on(window, &findings, delivery.new.clone());
        Some(Delivery { items: findings.items, ..delivery })
    }

    /// Reads until another parse is worth its time.
    fn read(&mut self, reader: &mut dyn Read) {
        let old = self.lead_length(self.cut.mark) + (self.parsed - self.cut.mark.offset) as usize;
        // Recovery leaves text that has been read, and the reader may block.
        let mut is_due = self.parsed < self.buffer.end();
        while !is_due && self.buffer.ending.is_none() {
            let is_full = self.buffer.fill(reader);
            let new = (self.buffer.end() - self.parsed) as usize;
            self.credit = (self.credit + CREDIT_PER_READ).min(MAX_CREDIT);
            is_due = match is_full {
                true => new / NEW_PER_OLD >= old.min(CHUNK) && new >= old,
                false => new >= old.max(1) || (new > 0 && self.credit >= old),
            } || old.saturating_add(new) > MAX_WINDOW;
        }
        self.credit = self.credit.saturating_sub(old);
        self.parsed = self.buffer.end();
    }

    fn parse_from_cut(&mut self, parse: Parse<'_>) -> (Window, Findings) {
        loop {
            let goal = match self.buffer.ending {
                Some(Ending::Complete) => Goal::Last,
                _ => Goal::Open { known: self.cut.given },
            };
            let (text, window) = self.window(self.cut.mark, self.buffer.end());
            let findings = parse(text, Pass { goal, origin: window.origin });
            let Some((length, before)) = self.unconfirmed.take() else { return (window, findings) };
            let first =
                findings.items.get(self.lead_items).map(|it| (it.span.start(), it.span.len()));
            if first == Some((window.origin.offset, length)) {
                return (window, findings);
            }
            (self.refused, self.cut) = (self.cut.mark.offset, before);
        }
    }

    /// Notes that the `new` items are given, and cuts before the last that allows it.
    fn move_on(&mut self, window: Window, findings: &Findings, new: Range<usize>) {
        let Findings { items, states, .. } = findings;
        let Some(last) = items[new.clone()].last() else { return };
        (self.cut.given, self.given_end) = (new.end, Some(window.offset_of(last.span.end())));
        let is_lead_new = self.keep_lead(&items[..new.end]);
        let Some(first) = items[..new.end].get(self.lead_items).map(|it| it.span.start()) else {
            return;
        };
        self.needs_lead |= is_lead_new && !states.are_equal(None, first);
        let new = new.start.max(self.lead_items)..new.end;
        let start = |index: usize| window.offset_of(items[index].span.start());
        let can_begin = |&index: &usize| {
            let span = items[index].span;
            !span.is_empty() && states.are_equal(Some(first), span.start())
        };
        let (mut mark, mut rest) = (self.cut.mark, new.clone());
        loop {
            let block = self.anchors.back().map_or(0, |anchor| anchor.offset / BLOCK) + 1;
            let is_before = |it: &ItemPlace| window.offset_of(it.span.start()) < block * BLOCK;
            rest.start += items[rest.clone()].partition_point(is_before);
            let Some(index) = rest.find(can_begin) else { break };
            mark = self.buffer.mark(mark, start(index));
            self.anchors.push_back(mark);
        }
        let kept = self.anchor_for(self.cut.mark.offset).offset;
        self.anchors.retain(|anchor| anchor.offset >= kept);
        self.buffer.release(kept);
        let is_allowed = |&index: &usize| start(index) > self.refused && self.failure.is_none();
        if let Some(index) = new.clone().rev().find(can_begin).filter(is_allowed) {
            self.unconfirmed = Some((items[index].span.len(), self.cut));
            self.cut = Cut {
                mark: self.buffer.mark(mark, start(index)),
                given: self.lead_items + new.end - index,
            };
        }
    }

    /// Keeps what stands before the stream's first `items`, and says whether the lead is new.
    fn keep_lead(&mut self, items: &[ItemPlace]) -> bool {
        if self.lead.is_some() {
            return false;
        }
        let before =
            |index: usize| Some(self.buffer.from(0)[..items.get(index)?.span.start()].into());
        (self.heading, self.lead) = (before(0), before(self.lead_items));
        true
    }

    fn lead_length(&self, from: Mark) -> usize {
        self.lead.as_ref().filter(|_| self.needs_lead && from.offset > 0).map_or(0, String::len)
    }

    fn window(&self, from: Mark, end: u64) -> (String, Window) {
        let lead = &self.lead.as_deref().unwrap_or_default()[..self.lead_length(from)];
        let text = [lead, &self.buffer.from(from.offset)[..(end - from.offset) as usize]].concat();
        (text, Window { origin: from.place.at(lead.len()), offset: from.offset })
    }
}

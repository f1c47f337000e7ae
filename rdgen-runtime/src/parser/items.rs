//! Parsing a window of a stream: notes the items of the start rule's list, and which of them no
//! more text can change.

use alloc::vec::Vec;

use super::{Failed, Parser};
use crate::lexicon::Bits;
use crate::line_counter::Place;
use crate::tokens::LexerStates;
use crate::{Dispatch, Landmarks, Lexicon, ParseError, Recovered, Span};

/// Where a parser that was generated with `--stream` keeps the items that it has read.
#[derive(Debug)]
pub struct Items<T> {
    /// False in a whole parse, and inside an item.
    is_wanted: bool,
    values: Vec<T>,
    places: Vec<ItemPlace>,
    /// How many of the first are the same whatever text follows the source.
    settled: usize,
    /// How many missing tokens come before the current item.
    missing: usize,
}

impl<T> Default for Items<T> {
    fn default() -> Self {
        Self { is_wanted: false, values: Vec::new(), places: Vec::new(), settled: 0, missing: 0 }
    }
}

/// Where an item stands in its window.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ItemPlace {
    /// Its text.
    pub span: Span,
    /// Whether no token could have continued it.
    pub is_finished: bool,
    /// Whether recovery has inserted a token in it, or left one out.
    pub is_repaired: bool,
}

/// How to parse a window.
#[derive(Debug, Clone, Copy)]
pub struct Pass {
    pub(crate) goal: Goal,
    pub(crate) origin: Place,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// More text may follow. So many items are known already.
    Open { known: usize },
    /// No text follows, and only the place of an error matters.
    Last,
    /// The same, and the error needs its repairs.
    Explain,
    /// The same, and it goes on after errors.
    Recover,
}

impl Pass {
    /// Whether more text may follow, so that only the settled tokens may be parsed.
    #[must_use]
    pub fn is_open(self) -> bool {
        matches!(self.goal, Goal::Open { .. })
    }

    /// Whether the parse goes on after errors.
    #[must_use]
    pub fn recovers(self) -> bool {
        self.goal == Goal::Recover
    }

    /// The same for tokens whose errors are known.
    #[must_use]
    pub fn for_items_only(self) -> Self {
        Self { goal: if self.is_open() { Goal::Open { known: 0 } } else { Goal::Last }, ..self }
    }
}

/// What the parse of a window has found.
#[derive(Debug, Default)]
pub struct Findings {
    /// In an open window, only those that are settled.
    pub items: Vec<ItemPlace>,
    /// In an open window, only one that no more text can avoid.
    pub errors: Vec<ParseError>,
    /// Known only in an open window.
    pub states: LexerStates,
}

/// # Methods that give the items of a stream
impl<'a, K: Lexicon, T: Copy, H: Dispatch<'a, K>> Parser<'a, K, Items<T>, H> {
    /// Calls `rule` for an item of the start rule's list.
    ///
    /// # Errors
    ///
    /// If `rule` fails.
    #[inline(always)]
    pub fn item(&mut self, rule: impl FnOnce(&mut Self) -> Result<T, Failed>) -> Result<T, Failed> {
        let (start, is_wanted) = (self.start(), core::mem::take(&mut self.memos.is_wanted));
        if K::RECOVERS && is_wanted {
            self.note_missing();
        }
        let result = rule(self);
        self.memos.is_wanted = is_wanted;
        result.map(|item| self.item_at(self.span_from(start), item))
    }

    /// Passes on an `item` of that list, which has just been read.
    #[inline(always)]
    pub fn item_at(&mut self, span: Span, item: T) -> T {
        if self.memos.is_wanted {
            self.note_item(span, item);
        }
        item
    }

    #[inline(never)]
    fn note_item(&mut self, span: Span, item: T) {
        let is_finished = self.expected.count() == 0;
        // An item that ends without a look at the next token need not wait for that.
        let is_settled = !self.has_looked_past_end()
            && (self.is_current_settled()
                || (is_finished && !span.is_empty() && self.are_consumed_settled()));
        let is_repaired = K::RECOVERS && self.note_missing();
        let items = &mut self.memos;
        items.settled += usize::from(is_settled && items.settled == items.values.len());
        items.values.push(item);
        items.places.push(ItemPlace { span, is_finished, is_repaired });
    }

    /// Whether a missing token has been consumed since the last call.
    fn note_missing(&mut self) -> bool {
        let missing = self.tokens.missing_among(self.taken.saturating_sub(1));
        core::mem::replace(&mut self.memos.missing, missing) < missing
    }

    fn is_current_settled(&self) -> bool {
        match K::BUFFERED {
            true => self.taken as usize <= self.tokens.len(),
            false => self.is_settled(self.kind, self.scanner.span().end),
        }
    }

    fn are_consumed_settled(&self) -> bool {
        K::BUFFERED || self.is_settled(self.previous_kind, self.previous_end)
    }

    /// To make the end the current token is no look at it.
    fn has_looked_past_end(&self) -> bool {
        self.tokens.looks_past_end > usize::from(K::BUFFERED && !self.is_current_settled())
    }

    /// Parses the source as a window of a stream of `rule`, which has the number `start`. No part
    /// of the interface.
    #[doc(hidden)]
    pub fn parse_window(
        mut self,
        pass: Pass,
        (start, landmarks): (u32, &Landmarks<'a, K>),
        rule: &mut dyn FnMut(&mut Self) -> Result<(), Failed>,
    ) -> (Vec<T>, Findings) {
        let mut findings = Findings::default();
        // Recovery parses again, with new memos.
        let mut rule = |p: &mut Self| {
            p.memos.is_wanted = true;
            rule(p)
        };
        (self.origin, self.repairs.start) = (pass.origin, Some(start));
        self.repairs.is_wanted = pass.goal == Goal::Explain;
        if pass.is_open() {
            findings.states = self.tokens.keep_settled(start);
        }
        if K::RECOVERS && pass.recovers() {
            let Recovered { errors, skipped, .. } =
                self.parse_and_repair(landmarks.statements, &mut rule);
            for item in &mut self.memos.places {
                let next = skipped.get(skipped.partition_point(|it| it.end <= item.span.start));
                item.is_repaired |= next.is_some_and(|it| it.start < item.span.end);
            }
            findings.errors = errors;
        } else if let Err(error) = self.begin() {
            findings.errors.push(error);
        } else if self.parse_to_end(&mut rule).is_none() {
            findings.errors.extend(match pass.goal {
                Goal::Open { known } => self.settled_error(known),
                _ => Some(self.first_error()),
            });
        }
        self.finish();
        let Items { values, places, settled, .. } = self.memos;
        findings.items = places;
        if pass.is_open() {
            findings.items.truncate(settled);
        }
        (values, findings)
    }

    /// The error of a failed parse, if the source cannot be the beginning of a sentence.
    #[cold]
    fn settled_error(&mut self, known: usize) -> Option<ParseError> {
        self.is_current_settled().then_some(())?;
        if self.halt.is_none() {
            // Lookahead that has seen the end may have chosen the wrong way. That happens in most
            // windows, so the recogniser is only asked if there is no new item.
            let is_doubtful = self.has_looked_past_end();
            (!is_doubtful || self.memos.settled <= known).then_some(())?;
            self.note_failure();
            (self.locate_error() || !is_doubtful).then_some(())?;
            let (found, _) = self.farthest?;
            self.seek(found);
            self.is_current_settled().then_some(())?;
        }
        Some(self.plain_error())
    }
}

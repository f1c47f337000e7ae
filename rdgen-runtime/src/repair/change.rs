//! One change to the list of tokens.

use alloc::vec::Vec;

use super::input::{Item, Margin, Presence};
use crate::Span;

/// Replaces so many items from the index `at` on.
#[derive(Debug, Clone, PartialEq)]
pub struct Change<Kinds = Vec<usize>> {
    pub at: usize,
    pub removed: usize,
    pub inserted: Kinds,
    pub side: Side,
}

/// Where new tokens go, if none is removed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Side {
    AfterPrevious,
    /// At the start of a line.
    BeforeNext,
    /// With this indentation.
    OwnLine(u16),
    /// There are none: the line is wrongly indented, and counts as if it had this indentation.
    Margin(u16),
    /// There are none: the line belongs to the one before it.
    Joined,
}

impl<'k> Change<&'k [usize]> {
    pub fn new(at: usize, removed: usize, inserted: &'k [usize]) -> Self {
        Self { at, removed, inserted, side: Side::AfterPrevious }
    }

    pub fn on(self, side: Side) -> Self {
        Self { side, ..self }
    }

    pub fn owned(&self) -> Change {
        let Self { at, removed, inserted, side } = *self;
        Change { at, removed, inserted: inserted.into(), side }
    }

    /// The index of the first item that stays.
    pub fn end(&self) -> usize {
        self.at + self.removed
    }

    /// Fills `patch` with the new items and the one after them, which may gain or lose the start of
    /// its line.
    #[inline]
    pub fn patch(&self, items: &[Item], patch: &mut Vec<Item>) {
        let (first, mut next) = (items[self.at], items[self.end()]);
        let previous = self.at.checked_sub(1).map(|index| items[index]);
        let (starts_line, indent) = match self.side {
            Side::OwnLine(indent) => (true, indent),
            Side::AfterPrevious if self.removed == 0 && previous.is_some() => {
                (false, previous.map_or(0, |it| it.indent))
            }
            _ => (first.starts_line, first.indent),
        };
        let span = Span::empty(previous.map_or(first.span.start(), |it| it.span.end()));
        patch.clear();
        patch.extend(self.inserted.iter().enumerate().map(|(index, &kind)| Item {
            span,
            kind: kind as u16,
            indent,
            starts_line: starts_line && index == 0,
            presence: Presence::Missing,
            ..Item::default()
        }));
        match self.side {
            Side::Margin(indent) => (next.margin, next.indent) = (Margin::Excused, indent),
            Side::BeforeNext | Side::Joined => next.starts_line = false,
            _ if self.inserted.is_empty() && first.starts_line && !next.starts_line => {
                (next.starts_line, next.indent) = (true, first.indent);
            }
            _ => {}
        }
        patch.push(next);
    }
}

impl Change {
    pub fn borrowed(&self) -> Change<&[usize]> {
        Change { at: self.at, removed: self.removed, inserted: &self.inserted, side: self.side }
    }
}

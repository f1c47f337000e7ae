//! One item of a stream.

use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::window::Window;
use crate::Span;
use crate::line_counter::LineCounter;
use crate::trees::Root;
use crate::trees::owned::OwnedList;

/// The items that were parsed together.
pub(super) struct Batch<L: Root> {
    trees: OwnedList<L>,
    window: Window,
    lines: Mutex<LineCounter>,
}

impl<L: Root> Batch<L> {
    pub fn new(trees: OwnedList<L>, window: Window) -> Arc<Self> {
        Arc::new(Self { trees, window, lines: Mutex::new(window.line_counter()) })
    }
}

/// The tree of one item, with its text and its place. It is `Send + Sync + 'static`.
///
/// The items of some 64 KB of text share their memory, which is freed with the last of them.
pub struct Item<L: Root> {
    pub(super) batch: Arc<Batch<L>>,
    pub(super) index: usize,
    pub(super) span: Span,
    pub(super) is_repaired: bool,
}

impl<L: Root> Item<L> {
    /// The tree. Its spans are in [`source`](Self::source), because they have only 32 bits.
    #[must_use]
    pub fn tree(&self) -> L::Tree<'_> {
        self.batch.trees.tree(self.index)
    }

    /// The item's own text.
    #[must_use]
    pub fn text(&self) -> &str {
        self.source().get(self.span.range()).unwrap_or_default()
    }

    /// Whether recovery has inserted a token in it, or left one out.
    #[must_use]
    pub fn is_repaired(&self) -> bool {
        self.is_repaired
    }

    /// The text around the item, which the spans of its tree index.
    #[must_use]
    pub fn source(&self) -> &str {
        self.batch.trees.source()
    }

    /// The bytes of the stream that the item covers.
    #[must_use]
    pub fn range(&self) -> Range<u64> {
        self.range_of(self.span)
    }

    /// The same for a `span` of its tree.
    #[must_use]
    pub fn range_of(&self, span: Span) -> Range<u64> {
        self.batch.window.range_of(span)
    }

    /// The line and the column in the stream at which the item begins, as errors count them.
    #[must_use]
    pub fn line_and_column(&self) -> (usize, usize) {
        self.line_and_column_of(self.span)
    }

    /// The same for a `span` of its tree.
    #[must_use]
    pub fn line_and_column_of(&self, span: Span) -> (usize, usize) {
        let mut lines = self.batch.lines.lock().unwrap_or_else(PoisonError::into_inner);
        lines.line_and_column(self.source(), span.start())
    }
}

impl<L: Root> Clone for Item<L> {
    fn clone(&self) -> Self {
        Self { batch: Arc::clone(&self.batch), ..*self }
    }
}

/// Shows the text, since the tree may be too deep for its derived `Debug`.
impl<L: Root> fmt::Debug for Item<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{:?}", self.text(), self.range())
    }
}

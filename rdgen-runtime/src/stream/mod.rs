//! The items of a long list, one by one from a reader. A parser that was generated with `--stream`
//! has a function `stream`, which gives a [`Stream`].

mod buffer;
mod error;
mod window;
mod windows;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;
use std::io::Read;
use std::sync::{Mutex, PoisonError};

pub use error::StreamError;

pub use crate::parser::items::Items;

use crate::lexicon::UNCLOSED;
use crate::line_counter::LineCounter;
use crate::parser::items::{Findings, Pass};
use crate::tokens::keep_settled;
use crate::trees::Root;
use crate::trees::owned::OwnedList;
use crate::{Arena, Failed, Landmarks, Lexicon, Parser, Span};
use window::Window;
use windows::{Delivery, OnError, Windows};

/// For rdgen itself, which interprets grammars. No part of the interface.
#[doc(hidden)]
pub mod interpreted {
    pub use super::window::Window;
    pub use super::windows::{Delivery, OnError, Windows};
    pub use crate::parser::items::{Findings, ItemPlace, Pass};
    pub use crate::tokens::{LexerStates, keep_settled};
}

/// A start rule that is a list. Its [`Tree`](Root::Tree) is that of one item.
pub trait ListRule: Root {
    /// The kinds of token.
    type Kind: Lexicon;

    /// Whether something must stand before the first item.
    const NEEDS_LEAD: bool = false;

    /// The mode in which the lexer begins.
    const MODE: usize = 0;

    /// What recovery skips.
    const LANDMARKS: Landmarks<'static, Self::Kind> = Landmarks::of_statements(&[]);

    /// Calls the function of the rule.
    ///
    /// # Errors
    ///
    /// If that fails.
    fn parse<'a>(p: &mut Parser<'a, Self::Kind, Items<Self::Tree<'a>>>) -> Result<(), Failed>;
}

/// Your lexer, for a parser that has none.
type Lexer<K> = Box<dyn FnMut(&str) -> Vec<(K, Span)> + Send>;

/// An iterator over the items of a list. It ends after an error, unless it is
/// [`recovering`](Self::recovering).
pub struct Stream<L: ListRule, R> {
    reader: R,
    lexer: Option<Lexer<L::Kind>>,
    max_depth: Option<usize>,
    windows: Windows,
    delivery: Delivery,
    batch: Option<Arc<Batch<L>>>,
}

/// The items that were parsed together.
struct Batch<L: Root> {
    trees: OwnedList<L>,
    window: Window,
    lines: Mutex<LineCounter>,
}

impl<L: ListRule, R: Read> Stream<L, R> {
    /// The items of all that `reader` gives. It needs no buffer of its own.
    pub fn new(reader: R) -> Self {
        let (windows, delivery) = (Windows::new(L::NEEDS_LEAD), Delivery::default());
        Self { reader, lexer: None, max_depth: None, windows, delivery, batch: None }
    }

    /// Sets the lexer of a parser that was generated for an external one.
    #[must_use]
    pub fn with_lexer(
        self,
        lexer: impl FnMut(&str) -> Vec<(L::Kind, Span)> + Send + 'static,
    ) -> Self {
        Self { lexer: Some(Box::new(lexer)), ..self }
    }

    /// Sets how deep an item may nest, as [`Parser::with_max_depth`] does.
    #[must_use]
    pub fn with_max_depth(self, levels: usize) -> Self {
        Self { max_depth: Some(levels), ..self }
    }

    /// Gives a syntax error at once and without repairs, instead of reading on to find them.
    #[must_use]
    pub fn without_repairs(mut self) -> Self {
        self.windows.on_error = OnError::Stop;
        self
    }

    /// Goes on after syntax errors, with the items of the repaired text. The parser must have been
    /// generated with `--recover` or `%recover`.
    #[must_use]
    pub fn recovering(mut self) -> Self {
        const { assert!(L::Kind::RECOVERS, "generate the parser with `--recover`") };
        self.windows.on_error = OnError::Recover;
        self
    }

    /// The text before the first item, such as a table's heading, once that item has been given.
    #[must_use]
    pub fn lead(&self) -> Option<&str> {
        self.windows.lead.as_deref()
    }

    #[inline(never)]
    fn next_window(&mut self) -> Option<()> {
        let (lexer, max_depth, mut trees) = (&mut self.lexer, self.max_depth, None);
        // This frees the last window for the next, unless the program keeps an item.
        self.batch = None;
        let mut parse = |text: String, pass: Pass| {
            let (list, findings) = OwnedList::<L>::new(text, |arena, source| {
                parse_window::<L>((arena, source), pass, lexer.as_mut(), max_depth)
            });
            trees = Some(list);
            findings
        };
        self.delivery = self.windows.next(&mut self.reader, &mut parse)?;
        let window = self.delivery.window;
        let lines = Mutex::new(window.line_counter());
        self.batch = Some(Arc::new(Batch { trees: trees?, window, lines }));
        Some(())
    }
}

fn parse_window<'a, L: ListRule>(
    (arena, source): (&'a Arena, &'a str),
    pass: Pass,
    lexer: Option<&mut Lexer<L::Kind>>,
    max_depth: Option<usize>,
) -> (Vec<L::Tree<'a>>, Findings) {
    let mut parser = Parser::new(arena, source);
    if let Some(lexer) = lexer {
        let mut tokens = lexer(source);
        if pass.is_open() {
            let unclosed = tokens.iter().find(|(kind, _)| kind.index() == UNCLOSED);
            let last_line = source.rfind('\n').map_or(0, |end| end + 1);
            let unsettled = unclosed.map_or(last_line, |(_, span)| span.start().min(last_line));
            keep_settled(&mut tokens, (unsettled, source.len()), &[]);
        }
        parser = parser.with_tokens(tokens);
    } else if L::MODE > 0 {
        parser = parser.with_mode(L::MODE);
    }
    let parser = max_depth.into_iter().fold(parser, Parser::with_max_depth);
    parser.parse_window(pass, (L::Kind::VOCABULARY.start, &L::LANDMARKS), &mut L::parse)
}

impl<L: ListRule, R: Read> Iterator for Stream<L, R> {
    type Item = Result<Item<L>, StreamError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let Delivery { items, new, errors, .. } = &mut self.delivery;
            if errors.front().is_some_and(|(before, _)| *before <= new.start) {
                return errors.pop_front().map(|(_, error)| Err(error));
            } else if let Some(index) = new.next() {
                return Some(Ok(Item {
                    batch: self.batch.clone()?,
                    index,
                    span: items[index].span,
                }));
            }
            self.next_window()?;
        }
    }
}

impl<L: ListRule, R: Read> FusedIterator for Stream<L, R> {}

impl<L: ListRule, R> fmt::Debug for Stream<L, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

/// The tree of one item, with its text and its place. It is `Send + Sync + 'static`.
///
/// The items of some 64 KB of text share their memory, which is freed with the last of them.
pub struct Item<L: Root> {
    batch: Arc<Batch<L>>,
    index: usize,
    span: Span,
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

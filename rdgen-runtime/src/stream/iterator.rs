//! The iterator over a stream's items.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use std::io::Read;

use super::error::StreamError;
use super::item::{Batch, Item};
use super::windows::{Delivery, Windows};
use crate::lexicon::UNCLOSED;
use crate::parser::items::{Findings, ItemPlace, Items, Pass};
use crate::tokens::keep_settled;
use crate::trees::Root;
use crate::trees::owned::OwnedList;
use crate::{Arena, Failed, Landmarks, Lexicon, Parser, Span};

/// A start rule that is a list. Its [`Tree`](Root::Tree) is that of one item.
pub trait ListRule: Root {
    /// The kinds of token.
    type Kind: Lexicon;

    /// If the list cannot go on without the text at its beginning: how many items that includes.
    const LEAD: Option<usize> = None;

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

impl<L: ListRule, R: Read> Stream<L, R> {
    /// The items of all that `reader` gives. It needs no buffer of its own.
    pub fn new(reader: R) -> Self {
        let (windows, delivery) = (Windows::new(L::LEAD), Delivery::default());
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

    /// Words a syntax error from the text that has come, instead of reading on. Use it where the
    /// reader may block. Messages and repairs then depend on how the reads are cut.
    #[must_use]
    pub fn live(mut self) -> Self {
        self.windows.on_error.is_live = true;
        self
    }

    /// Goes on after syntax errors, with the items of the repaired text. The parser must have been
    /// generated with `--recover` or `%recover`.
    #[must_use]
    pub fn recovering(mut self) -> Self {
        const { assert!(L::Kind::RECOVERS, "generate the parser with `--recover`") };
        self.windows.on_error.recovers = true;
        self
    }

    /// The text before the first item, such as a table's heading. It is `None` until that item has
    /// been given, or a stream without items has ended.
    #[must_use]
    pub fn heading(&self) -> Option<&str> {
        self.windows.heading.as_deref().map(|text| text.strip_prefix('\u{feff}').unwrap_or(text))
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
        self.batch = Some(Batch::new(trees?, self.delivery.window));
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
                let ItemPlace { span, is_repaired, .. } = items[index];
                return Some(Ok(Item { batch: self.batch.clone()?, index, span, is_repaired }));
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

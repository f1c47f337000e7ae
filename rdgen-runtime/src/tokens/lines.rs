//! The tokens that line ends and indentation stand for.
//!
//! They are empty. One that ends something stands at the end of the token before it, so the span
//! of a node holds no white space at its edges.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::stored::{Packed, Stored};
use crate::undo_stack::{StackMark, UndoStack};
use crate::{Lexicon, Span};

const TAB_WIDTH: usize = 8;

/// How far a line is indented, for two widths of a tab. Lines are compared by both, so that no
/// meaning depends on the width that an editor shows.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Width {
    columns: usize,
    characters: usize,
}

impl Width {
    #[inline]
    fn of(line: &[u8]) -> Self {
        let spaces = line.iter().take_while(|&&byte| byte == b' ').count();
        let mut width = Self { columns: spaces, characters: spaces };
        for byte in &line[spaces..] {
            let Self { columns, characters } = width;
            width = match byte {
                b' ' => Self { columns: columns + 1, characters: characters + 1 },
                b'\t' => Self {
                    columns: (columns + 1).next_multiple_of(TAB_WIDTH),
                    characters: characters + 1,
                },
                b'\x0c' => Self::default(),
                _ => break,
            };
        }
        width
    }
}

/// The blocks that are open.
pub(super) struct Indentation<K> {
    indent: K,
    dedent: K,
    /// Stands before a line that lines up with no block.
    invalid: K,
    /// Stands before a line whose place depends on the width of a tab.
    unclosed: K,
    current: Width,
    outer: UndoStack<Width>,
}

#[derive(Clone, Copy)]
pub(super) struct IndentationMark(Width, StackMark);

impl<K: Lexicon> Indentation<K> {
    pub fn new(indent: K, dedent: K, invalid: K, unclosed: K) -> Self {
        let (current, outer) = Default::default();
        Self { indent, dedent, invalid, unclosed, current, outer }
    }

    pub fn mark(&mut self) -> IndentationMark {
        IndentationMark(self.current, self.outer.mark())
    }

    pub fn go_back(&mut self, IndentationMark(current, outer): IndentationMark) {
        self.current = current;
        self.outer.go_back(outer);
    }

    pub fn drop_marks(&mut self) {
        self.outer.drop_marks();
    }

    /// Opens or closes blocks for a line, of which `margin` is all before its first token.
    #[inline]
    pub fn begin_line(&mut self, source: &str, margin: Span, tokens: &mut Vec<Stored<K>>) {
        let width = Width::of(&source.as_bytes()[margin.range()]);
        if width != self.current {
            self.change_to(width, margin, tokens);
        }
    }

    fn change_to(&mut self, width: Width, margin: Span, tokens: &mut Vec<Stored<K>>) {
        let (here, before) = (Span::empty(margin.end()), tokens.len());
        while self.outer.last().is_some_and(|outer| outer.columns >= width.columns) {
            self.close_block(tokens);
        }
        let by_characters = width.characters.cmp(&self.current.characters);
        match width.columns.cmp(&self.current.columns) {
            Ordering::Less => {
                tokens.insert(before, (self.invalid, Packed(here)));
                tokens[before..].iter_mut().for_each(|(_, span)| *span = Packed(here));
            }
            order if order != by_characters => tokens.push((self.unclosed, Packed(here))),
            Ordering::Equal => {}
            Ordering::Greater => {
                self.outer.push(self.current);
                tokens.push((self.indent, Packed(here)));
            }
        }
        // After an error, later lines with the same indentation must not be errors too.
        if !self.outer.is_empty() {
            self.current = width;
        }
    }

    pub fn close_all(&mut self, tokens: &mut Vec<Stored<K>>) {
        while !self.outer.is_empty() {
            self.close_block(tokens);
        }
    }

    fn close_block(&mut self, tokens: &mut Vec<Stored<K>>) {
        self.current = self.outer.pop().unwrap_or_default();
        push_implied(self.dedent, tokens);
    }
}

/// Adds a token without text, at the end of the last one.
#[inline]
pub(super) fn push_implied<K: Copy>(kind: K, tokens: &mut Vec<Stored<K>>) {
    let end = tokens.last().map_or(0, |&(_, Packed(span))| span.end);
    tokens.push((kind, Packed(Span { start: end, end })));
}

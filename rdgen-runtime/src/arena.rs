//! Where trees live.

use alloc::vec::Vec;
use core::cell::OnceCell;
use core::fmt;

use arrayvec::ArrayVec;

use crate::token::Source;
use crate::{Span, Token};

/// Nodes hold pointers, so keeping the free end aligned to them saves rounding it each time.
pub(crate) type Bump = bumpalo::Bump<8>;

/// A tree is commonly up to this many times the size of its text.
const TREE_PER_BYTE: usize = 6;
const MAX_FIRST_CHUNK: usize = 16 << 20;

/// Holds the nodes of any number of trees, and frees them all at once when dropped.
///
/// An arena can move to another thread but not be shared: give each thread its own.
#[derive(Default)]
pub struct Arena(OnceCell<Bump>);

impl Arena {
    /// Makes an empty arena, without allocating.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Frees every tree and keeps memory for the next parse.
    pub fn reset(&mut self) {
        if let Some(bump) = self.0.get_mut() {
            bump.reset();
        }
    }

    /// Copies `text` into the arena, so that a tree parsed from the copy borrows the arena alone.
    ///
    /// ```
    /// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
    /// let (arena, text) = (rdgen_runtime::Arena::new(), String::from("1; 2;"));
    /// let program = sums::parse(&arena, arena.copy_str(&text)).unwrap();
    /// drop(text);
    /// assert_eq!(program.statements.len(), 2);
    /// ```
    pub fn copy_str(&self, text: &str) -> &str {
        self.for_source(text).alloc_str(text)
    }

    /// Makes a node, for a tree that you build or change.
    ///
    /// ```
    /// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
    /// use rdgen_runtime::{Arena, IgnoreSpans, Span};
    /// use sums::{Program, Statement, Sum, Term};
    ///
    /// let (arena, span) = (Arena::new(), Span::default());
    /// let sum = arena.node(Sum::Term(arena.node(Term::Number(arena.token("7")))));
    /// let statements = arena.slice([arena.node(Statement { sum, span })]);
    /// let parsed = sums::parse(&arena, " 7 ;").unwrap();
    /// assert_eq!(IgnoreSpans(&Program { statements, span }), IgnoreSpans(parsed));
    /// ```
    #[inline]
    pub fn node<T: Copy>(&self, node: T) -> &T {
        self.bump().alloc(node)
    }

    /// Makes a slice, for the field of a repetition.
    pub fn slice<T: Copy>(&self, items: impl IntoIterator<Item = T>) -> &[T] {
        let mut list = List::new(self.bump());
        items.into_iter().for_each(|item| list.push(item));
        list.finish()
    }

    /// Makes a token with a copy of `text`, and the empty span at 0. No lexer checks the text.
    pub fn token(&self, text: &str) -> Token<'_> {
        self.token_at(text, Span::default())
    }

    /// Makes a token with a copy of `text`, and any span, such as that of a token that it replaces.
    ///
    /// ```
    /// let arena = rdgen_runtime::Arena::new();
    /// let token = arena.token_at("longer", (40..41).into());
    /// assert_eq!((token.text(), token.span().range()), ("longer", 40..41));
    /// ```
    pub fn token_at(&self, text: &str, span: Span) -> Token<'_> {
        let bump = self.bump();
        Token::new(bump.alloc(Source::of_token(bump.alloc_str(text))), span)
    }

    #[inline]
    pub(crate) fn bump(&self) -> &Bump {
        self.for_source("")
    }

    /// The first source sets the size of the arena, so that most parses allocate once. The tree may
    /// need far less, so if that allocation fails, the arena begins empty.
    #[inline]
    pub(crate) fn for_source(&self, source: &str) -> &Bump {
        let size = source.len().saturating_mul(TREE_PER_BYTE).min(MAX_FIRST_CHUNK);
        self.0.get_or_init(|| Bump::try_with_min_align_and_capacity(size).unwrap_or_default())
    }
}

impl fmt::Debug for Arena {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arena")
            .field("bytes", &self.0.get().map_or(0, Bump::allocated_bytes))
            .finish()
    }
}

/// The items of a repetition, on their way into the arena.
#[derive(Debug, Clone)]
pub struct List<'a, T> {
    arena: &'a Bump,
    // Growing inside the arena would strand each outgrown buffer there.
    earlier: Vec<T>,
    latest: ArrayVec<T, 16>,
}

impl<'a, T: Copy> List<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(arena: &'a Bump) -> Self {
        Self { arena, earlier: Vec::new(), latest: ArrayVec::new() }
    }

    /// Appends an item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, item: T) {
        if self.latest.is_full() {
            self.spill();
        }
        // There is room now. `push` would bring a panic message for each type of item.
        _ = self.latest.try_push(item);
    }

    #[inline(never)]
    fn spill(&mut self) {
        self.earlier.reserve(4 * self.latest.capacity());
        self.earlier.extend_from_slice(&self.latest);
        self.latest.clear();
    }

    /// Copies the items into the arena.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn finish(&self) -> &'a [T] {
        // Most lists are too short to be worth a call.
        match self.latest[..] {
            [] => &[],
            [only] if self.earlier.is_empty() => self.arena.alloc([only]),
            [first, second] if self.earlier.is_empty() => self.arena.alloc([first, second]),
            _ => self.finish_long(),
        }
    }

    #[inline(never)]
    fn finish_long(&self) -> &'a [T] {
        let Some(&filler) = self.earlier.first() else {
            return self.arena.alloc_slice_copy(&self.latest);
        };
        let items =
            self.arena.alloc_slice_fill_copy(self.earlier.len() + self.latest.len(), filler);
        let (earlier, latest) = items.split_at_mut(self.earlier.len());
        earlier.copy_from_slice(&self.earlier);
        latest.copy_from_slice(&self.latest);
        items
    }
}

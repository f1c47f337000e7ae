//! Where trees live.

use core::fmt;

use bumpalo::Bump;
use smallvec::SmallVec;

/// Holds the nodes of any number of trees, and frees them all at once when dropped.
///
/// An arena can move to another thread but not be shared: give each thread its own.
#[derive(Default)]
pub struct Arena(Bump);

impl Arena {
    /// Makes an empty arena, without allocating.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Frees every tree and keeps memory for the next parse.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// Copies `text` into the arena, so that a tree parsed from the copy borrows the arena alone.
    pub fn copy_str(&self, text: &str) -> &str {
        self.0.alloc_str(text)
    }

    #[inline(always)]
    pub(crate) fn alloc<T: Copy>(&self, value: T) -> &T {
        self.0.alloc(value)
    }

    #[inline]
    pub(crate) fn alloc_slice<T: Copy>(&self, items: &[T]) -> &[T] {
        self.0.alloc_slice_copy(items)
    }
}

impl fmt::Debug for Arena {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arena").field("bytes", &self.0.allocated_bytes()).finish()
    }
}

/// The items of a repetition, on their way into the arena.
#[derive(Debug, Clone)]
pub struct List<'a, T> {
    arena: &'a Arena,
    // Growing inside the arena would strand each outgrown buffer there.
    items: SmallVec<[T; 8]>,
}

impl<'a, T: Copy> List<'a, T> {
    #[inline]
    pub(crate) fn new(arena: &'a Arena) -> Self {
        Self { arena, items: SmallVec::new() }
    }

    /// Appends an item.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Copies the items into the arena.
    #[inline]
    #[must_use]
    pub fn finish(&self) -> &'a [T] {
        self.arena.alloc_slice(&self.items)
    }
}

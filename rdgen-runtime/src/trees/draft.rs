//! Rebuilding a node from its folded fields.

use crate::{Arena, Token, descend};

/// A copy of a node in the making, which knows whether any field has changed.
pub struct Draft<'a, 'f, F: ?Sized> {
    arena: &'a Arena,
    folder: &'f mut F,
    is_changed: bool,
}

impl<'a, 'f, F: ?Sized> Draft<'a, 'f, F> {
    /// A draft whose fields `folder` folds.
    #[inline]
    pub fn new(arena: &'a Arena, folder: &'f mut F) -> Self {
        Self { arena, folder, is_changed: false }
    }

    /// The field, with each node or token in it replaced by what `method` returns for it.
    // With a closure in place of the pointer, rustc would instantiate this function within itself
    // for each type of a long chain, and pass its `recursion_limit`.
    #[inline]
    pub fn fold<T: Field<'a, Item, Path>, Item, Path>(
        &mut self,
        field: &'a T,
        method: fn(&mut F, Item) -> Item,
    ) -> T {
        let new = descend(|| field.fold(self.arena, self.folder, method));
        self.is_changed |= new.is_some();
        new.unwrap_or(*field)
    }

    /// `copy` in the arena, or `node` itself if no field has changed.
    #[inline]
    pub fn finish<N: Copy>(self, node: &'a N, copy: N) -> &'a N {
        if self.is_changed { self.arena.node(copy) } else { node }
    }
}

/// A field that holds `Item`s, which are tokens or references to nodes.
///
/// `Path` says how it holds them. It is always inferred, and only keeps the implementations apart.
pub trait Field<'a, Item, Path>: Copy {
    /// `None` if `method` returns each item itself.
    fn fold<F: ?Sized>(
        &'a self,
        arena: &'a Arena,
        folder: &mut F,
        method: fn(&mut F, Item) -> Item,
    ) -> Option<Self>;
}

pub struct Itself;
pub struct ByValue;
pub struct Inside<Path>(Path);

impl<'a> Field<'a, Token<'a>, Itself> for Token<'a> {
    #[inline]
    fn fold<F: ?Sized>(
        &'a self,
        _: &'a Arena,
        folder: &mut F,
        method: fn(&mut F, Self) -> Self,
    ) -> Option<Self> {
        let new = method(folder, *self);
        (!new.is_copy_of(*self)).then_some(new)
    }
}

impl<'a, N> Field<'a, &'a N, Itself> for &'a N {
    #[inline]
    fn fold<F: ?Sized>(
        &'a self,
        _: &'a Arena,
        folder: &mut F,
        method: fn(&mut F, Self) -> Self,
    ) -> Option<Self> {
        let new = method(folder, self);
        (!core::ptr::eq(new, *self)).then_some(new)
    }
}

impl<'a, N: Copy> Field<'a, &'a N, ByValue> for N {
    #[inline]
    fn fold<F: ?Sized>(
        &'a self,
        _: &'a Arena,
        folder: &mut F,
        method: fn(&mut F, &'a N) -> &'a N,
    ) -> Option<Self> {
        let new = method(folder, self);
        (!core::ptr::eq(new, self)).then_some(*new)
    }
}

impl<'a, T: Field<'a, Item, Path>, Item, Path> Field<'a, Item, Inside<Path>> for Option<T> {
    #[inline]
    fn fold<F: ?Sized>(
        &'a self,
        arena: &'a Arena,
        folder: &mut F,
        method: fn(&mut F, Item) -> Item,
    ) -> Option<Self> {
        self.as_ref()?.fold(arena, folder, method).map(Some)
    }
}

impl<'a, T: Field<'a, Item, Path>, Item, Path> Field<'a, Item, Inside<Path>> for &'a [T] {
    fn fold<F: ?Sized>(
        &'a self,
        arena: &'a Arena,
        folder: &mut F,
        method: fn(&mut F, Item) -> Item,
    ) -> Option<Self> {
        let mut copy: Option<&'a mut [T]> = None;
        for (index, item) in self.iter().enumerate() {
            if let Some(new) = item.fold(arena, folder, method) {
                copy.get_or_insert_with(|| arena.bump().alloc_slice_copy(self))[index] = new;
            }
        }
        copy.map(|copy| &*copy)
    }
}

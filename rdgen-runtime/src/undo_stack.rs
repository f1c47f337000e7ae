//! A stack that can go back to an earlier state, in the time that it took to leave that.

use alloc::vec::Vec;

#[derive(Default)]
pub(crate) struct UndoStack<T> {
    items: Vec<T>,
    /// The items that have been popped, each with its index. None until the first mark.
    popped: Option<Vec<(usize, T)>>,
}

/// A state of an [`UndoStack`]. Going back to it makes all later marks invalid.
#[derive(Clone, Copy)]
pub(crate) struct StackMark {
    items: usize,
    popped: usize,
}

impl<T: Copy + Default> UndoStack<T> {
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let item = self.items.pop()?;
        if let Some(popped) = &mut self.popped {
            popped.push((self.items.len(), item));
        }
        Some(item)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }

    /// Changes to these are not undone.
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.items
    }

    #[inline]
    pub fn mark(&mut self) -> StackMark {
        StackMark { items: self.items.len(), popped: self.popped.get_or_insert_default().len() }
    }

    #[inline]
    pub fn go_back(&mut self, mark: StackMark) {
        self.items.resize(mark.items, T::default());
        let Some(popped) = &mut self.popped else { return };
        for (index, item) in popped.drain(mark.popped..).rev().filter(|it| it.0 < mark.items) {
            self.items[index] = item;
        }
    }

    /// Makes all marks invalid, to free what they need.
    #[inline]
    pub fn drop_marks(&mut self) {
        self.popped.iter_mut().for_each(Vec::clear);
    }
}

impl<T> core::ops::Deref for UndoStack<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

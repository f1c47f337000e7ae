//! The sets of tokens that a parser tests for.

use core::ops::Deref;

use super::{Lexicon, set_of};

/// Some kinds of token: a slice, or a [`KindSet`].
pub trait Kinds<K: Lexicon> {
    /// One bit for each of them.
    fn mask(&self) -> K::Set;
}

impl<K: Lexicon, S: AsRef<[K]> + ?Sized> Kinds<K> for S {
    #[inline(always)]
    fn mask(&self) -> K::Set {
        set_of(self.as_ref())
    }
}

/// A list of kinds with its bit mask, for lists too long for the optimiser to fold.
#[derive(Debug, Clone, Copy)]
pub struct KindSet<K: Lexicon> {
    list: &'static [K],
    mask: K::Set,
}

impl<K: Lexicon> KindSet<K> {
    /// `mask` has the bit of each kind in `list`.
    #[must_use]
    pub const fn new(list: &'static [K], mask: K::Set) -> Self {
        Self { list, mask }
    }

    /// Its kinds.
    #[must_use]
    pub const fn list(&self) -> &'static [K] {
        self.list
    }

    /// Its kinds and then `more`, which are `N` together.
    #[must_use]
    pub const fn and<const N: usize>(&self, more: &[K]) -> [K; N] {
        let mut all = [K::END; N];
        let (own, others) = all.split_at_mut(self.list.len());
        own.copy_from_slice(self.list);
        others.copy_from_slice(more);
        all
    }
}

impl<K: Lexicon> Kinds<K> for KindSet<K> {
    #[inline(always)]
    fn mask(&self) -> K::Set {
        self.mask
    }
}

impl<K: Lexicon> Deref for KindSet<K> {
    type Target = [K];

    fn deref(&self) -> &[K] {
        self.list
    }
}

//! The texts that a function has kept for `%same`, as numbers that fit into a program point.

use alloc::vec::Vec;

use super::stacks::Interner;

/// Stands for the texts of one call: at most one for each condition. 0 stands for none.
pub type Kept = u32;

#[derive(Default)]
pub struct Texts {
    texts: Interner<u8>,
    /// Pairs of a condition and a text, in order.
    lists: Interner<(u32, u32)>,
}

impl Texts {
    /// `kept`, with `text` for `condition`.
    pub fn keep(&mut self, kept: Kept, condition: u32, text: &str) -> Kept {
        let others = self.list(kept).iter().copied().filter(|&(own, _)| own != condition);
        let mut list = Vec::from_iter(others);
        list.push((condition, self.texts.add(text.as_bytes())));
        list.sort_unstable();
        self.lists.add(&list) + 1
    }

    /// Gives `None` if the function began to keep it before the recogniser followed.
    pub fn is_same(&self, kept: Kept, condition: u32, text: &str) -> Option<bool> {
        let &(_, own) = self.list(kept).iter().find(|&&(own, _)| own == condition)?;
        Some(self.texts.get(own) == text.as_bytes())
    }

    pub fn bytes(&self) -> usize {
        self.texts.bytes() + self.lists.bytes()
    }

    fn list(&self, kept: Kept) -> &[(u32, u32)] {
        kept.checked_sub(1).map_or(&[], |list| self.lists.get(list))
    }
}

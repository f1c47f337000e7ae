//! Tokens that reach from an opener to a closer. A search that fails stops at the end of the input.

use core::any::TypeId;

use super::{Scan, Scanner};

impl<'a> Scanner<'a> {
    /// After this many openers of one kind have stayed unclosed, so do all later ones, without a
    /// search. Otherwise a text of nothing but openers would take quadratic time.
    pub const MAX_UNCLOSED: usize = 8;

    /// The longest group of an opener that [`eat_again`](Self::eat_again) compares, in bytes.
    /// It is tried at every place, so a longer one could take quadratic time.
    pub const MAX_GROUP: usize = 256;

    /// Reads a `group` of the opener if it comes next.
    #[inline]
    pub fn eat_again(&mut self, group: &str) -> bool {
        group.len() <= Self::MAX_GROUP && self.eat(group)
    }

    /// Runs the `search` for a closer, and goes back to the end of the opener if it fails.
    #[inline]
    pub fn close<F: FnOnce(&mut Self) -> bool + 'static>(&mut self, search: F) -> bool {
        let (this, from) = (TypeId::of::<F>(), self.end);
        if let Some(notes) = &self.notes {
            // A parser that backtracks comes to the same opener again, and to earlier ones.
            let earlier = notes.unclosed.iter().filter(|&&(it, at)| it == this && at < from);
            if earlier.count() == Self::MAX_UNCLOSED || notes.unclosed.contains(&(this, from)) {
                return false;
            }
        }
        let closed = search(self);
        if !closed {
            self.notes().unclosed.push((this, from));
            self.note_unsettled();
            self.end = from;
        }
        closed
    }

    /// Reads up to and including the first `closer`.
    #[inline(always)]
    pub fn until(&mut self, closer: &str) -> bool {
        let Some(first) = closer.bytes().next() else { return true };
        loop {
            self.go_to(first);
            if self.eat(closer) {
                return true;
            } else if self.eat_char().is_none() {
                return false;
            }
        }
    }

    /// Reads up to and including the first text that `pieces` spell together.
    #[inline]
    pub fn until_joined(&mut self, pieces: &[&str]) -> bool {
        // The closer comes from the input and may be long, so the search must take linear time.
        let closer = pieces.concat();
        let found = self.source.get(self.end..).and_then(|rest| rest.find(&closer));
        self.end = found.map_or(self.source.len(), |offset| self.end + offset + closer.len());
        found.is_some()
    }

    /// Reads up to and including the first match of `closer`.
    #[inline]
    pub fn until_match(&mut self, closer: impl Fn(&mut Self) -> bool) -> bool {
        self.until_balanced(|_| false, closer)
    }

    /// Reads up to and including the `closer` that pairs with the opener just read.
    #[inline]
    pub fn until_balanced(
        &mut self,
        opener: impl Fn(&mut Self) -> bool,
        closer: impl Fn(&mut Self) -> bool,
    ) -> bool {
        let mut depth = 1_usize;
        while depth > 0 {
            if self.attempt(&closer) {
                depth -= 1;
            } else if self.attempt(&opener) {
                depth += 1;
            } else if self.eat_char().is_none() {
                return false;
            }
        }
        true
    }

    /// Cuts the opener just read into the texts that `parts` match, one after the other.
    pub fn split<const N: usize>(&mut self, parts: [Scan; N]) -> [&'a str; N] {
        let opener_end = core::mem::replace(&mut self.end, self.start);
        let texts = parts.map(|part| {
            let from = self.end;
            self.attempt(part);
            self.source.get(from..self.end).unwrap_or_default()
        });
        self.end = opener_end;
        texts
    }
}

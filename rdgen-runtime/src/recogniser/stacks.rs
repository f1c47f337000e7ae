//! A graph-structured stack: sets of stacks that share their lower frames.

use alloc::vec;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::network::ProgramPoint;
use crate::hash::Map;

/// Numbers slices in the order of their first appearance.
pub struct Interner<T> {
    items: Vec<T>,
    /// Where each slice begins, and where the last one ends.
    bounds: Vec<u32>,
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], numbers: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn add(&mut self, slice: &[T]) -> u32 {
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let is_same = |&(own, number): &(u32, u32)| own == hash && self.get(number) == slice;
        if let Some(&(_, number)) = self.numbers.find(spread(hash), is_same) {
            return number;
        }
        let number = self.len() as u32;
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len() as u32);
        self.numbers.insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
        number
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        let number = number as usize;
        &self.items[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + 16 * self.len()
    }
}

/// The stacks that can lie under a program point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Below {
    /// Those of a set in [`Stacks`].
    Set(u32),
    /// The parser's own, without this many frames at its top.
    Parser(u32),
    /// The parser's own, for a reading that has not come to the end of its choice yet.
    Choice,
    /// Those that [`Stacks::cut`] has set aside under this number.
    Cut(u32),
    /// Those of a call that begins at the current token, and may yet get more callers.
    Pending(u32),
}

/// One way to read the input so far: where it has got to, and where it returns to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Thread {
    pub point: ProgramPoint,
    pub below: Below,
}

impl Thread {
    /// The bottom of a stack, which never returns.
    pub fn bottom(point: ProgramPoint) -> Self {
        Self { point, below: Below::Parser(u32::MAX) }
    }

    fn callers(&self) -> Option<u32> {
        if let Below::Set(set) = self.below { Some(set) } else { None }
    }
}

/// Sorted sets of threads. Equal sets have one number, so comparing numbers compares sets.
pub type Stacks = Interner<Thread>;

/// The stacks that have been set aside, by their numbers.
#[derive(Default)]
pub struct Cuts {
    pub stacks: Vec<Below>,
    numbers: Map<Below, u32>,
    copies: Map<(u32, usize), u32>,
}

impl Stacks {
    /// Whether a stack under one of the sets `tops` has more than this many `frames`.
    pub fn is_deeper(&self, mut tops: Vec<u32>, frames: usize) -> bool {
        for _ in 0..=frames {
            let threads = tops.iter().flat_map(|&set| self.get(set));
            tops = threads.filter_map(Thread::callers).collect();
            tops.sort_unstable();
            tops.dedup();
        }
        !tops.is_empty()
    }

    /// The `set` with only the top `frames` of its stacks, unless a choice may end among them.
    pub fn cut(&mut self, set: u32, frames: usize, cuts: &mut Cuts) -> Option<u32> {
        if let Some(&copy) = cuts.copies.get(&(set, frames)) {
            return Some(copy);
        }
        let mut threads = self.get(set).to_vec();
        for Thread { below, .. } in &mut threads {
            *below = match *below {
                Below::Choice => return None,
                Below::Set(set) if frames > 0 => Below::Set(self.cut(set, frames - 1, cuts)?),
                rest => Below::Cut(*cuts.numbers.entry(rest).or_insert_with(|| {
                    cuts.stacks.push(rest);
                    cuts.stacks.len() as u32 - 1
                })),
            };
        }
        let copy = self.add_unsorted(threads);
        cuts.copies.insert((set, frames), copy);
        Some(copy)
    }

    /// The set `top`, with the stacks that were set aside back in their places.
    pub fn restore(&mut self, top: u32, aside: &[Below], work: &mut u64) -> u32 {
        let mut restored = Map::<u32, u32>::default();
        // Stacks may be deep, so this does not recurse.
        let mut pending = vec![top];
        while let Some(&set) = pending.last() {
            let (mut threads, waiting) = (self.get(set).to_vec(), pending.len());
            *work += threads.len() as u64;
            for Thread { below, .. } in &mut threads {
                match *below {
                    Below::Set(set) if restored.contains_key(&set) => {
                        *below = Below::Set(restored[&set])
                    }
                    Below::Set(set) => pending.push(set),
                    Below::Cut(number) => *below = *aside.get(number as usize).unwrap_or(below),
                    Below::Parser(_) | Below::Choice | Below::Pending(_) => {}
                }
            }
            if pending.len() == waiting {
                restored.insert(set, self.add_unsorted(threads));
                pending.pop();
            }
        }
        restored[&top]
    }

    pub fn add_unsorted(&mut self, mut threads: Vec<Thread>) -> u32 {
        threads.sort_unstable();
        threads.dedup();
        self.add(&threads)
    }

    /// Forgets all but the `kept` sets and what lies under them, and gives those new numbers.
    pub fn retain(&mut self, kept: &mut [u32]) {
        let mut numbers = vec![None; self.len()];
        kept.iter().for_each(|&set| numbers[set as usize] = Some(0));
        // A set only names earlier ones.
        for set in (0..self.len()).rev() {
            for thread in self.get(set as u32).iter() {
                if let (Some(_), Below::Set(below)) = (numbers[set], thread.below) {
                    numbers[below as usize] = Some(0);
                }
            }
        }
        let (old, mut threads) = (core::mem::take(self), Vec::new());
        for set in 0..old.len() {
            if numbers[set].is_some() {
                threads.clear();
                threads.extend(old.get(set as u32).iter().map(|&thread| match thread.below {
                    Below::Set(below) => {
                        Thread { below: Below::Set(numbers[below as usize].unwrap_or(0)), ..thread }
                    }
                    _ => thread,
                }));
                numbers[set] = Some(self.add(&threads));
            }
        }
        kept.iter_mut().for_each(|set| *set = numbers[*set as usize].unwrap_or(0));
    }
}

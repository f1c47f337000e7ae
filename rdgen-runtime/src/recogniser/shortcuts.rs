//! All that the walk does at one token, hard decisions included, as one look-up.
//!
//! What happens at a token depends on the place, on a few tokens ahead and on a few frames of the
//! stack. Once it has been worked out, a tree of tests of exactly those leads to the result.
//!
//! Each test has a small hash table of its own, and says where that lies. One shared table from a
//! library took two misses of the cache for each test, where this takes one.

use alloc::vec::Vec;
use core::ops::Range;

use super::Input;
use super::moves::Row;
use super::network::StateId;
use super::stacks::Interner;

/// What depends on more tokens or frames than this is not likely to happen again.
pub const MAX_TOKENS: usize = 6;
pub const MAX_FRAMES: usize = 32;
const MAX_SLOTS: usize = 1 << 20;

/// Two bits say whether it tests the next token or the next frame, or is a leaf. A test has four
/// for the logarithm of its table's size. The rest is the offset of that table, or of the leaf.
pub type Node = u32;
pub const NO_NODE: Node = 0;
const TOKEN: Node = 1 << 30;
const FRAME: Node = 2 << 30;
const LEAF: Node = 3 << 30;
const SIZE: Node = 1 << 26;

/// What the walk does at a token.
pub struct Leaf<'l> {
    pub row: Row,
    pub pops: usize,
    pub pushes: &'l [Row],
    /// Each as [`answer`] gives it.
    pub answers: &'l [u32],
}

pub fn answer(question: StateId, fits: bool) -> u32 {
    2 * question + u32::from(fits)
}

/// The answer to `question` in the `range` of `answers`, after so many `earlier` ones.
#[inline(always)]
pub fn find(answers: &[u32], range: Range<u32>, question: StateId, earlier: usize) -> Option<bool> {
    let answers = answers[range.start as usize..range.end as usize].iter();
    answers.filter(|&answer| answer / 2 == question).nth(earlier).map(|answer| answer % 2 == 1)
}

/// What the walk has seen at the token at `position`.
pub struct Seen<'s> {
    pub position: usize,
    /// The position of the farthest token that mattered.
    pub reach: usize,
    /// The top of the stack as it was, of which the last `depth` frames mattered.
    pub stack: &'s [Row],
    pub depth: usize,
}

#[derive(Default)]
pub struct Shortcuts {
    /// What a test has found, and where that leads. No table is ever full.
    slots: Vec<(u32, Node)>,
    /// Each is its row, its pops, how many pushes and answers it has, and then those.
    leaves: Interner<u32>,
    draft: Vec<u32>,
}

/// The tokens and frames that a path has not tested yet.
struct Untested<'u, I> {
    input: &'u mut I,
    position: usize,
    stack: &'u [Row],
}

impl<I: Input> Untested<'_, I> {
    #[inline(always)]
    fn test(&mut self, node: Node) -> u32 {
        if node < FRAME {
            self.position = self.input.after(self.position);
            return self.input.kind(self.position) as u32;
        }
        self.stack.split_off_last().copied().unwrap_or(Row::MAX)
    }
}

fn table_of(node: Node) -> Range<usize> {
    let start = (node % SIZE) as usize;
    start..start + (1 << (node % TOKEN / SIZE))
}

impl Shortcuts {
    /// Follows the tests from `root`. If they lead to a leaf, changes `stack` as that says, and
    /// gives the next row and the place of the answers.
    #[inline(always)]
    pub fn take(
        &self,
        root: Node,
        position: usize,
        stack: &mut Vec<Row>,
        input: &mut impl Input,
    ) -> Option<(Row, Range<u32>)> {
        let (mut node, mut untested) = (root, Untested { input, position, stack });
        while (TOKEN..LEAF).contains(&node) {
            node = self.slots[self.slot(node, untested.test(node))].1;
        }
        let leaf = self.leaves.all().get(node.checked_sub(LEAF)? as usize..)?;
        let (&[row, pops, pushes, answers], rest) = leaf.split_first_chunk()?;
        stack.truncate(stack.len() - pops as usize);
        rest.iter().take(pushes as usize).for_each(|&frame| stack.push(frame));
        let first = node - LEAF + 4 + pushes;
        Some((row, first..first + answers))
    }

    /// That of which [`take`](Self::take) gives ranges.
    #[inline(always)]
    pub fn answers(&self) -> &[u32] {
        self.leaves.all()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..]) + self.leaves.bytes()
    }

    pub fn leaf(&mut self, Leaf { row, pops, pushes, answers }: &Leaf<'_>) -> Node {
        self.draft.clear();
        self.draft.extend([*row, *pops as u32, pushes.len() as u32, answers.len() as u32]);
        self.draft.extend(pushes.iter().chain(*answers));
        let number = self.leaves.add(&self.draft);
        LEAF + self.leaves.start(number)
    }

    /// Adds a path from `root` to `leaf`, and gives the root.
    pub fn learn(
        &mut self,
        root: Node,
        seen: &Seen<'_>,
        leaf: Node,
        input: &mut impl Input,
    ) -> Node {
        if self.slots.len() >= MAX_SLOTS {
            return root;
        }
        self.extended(
            root,
            seen,
            leaf,
            &mut Untested { input, position: seen.position, stack: seen.stack },
        )
    }

    fn extended(
        &mut self,
        node: Node,
        seen: &Seen<'_>,
        leaf: Node,
        untested: &mut Untested<'_, impl Input>,
    ) -> Node {
        let mut node = match node {
            NO_NODE if untested.position < seen.reach => self.empty(TOKEN + SIZE),
            NO_NODE if seen.stack.len() - untested.stack.len() < seen.depth => {
                self.empty(FRAME + SIZE)
            }
            NO_NODE => return leaf,
            LEAF.. => return node,
            _ => node,
        };
        let found = untested.test(node);
        let next = self.extended(self.slots[self.slot(node, found)].1, seen, leaf, untested);
        let slot = self.slot(node, found);
        self.slots[slot] = (found, next);
        let table = table_of(node);
        if 2 * self.slots[table.clone()].iter().filter(|slot| slot.1 != NO_NODE).count()
            > table.len()
        {
            node = self.empty(node - node % SIZE + SIZE);
            for old in table {
                let (found, next) = self.slots[old];
                let slot = self.slot(node, found);
                self.slots[slot] = if next == NO_NODE { self.slots[slot] } else { (found, next) };
            }
        }
        node
    }

    /// A test of this kind and size that has found nothing yet.
    fn empty(&mut self, kind_and_size: Node) -> Node {
        let node = kind_and_size + self.slots.len() as u32;
        self.slots.resize(table_of(node).end, (0, NO_NODE));
        node
    }

    /// The slot that `node` has for what it has `found`, or else a free one.
    #[inline(always)]
    fn slot(&self, node: Node, found: u32) -> usize {
        let table = table_of(node);
        let mut index = (found.wrapping_mul(0x9e37_79b9) >> 16) as usize;
        loop {
            let slot = table.start + (index & (table.len() - 1));
            if matches!(self.slots[slot], (own, next) if own == found || next == NO_NODE) {
                return slot;
            }
            index += 1;
        }
    }
}

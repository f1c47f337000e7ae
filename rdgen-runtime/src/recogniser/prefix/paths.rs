//! Many prefixes at once, on the automaton of a [`Prefix`](super::Prefix). A [`Path`] is a value,
//! so a search can go back to an earlier one and try another token.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::automaton::{Automaton, NESTS, OUTER, Row, STUCK};
use super::distances::{Distances, MARKER};
use crate::hash::Map;
use crate::lexicon::{END, INVALID};
use crate::recogniser::cache::CachedNetwork;
use crate::recogniser::limits::MAX_TABLE_BYTES;
use crate::recogniser::network::{Network, State};

/// The work that making states may take, and how much more each token of the input allows.
const ALLOWANCE: u64 = 1 << 25;
const PER_TOKEN: u64 = 2048;
/// Restoring more outer states than this at once is worth remembering.
const FEW_OUTER: usize = 8;

/// All readings of some tokens.
#[derive(Debug, Clone, Copy)]
pub struct Path {
    row: Row,
    /// An index into [`Paths::outer`]. 0 stands for none.
    outer: u32,
}

/// A state that was set aside at an opening bracket.
#[derive(Clone, Copy, Default)]
struct Outer {
    row: Row,
    below: u32,
    height: u32,
    /// How many tokens the calls need that it and those below it leave open.
    distance: u32,
}

#[derive(Default)]
struct Tables {
    automaton: Automaton,
    distances: Distances,
    looks_ahead: Option<bool>,
}

pub struct Paths<'a> {
    source: CachedNetwork<'a>,
    network: Network<'a>,
    openers: &'a [usize],
    tables: Box<Tables>,
    outer: Vec<Outer>,
    /// Where a long series of restorations for a kind has led. The separator of a long list may count
    /// as an opener, and a search would otherwise pass all of them for each token that it tries.
    shortcuts: Map<(Row, u32, usize), Path>,
    allowed_work: u64,
    /// Whether an earlier parse has filled the tables.
    is_warm: bool,
    is_spent: bool,
    /// How many tokens have been tried.
    pub steps: usize,
}

impl<'a> Paths<'a> {
    pub fn new(source: CachedNetwork<'a>, openers: &'a [usize]) -> Self {
        let (network, tables) = (Network::new(source.numbers), source.take::<Tables>());
        let mut outer = Vec::with_capacity(256);
        outer.push(Outer::default());
        let (is_warm, allowed_work) = (tables.automaton.stepper.work > 0, ALLOWANCE);
        let (is_spent, steps, shortcuts) = Default::default();
        Self {
            source,
            network,
            openers,
            tables,
            outer,
            shortcuts,
            allowed_work,
            is_warm,
            is_spent,
            steps,
        }
    }

    /// Whether a directive decides by the token after the current one. A path takes both sides
    /// there, and so may go on where the functions fail.
    pub fn looks_ahead(&mut self) -> bool {
        let mut states = self.network.states();
        let find = || states.any(|(_, state)| matches!(state, State::TestNext { .. }));
        *self.tables.looks_ahead.get_or_insert_with(find)
    }

    /// No tokens yet, of `rule`.
    pub fn start(&mut self, rule: u32) -> Path {
        Path { row: self.tables.automaton.start(&self.network, Some(rule)), outer: 0 }
    }

    /// Gives `None` if a token of this `kind` cannot come, or the budget is spent.
    #[inline(always)]
    pub fn after(&mut self, path: Path, kind: usize) -> Option<Path> {
        self.steps += 1;
        match self.tables.automaton.known(path.row, kind) {
            row @ ..NESTS => Some(Path { row, ..path }),
            STUCK => None,
            _ => self.after_slowly(path, kind),
        }
    }

    fn after_slowly(&mut self, path: Path, kind: usize) -> Option<Path> {
        let (path, edge) = self.edge(path, kind)?;
        if edge < NESTS {
            return Some(Path { row: edge, ..path });
        }
        let (row, Tables { automaton, distances, .. }) = (edge - NESTS, &mut *self.tables);
        let (_, under) = distances.of_set(&self.network, automaton, automaton.set(row));
        let Outer { height, distance, .. } = self.outer[path.outer as usize];
        let (height, distance) = (height + 1, distance.saturating_add(under));
        self.outer.push(Outer { row, below: path.outer, height, distance });
        Some(Path { row: automaton.inner(row), outer: self.outer.len() as u32 - 1 })
    }

    /// The edge for `kind`, and `path` with as many outer states restored as that needs.
    #[inline(always)]
    fn edge(&mut self, mut path: Path, kind: usize) -> Option<(Path, Row)> {
        loop {
            match self.tables.automaton.known(path.row, kind) {
                edge @ ..OUTER => return Some((path, edge)),
                OUTER if path.outer > 0 => path = self.restored_for(path, kind),
                OUTER | STUCK => return None,
                _ => self.find_edge(path.row, kind)?,
            }
        }
    }

    #[cold]
    fn find_edge(&mut self, row: Row, kind: usize) -> Option<()> {
        let automaton = &mut self.tables.automaton;
        self.is_spent |=
            automaton.stepper.work > self.allowed_work || automaton.bytes() > MAX_TABLE_BYTES;
        (!self.is_spent).then(|| _ = automaton.edge(&self.network, self.openers, row, kind))
    }

    /// Restores outer states for as long as `kind` is known to need another.
    fn restored_for(&mut self, mut path: Path, kind: usize) -> Path {
        let (mut count, mut first) = (0, None);
        while path.outer > 0 && self.tables.automaton.known(path.row, kind) == OUTER {
            let key = (path.row, path.outer, kind);
            count += 1;
            first = first.or((count > FEW_OUTER).then_some(key));
            let known = first.and_then(|_| self.shortcuts.get(&key).copied());
            path = known.unwrap_or_else(|| self.restored(path));
        }
        self.shortcuts.extend(first.filter(|_| count > 2 * FEW_OUTER).map(|key| (key, path)));
        path
    }

    #[inline]
    fn restored(&mut self, path: Path) -> Path {
        let Outer { row, below, .. } = self.outer[path.outer as usize];
        Path { row: self.tables.automaton.joined(row, path.row), outer: below }
    }

    #[inline]
    pub fn allows(&mut self, path: Path, kind: usize) -> bool {
        self.steps += 1;
        self.edge(path, kind).is_some()
    }

    /// The same readings, with the outer states restored that most tokens would need.
    pub fn settled(&mut self, mut path: Path) -> Path {
        while path.outer > 0 && {
            self.edge(Path { outer: 0, ..path }, INVALID);
            self.tables.automaton.known(path.row, INVALID) == OUTER
        } {
            path = self.restored_for(path, INVALID);
        }
        path
    }

    /// The same readings with no state set aside, so that their distance is exact.
    pub fn whole(&mut self, mut path: Path) -> Path {
        while path.outer > 0 {
            path = self.restored(path);
        }
        path
    }

    /// The kinds of token that can come, in order.
    pub fn next_kinds(&mut self, path: Path) -> Vec<usize> {
        let path = self.settled(path);
        let mut kinds = Vec::with_capacity(self.network.kinds.min(128));
        kinds.extend((END..self.network.kinds).filter(|&kind| self.allows(path, kind)));
        kinds
    }

    /// Whether two paths are sure to go on alike.
    #[inline]
    pub fn are_alike(&self, one: Path, other: Path) -> bool {
        let (mut own, mut others) = (one.outer as usize, other.outer as usize);
        if one.row != other.row || self.outer[own].height != self.outer[others].height {
            return false;
        }
        while own != others && self.outer[own].row == self.outer[others].row {
            (own, others) = (self.outer[own].below as usize, self.outer[others].below as usize);
        }
        own == others
    }

    /// About how many more tokens a sentence needs. It is never too many.
    #[inline]
    pub fn distance(&mut self, path: Path) -> u32 {
        let Tables { automaton, distances, .. } = &mut *self.tables;
        let (own, _) = distances.of_set(&self.network, automaton, automaton.set(path.row));
        own.saturating_add(self.outer[path.outer as usize].distance)
    }

    /// Says that the kinds from `first` on are markers. It must come before any distance is asked.
    pub fn set_markers(&mut self, first: usize) {
        self.tables.distances.first_marker = Some(first);
    }

    /// Whether no sentence begins so that has no more markers.
    pub fn needs_marker(&mut self, path: Path) -> bool {
        self.distance(path) >= MARKER
    }

    /// The innermost rule that cannot end here in the reading with the least
    /// [`distance`](Self::distance), and how many tokens it needs.
    pub fn unfinished_rule(&mut self, path: Path) -> Option<(u32, u32)> {
        let path = self.settled(path);
        let Tables { automaton, distances, .. } = &mut *self.tables;
        distances.unfinished_rule(&self.network, automaton, automaton.set(path.row))
    }

    /// Allows the work for so many more tokens of input.
    pub fn allow_for(&mut self, tokens: usize) {
        self.allowed_work += PER_TOKEN * tokens as u64;
    }

    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// Whether the work of earlier parses has helped to spend the budget. The search must then
    /// begin again, so that its result does not depend on those.
    pub fn is_stale(&self) -> bool {
        self.is_spent && self.is_warm
    }

    pub fn is_full(&self) -> bool {
        self.tables.automaton.bytes() > MAX_TABLE_BYTES / 2
    }

    /// Frees memory by forgetting every other path. If the budget was spent, there is a new one.
    pub fn keep_only(&mut self, path: Path) -> Path {
        if self.is_warm {
            self.is_spent = true;
            return path;
        }
        let (mut rows, mut outer) = (vec![path.row], path.outer as usize);
        let mut distances = Vec::new();
        while outer > 0 {
            rows.push(self.outer[outer].row);
            distances.push(self.outer[outer].distance);
            outer = self.outer[outer].below as usize;
        }
        self.tables.automaton.retain(&mut rows);
        self.tables.distances = Distances::default();
        self.outer.truncate(1);
        self.shortcuts.clear();
        let chain = rows[1..].iter().zip(distances).rev().zip(0..);
        self.outer.extend(chain.map(|((&row, distance), below)| Outer {
            row,
            below,
            height: below + 1,
            distance,
        }));
        if core::mem::take(&mut self.is_spent) {
            self.allowed_work = self.tables.automaton.stepper.work + ALLOWANCE;
        }
        Path { row: rows[0], outer: self.outer.len() as u32 - 1 }
    }
}

/// Keeps what has been worked out for the next input, unless that would leave it little room.
impl Drop for Paths<'_> {
    fn drop(&mut self) {
        let (bytes, work) = (self.tables.automaton.bytes(), self.tables.automaton.stepper.work);
        if !self.is_spent && bytes < MAX_TABLE_BYTES / 2 && work < ALLOWANCE {
            self.source.put_back(core::mem::take(&mut self.tables), bytes);
        }
    }
}

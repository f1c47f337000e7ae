//! Cuts two trees of one input down to where they differ.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use crate::grammar::RuleId;
use crate::interpret::derivation::{Derivation, Event};

/// The smallest node that holds every difference. A node that both have keeps only its tokens.
pub fn contrast(one: &Derivation, other: &Derivation) -> [Derivation; 2] {
    let sides = [one, other].map(|tree| Side::new(&tree.events));
    let pairs = one.events.iter().zip(&other.events);
    let ends = one.events.iter().rev().zip(other.events.iter().rev());
    let (before, after) =
        (pairs.take_while(|(a, b)| a == b).count(), ends.take_while(|(a, b)| a == b).count());
    let holds_all = |&start: &usize| {
        let [a, b] = sides.each_ref().map(|side| side.events.len() - side.ends[start]);
        a == b && a <= after && sides[0].ends[start] > before
    };
    let start = (0..before).rfind(holds_all).unwrap_or(0);
    [(one, &sides[0], &sides[1]), (other, &sides[1], &sides[0])].map(|(tree, own, rival)| {
        let events = own.flattened(start..own.ends[start], rival);
        Derivation { events, ..tree.clone() }
    })
}

/// Keeps only the two ends of each chain of nodes that hold nothing but the next, as the levels
/// of an expression do.
pub fn without_chains(tree: &Derivation) -> Derivation {
    let ends = Side::new(&tree.events).ends;
    let wraps = |at: usize| ends[at] > at + 2 && ends[at + 1] == ends[at] - 1;
    let mut is_kept = vec![true; ends.len()];
    for at in (1..ends.len()).filter(|&at| wraps(at - 1) && wraps(at)) {
        (is_kept[at], is_kept[ends[at] - 1]) = (false, false);
    }
    let events = tree.events.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept);
    Derivation { events: events.map(|(&event, _)| event).collect(), ..tree.clone() }
}

/// The rule and alternative of each node that only one of the trees has, and its first token.
pub fn differing_nodes(one: &Derivation, other: &Derivation) -> Vec<((RuleId, u32), usize)> {
    let [one, other] = [one, other].map(|tree| {
        let Side { events, ends, offsets } = Side::new(&tree.events);
        let nodes = events.iter().enumerate().filter_map(|(at, event)| match *event {
            Event::Enter { rule, alternative } => {
                Some(((rule, alternative), offsets[at], offsets[ends[at] - 1]))
            }
            _ => None,
        });
        let mut nodes = Vec::from_iter(nodes);
        nodes.sort_unstable();
        // A rule that derives itself gives the same node several times.
        BTreeSet::from_iter(nodes.chunk_by(PartialEq::eq).map(|same| (same[0], same.len())))
    });
    one.symmetric_difference(&other)
        .map(|&((alternative, first, _), _)| (alternative, first))
        .collect()
}

struct Side<'t> {
    events: &'t [Event],
    /// For each event that enters a node, the place after the node's exit.
    ends: Vec<usize>,
    /// For each event, how many tokens come before it.
    offsets: Vec<usize>,
}

impl<'t> Side<'t> {
    fn new(events: &'t [Event]) -> Self {
        let (mut ends, mut offsets) = (vec![0; events.len()], Vec::new());
        let (mut open, mut tokens) = (Vec::new(), 0);
        for (at, event) in events.iter().enumerate() {
            offsets.push(tokens);
            match event {
                Event::Enter { .. } => open.push(at),
                Event::Token(_) => tokens += 1,
                Event::Exit => open.pop().into_iter().for_each(|start| ends[start] = at + 1),
            }
        }
        Self { events, ends, offsets }
    }

    /// The node that begins at `start`, after its offset and its length.
    fn node(&self, start: usize) -> Option<((usize, usize), &'t [Event])> {
        let node = self.events.get(start..self.ends[start]).filter(|node| !node.is_empty())?;
        Some(((self.offsets[start], node.len()), node))
    }

    fn flattened(&self, mut range: Range<usize>, rival: &Self) -> Vec<Event> {
        let theirs: HashMap<_, _> =
            (0..rival.events.len()).filter_map(|at| rival.node(at)).collect();
        let (mut events, root) = (Vec::new(), range.start);
        while let Some(at) = range.next() {
            events.push(self.events[at]);
            if let Some((key, node)) = self.node(at)
                && at != root
                && theirs.get(&key) == Some(&node)
            {
                events.extend(node.iter().filter(|event| matches!(event, Event::Token(_))));
                range.start = self.ends[at] - 1;
            }
        }
        events
    }
}

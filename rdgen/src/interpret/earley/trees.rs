//! Reading trees out of a chart, from the last token to the first.

use super::Spent;
use super::automaton::StateId;
use super::chart::{Caller, Chart, ItemId, Link, NodeId, Ways};
use crate::interpret::derivation::Event;

/// The tree of first ways, and the one that departs from it at its first chance.
pub fn read(
    chart: &mut Chart<'_>,
    root: NodeId,
    tokens: usize,
) -> Result<(Vec<Event>, Option<Vec<Event>>), Spent> {
    let mut walk = |detour| {
        let pending = vec![Task::Node(root)];
        Walk { chart, detour, met_fork: false, pending, events: Vec::new() }.run(tokens as u32)
    };
    let (tree, ambiguous) = walk(Detour::Never)?;
    let other = if ambiguous { Some(walk(Detour::AtFirstFork)?.0) } else { None };
    Ok((tree, other))
}

#[derive(PartialEq)]
enum Detour {
    Never,
    AtFirstFork,
}

enum Task {
    Node(NodeId),
    /// The children that an item has read.
    Children(ItemId),
    Enter(Event),
}

struct Walk<'c, 'n> {
    chart: &'c mut Chart<'n>,
    detour: Detour,
    met_fork: bool,
    pending: Vec<Task>,
    /// Backwards.
    events: Vec<Event>,
}

impl Walk<'_, '_> {
    /// The tree, and whether there was a choice on the way.
    fn run(mut self, mut tokens: u32) -> Result<(Vec<Event>, bool), Spent> {
        while let Some(task) = self.pending.pop() {
            // Empty nodes are shared, so a tree can be far larger than the chart.
            self.chart.budget.spend(1)?;
            match task {
                Task::Enter(event) => self.events.push(event),
                Task::Node(node) => {
                    let end = self.choose(self.chart.nodes[node]);
                    self.open(end, self.chart.items[end].state);
                }
                Task::Children(item) => match self.choose(self.chart.items[item].links) {
                    Link::Entry => {}
                    Link::Token(before) => {
                        tokens -= 1;
                        self.events.push(Event::Token(tokens));
                        self.pending.push(Task::Children(before));
                    }
                    Link::End(before) => self.pending.push(Task::Children(before)),
                    Link::Node(before, node) => {
                        self.pending.extend([Task::Children(before), Task::Node(node)]);
                    }
                    Link::Shortcut(node) => self.unfold(node),
                },
            }
        }
        self.events.reverse();
        Ok((self.events, self.met_fork))
    }

    fn choose<T>(&mut self, ways: Ways<T>) -> T {
        let Some(second) = ways.second else { return ways.first };
        let is_first_fork = !std::mem::replace(&mut self.met_fork, true);
        if is_first_fork && self.detour == Detour::AtFirstFork { second } else { ways.first }
    }

    /// Begins, at its end, the node that holds the children of `item` and ends in `last`.
    fn open(&mut self, item: ItemId, last: StateId) {
        let rule = self.chart.calls[self.chart.items[item].call].rule;
        let alternative = self.chart.automaton.states[last].ends.expect("a node ends its rule");
        self.events.push(Event::Exit);
        let enter = Task::Enter(Event::Enter { rule, alternative });
        self.pending.extend([enter, Task::Children(item)]);
    }

    /// Makes the nodes that the shortcut from `innermost` passed over.
    fn unfold(&mut self, innermost: NodeId) {
        let chart = &*self.chart;
        let only_caller = |item: ItemId| {
            let call = &chart.calls[chart.items[item].call];
            call.shortcut.and(call.last_caller).map(|caller| chart.callers[caller])
        };
        let first = only_caller(chart.nodes[innermost].first);
        let mut chain: Vec<Caller> =
            std::iter::successors(first, |caller| only_caller(caller.item)).collect();
        self.pending.extend(chain.pop().map(|outermost| Task::Children(outermost.item)));
        for caller in chain.into_iter().rev() {
            self.open(caller.item, caller.next);
        }
        self.pending.push(Task::Node(innermost));
    }
}

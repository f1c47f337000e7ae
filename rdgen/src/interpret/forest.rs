//! The values that the interpreter builds: those of a generated parser, in two flat lists.

use std::cmp::Reverse;

use rdgen_runtime::Span;

use super::derivation::Event;
use crate::grammar::{RuleId, TokenId};
use crate::index::index_type;
use crate::tree::Constructor;

index_type! {
    /// A node of a rule or of a helper type.
    NodeId
}

index_type! {
    /// A value inside another.
    CellId
}

/// The value of a variable or of a field.
#[derive(Debug, Clone, Copy, Default)]
pub enum Slot {
    #[default]
    Nothing,
    /// A token or a mark.
    Span(Span),
    Bool(bool),
    None,
    Some(CellId),
    /// Unless it is empty: the cell of its last item. The next cell is the list before that.
    List(Option<CellId>),
    Node(NodeId),
    /// What a rule has given, for `End::Corners`.
    Corner(RuleId, CellId),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub constructor: Constructor,
    /// The rule at which its type is declared, unless that is a helper type.
    pub rule: Option<RuleId>,
    pub span: Span,
    /// Its first cell, and the one after its last.
    fields: (CellId, CellId),
}

#[derive(Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    pub cells: Vec<Slot>,
}

enum Task {
    Visit(Slot),
    Close(Span),
}

impl Forest {
    pub fn add(&mut self, slot: Slot) -> CellId {
        self.cells.push(slot);
        CellId::new(self.cells.len() - 1)
    }

    /// Without a `span`, it has that of its only field.
    pub fn add_node(
        &mut self,
        (constructor, rule): (Constructor, Option<RuleId>),
        fields: &[Slot],
        span: Option<Span>,
    ) -> NodeId {
        let span = span.or_else(|| fields.last().map(|&only| self.span(only))).unwrap_or_default();
        let first = CellId::new(self.cells.len());
        self.cells.extend_from_slice(fields);
        let fields = (first, CellId::new(self.cells.len()));
        self.nodes.push(Node { constructor, rule, span, fields });
        NodeId::new(self.nodes.len() - 1)
    }

    pub fn appended(&mut self, list: Slot, item: Slot) -> Slot {
        let last = self.add(item);
        self.add(list);
        Slot::List(Some(last))
    }

    /// Of a token, a node or a mark.
    pub fn span(&self, slot: Slot) -> Span {
        match slot {
            Slot::Span(span) => span,
            Slot::Node(node) => self.nodes[node].span,
            _ => Span::default(),
        }
    }

    /// The fields of a node. Any other value has none.
    pub fn fields(&self, slot: Slot) -> &[Slot] {
        let Slot::Node(node) = slot else { return &[] };
        let (first, end) = self.nodes[node].fields;
        &self.cells[first.index()..end.index()]
    }

    /// The values directly inside `slot`, the last first.
    pub fn inside(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let (last, is_list) = match slot {
            Slot::Some(cell) | Slot::Corner(_, cell) => (Some(cell), false),
            Slot::List(last) => (last, true),
            _ => (None, false),
        };
        let earlier = move |cell: &CellId| match is_list.then(|| self.cells[cell.index() + 1])? {
            Slot::List(earlier) => earlier,
            _ => None,
        };
        let cells = std::iter::successors(last, earlier).map(|cell| self.cells[cell]);
        cells.chain(self.fields(slot).iter().rev().copied())
    }

    /// Where the first node in `slot` begins.
    fn start(&self, slot: Slot) -> Option<usize> {
        match self.rule_node(slot) {
            Some((node, _)) => Some(self.nodes[node].span.start()),
            None => self.inside(slot).filter_map(|inner| self.start(inner)).last(),
        }
    }

    /// The node in `slot`, if it is that of a rule.
    pub fn rule_node(&self, slot: Slot) -> Option<(NodeId, RuleId)> {
        let Slot::Node(node) = slot else { return None };
        Some((node, self.nodes[node].rule?))
    }

    /// The nodes of rules in `root`, and the tokens up to `end` that are in no `skipped` span.
    /// Those spans are in order. A node's tokens are those in its span that no child covers.
    pub fn events(&self, (root, end): (Slot, usize), tokens: &[(TokenId, Span)]) -> Vec<Event> {
        let (mut events, mut next) = (Vec::new(), 0);
        let mut read_up_to = |offset: usize, events: &mut Vec<Event>| {
            while tokens.get(next).is_some_and(|(_, token)| token.start() < offset) {
                events.push(Event::Token(next as u32));
                next += 1;
            }
        };
        let mut tasks = vec![Task::Visit(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(Slot::Nothing | Slot::Span(_) | Slot::Bool(_) | Slot::None) => {}
                Task::Visit(slot) => {
                    if let Some((node, rule)) = self.rule_node(slot) {
                        let Node { constructor, span, .. } = self.nodes[node];
                        read_up_to(span.start(), &mut events);
                        events.push(Event::Enter { rule, alternative: constructor.variant as u32 });
                        tasks.push(Task::Close(span));
                    }
                    let first = tasks.len();
                    tasks.extend(self.inside(slot).map(Task::Visit));
                    // A variant that alternatives share may have its fields in another order.
                    let start = |task: &Task| match task {
                        Task::Visit(field) => self.start(*field),
                        Task::Close(_) => None,
                    };
                    if matches!(slot, Slot::Node(_))
                        && !tasks[first..].iter().rev().filter_map(start).is_sorted()
                    {
                        tasks[first..].sort_by_key(|task| Reverse(start(task)));
                    }
                }
                Task::Close(span) => {
                    read_up_to(span.end(), &mut events);
                    events.push(Event::Exit);
                }
            }
        }
        read_up_to(end, &mut events);
        events
    }
}

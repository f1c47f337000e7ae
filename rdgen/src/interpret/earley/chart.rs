//! The Earley sets, with enough links to read two trees back.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;
use std::rc::Rc;

use super::automaton::{Automaton, Judge, StateId};
use super::network::{Network, Symbol};
use super::{Budget, Spent};
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::index::index_type;

index_type! {
    /// A call that has read the input up to some position.
    ItemId
}

index_type! {
    /// A rule that is wanted at some position.
    CallId
}

index_type! {
    /// A call that has ended at some position.
    NodeId
}

index_type! {
    /// An item that waits for a call to end.
    CallerId
}

/// The first two ways to something. The first never depends on the thing itself, so following
/// first ways comes to an end even in a grammar with cycles.
#[derive(Clone, Copy)]
pub struct Ways<T> {
    pub first: T,
    pub second: Option<T>,
}

pub struct Item {
    pub state: StateId,
    pub call: CallId,
    pub links: Ways<Link>,
}

/// How an item came about.
#[derive(Clone, Copy)]
pub enum Link {
    Entry,
    Token(ItemId),
    /// `EOF`, which is no child.
    End(ItemId),
    Node(ItemId, NodeId),
    /// The node ended its only caller, that one its own, and so on up to this item.
    Shortcut(NodeId),
}

pub struct Call {
    pub rule: RuleId,
    /// The head of a list through [`Caller::earlier`].
    pub last_caller: Option<CallerId>,
    /// The outermost of a chain of only callers that all end when this call does.
    pub shortcut: Option<CallerId>,
    last_node: Option<NodeId>,
}

#[derive(Clone, Copy)]
pub struct Caller {
    pub item: ItemId,
    /// Its state once the call has ended.
    pub next: StateId,
    earlier: Option<CallerId>,
    /// A tight rule goes on past a gap only with calls that read nothing.
    is_at_gap: bool,
}

/// Where the entries of the current position begin.
#[derive(Default)]
struct Frontier {
    items: usize,
    calls: usize,
    nodes: usize,
}

const ROOT: CallId = CallId::new(0);

pub struct Chart<'n> {
    pub automaton: Automaton<'n>,
    pub budget: Budget,
    pub items: Vec<Item>,
    pub calls: Vec<Call>,
    pub callers: Vec<Caller>,
    /// The items with which each node ends.
    pub nodes: Vec<Ways<ItemId>>,
    frontier: Frontier,
    is_tight: &'n [bool],
    /// Whether something is skipped at the current position.
    has_gap: bool,
    judge: &'n dyn Judge,
    /// The indices of the tokens that are yet to be read.
    unread: Range<usize>,
    current_items: BTreeMap<(CallId, StateId), ItemId>,
    current_calls: BTreeMap<RuleId, CallId>,
}

impl<'n> Chart<'n> {
    pub fn new(
        (network, judge): (&'n Network, &'n dyn Judge),
        start: RuleId,
        unread: Range<usize>,
        budget: Budget,
    ) -> Result<Self, Spent> {
        let mut chart = Self {
            automaton: Automaton::new(network),
            budget,
            items: Vec::new(),
            calls: Vec::new(),
            callers: Vec::new(),
            nodes: Vec::new(),
            frontier: Frontier::default(),
            is_tight: &network.is_tight,
            has_gap: false,
            judge,
            unread,
            current_items: BTreeMap::new(),
            current_calls: BTreeMap::new(),
        };
        chart.predict(start)?;
        chart.close()?;
        Ok(chart)
    }

    /// Moves past `token`, or stays and says that it cannot come here.
    pub fn read(&mut self, token: TokenId, gap_follows: bool) -> Result<bool, Spent> {
        let mut moved = Vec::new();
        for item in (self.frontier.items..self.items.len()).map(ItemId::new) {
            let state = self.items[item].state;
            let next = self.automaton.step(state, Symbol::Token(token), &mut self.budget)?;
            moved.extend(next.filter(|_| !self.is_at_gap(item)).map(|next| (item, next)));
        }
        if moved.is_empty() {
            return Ok(false);
        }
        self.frontier =
            Frontier { items: self.items.len(), calls: self.calls.len(), nodes: self.nodes.len() };
        (self.has_gap, self.unread.start) = (gap_follows, self.unread.start + 1);
        self.current_items.clear();
        self.current_calls.clear();
        for (item, next) in moved {
            self.add(self.items[item].call, next, Link::Token(item))?;
        }
        self.close()?;
        Ok(true)
    }

    /// The node of all that has been read, if that is a sentence.
    pub fn root(&self) -> Option<NodeId> {
        self.current_node(ROOT)
    }

    pub fn expected(&self) -> TokenSet {
        let items = &self.items[self.frontier.items..];
        let mut states: Vec<StateId> = items.iter().map(|item| item.state).collect();
        states.sort_unstable();
        states.dedup();
        let tokens = states.into_iter().flat_map(|state| self.automaton.states[state].tokens());
        tokens.chain(self.root().map(|_| TokenId::END)).collect()
    }

    /// Whether `item` is inside a tight rule, and so cannot read the next token.
    fn is_at_gap(&self, item: ItemId) -> bool {
        let call = self.items[item].call;
        self.has_gap
            && self.is_tight[self.calls[call].rule.index()]
            && call.index() < self.frontier.calls
    }

    fn current_node(&self, call: CallId) -> Option<NodeId> {
        self.calls[call].last_node.filter(|node| node.index() >= self.frontier.nodes)
    }

    /// Adds all that follows from the items of the current position.
    fn close(&mut self) -> Result<(), Spent> {
        let mut next = self.frontier.items;
        while let Some(item) = self.items.get(next) {
            let state = Rc::clone(&self.automaton.states[item.state]);
            for &rule in &state.calls {
                self.wait(ItemId::new(next), rule)?;
            }
            if self.unread.is_empty() {
                self.pass_end(ItemId::new(next))?;
            }
            if state.ends.is_some() {
                self.complete(ItemId::new(next))?;
            }
            next += 1;
        }
        // The root must get a node of its own, so no shortcut may pass over it.
        for call in (self.frontier.calls.max(1)..self.calls.len()).map(CallId::new) {
            self.calls[call].shortcut = self.find_shortcut(call);
        }
        Ok(())
    }

    /// `EOF` reads nothing, so the result belongs to the same position.
    fn pass_end(&mut self, item: ItemId) -> Result<(), Spent> {
        let Item { state, call, .. } = self.items[item];
        let next = self.automaton.step(state, Symbol::Token(TokenId::END), &mut self.budget)?;
        next.map_or(Ok(()), |next| self.add(call, next, Link::End(item)))
    }

    /// A call is younger than that of its first caller, whose shortcut is therefore known.
    fn find_shortcut(&self, call: CallId) -> Option<CallerId> {
        let only = self.calls[call].last_caller?;
        let Caller { item, next, earlier, is_at_gap } = self.callers[only];
        (earlier.is_none() && !is_at_gap && self.automaton.states[next].is_last())
            .then(|| self.calls[self.items[item].call].shortcut.unwrap_or(only))
    }

    fn add(&mut self, call: CallId, state: StateId, link: Link) -> Result<(), Spent> {
        self.budget.spend(1)?;
        let place = (self.judge, self.unread.start);
        let state = self.automaton.settle(state, place, &mut self.budget)?;
        match self.current_items.entry((call, state)) {
            Entry::Occupied(known) => _ = self.items[*known.get()].links.second.get_or_insert(link),
            Entry::Vacant(new) => {
                new.insert(ItemId::new(self.items.len()));
                self.items.push(Item { state, call, links: Ways { first: link, second: None } });
            }
        }
        Ok(())
    }

    fn predict(&mut self, rule: RuleId) -> Result<CallId, Spent> {
        if let Some(&call) = self.current_calls.get(&rule) {
            return Ok(call);
        }
        let call = CallId::new(self.calls.len());
        self.calls.push(Call { rule, last_caller: None, shortcut: None, last_node: None });
        self.current_calls.insert(rule, call);
        let state = self.automaton.entry(rule, &mut self.budget)?;
        self.add(call, state, Link::Entry)?;
        Ok(call)
    }

    fn wait(&mut self, item: ItemId, rule: RuleId) -> Result<(), Spent> {
        self.budget.spend(1)?;
        let Item { state, call: own_call, .. } = self.items[item];
        let Some(next) = self.automaton.step(state, Symbol::Rule(rule), &mut self.budget)? else {
            return Ok(());
        };
        let call = self.predict(rule)?;
        let earlier = self.calls[call].last_caller.replace(CallerId::new(self.callers.len()));
        self.callers.push(Caller { item, next, earlier, is_at_gap: self.is_at_gap(item) });
        match self.current_node(call) {
            Some(empty) => self.add(own_call, next, Link::Node(item, empty)),
            None => Ok(()),
        }
    }

    fn complete(&mut self, end: ItemId) -> Result<(), Spent> {
        let call = self.items[end].call;
        if let Some(node) = self.current_node(call) {
            self.nodes[node].second.get_or_insert(end);
            return Ok(());
        }
        let node = NodeId::new(self.nodes.len());
        self.nodes.push(Ways { first: end, second: None });
        self.calls[call].last_node = Some(node);
        if let Some(outermost) = self.calls[call].shortcut {
            let Caller { item, next, .. } = self.callers[outermost];
            return self.add(self.items[item].call, next, Link::Shortcut(node));
        }
        let mut waiting = self.calls[call].last_caller;
        while let Some(caller) = waiting {
            let Caller { item, next, earlier, is_at_gap } = self.callers[caller];
            if !is_at_gap || call.index() >= self.frontier.calls {
                self.add(self.items[item].call, next, Link::Node(item, node))?;
            }
            waiting = earlier;
        }
        Ok(())
    }
}

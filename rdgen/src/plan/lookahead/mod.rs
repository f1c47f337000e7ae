//! What can come next at a place in a rule: continuations and FOLLOW.

mod callers;
mod conditions;
mod guards;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use guards::Ties;

use super::Wording;
use super::item::{Item, ItemId, Seq};
use super::program::{Binding, Call, Mode};
use super::rewrite::Rules;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::graph;
use crate::index::index_type;

index_type! {
    /// Equal continuations have equal ids.
    RestId
}

/// A continuation: what is left to read, as a linked list.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Rest {
    Item(ItemId, RestId),
    /// The end of a group that is planned as a block of its own.
    Boundary(Boundary),
    Return(RuleId),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Boundary {
    /// What follows the group, for each alternative that shares it.
    pub then: Vec<RestId>,
    /// Whether this leaves a loop, and does not end one of its rounds.
    pub exits: bool,
    /// Whether the group could be planned together with what follows it.
    pub removable: bool,
}

/// One call of a rule.
#[derive(Debug, Clone, Copy)]
pub struct Invocation {
    pub caller: RuleId,
    /// What the caller has read, last item first.
    pub before: RestId,
    pub after: RestId,
    /// For an operand, the lowest level of an operator in it. Otherwise 0.
    pub floor: u8,
    /// The operation that it is part of.
    operation: Option<Binding>,
}

impl Invocation {
    /// False for an operand that cannot hold an operation like its own without brackets.
    pub fn nests(&self) -> bool {
        self.operation.is_none_or(|operation| operation.level >= self.floor)
    }
}

/// A [`Rest`] with its FIRST set.
struct Continuation {
    rest: Rest,
    first: TokenSet,
    /// The boundary or return that it can reach without reading.
    end: Option<RestId>,
    /// The tokens that restrictions on the way keep from coming after that.
    barred: TokenSet,
}

/// The rewritten rules, with their interned continuations.
pub struct Lookahead<'g> {
    pub rules: Rules<'g>,
    /// Whether a start rule reaches the rule, once the rules are rewritten.
    live: Vec<bool>,
    /// The calls of each rule.
    pub sites: Vec<Vec<Invocation>>,
    starts: Vec<RuleId>,
    wording: &'g Wording,
    follow: Vec<TokenSet>,
    continuations: Vec<Continuation>,
    ids: FxHashMap<Rest, RestId>,
    advances: FxHashMap<(RestId, TokenId), Rc<[RestId]>>,
    derivatives: FxHashMap<(ItemId, TokenId), Option<Rc<[Seq]>>>,
    semantic_edges: FxHashMap<ItemId, (bool, bool)>,
    /// Whether a guard may ask a hook before an action that comes first.
    pub looks_past_actions: bool,
    /// Counts the work done, for the planner's budget.
    pub work: usize,
    /// Lookahead gives up once `work` has passed this.
    pub limit: usize,
}

impl std::ops::Index<RestId> for Lookahead<'_> {
    type Output = Rest;

    fn index(&self, id: RestId) -> &Rest {
        &self.continuations[id].rest
    }
}

impl<'g> Lookahead<'g> {
    pub fn new(rules: Rules<'g>, starts: &[RuleId], wording: &'g Wording) -> Self {
        let callees: Vec<Vec<RuleId>> =
            rules.rule_ids().map(|rule| rules.items.callees(&rules.all_items(rule))).collect();
        let mut lookahead = Self {
            live: graph::reachable(&callees, starts),
            sites: vec![Vec::new(); callees.len()],
            follow: Vec::new(),
            rules,
            starts: starts.to_vec(),
            wording,
            continuations: Vec::new(),
            ids: FxHashMap::default(),
            advances: FxHashMap::default(),
            derivatives: FxHashMap::default(),
            semantic_edges: FxHashMap::default(),
            looks_past_actions: false,
            work: 0,
            limit: usize::MAX,
        };
        for caller in lookahead.rules.rule_ids() {
            let end = lookahead.add(Rest::Return(caller));
            let site = Invocation { caller, before: end, after: end, floor: 0, operation: None };
            lookahead.find_sites(&lookahead.rules.bodies[caller].clone(), site);
            for (corner, rest) in lookahead.rules.corners(caller) {
                let (before, body) =
                    (lookahead.having_read(corner, end), &lookahead.rules.items.corners[&rest]);
                lookahead.find_sites(&body.clone(), Invocation { before, ..site });
            }
        }
        lookahead.follow = lookahead.follow_sets();
        lookahead
    }

    /// What has been read where `corner` is the node so far.
    pub fn having_read(&mut self, corner: RuleId, end: RestId) -> RestId {
        let call = self.rules.items.call(corner, Mode::Whole);
        self.prepend(&[call], end)
    }

    fn find_sites(&mut self, seq: &[ItemId], mut site: Invocation) {
        let mut rest = self.prepend(seq, site.after);
        while let (Rest::Item(item, after), true) = (self[rest].clone(), rest != site.after) {
            match self.rules.items[item].clone() {
                Item::Call(Call { rule, mode }) => {
                    let floor = match mode {
                        Mode::Whole | Mode::NonEmpty => 0,
                        Mode::Operand => site.operation.map_or(0, Binding::operand),
                        Mode::Above(floor) => floor,
                    };
                    let site = Invocation { after, floor, ..site };
                    if (self.live[site.caller] || !self.live[rule]) && self.adds_follow(rule, &site)
                    {
                        self.sites[rule].push(site);
                    }
                }
                other => {
                    let after = if matches!(other, Item::Repeat(_)) { rest } else { after };
                    for (index, inner) in other.inner().iter().enumerate() {
                        let operation = self.operation(&other, index).or(site.operation);
                        self.find_sites(inner, Invocation { after, operation, ..site });
                    }
                }
            }
            (site.before, rest) = (self.add(Rest::Item(item, site.before)), after);
        }
    }

    /// The level of a round, if `item` is a loop over operators.
    fn operation(&self, item: &Item, round: usize) -> Option<Binding> {
        let Item::Repeat(repeat) = item else { return None };
        let table = self.rules.operator_table(repeat.operators?.of)?;
        let token = self.rules.items.first(&repeat.rounds[round]).iter().next()?;
        table.rounds.get(round).or(table.bindings.get(&token)).copied()
    }

    /// False for an operand that only operators can follow, if the levels say who gets them.
    fn adds_follow(&self, rule: RuleId, site: &Invocation) -> bool {
        let Some(table) =
            self.rules.operator_table(rule).filter(|_| site.floor > 0 && !self.has_floors(rule))
        else {
            return true;
        };
        let Continuation { first, end, .. } = &self.continuations[site.after];
        let is_needed = |operator: &Binding| end.is_none() && operator.level >= site.floor;
        first.iter().any(|token| table.bindings.get(&token).is_none_or(is_needed))
    }

    /// Whether restrictions say who gets an operator after `rule`, in the place of levels.
    fn has_floors(&self, rule: RuleId) -> bool {
        self.rules.restrictions.is_some_and(|it| it.climbs[rule])
    }

    /// FOLLOW, without the tokens that are barred and the operators that a floor keeps from a loop.
    fn restricted_follow_sets(&self, mut follow: Vec<TokenSet>) -> Vec<TokenSet> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (rule, sites) in self.rules.rule_ids().zip(&self.sites) {
                for site in sites {
                    let Continuation { first, end, barred, .. } = &self.continuations[site.after];
                    let beyond = end.map(|_| follow[site.caller].without(barred));
                    let left =
                        self.rules.operator_table(rule).filter(|_| site.floor > 0).map(|table| {
                            let is_free = !self.has_floors(rule) && end.is_some();
                            table.below(if is_free { u8::MAX } else { site.floor })
                        });
                    let next: TokenSet = beyond.iter().chain([first]).sum();
                    has_grown |= follow[rule].add(&next.without(&left.unwrap_or_default()));
                }
            }
        }
        follow
    }

    fn follow_sets(&self) -> Vec<TokenSet> {
        let is_whole = |rule: RuleId| self.starts.contains(&rule) || !self.live[rule];
        let end = |rule: RuleId| TokenSet::from_iter(is_whole(rule).then_some(TokenId::END));
        let mut follow = Vec::from_iter(self.rules.rule_ids().map(end));
        if self.rules.restrictions.is_some() {
            return self.restricted_follow_sets(follow);
        }
        let mut includes = vec![Vec::new(); self.sites.len()];
        for rule in self.rules.rule_ids() {
            for site in &self.sites[rule] {
                let first = &self.continuations[site.after].first;
                let is_last_operand = site.floor > 0 && self.can_end(site.after);
                match self.rules.operator_table(rule).filter(|_| is_last_operand) {
                    Some(table) => follow[rule].add(&first.without(&table.tokens())),
                    None => follow[rule].add(first),
                };
                includes[rule].extend(self.can_end(site.after).then_some(site.caller));
            }
        }
        TokenSet::digraph(follow, &includes)
    }

    pub fn follow(&self, rule: RuleId) -> &TokenSet {
        &self.follow[rule]
    }

    /// All continuations, by their ids, once planning is over.
    pub fn take_rests(&mut self) -> Vec<Rest> {
        self.continuations.drain(..).map(|it| it.rest).collect()
    }

    pub fn add(&mut self, rest: Rest) -> RestId {
        self.work += 1;
        if let Some(&id) = self.ids.get(&rest) {
            return id;
        }
        let id = RestId::new(self.continuations.len());
        let none = TokenSet::default;
        let (first, end, barred) = match rest {
            Rest::Item(item, next) if self.rules.items.is_nullable(item) => {
                let Continuation { first, end, barred, .. } = &self.continuations[next];
                match self.rules.barred(item) {
                    Some(own) => (first.without(own), *end, [barred, own].into_iter().sum()),
                    None => (
                        [self.rules.items.first_of(item), first].into_iter().sum(),
                        *end,
                        barred.clone(),
                    ),
                }
            }
            Rest::Item(item, _) => (self.rules.items.first_of(item).clone(), None, none()),
            Rest::Boundary(_) | Rest::Return(_) => (none(), Some(id), none()),
        };
        let end = end.filter(|_| !barred.contains(TokenId::INVALID));
        self.continuations.push(Continuation { rest: rest.clone(), first, end, barred });
        self.ids.insert(rest, id);
        id
    }

    pub fn prepend(&mut self, seq: &[ItemId], rest: RestId) -> RestId {
        seq.iter().rev().fold(rest, |rest, &item| self.add(Rest::Item(item, rest)))
    }

    pub fn item(&self, item: ItemId) -> &Item {
        &self.rules.items[item]
    }

    /// The first item of `rest` and what follows it, unless `rest` is the end of a block.
    pub fn split(&self, rest: RestId) -> Option<(ItemId, RestId)> {
        if let Rest::Item(item, next) = self[rest] { Some((item, next)) } else { None }
    }

    /// `rest` without its removable boundaries, once for each thing that can follow them.
    pub fn without_boundaries(&mut self, rest: RestId) -> Vec<RestId> {
        let (seq, end) = self.unroll(rest);
        match self[end].clone() {
            Rest::Boundary(Boundary { then, removable: true, .. }) if self.work < self.limit => {
                let outer: Vec<RestId> =
                    then.iter().flat_map(|&then| self.without_boundaries(then)).collect();
                outer.into_iter().map(|outer| self.prepend(&seq, outer)).collect()
            }
            _ => vec![rest],
        }
    }

    /// The items of `rest` up to its boundary or return, and that end.
    pub fn unroll(&self, mut rest: RestId) -> (Seq, RestId) {
        let mut seq = Vec::new();
        while let Rest::Item(item, next) = self[rest] {
            seq.push(item);
            rest = next;
        }
        (seq, rest)
    }

    /// All the items of `rest` up to its rule's return.
    fn unroll_all(&self, rest: RestId) -> Seq {
        let (mut seq, end) = self.unroll(rest);
        if let Rest::Boundary(boundary) = &self[end] {
            seq.extend(self.unroll_all(boundary.then[0]));
        }
        seq
    }

    /// Whether `rest` can reach the end of its block without reading.
    pub fn can_end(&self, rest: RestId) -> bool {
        self.continuations[rest].end.is_some()
    }

    /// The tokens that can come next, with soft keywords only where they are keywords.
    pub fn literally_next(&self, rest: RestId) -> TokenSet {
        let mut next = TokenSet::default();
        self.add_next(rest, &mut next);
        next
    }

    fn add_next(&self, rest: RestId, next: &mut TokenSet) {
        let Continuation { first, end, barred, .. } = &self.continuations[rest];
        next.add(first);
        if let Some(end) = end.filter(|_| !barred.is_empty()) {
            next.add(&self.literally_next(end).without(barred));
            return;
        }
        match end.map(|end| &self[end]) {
            Some(Rest::Return(rule)) => _ = next.add(&self.follow[*rule]),
            Some(Rest::Boundary(boundary)) => {
                boundary.then.iter().for_each(|&then| self.add_next(then, next))
            }
            Some(Rest::Item(..)) | None => {}
        }
    }

    /// The tokens that `rest` can read before its block ends.
    pub fn first(&self, rest: RestId) -> TokenSet {
        self.widen(self.continuations[rest].first.clone())
    }

    /// The tokens that `rest` can read before its rule returns.
    pub fn first_in_rule(&self, rest: RestId) -> TokenSet {
        let beyond = match self.continuations[rest].end.map(|end| &self[end]) {
            Some(Rest::Boundary(boundary)) => &boundary.then[..],
            _ => &[],
        };
        beyond.iter().map(|&then| self.first_in_rule(then)).chain([self.first(rest)]).sum()
    }

    /// FIRST of `rest`, and FOLLOW of its rule if that can return from here.
    pub fn next(&self, rest: RestId) -> TokenSet {
        self.widen(self.literally_next(rest))
    }

    /// The tokens at which `rest` can go on. If it can end its block, it also gets `INVALID`, which
    /// makes it the default branch of a decision.
    pub fn predict_set(&self, rest: RestId) -> TokenSet {
        let mut tokens = self.next(rest);
        if self.can_end(rest) {
            tokens.insert(TokenId::INVALID);
        }
        tokens
    }

    /// Adds the soft keywords that may stand for one of `tokens`.
    pub fn widen(&self, tokens: TokenSet) -> TokenSet {
        self.wording.widen(tokens)
    }
}

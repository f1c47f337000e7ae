//! Looks for sentences that pass through a conflict, the shortest first.
//!
//! A candidate holds what each side of the conflict has yet to read. When a side reaches the end
//! of its rule, both go on in one of that rule's callers.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::plan::conflict::{Conflict, Conflicts, Reading};
use crate::plan::item::{Item, ItemId, Items, Seq};
use crate::plan::lookahead::{Invocation, RestId};

/// No example is longer.
const MAX_TOKENS: usize = 60;
const MAX_TWINS: usize = 4;
/// A candidate takes one step, and trying a sentence takes this many.
const STEPS_PER_SENTENCE: usize = 30;

/// What a longer expansion of a rule costs, in tokens. Other callers are likelier to show a loss.
const DETOUR: usize = 3;

pub type Sentence = Vec<TokenId>;

pub struct Search<'a> {
    analysis: &'a Analysis,
    items: &'a Items<'static>,
    /// For each rule that a start rule reaches, the shortest text around it.
    contexts: Vec<Option<Context>>,
}

#[derive(Clone)]
pub struct Context {
    pub start: RuleId,
    pub before: Sentence,
    pub after: Sentence,
}

impl Context {
    fn len(&self) -> usize {
        self.before.len() + self.after.len()
    }
}

/// A sentence that passes through a conflict, if its conditions let it.
pub struct Offer {
    pub start: RuleId,
    pub sentence: Sentence,
    /// How many of its tokens come before the conflict.
    pub position: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Candidate {
    /// The text before the conflict, and the text from there on.
    before: Sentence,
    read: Sentence,
    /// The items left in `rule`, last first.
    sides: Vec<Seq>,
    rule: RuleId,
    /// How often a lone side has taken more than the shortest way, after the conflict.
    detours: usize,
}

impl<'a> Search<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let Conflicts { items, sites, .. } = &analysis.conflicts;
        let mut search = Self { analysis, items, contexts: vec![None; sites.len()] };
        let mut calls: Vec<Vec<(RuleId, Invocation)>> = vec![Vec::new(); sites.len()];
        for rule in analysis.grammar.rule_ids() {
            sites[rule].iter().for_each(|&site| calls[site.caller].push((rule, site)));
        }
        let alone = |start| (start, Context { start, before: Vec::new(), after: Vec::new() });
        let mut queue = VecDeque::from_iter(analysis.grammar.starts.iter().copied().map(alone));
        while let Some((rule, context)) = queue.pop_front() {
            if context.len() > MAX_TOKENS
                || search.context(rule).is_some_and(|known| known.len() <= context.len())
            {
                continue;
            }
            for &(callee, site) in &calls[rule] {
                let before = [context.before.clone(), search.text_of_read(site.before)].concat();
                let after = search.shortest(&search.reading(site.after));
                let after = [after, context.after.clone()].concat();
                queue.push_back((callee, Context { before, after, ..context }));
            }
            search.contexts[rule] = Some(context);
        }
        search
    }

    pub fn context(&self, rule: RuleId) -> Option<&Context> {
        self.contexts[rule].as_ref()
    }

    /// The shortest text that leads up to `conflict`.
    pub fn prefix(&self, conflict: &Conflict) -> Option<Sentence> {
        let before = &self.context(conflict.rule)?.before;
        let prefix = [&before[..], &self.text_of_read(conflict.read)].concat();
        Some(prefix).filter(|prefix| prefix.len() <= MAX_TOKENS)
    }

    /// Offers `accept` sentences that two sides of `conflict` can both read.
    pub fn ambiguous<T>(
        &self,
        conflict: &Conflict,
        steps: &mut usize,
        accept: impl Fn(&Offer) -> Option<T>,
    ) -> Option<T> {
        let others =
            if conflict.others.is_empty() { &conflict.preferred } else { &conflict.others };
        let with_others = |one| others.iter().map(move |other| vec![one, other]);
        self.run(conflict, conflict.preferred.iter().flat_map(with_others), steps, accept)
    }

    /// Offers `accept` sentences that the side of `conflict` which is not preferred can read.
    pub fn derivable<T>(
        &self,
        conflict: &Conflict,
        steps: &mut usize,
        accept: impl Fn(&Offer) -> Option<T>,
    ) -> Option<T> {
        self.run(conflict, conflict.others.iter().map(|one| vec![one]), steps, accept)
    }

    fn run<'c, T>(
        &self,
        conflict: &Conflict,
        sides: impl Iterator<Item = Vec<&'c Reading>>,
        steps: &mut usize,
        accept: impl Fn(&Offer) -> Option<T>,
    ) -> Option<T> {
        let before = self.text_of_read(conflict.read);
        // At the end of the input there is no token to read.
        let contested =
            Some(&conflict.tokens).filter(|it| !it.is_empty() && !it.contains(TokenId::END));
        let first = |readings: Vec<&Reading>| {
            let sides = readings.iter().map(|it| self.backwards(&self.reading(it.rest))).collect();
            Candidate {
                before: before.clone(),
                read: Vec::new(),
                sides,
                rule: conflict.rule,
                detours: 0,
            }
        };
        let (mut queue, mut seen, mut offered) =
            (BinaryHeap::new(), FxHashSet::default(), FxHashSet::default());
        let firsts = sides.take(*steps).map(first).filter(|it| self.can_go_on(it, contested));
        let mut fresh: Vec<Candidate> = firsts.take(*steps / 8).collect();
        loop {
            for candidate in fresh.into_iter().filter(|it| self.can_go_on(it, contested)) {
                *steps = steps.checked_sub(1)?;
                let candidate = Rc::new(candidate);
                let cost = self.cost(&candidate);
                let cost = cost.filter(|&it| it <= MAX_TOKENS && seen.insert(candidate.clone()));
                // Among equals, the newest is nearest to its goal.
                let cost = cost.map(|cost| cost + DETOUR * candidate.detours);
                queue.extend(cost.map(|cost| (Reverse(cost), seen.len(), candidate)));
            }
            let (.., candidate) = queue.pop()?;
            let has_token = contested.is_none() || !candidate.read.is_empty();
            let may_vanish = |&head: &ItemId| self.items.is_nullable(head);
            let is_ready = match &candidate.sides[..] {
                [one, other] => one == other && (has_token || one.last().is_none_or(may_vanish)),
                _ => has_token,
            };
            if is_ready
                && let Some(offer) = self.completed(&candidate)
                && offered.insert(offer.sentence.clone())
            {
                *steps = steps.saturating_sub(STEPS_PER_SENTENCE);
                if let Some(found) = accept(&offer) {
                    return Some(found);
                }
            }
            fresh = self.successors(&candidate, contested);
        }
    }

    /// False if it is plain that the sides have no next token in common.
    fn can_go_on(&self, candidate: &Candidate, contested: Option<&TokenSet>) -> bool {
        let heads = candidate.sides.iter().filter_map(|side| side.last().copied());
        let firsts =
            heads.filter(|&it| !self.items.is_nullable(it)).map(|it| self.items.first_of(it));
        let all = firsts.chain(contested.filter(|_| candidate.read.is_empty()));
        all.clone().zip(all.skip(1)).all(|(one, other)| one.intersects(other))
    }

    fn cost(&self, candidate: &Candidate) -> Option<usize> {
        let left = candidate.sides.iter().map(|side| self.items.shortest(side)).max()?;
        let known = candidate.before.len() + candidate.read.len();
        Some(self.context(candidate.rule)?.len() + known + left)
    }

    fn completed(&self, candidate: &Candidate) -> Option<Offer> {
        let Context { start, before, after } = self.context(candidate.rule)?;
        let left = self.shortest(&self.backwards(&candidate.sides[0]));
        let parts = [before, &candidate.before, &candidate.read, &left, after];
        let position = before.len() + candidate.before.len();
        Some(Offer { start: *start, sentence: parts.map(Vec::as_slice).concat(), position })
    }

    fn successors(&self, candidate: &Candidate, contested: Option<&TokenSet>) -> Vec<Candidate> {
        let heads = candidate.sides.iter().map(|side| side.last().copied());
        let Some(heads) = heads.collect::<Option<Seq>>() else { return self.returned(candidate) };
        let past_heads = |text: &[TokenId]| {
            let mut successor = candidate.clone();
            successor.read.extend(text);
            successor.sides.iter_mut().for_each(|side| _ = side.pop());
            successor
        };
        let first = |&head: &ItemId| self.items.first_of(head);
        // The side that can begin with more is likelier to hold the other inside it.
        let closed = (0..heads.len()).rev().filter(|&side| !self.items[heads[side]].is_token());
        let Some(side) = closed.max_by_key(|&side| first(&heads[side]).len()) else {
            let all =
                heads.iter().map(first).chain(contested.filter(|_| candidate.read.is_empty()));
            let common =
                first(&heads[0]).iter().find(|&it| all.clone().all(|set| set.contains(it)));
            return Vec::from_iter(common.map(|token| past_heads(&[token])));
        };
        let mut successors = self.opened(candidate, side);
        let can_skip = match heads[..] {
            [one, other] => one == other,
            _ => !candidate.read.is_empty(),
        };
        let text = || {
            let wanted = contested.filter(|_| candidate.read.is_empty());
            let token = wanted.and_then(|it| it.iter().find(|&it| first(&heads[0]).contains(it)));
            let text = token.and_then(|token| self.beginning_with(&heads[..1], token));
            text.unwrap_or_else(|| self.shortest(&heads[..1]))
        };
        successors.extend(can_skip.then(|| past_heads(&text())));
        successors
    }

    /// The ways on from a side that is at the end of its rule.
    fn returned(&self, candidate: &Candidate) -> Vec<Candidate> {
        let sites = &self.analysis.conflicts.sites[candidate.rule];
        // Two alternatives of a caller that begin alike may each take one side.
        let twins = |one: &'a Invocation| {
            let is_twin =
                move |other: &&Invocation| other.before == one.before && other.after != one.after;
            let others = sites.iter().filter(is_twin).take(MAX_TWINS * (candidate.sides.len() - 1));
            std::iter::once(one).chain(others).map(move |other| [*one, *other])
        };
        let pairs = sites.iter().filter(|site| site.nests()).flat_map(twins);
        let in_callers = pairs.map(|sites| self.in_caller(candidate, sites));
        let can_vanish = |side: &Seq| !side.is_empty() && self.items.nullable(side);
        let opened = candidate.sides.iter().position(can_vanish);
        in_callers.chain(opened.into_iter().flat_map(|side| self.opened(candidate, side))).collect()
    }

    /// One candidate for each way through the next item of `side`.
    fn opened(&self, candidate: &Candidate, side: usize) -> Vec<Candidate> {
        let mut shortened = candidate.clone();
        shortened.detours += usize::from(candidate.sides.len() == 1 && !candidate.read.is_empty());
        let Some(head) = shortened.sides[side].pop() else { return Vec::new() };
        let again = matches!(self.items[head], Item::Repeat(_)).then_some(head);
        let through = |way: &Seq| {
            let mut successor = shortened.clone();
            successor.sides[side].extend(again.into_iter().chain(self.backwards(way)));
            successor
        };
        // The last comes out of the queue first, and examples should use early alternatives.
        let ways = self.ways(head).iter().rev().map(through);
        ways.chain(again.map(|_| shortened.clone())).collect()
    }

    /// Each side goes on at its own site. The sites differ only in what follows them.
    fn in_caller(&self, candidate: &Candidate, sites: [Invocation; 2]) -> Candidate {
        let go_on = |(side, site): (&Seq, Invocation)| {
            [&self.backwards(&self.reading(site.after))[..], side].concat()
        };
        Candidate {
            before: [self.text_of_read(sites[0].before), candidate.before.clone()].concat(),
            read: candidate.read.clone(),
            sides: candidate.sides.iter().zip(sites).map(go_on).collect(),
            rule: sites[0].caller,
            ..*candidate
        }
    }

    fn ways(&self, item: ItemId) -> &'a [Seq] {
        match &self.items[item] {
            Item::Call(call) => std::slice::from_ref(&self.analysis.conflicts.bodies[call.rule]),
            _ => self.items.ways(item),
        }
    }

    /// The search passes conditions. They are tested on the sentences that it offers.
    fn reads(&self, item: ItemId) -> bool {
        self.items[item].reads() && !matches!(self.items[item], Item::Semantic(_))
    }

    /// What `seq` reads, in the other order.
    fn backwards(&self, seq: &[ItemId]) -> Seq {
        seq.iter().rev().copied().filter(|&item| self.reads(item)).collect()
    }

    /// What `rest` reads, or enough of it to be too long for an example.
    fn reading(&self, rest: RestId) -> Seq {
        let items = self.analysis.conflicts.items_of(rest);
        items.filter(|&item| self.reads(item)).take(8 * MAX_TOKENS).collect()
    }

    fn text_of_read(&self, read: RestId) -> Sentence {
        self.shortest(&self.backwards(&self.reading(read)))
    }

    /// The shortest text of `seq`, or if that is too long for an example, some text that is.
    pub fn shortest(&self, seq: &[ItemId]) -> Sentence {
        let (Analysis { grammar, sets, .. }, items) = (self.analysis, self.items);
        if items.shortest(seq) > MAX_TOKENS {
            return vec![TokenId::INVALID; MAX_TOKENS + 1];
        }
        let mut sentence = Vec::new();
        for &item in seq.iter().filter(|&&item| !items.is_nullable(item)) {
            let way = items.ways(item).iter().min_by_key(|inner| items.shortest(inner));
            match (&items[item], way) {
                (Item::Call(call), _) => sets.write_shortest(grammar, call.rule, &mut sentence),
                (_, Some(way)) => sentence.extend(self.shortest(way)),
                (_, None) => sentence.extend(items.first_of(item).iter().next()),
            }
        }
        sentence
    }

    /// A short text of `seq` whose first token is `token`.
    pub fn beginning_with(&self, seq: &[ItemId], token: TokenId) -> Option<Sentence> {
        let items = self.items;
        let edge = items.left_edge(seq);
        let index = edge.iter().position(|&item| items.first_of(item).contains(token))?;
        let ways = self.ways(seq[index]).iter().filter(|way| items.first(way).contains(token));
        let start = match ways.min_by_key(|way| items.shortest(way)) {
            Some(way) => self.beginning_with(way, token)?,
            None => vec![token],
        };
        Some([start, self.shortest(&seq[index + 1..])].concat())
    }
}

//! Tests of a few tokens that tell continuations apart.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Lookahead, Rest, RestId};
use crate::grammar::{TokenId, TokenSet};
use crate::plan::item::{Item, ItemId, Seq};
use crate::plan::program::Guard;

/// Lookahead gives up where more continuations than this are alive at once.
const MAX_CONTINUATIONS: usize = 2000;

/// What happens if the allowed tokens cannot tell two continuations apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Ties {
    /// There is no such guard.
    Fail,
    /// The guard holds.
    Hold,
}

/// How to go on from a rule's end into its callers. Returns lead to each other in cycles, so only
/// the first can use the cache; those behind it are followed one by one.
#[derive(Clone, Copy, PartialEq)]
enum Returns {
    Cached,
    Followed,
}

impl Lookahead<'_> {
    /// A test of up to `depth` tokens that holds wherever `taken` can go on, and nowhere that
    /// `others` can.
    pub fn separate(
        &mut self,
        taken: &[RestId],
        others: &[RestId],
        among: Option<&TokenSet>,
        depth: usize,
        ties: Ties,
    ) -> Option<Guard> {
        self.test(taken, others, among, depth, ties).filter(|guard| !self.is_impossible(guard))
    }

    /// Restrictions can leave a continuation no token to go on with. Its guard then has no case.
    fn is_impossible(&self, guard: &Guard) -> bool {
        guard.cases.is_empty() && self.rules.restrictions.is_some()
    }

    fn test(
        &mut self,
        taken: &[RestId],
        others: &[RestId],
        among: Option<&TokenSet>,
        depth: usize,
        ties: Ties,
    ) -> Option<Guard> {
        let next = |rests: &[RestId]| {
            let mut tokens = TokenSet::default();
            rests.iter().for_each(|&rest| self.add_next(rest, &mut tokens));
            self.widen(tokens)
        };
        let own = among.map_or_else(|| next(taken), |among| among.intersection(&next(taken)));
        let shared = own.intersection(&next(others));
        let is_tied = !shared.is_empty() && (depth == 1 || shared.contains(TokenId::END));
        match ties {
            Ties::Fail if is_tied => return None,
            Ties::Hold if is_tied => return Some(Guard::of(own)),
            _ => {}
        }
        let mut guard = Guard::of(own.without(&shared));
        for token in shared.iter() {
            let (taken, others) = (self.after(taken, token)?, self.after(others, token)?);
            // Both sides have the same continuation, so no later token can separate them.
            if ties == Ties::Fail && taken.iter().any(|rest| others.binary_search(rest).is_ok()) {
                return None;
            }
            let mut then = self.test(&taken, &others, None, depth - 1, ties)?;
            if self.is_impossible(&then) {
                continue;
            }
            // A test that none of the others would fail is not worth making.
            if ties == Ties::Hold
                && others.iter().all(|&other| self.next(other).is_subset(&then.sufficient()))
            {
                then = Guard::default();
            }
            guard.add_case(TokenSet::of(token), then);
        }
        guard.cases.retain(|(tokens, _)| !tokens.is_empty());
        Some(guard)
    }

    /// What is left of `rests` once `token` is read, in any caller; sorted.
    pub(super) fn after(&mut self, rests: &[RestId], token: TokenId) -> Option<Vec<RestId>> {
        let left = self.after_any(rests.to_vec(), token, Returns::Cached)?;
        (left.len() <= MAX_CONTINUATIONS && self.work <= self.limit).then_some(left)
    }

    fn after_any(
        &mut self,
        mut pending: Vec<RestId>,
        token: TokenId,
        returns: Returns,
    ) -> Option<Vec<RestId>> {
        let mut seen = FxHashSet::with_capacity_and_hasher(2 * pending.len(), FxBuildHasher);
        let mut left = Vec::with_capacity(pending.len());
        while let Some(rest) = pending.pop() {
            self.work += 1;
            match &self[rest] {
                _ if !seen.insert(rest) => {}
                &Rest::Item(item, next) => {
                    if self.can_begin(item, token) {
                        left.extend_from_slice(&self.advance(rest, token)?);
                    }
                    let is_barred = self.rules.barred(item).is_some_and(|it| it.contains(token));
                    pending
                        .extend((self.rules.items.is_nullable(item) && !is_barred).then_some(next));
                }
                Rest::Boundary(boundary) => pending.extend(&boundary.then),
                Rest::Return(_) if returns == Returns::Cached => {
                    left.extend_from_slice(&self.advance(rest, token)?)
                }
                &Rest::Return(rule) => {
                    pending.extend(self.sites[rule].iter().map(|site| site.after))
                }
            }
        }
        left.sort_unstable();
        left.dedup();
        Some(left)
    }

    /// What is left of `rest` once its first item, or a caller that it returns to, has read `token`.
    pub(super) fn advance(&mut self, rest: RestId, token: TokenId) -> Option<Rc<[RestId]>> {
        if let Some(known) = self.advances.get(&(rest, token)) {
            self.work += 2 * known.len();
            return Some(known.clone());
        }
        let left: Rc<[RestId]> = match self[rest] {
            Rest::Item(item, next) => {
                self.derivative(item, token)?.iter().map(|way| self.prepend(way, next)).collect()
            }
            Rest::Boundary(_) | Rest::Return(_) => {
                self.after_any(vec![rest], token, Returns::Followed)?.into()
            }
        };
        self.advances.insert((rest, token), left.clone());
        Some(left)
    }

    pub(super) fn can_begin(&self, item: ItemId, token: TokenId) -> bool {
        let first = self.rules.items.first_of(item);
        let stands_in = |(word, keywords): &(TokenId, TokenSet)| {
            first.contains(*word) && keywords.contains(token)
        };
        first.contains(token) || self.wording.soft.iter().any(stands_in)
    }

    /// The Brzozowski derivative: what may be left of `item` once it has read `token`.
    fn derivative(&mut self, item: ItemId, token: TokenId) -> Option<Rc<[Seq]>> {
        if !self.can_begin(item, token) {
            return Some(Rc::default());
        }
        if let Some(known) = self.derivatives.get(&(item, token)) {
            return known.clone();
        }
        let found = match self.rules.items[item].clone() {
            Item::Token { .. } | Item::Tokens(_) => Some(Rc::from([Vec::new()])),
            Item::Call(call) => {
                self.derivative_of_any(&[self.rules.bodies[call.rule].clone()], token, &[])
            }
            Item::Repeat(repeat) => self.derivative_of_any(&repeat.rounds, token, &[item]),
            Item::Corner { .. } => {
                self.derivative_of_any(&[self.rules.items.corners[&item].clone()], token, &[])
            }
            other => self.derivative_of_any(other.inner(), token, &[]),
        };
        self.derivatives.insert((item, token), found.clone());
        found
    }

    fn derivative_of_any(
        &mut self,
        alternatives: &[Seq],
        token: TokenId,
        then: &[ItemId],
    ) -> Option<Rc<[Seq]>> {
        let mut left = Vec::new();
        for seq in alternatives {
            for (index, &item) in self.rules.items.left_edge(seq).iter().enumerate() {
                for inner in self.derivative(item, token)?.iter() {
                    self.work += 1 + inner.len() / 8;
                    left.push([inner, &self.rules.items.reading(&seq[index + 1..]), then].concat());
                }
            }
        }
        left.sort_unstable();
        left.dedup();
        (left.len() <= MAX_CONTINUATIONS).then(|| left.into())
    }
}

//! Whether a decision may ignore who has called its rule.

use rustc_hash::FxHashSet;

use super::{Boundary, Invocation, Lookahead, Rest, RestId};
use crate::grammar::{Preference, RuleId, TokenId, TokenSet};
use crate::plan::item::{Item, ItemId, Seq};
use crate::plan::program::Guard;
use crate::plan::rewrite::ConditionForm;

impl Lookahead<'_> {
    /// Whether `guard` tests a token after `rests` that only some callers of the rule allow.
    pub fn depends_on_caller(&mut self, rests: &[RestId], guard: &Guard) -> bool {
        let deep = guard.cases.iter().filter(|(_, then)| !then.cases.is_empty());
        deep.flat_map(|(tokens, then)| tokens.iter().map(move |token| (token, then))).any(
            |(token, then)| {
                let Some(after) = self.after(rests, token) else { return true };
                let own: TokenSet = after.iter().map(|&rest| self.first_in_rule(rest)).sum();
                let returns = after.iter().filter_map(|&rest| self.returns_from(rest));
                let mut returns = returns.collect::<FxHashSet<RuleId>>().into_iter();
                let is_last = then.depth() == 1;
                returns.any(|rule| !self.callers_agree(rule, is_last.then_some(&own), 0))
                    || self.depends_on_caller(&after, then)
            },
        )
    }

    /// The rule whose end `rest` can reach without reading.
    fn returns_from(&self, rest: RestId) -> Option<RuleId> {
        match &self[self.continuations[rest].end?] {
            Rest::Boundary(boundary) => boundary.then.iter().find_map(|&it| self.returns_from(it)),
            Rest::Return(rule) => Some(*rule),
            Rest::Item(..) => None,
        }
    }

    /// Whether the same can follow `rule` in all its callers. If `own` is given, only the next
    /// token matters, and the tokens in `own` can come whoever the caller is.
    fn callers_agree(&self, rule: RuleId, own: Option<&TokenSet>, depth: usize) -> bool {
        const MAX_DEPTH: usize = 6;
        let (sites, follow) = (&self.sites[rule], self.widen(self.follow[rule].clone()));
        let contexts = sites.len() + usize::from(self.starts.contains(&rule));
        let agrees = |site: &Invocation| {
            let here = own.map(|own| [own, &self.first(site.after)].into_iter().sum::<TokenSet>());
            let has_all = |tokens: &TokenSet| follow.is_subset(tokens);
            let caller_agrees = || self.callers_agree(site.caller, here.as_ref(), depth + 1);
            match &here {
                Some(here) if has_all(here) => true,
                Some(here) if !has_all(&[here, &self.next(site.after)].into_iter().sum()) => false,
                None if contexts > 1 => false,
                _ => !self.can_end(site.after) || (depth < MAX_DEPTH && caller_agrees()),
            }
        };
        let at_end = own.into_iter().cloned().chain([TokenSet::of(TokenId::END)]).sum();
        (!self.starts.contains(&rule) || follow.is_subset(&at_end)) && sites.iter().all(agrees)
    }

    /// Whether `taken` succeeds wherever `others` would, at these `tokens`, as with a dangling
    /// `else`. It does if the others can read those tokens only in an optional part, and then have
    /// the same left to read as `taken`.
    pub fn subsumes(
        &mut self,
        taken: &[RestId],
        others: &[RestId],
        tokens: &TokenSet,
        preference: Preference,
    ) -> bool {
        // The flag says that the caller has another alternative that ends there, so that the rest
        // is optional.
        let mut pending = Vec::from_iter(others.iter().map(|&rest| (rest, false)));
        let mut seen = FxHashSet::default();
        if tokens.contains(TokenId::END) || self.may_fail_by_condition(taken) {
            return false;
        }
        while let Some((rest, is_optional)) = pending.pop() {
            self.work += 1;
            match self[rest].clone() {
                _ if !seen.insert((rest, is_optional)) => {}
                Rest::Item(item, next) => {
                    let first = self.widen(self.rules.items.first_of(item).clone());
                    let may_pass = is_optional || self.returns_from(rest).is_some();
                    let is_subsumed = |token| may_pass && self.subsumes_at(taken, rest, token);
                    if !first.intersection(tokens).iter().all(is_subsumed) {
                        return false;
                    }
                    let is_nullable = self.rules.items.is_nullable(item);
                    // Reading on would move a condition on the way to a later place.
                    if is_nullable
                        && self.has_conditions()
                        && self.edge_has(item).0
                        && self.next(next).intersects(tokens)
                    {
                        return false;
                    }
                    pending.extend(is_nullable.then_some((next, is_optional)));
                }
                Rest::Boundary(boundary) => {
                    pending.extend(boundary.then.into_iter().map(|then| (then, false)));
                }
                Rest::Return(rule) => {
                    // This holds only for the longest match. Under `%prefer first`, an earlier
                    // alternative would have the better claim to these tokens.
                    let sites = &self.sites[rule];
                    let counts = |it: &&Invocation| {
                        preference == Preference::Longest && self.can_end(it.after)
                    };
                    let ends: FxHashSet<RestId> =
                        sites.iter().filter(counts).map(|it| it.before).collect();
                    // Inside a loop, `before` leaves out the earlier rounds.
                    let is_loop = |&item: &ItemId| {
                        matches!(self.rules.items[item], Item::Repeat(_) | Item::Corner { .. })
                    };
                    let is_optional = |it: &Invocation| {
                        ends.contains(&it.before) && !self.unroll(it.after).0.iter().any(is_loop)
                    };
                    pending.extend(sites.iter().map(|it| (it.after, is_optional(it))));
                }
            }
        }
        true
    }

    /// Whether a condition may stop `rests` where another reading with the same items goes on.
    fn may_fail_by_condition(&mut self, rests: &[RestId]) -> bool {
        let compares = self.rules.conditions.iter().any(|it| matches!(it, ConditionForm::Same));
        self.has_conditions()
            && (compares || rests.iter().any(|&it| self.begins_with_condition(it)))
    }

    fn subsumes_at(&mut self, taken: &[RestId], rival: RestId, token: TokenId) -> bool {
        let (Some(own), Some(theirs)) = (self.after(taken, token), self.advance(rival, token))
        else {
            return false;
        };
        let is_linear = |rest: RestId| self.has_one_way_out(rest);
        let reading = |rest: RestId| self.rules.items.reading(&self.unroll_all(rest));
        let own: Vec<Seq> = own.iter().copied().filter(|&it| is_linear(it)).map(reading).collect();
        theirs.iter().all(|&rest| is_linear(rest) && own.contains(&reading(rest)))
    }

    /// Whether [`unroll_all`](Self::unroll_all) has all that can be left of `rest`.
    fn has_one_way_out(&self, rest: RestId) -> bool {
        match &self[self.unroll(rest).1] {
            Rest::Boundary(Boundary { then, .. }) => {
                matches!(then[..], [only] if self.has_one_way_out(only))
            }
            Rest::Item(..) | Rest::Return(_) => true,
        }
    }
}

//! Keeps rules from reading `EOF` for ever, which they can because it never goes away.
//!
//! At the end of the input nothing is left to choose by. So no round of a loop begins there, and a
//! call that would go round a cycle gives way to one derivation that does not.

use super::{MAX_RULE_SIZE, Rules, TooLarge};
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::graph::component_numbers;
use crate::plan::item::{Effect, Item, ItemId, Seq};

/// For each rule that can match at the end of the input, one way to do so without calls.
type Ways = [Option<Seq>];

impl Rules<'_> {
    /// `seq`, which is not nullable, where it begins before the end of the input.
    pub(super) fn before_end(&mut self, seq: Seq) -> Option<Seq> {
        let first = self.items.first(&seq);
        if !first.contains(TokenId::END) {
            return Some(seq);
        }
        let tokens = first.without(&TokenSet::of(TokenId::END));
        (!tokens.is_empty()).then(|| vec![self.items.add(Item::Starting(tokens, seq))])
    }

    pub(super) fn break_cycles_at_end(&mut self) -> Result<(), TooLarge> {
        if !self.items.sets.first.iter().any(|first| first.contains(TokenId::END)) {
            return Ok(());
        }
        let mut ways: Vec<Option<Seq>> = vec![None; self.bodies.len()];
        let mut open = Vec::from_iter(self.rule_ids());
        let mut count = usize::MAX;
        while open.len() < count {
            count = open.len();
            open.retain(|&rule| {
                ways[rule] = self.at_end(&self.bodies[rule], &ways);
                ways[rule].is_none()
            });
        }
        let calls = Vec::from_iter(self.bodies.iter().map(|it| self.calls_at_end(it, &ways)));
        let cycles = component_numbers(&calls);
        for rule in self.rule_ids() {
            let is_in_cycle = |callee: RuleId| cycles[callee] == cycles[rule];
            let written = self.written[rule].clone();
            let rewrite = |one: &Seq| self.without_calls_after_end(one, false, &ways, &is_in_cycle);
            let alternatives = written.iter().map(rewrite).collect();
            self.set_written(rule, alternatives)?;
        }
        Ok(())
    }

    /// The tokens and actions with which `seq` can match at the end of the input.
    fn at_end(&self, seq: &[ItemId], ways: &Ways) -> Option<Seq> {
        let way = |&item: &ItemId| match &self.items[item] {
            _ if self.items.is_nullable(item) => self.empty(&[item]),
            Item::Token { token: TokenId::END, .. } => Some(vec![item]),
            Item::Call(call) => ways[call.rule.index()].clone(),
            Item::Choice(alternatives, _) => {
                alternatives.iter().find_map(|it| self.at_end(it, ways))
            }
            _ => None,
        };
        let whole = seq.iter().map(way).collect::<Option<Vec<Seq>>>()?.concat();
        (whole.len() <= MAX_RULE_SIZE).then_some(whole)
    }

    /// How many items of `seq` it can reach at the end of the input.
    fn reached_at_end(&self, seq: &[ItemId], ways: &Ways) -> usize {
        seq.iter().position(|&it| self.at_end(&[it], ways).is_none()).map_or(seq.len(), |it| it + 1)
    }

    fn calls_at_end(&self, seq: &[ItemId], ways: &Ways) -> Vec<RuleId> {
        let calls = |&item: &ItemId| match &self.items[item] {
            Item::Call(call) => vec![call.rule],
            Item::Choice(inner, _) => {
                inner.iter().flat_map(|it| self.calls_at_end(it, ways)).collect()
            }
            _ => Vec::new(),
        };
        seq[..self.reached_at_end(seq, ways)].iter().flat_map(calls).collect()
    }

    fn without_calls_after_end(
        &mut self,
        seq: &[ItemId],
        mut is_after_end: bool,
        ways: &Ways,
        is_in_cycle: &dyn Fn(RuleId) -> bool,
    ) -> Seq {
        let (reached, rest) = seq.split_at(self.reached_at_end(seq, ways));
        let mut rewritten = Vec::new();
        for &id in reached {
            match self.items[id].clone() {
                Item::Call(call) if is_after_end && is_in_cycle(call.rule) => {
                    let reading = self.non_empty(&[id]).pop().and_then(|it| self.before_end(it));
                    let both = Vec::from_iter(reading.into_iter().chain(self.at_end(&[id], ways)));
                    rewritten.extend(self.items.choice(both, Effect::Pushes));
                }
                Item::Choice(inner, effect) => {
                    let each = inner.iter();
                    let each = each.map(|it| {
                        self.without_calls_after_end(it, is_after_end, ways, is_in_cycle)
                    });
                    let choice = Item::Choice(each.collect(), effect);
                    rewritten.push(self.in_place_of(id, choice));
                }
                _ => rewritten.push(id),
            }
            is_after_end |= self.items.first_of(id).contains(TokenId::END);
        }
        [&rewritten, rest].concat()
    }
}

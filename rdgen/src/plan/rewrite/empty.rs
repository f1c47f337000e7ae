//! Splits what may match nothing into its empty match and the rest.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::{Rules, TooLarge};
use crate::grammar::RuleId;
use crate::plan::item::{Action, Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Mode};

/// For each rule that has been met, how it matches nothing. There is none while that is worked out.
type EmptyWays = HashMap<RuleId, Option<ItemId>>;

impl Rules<'_> {
    /// Finds the actions that build each nullable rule's node from no input.
    pub(super) fn find_empty_matches(&mut self) {
        let sets = self.items.sets.clone();
        let mut nullable: Vec<RuleId> =
            self.rule_ids().filter(|&rule| sets.nullable(rule)).collect();
        nullable.sort_by_key(|&rule| sets.found_at[rule]);
        for rule in nullable {
            let actions = self.empty(&self.bodies[rule]);
            self.empty_matches[rule] =
                actions.map(|actions| self.items.action(Action::All(actions)));
        }
    }

    /// Where a rule may pass a condition or an action while it matches nothing, one way is not
    /// enough, and it has no place inside an [`Action`].
    pub(super) fn find_semantic_empty_matches(&mut self) -> Result<(), TooLarge> {
        let sets = self.items.sets.clone();
        let nullable = Vec::from_iter(self.rule_ids().filter(|&rule| sets.nullable(rule)));
        let mut found = Vec::new();
        for &rule in &nullable {
            let mut known = EmptyWays::from([(rule, None)]);
            let ways = self.all_empty(&self.bodies[rule].clone(), &mut Some(&mut known));
            let Some(ways) = ways.filter(|ways| self.is_semantic(ways)) else { continue };
            self.spend(self.items.size(&ways) + known.len(), rule)?;
            found.push((rule, self.items.add(Item::Choice(vec![ways], Effect::Pushes))));
        }
        found.into_iter().for_each(|(rule, item)| self.empty_matches[rule] = Some(item));
        Ok(())
    }

    fn is_semantic(&self, seq: &[ItemId]) -> bool {
        seq.iter().any(|&item| self.items.is_semantic(item))
    }

    /// Like [`empty`](Self::empty), but with every way that a condition may leave open.
    pub(super) fn empty_ways(&mut self, seq: &[ItemId]) -> Option<Seq> {
        self.all_empty(seq, &mut None)
    }

    /// With `known`, the ways of called rules are still to be found.
    fn all_empty(&mut self, seq: &[ItemId], known: &mut Option<&mut EmptyWays>) -> Option<Seq> {
        let mut whole = Seq::new();
        for &item in seq {
            whole.extend(match (self.items[item].clone(), known.as_deref_mut()) {
                _ if !self.items.is_nullable(item) => return None,
                (Item::Call(Call { rule, .. }), Some(own)) => {
                    if let Entry::Vacant(open) = own.entry(rule) {
                        open.insert(None);
                        let ways = self.all_empty(&self.bodies[rule].clone(), &mut Some(own));
                        let one = |ways| self.items.add(Item::Choice(vec![ways], Effect::Pushes));
                        own.insert(rule, ways.map(one));
                    }
                    vec![own[&rule]?]
                }
                (Item::Choice(alternatives, effect), _) => {
                    let mut ways: Vec<Seq> = Vec::new();
                    for alternative in &alternatives {
                        if ways.last().is_none_or(|last| self.is_semantic(last)) {
                            ways.extend(self.all_empty(alternative, known));
                        }
                    }
                    (!ways.is_empty()).then(|| self.items.choice(ways, effect))?
                }
                _ => self.empty(&[item])?,
            });
        }
        Some(whole)
    }

    /// The most steps that `seq` can take without reading. `known` has that for some items.
    pub(super) fn empty_match_steps(
        &self,
        seq: &[ItemId],
        known: &mut HashMap<ItemId, usize>,
    ) -> usize {
        let mut steps = 0_usize;
        for &item in seq.iter().filter(|&&item| self.items.is_nullable(item)) {
            if !known.contains_key(&item) {
                let ways = match &self.items[item] {
                    Item::Call(call) => std::slice::from_ref(&self.bodies[call.rule]),
                    Item::Action(Action::All(actions) | Action::Under(actions)) => {
                        std::slice::from_ref(actions)
                    }
                    Item::Choice(alternatives, _) => alternatives,
                    _ => &[],
                };
                let empty = ways.iter().filter(|way| self.items.nullable(way));
                let most = empty.map(|way| self.empty_match_steps(way, known)).max();
                known.insert(item, most.unwrap_or(0).saturating_add(1));
            }
            steps = steps.saturating_add(known[&item]);
        }
        steps
    }

    /// The actions of one way in which `seq` matches nothing.
    pub(super) fn empty(&self, seq: &[ItemId]) -> Option<Seq> {
        let actions = |&item: &ItemId| match &self.items[item] {
            _ if !self.items.is_nullable(item) => None,
            Item::Call(call) => self.empty_matches[call.rule].map(|actions| vec![actions]),
            Item::Choice(alternatives, _) => alternatives.iter().find_map(|one| self.empty(one)),
            Item::Repeat(_) => Some(Vec::new()),
            _ => Some(vec![item]),
        };
        Some(seq.iter().map(actions).collect::<Option<Vec<Seq>>>()?.concat())
    }

    /// Alternatives that together match what `seq` does, except the empty string.
    pub fn non_empty(&mut self, seq: &[ItemId]) -> Vec<Seq> {
        if !self.items.nullable(seq) {
            return vec![seq.to_vec()];
        }
        let (mut alternatives, mut before) = (Vec::new(), Vec::new());
        for (index, &item) in seq.iter().enumerate() {
            if let Some(non_empty) = self.non_empty_item(item) {
                alternatives.push([&before, &non_empty, &seq[index + 1..]].concat());
            }
            before.extend(self.empty_ways(&[item]).unwrap_or_default());
        }
        alternatives
    }

    pub(super) fn non_empty_item(&mut self, item: ItemId) -> Option<Seq> {
        match self.items[item].clone() {
            _ if self.items.first_of(item).is_empty() => None,
            Item::Call(Call { rule, .. }) => Some(vec![self.items.call(rule, Mode::NonEmpty)]),
            Item::Choice(alternatives, effect) => {
                let non_empty = alternatives.iter().flat_map(|one| self.non_empty(one)).collect();
                Some(self.items.choice(non_empty, effect))
            }
            Item::Repeat(repeat) => Some(self.items.unrolled(&repeat)),
            _ => Some(vec![item]),
        }
    }

    /// Makes every loop in `seq` read something in each round, so that it ends.
    pub(super) fn without_empty_rounds(&mut self, seq: &[ItemId]) -> Seq {
        let rewrite = |&id: &ItemId| {
            let item = self.items[id].clone();
            let inner = item.inner().iter().map(|inner| self.without_empty_rounds(inner)).collect();
            let rewritten = match item.with_inner(inner) {
                Item::Repeat(repeat) => Item::Repeat(self.with_non_empty_rounds(repeat)),
                other => other,
            };
            self.in_place_of(id, rewritten)
        };
        seq.iter().map(rewrite).collect()
    }

    pub(super) fn with_non_empty_rounds(&mut self, repeat: Loop) -> Loop {
        let had_empty_round = repeat.rounds.iter().any(|round| self.items.nullable(round));
        let rounds: Vec<Seq> = repeat.rounds.iter().flat_map(|it| self.non_empty(it)).collect();
        let rounds = rounds.into_iter().filter_map(|round| self.before_end(round)).collect();
        Loop { rounds, had_empty_round, ..repeat }
    }
}

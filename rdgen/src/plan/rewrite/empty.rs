//! Splits what may match nothing into its empty match and the rest.

use std::collections::HashMap;

use super::Rules;
use crate::grammar::RuleId;
use crate::plan::item::{Action, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Mode};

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
            before.extend(self.empty(&[item]).unwrap_or_default());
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

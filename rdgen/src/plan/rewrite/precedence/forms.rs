//! Finds the operands and the operations in the alternatives of a left-recursive rule.

use crate::grammar::RuleId;
use crate::plan::item::{Action, Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Gather, Mode};
use crate::plan::rewrite::Rules;
use crate::tree::Makes;

/// How many rules deep an operand may be hidden, and how many forms one alternative may have.
const MAX_DEPTH: usize = 4;
const MAX_FORMS: usize = 256;

impl Rules<'_> {
    /// The *forms* of `seq`: alternatives that together match the same. Its last group or call is
    /// inlined if that reveals an operand, and so are the groups whose alternatives say `%prec`.
    pub(super) fn forms(&self, rule: RuleId, seq: &[ItemId]) -> Vec<Seq> {
        let has_level = |&item: &ItemId| match &self.items[item] {
            Item::Choice(inner, _) => inner.iter().any(|one| self.named_level(one).is_some()),
            _ => false,
        };
        let forms: Vec<Seq> = match seq.iter().position(has_level) {
            Some(index) => (self.items[seq[index]].inner().iter())
                .flat_map(|inner| self.forms(rule, &replaced(seq, index, inner)))
                .take(MAX_FORMS + 1)
                .collect(),
            None => self.inline_right_edge(rule, seq, 0),
        };
        if forms.len() <= MAX_FORMS { forms } else { vec![seq.to_vec()] }
    }

    fn inline_right_edge(&self, rule: RuleId, seq: &[ItemId], depth: usize) -> Vec<Seq> {
        let Some(index) = self.last_reading(seq) else { return vec![seq.to_vec()] };
        let (inner, depth) = match &self.items[seq[index]] {
            Item::Choice(alternatives, _) => (&alternatives[..], depth),
            &Item::Call(Call { rule: other, mode: Mode::Whole })
                if other != rule && depth < MAX_DEPTH && self.operator_table(other).is_none() =>
            {
                (std::slice::from_ref(&self.bodies[other]), depth + 1)
            }
            _ => return vec![seq.to_vec()],
        };
        let open = |inner: &Seq| self.inline_right_edge(rule, &replaced(seq, index, inner), depth);
        let forms: Vec<Seq> = inner.iter().flat_map(open).take(MAX_FORMS + 1).collect();
        let helps =
            forms.len() <= MAX_FORMS && forms.iter().any(|it| self.ends_in_operand(rule, it));
        if helps { forms } else { vec![seq.to_vec()] }
    }

    /// Whether `seq` ends in an operand: a call of `rule`, or a repetition of what does.
    pub(super) fn ends_in_operand(&self, rule: RuleId, seq: &[ItemId]) -> bool {
        self.last_reading(seq).is_some_and(|index| match &self.items[seq[index]] {
            Item::Repeat(Loop { rounds, gather: Gather::Append, .. }) => {
                rounds.iter().all(|round| self.ends_in_operand(rule, round))
                    && self.ends_in_operand(rule, &seq[..index])
            }
            Item::Choice(inner, _) => inner.iter().all(|one| self.ends_in_operand(rule, one)),
            item => *item == Item::Call(Call { rule, mode: Mode::Whole }),
        })
    }

    /// `seq`, which ends in an operand, with each such operand called in `mode`.
    pub(super) fn with_operands(&mut self, rule: RuleId, seq: &[ItemId], mode: Mode) -> Seq {
        let Some(index) = self.last_reading(seq) else { return seq.to_vec() };
        let item = self.items[seq[index]].clone();
        let inner = item.inner().iter().map(|one| self.with_operands(rule, one, mode)).collect();
        let (before, last) = match item {
            Item::Call(_) => (seq[..index].to_vec(), self.items.call(rule, mode)),
            Item::Repeat(_) => (
                self.with_operands(rule, &seq[..index], mode),
                self.items.add(item.with_inner(inner)),
            ),
            _ => (seq[..index].to_vec(), self.items.add(item.with_inner(inner))),
        };
        if let Some(locations) = self.locations.get(&seq[index]).cloned() {
            self.locations.entry(last).or_insert(locations);
        }
        [&before[..], &[last], &seq[index + 1..]].concat()
    }

    /// Where each operation of `seq` begins. Solving a cycle puts several in a row: in
    /// `"." name "=" e`, the first makes a node of another rule, which the second goes on from.
    pub(super) fn operations(&self, rule: RuleId, seq: &[ItemId]) -> Vec<usize> {
        let (mut starts, mut is_between) = (Vec::new(), true);
        for (index, &item) in seq.iter().enumerate() {
            if self.items[item].reads() && std::mem::take(&mut is_between) {
                starts.push(index);
            }
            is_between |= self.ends_member(rule, item);
        }
        starts
    }

    /// Whether a node of the cycle of `rule` is complete after `item`.
    fn ends_member(&self, rule: RuleId, item: ItemId) -> bool {
        match &self.items[item] {
            &Item::Action(Action::Make { makes: Makes::Node(node), .. }) => {
                self.tree.rule_of(node.of).is_some_and(|made| self.cycles[rule].contains(&made))
            }
            Item::Repeat(repeat) => repeat.gather == Gather::Wrap,
            Item::Choice(_, Effect::Extends) => true,
            Item::Choice(inner, Effect::Pushes) => {
                inner.iter().filter_map(|one| one.last()).any(|&it| self.ends_member(rule, it))
            }
            _ => false,
        }
    }

    /// The level that `%prec` gives `seq`.
    pub(super) fn named_level(&self, seq: &[ItemId]) -> Option<u8> {
        seq.iter().find_map(|&item| match &self.items[item] {
            &Item::Action(Action::Binds(level)) => Some(level),
            Item::Starting(_, inner) => self.named_level(inner),
            _ => None,
        })
    }

    fn last_reading(&self, seq: &[ItemId]) -> Option<usize> {
        seq.iter().rposition(|&item| !matches!(self.items[item], Item::Action(_)))
    }
}

pub fn replaced(seq: &[ItemId], index: usize, with: &[ItemId]) -> Seq {
    [&seq[..index], with, &seq[index + 1..]].concat()
}

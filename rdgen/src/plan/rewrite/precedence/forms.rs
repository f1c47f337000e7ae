//! Finds the operands and the operations in the alternatives of a left-recursive rule.

use std::ops::Range;

use crate::grammar::RuleId;
use crate::plan::item::{Action, Effect, Item, ItemId, Loop, Seq};
use crate::plan::program::{Call, Gather, Mode};
use crate::plan::rewrite::Rules;
use crate::tree::Makes;

/// How many rules deep an operand may be hidden, and how many items the rule around it may have.
const MAX_DEPTH: usize = 4;
const MAX_INLINED: usize = 2_000;
/// How many forms one alternative may have.
const MAX_FORMS: usize = 256;

/// What becomes of the options after an operand, as in `e "like" e [ "escape" e ]`.
#[derive(Clone, Copy, PartialEq)]
pub enum Options {
    /// The operation has its level without them, so they stay as they are.
    Kept,
    /// Each way through them is a form, which may have a level of its own.
    Split,
}

impl Rules<'_> {
    /// The *forms* of `seq`: alternatives that together match the same. Its last group or call is
    /// inlined if that reveals an operand, and so are the groups whose alternatives say `%prec`.
    pub(super) fn forms(&mut self, rule: RuleId, seq: &[ItemId], options: Options) -> Vec<Seq> {
        let has_level = |&item: &ItemId| match &self.items[item] {
            Item::Choice(inner, _) => inner.iter().any(|one| self.named_level(one).is_some()),
            _ => false,
        };
        let forms: Vec<Seq> = match seq.iter().position(has_level) {
            Some(index) => (self.items[seq[index]].clone().inner().iter())
                .flat_map(|inner| self.forms(rule, &replaced(seq, index, inner), options))
                .take(MAX_FORMS + 1)
                .collect(),
            None => {
                let revealed = self.inline_calls(rule, seq, 0);
                self.split_right_edge(rule, &revealed, options)
            }
        };
        if forms.len() <= MAX_FORMS { forms } else { vec![seq.to_vec()] }
    }

    /// `seq`, with the rules at its right edge written out if they can end in an operand.
    fn inline_calls(&mut self, rule: RuleId, seq: &[ItemId], depth: usize) -> Seq {
        let mut inlined = seq.to_vec();
        for index in self.right_edge(seq).rev() {
            let with: Seq = match self.items[seq[index]].clone() {
                Item::Call(Call { rule: other, mode: Mode::Whole })
                    if other != rule
                        && depth < MAX_DEPTH
                        && self.operator_table(other).is_none()
                        && !self.has_corners(other) =>
                {
                    let key = (rule, other, depth);
                    if !self.inlined.contains_key(&key) {
                        let body = self.inline_calls(rule, &self.bodies[other].clone(), depth + 1);
                        self.inlined.insert(key, body);
                    }
                    self.inlined[&key].clone()
                }
                item if item.inner().is_empty() || self.repeats_operations(rule, &item) => continue,
                item => {
                    let inner = item.inner().iter().map(|one| self.inline_calls(rule, one, depth));
                    let item = item.with_inner(inner.collect());
                    vec![self.in_place_of(seq[index], item)]
                }
            };
            if self.items.size(&with) <= MAX_INLINED && self.ends_in_operand(rule, &with) {
                inlined.splice(index..=index, with);
            }
        }
        inlined
    }

    fn split_right_edge(&self, rule: RuleId, seq: &[ItemId], options: Options) -> Vec<Seq> {
        let last_operation = self.operations(rule, seq).last().copied().unwrap_or(0);
        let is_kept = |index: usize| {
            options == Options::Kept
                && self.items.is_nullable(seq[index])
                && self.ends_in_operand(rule, &seq[last_operation.min(index)..index])
        };
        let is_last = |&index: &usize| {
            !matches!(self.items[seq[index]], Item::Action(_) | Item::Semantic(_))
                && !is_kept(index)
        };
        let Some(index) = (0..seq.len()).rev().find(is_last) else { return vec![seq.to_vec()] };
        let Item::Choice(inner, _) = &self.items[seq[index]] else { return vec![seq.to_vec()] };
        let open = |inner: &Seq| self.split_right_edge(rule, &replaced(seq, index, inner), options);
        let forms: Vec<Seq> = inner.iter().flat_map(open).take(MAX_FORMS + 1).collect();
        let helps =
            forms.len() <= MAX_FORMS && forms.iter().any(|it| self.ends_in_operand(rule, it));
        if helps { forms } else { vec![seq.to_vec()] }
    }

    /// Whether the last operation of `seq` can end in an operand, which is a call of `rule`.
    pub(super) fn ends_in_operand(&self, rule: RuleId, seq: &[ItemId]) -> bool {
        let seq = &seq[self.operations(rule, seq).last().copied().unwrap_or(0)..];
        seq[self.right_edge(seq)].iter().any(|&item| match &self.items[item] {
            &Item::Call(call) => call.rule == rule && call.mode != Mode::NonEmpty,
            item if self.repeats_operations(rule, item) => false,
            item => item.inner().iter().any(|one| self.ends_in_operand(rule, one)),
        })
    }

    /// `seq`, with each operand in which it can end called in `mode`.
    pub(super) fn with_operands(&mut self, rule: RuleId, seq: &[ItemId], mode: Mode) -> Seq {
        let mut bound = seq.to_vec();
        for index in self.right_edge(seq) {
            if self.ends_in_operand(rule, &seq[index..=index]) {
                let item = match self.items[seq[index]].clone() {
                    Item::Call(_) => Item::Call(Call { rule, mode }),
                    group => {
                        let bind = |one: &Seq| self.with_operands(rule, one, mode);
                        group.with_inner(group.inner().iter().map(bind).collect())
                    }
                };
                bound[index] = self.in_place_of(seq[index], item);
            }
        }
        bound
    }

    /// Where the items are that can read the last token of `seq`.
    fn right_edge(&self, seq: &[ItemId]) -> Range<usize> {
        let is_last = |&item: &ItemId| {
            !self.items.is_nullable(item) || matches!(self.items[item], Item::Narrow(_))
        };
        seq.iter().rposition(is_last).unwrap_or(0)..seq.len()
    }

    /// Whether `item` is the loop of a rule in the cycle of `rule`.
    fn repeats_operations(&self, rule: RuleId, item: &Item) -> bool {
        matches!(item, Item::Repeat(Loop { gather: Gather::Wrap, .. }))
            && item.inner().iter().flatten().any(|&item| self.ends_member(rule, item))
    }

    /// Where each operation of `seq` begins. Solving a cycle puts several in a row: in
    /// `"." name "=" e`, the first makes a node of another rule, which the second goes on from.
    pub(super) fn operations(&self, rule: RuleId, seq: &[ItemId]) -> Vec<usize> {
        let (mut starts, mut is_between) = (Vec::new(), true);
        let mut has_read = false;
        for (index, &item) in seq.iter().enumerate() {
            if self.items[item].reads() && std::mem::take(&mut is_between) {
                starts.push(index);
            }
            has_read |= !self.items.is_nullable(item);
            is_between |= has_read && self.ends_member(rule, item);
        }
        starts
    }

    /// Whether a node of the cycle of `rule` is complete after `item`.
    fn ends_member(&self, rule: RuleId, item: ItemId) -> bool {
        match &self.items[item] {
            &Item::Action(Action::Make { makes: Makes::Value(production), .. }) => {
                self.tree.productions[production]
                    .rule
                    .is_some_and(|made| self.cycles[rule].contains(&made))
            }
            repeat @ Item::Repeat(_) => self.repeats_operations(rule, repeat),
            Item::Choice(_, Effect::Extends) => true,
            Item::Choice(inner, Effect::Pushes | Effect::Wraps) => {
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
}

pub fn replaced(seq: &[ItemId], index: usize, with: &[ItemId]) -> Seq {
    [&seq[..index], with, &seq[index + 1..]].concat()
}

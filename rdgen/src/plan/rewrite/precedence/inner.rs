//! Sets the lowest level of the operands inside a form. Most are enclosed, and take every level.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::plan::item::{Item, ItemId, Items, Seq};
use crate::plan::program::{Binding, Call, Mode};
use crate::plan::rewrite::Rules;
use crate::tree::ProductionId;

/// Enough of a sequence to know it again as the rest of one alternative.
pub type Outline = (Vec<ProductionId>, TokenSet, usize);

pub fn outline(items: &Items<'_>, seq: &[ItemId]) -> Outline {
    (items.productions(seq), items.first(seq), items.shortest(seq))
}

/// What is left to read of the forms that match every way to some point. None begins with a group.
type Rests = BTreeSet<Seq>;

pub struct InnerOperands<'i, 'g> {
    pub rules: &'i mut Rules<'g>,
    pub rule: RuleId,
    pub bindings: &'i BTreeMap<TokenId, Binding>,
    /// What follows each left operand, and the lowest level that may stand in that operand.
    pub tails: &'i [(Outline, u8)],
}

impl InnerOperands<'_, '_> {
    /// Binds `forms`, which are all bases or all rounds. Each has the level of its operator, or
    /// else 0. Those that are `declared` have levels for their last operands.
    pub fn bind_all(&mut self, forms: &[(Seq, u8)], declared: &[Seq]) -> Vec<Seq> {
        let whole = Item::Call(Call { rule: self.rule, mode: Mode::Whole });
        let bind = |(form, level): &(Seq, u8)| {
            let items = &self.rules.items;
            if !items.any(form, &|item| *item == whole) {
                return form.clone();
            }
            let first = items.first(form);
            let alike = declared.iter().filter(|other| first.is_subset(&items.first(other)));
            let mut rests = self.expanded(alike.map(|other| items.reading(other)).collect());
            self.bind(form, &[], *level, &mut rests)
        };
        forms.iter().map(bind).collect()
    }

    /// Binds `seq`, which `outer` follows, and moves `rests` past it.
    fn bind(&mut self, seq: &[ItemId], outer: &[ItemId], level: u8, rests: &mut Rests) -> Seq {
        let mut bound = seq.to_vec();
        for (index, &id) in seq.iter().enumerate() {
            let after = || [&seq[index + 1..], outer].concat();
            let item = match self.rules.items[id].clone() {
                item if !item.reads() => continue,
                Item::Call(Call { rule, mode: Mode::Whole }) if rule == self.rule => {
                    let mode = self.mode(&after(), outer.is_empty(), level, rests);
                    *rests = self.past(rests, id);
                    Item::Call(Call { rule, mode })
                }
                Item::Call(_) | Item::Token { .. } | Item::Tokens(_) => {
                    *rests = self.past(rests, id);
                    continue;
                }
                group @ Item::Repeat(_) => loop {
                    let after = [&[id], &after()[..]].concat();
                    let (inner, left) = self.bind_each(&group, &after, level, rests);
                    if rests.is_subset(&left) {
                        break group.with_inner(inner);
                    }
                    *rests = &*rests & &left;
                },
                group => {
                    let inner: Vec<Seq>;
                    (inner, *rests) = self.bind_each(&group, &after(), level, rests);
                    group.with_inner(inner)
                }
            };
            bound[index] = self.rules.in_place_of(id, item);
        }
        bound
    }

    /// The ways through `group`, and what is left of `rests` after all of them.
    fn bind_each(
        &mut self,
        group: &Item,
        after: &[ItemId],
        level: u8,
        rests: &Rests,
    ) -> (Vec<Seq>, Rests) {
        let bind = |one: &Seq| {
            let mut left = rests.clone();
            (self.bind(one, after, level, &mut left), left)
        };
        let (inner, left): (Vec<Seq>, Vec<Rests>) = group.inner().iter().map(bind).unzip();
        (inner, left.into_iter().reduce(|one, other| &one & &other).unwrap_or(rests.clone()))
    }

    /// How to call an operand that `after` follows.
    fn mode(&self, after: &[ItemId], is_outermost: bool, level: u8, rests: &Rests) -> Mode {
        let items = &self.rules.items;
        let is_open = self.rules.ends_in_operand(self.rule, after);
        // In `e "?" e ":" e` beside `e "?" e`, the middle operand is read as a last one. But
        // `e "<" e ">"` beside `e "<" e` is a pair of brackets.
        let as_last = rests.iter().find_map(|rest| match items[*rest.first()?] {
            Item::Call(Call { rule, mode: mode @ (Mode::Operand | Mode::Above(_)) }) => {
                (is_open && rule == self.rule && items.nullable(&rest[1..])).then_some(mode)
            }
            _ => None,
        });
        // In `[ "not" ] e "in" e`, the first operand is a left one even after `not`.
        let own = outline(items, after);
        let as_left = self.tails.iter().find(|(tail, _)| *tail == own).map(|&(_, floor)| floor);
        // In `e "between" e "and" e`, the middle operand ends before an operator that is looser
        // than the whole.
        let next = own.1.only().filter(|_| own.2 > 0 && (is_open || is_outermost));
        let looser = next.and_then(|token| self.bindings.get(&token)).filter(|it| it.level < level);
        let floor = as_left.or(looser.map(|looser| looser.level + 1));
        as_last.or(floor.map(Mode::Above)).unwrap_or(Mode::Whole)
    }

    /// What is left of those `rests` that can read all that `item` does.
    fn past(&self, rests: &Rests, item: ItemId) -> Rests {
        let items = &self.rules.items;
        let reads = |&head: &ItemId| {
            items[head].callee() == items[item].callee()
                && items.first_of(item).is_subset(items.first_of(head))
        };
        let left = rests.iter().filter(|rest| rest.first().is_some_and(reads));
        self.expanded(left.map(|rest| rest[1..].to_vec()).collect())
    }

    fn expanded(&self, mut pending: Vec<Seq>) -> Rests {
        let (items, mut seen) = (&self.rules.items, Rests::new());
        while let Some(rest) = pending.pop() {
            let Some(&head) = rest.first().filter(|_| !seen.contains(&rest)) else { continue };
            let repeats = matches!(items[head], Item::Repeat(_));
            let then = &rest[usize::from(!repeats)..];
            let through = |one: &Seq| [&items.reading(one)[..], then].concat();
            pending.extend(items[head].inner().iter().map(through));
            pending.extend(repeats.then(|| rest[1..].to_vec()));
            seen.insert(rest);
        }
        seen.retain(|rest| items[rest[0]].is_token() || items[rest[0]].callee().is_some());
        seen
    }
}

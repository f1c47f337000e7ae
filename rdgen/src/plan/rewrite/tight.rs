//! Applies `%tight`. Every token of such a rule but the first must follow without a gap, and the
//! lexer gives it a kind of its own there.

use super::Rules;
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::plan::item::{Effect, Item, ItemId, Seq};

/// Each token with its tight kind.
type Kinds<'k> = &'k [(TokenId, TokenId)];

pub fn kinds(grammar: &Grammar) -> Vec<(TokenId, TokenId)> {
    let pairs = grammar.token_ids().map(|token| (grammar.plain_kind(token), token));
    pairs.filter(|(plain, tight)| plain != tight).collect()
}

impl Rules<'_> {
    /// Alternatives that match what `seq` does, with nothing skipped after their first token.
    pub(super) fn tight(&mut self, seq: &[ItemId], kinds: Kinds<'_>) -> Vec<Seq> {
        let (mut alternatives, mut before) = (Vec::new(), Vec::new());
        for (index, &item) in seq.iter().enumerate() {
            let rest = self.after_first(&seq[index + 1..], kinds);
            // Only a loop's first round can hold the rule's first token, so the loop may have to be
            // unrolled.
            let is_alike = rest == seq[index + 1..]
                && (!matches!(self.items[item], Item::Repeat(_))
                    || self.item_after_first(item, kinds) == item);
            if is_alike || !self.items.is_nullable(item) {
                alternatives.push([before, vec![self.tight_inside(item, kinds)], rest].concat());
                return alternatives;
            }
            for non_empty in
                self.non_empty_item(item).map_or(Vec::new(), |it| self.tight(&it, kinds))
            {
                alternatives.push([&before[..], &non_empty, &rest].concat());
            }
            before.extend(self.empty_ways(&[item]).unwrap_or_default());
        }
        alternatives.push(before);
        alternatives
    }

    /// Rewrites an item that would read the first token of the rule.
    fn tight_inside(&mut self, id: ItemId, kinds: Kinds<'_>) -> ItemId {
        let Item::Choice(alternatives, effect) = self.items[id].clone() else { return id };
        let inner = alternatives.iter().flat_map(|one| self.tight(one, kinds)).collect();
        self.in_place_of(id, Item::Choice(inner, effect))
    }

    /// Rewrites `seq` for a position after the first token of the rule.
    fn after_first(&mut self, seq: &[ItemId], kinds: Kinds<'_>) -> Seq {
        seq.iter().map(|&item| self.item_after_first(item, kinds)).collect()
    }

    fn item_after_first(&mut self, id: ItemId, kinds: Kinds<'_>) -> ItemId {
        let tight = |token: TokenId| {
            kinds.iter().find(|(plain, _)| *plain == token).map_or(token, |&(_, tight)| tight)
        };
        let item = match self.items[id].clone() {
            Item::Token { token, kept } => Item::Token { token: tight(token), kept },
            Item::Tokens(tokens) => Item::Tokens(tokens.iter().map(tight).collect()),
            Item::Call(_) => {
                let first = self.items.first_of(id);
                let starts: TokenSet = first.iter().map(tight).collect();
                if starts == *first {
                    return id;
                }
                let (empty, non_empty) = (self.empty(&[id]), self.non_empty(&[id]).concat());
                let starting = Item::Starting(starts, non_empty);
                let Some(empty) = empty else { return self.items.add(starting) };
                Item::Choice(vec![vec![self.items.add(starting)], empty], Effect::Pushes)
            }
            other => {
                let inner = other.inner().iter().map(|seq| self.after_first(seq, kinds)).collect();
                other.with_inner(inner)
            }
        };
        self.in_place_of(id, item)
    }
}

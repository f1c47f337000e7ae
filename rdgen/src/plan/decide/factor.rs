//! Left factoring: picks the rule or group to inline so that threads come to read the same item.

use rustc_hash::FxHashMap;

use super::classes::{Decision, TokenClass};
use super::state::{State, Thread};
use super::{Effort, Pass, Task};
use crate::grammar::TokenSet;
use crate::plan::item::{Item, ItemId};
use crate::plan::lookahead::Lookahead;
use crate::plan::program::{Call, Mode};
use crate::plan::rewrite::{OperatorTable, Rules};

/// How often one rule, and one loop, may be inlined on one path. Recursion would never end.
const MAX_COPIES_OF_RULE: usize = 2;
const MAX_COPIES_OF_LOOP: usize = 4;

/// One step towards a common prefix.
pub enum Factoring {
    /// Branch on the next token, which leaves fewer threads in each branch.
    Split(Vec<TokenClass>),
    /// Every thread has a loop next: run them as one. This is the first thread's.
    ShareLoop(ItemId),
    /// Replace this call or group by what is in it.
    Inline(ItemId),
}

#[derive(Default)]
pub struct Factorer {
    heights: FxHashMap<ItemId, usize>,
}

impl Factorer {
    /// The next step, unless none can help.
    pub fn next_step(
        &mut self,
        task: Task<'_>,
        look: &Lookahead<'_>,
        state: &State,
        decision: &Decision,
    ) -> Option<Factoring> {
        if has_first_follow_conflict(look, state) {
            return None;
        }
        if let Some(classes) = decision.finest_classes() {
            return Some(Factoring::Split(classes));
        }
        let can_inline = |&item: &ItemId| can_inline(task, &look.rules, state, item);
        if state.threads.iter().all(|thread| thread.plain_loop(look).is_some()) {
            return state.threads[0].head(look).filter(can_inline).map(Factoring::ShareLoop);
        }
        let heads = decision.bundles.iter().filter_map(|bundle| bundle[0].head(look));
        // The tallest may have one of the others at its left edge, but not the other way round.
        let rank = |&head: &ItemId| {
            (self.height(&look.rules, head), !matches!(look.item(head), Item::Repeat(_)))
        };
        heads.rev().filter(can_inline).max_by_key(rank).map(Factoring::Inline)
    }

    /// How many groups and calls lie between `item` and its farthest first token.
    fn height(&mut self, rules: &Rules<'_>, item: ItemId) -> usize {
        if let Some(&height) = self.heights.get(&item) {
            return height;
        }
        let edge = rules.inside(item).iter().flat_map(|seq| rules.items.left_edge(seq));
        let height = edge.map(|&item| self.height(rules, item) + 1).max().unwrap_or(0);
        self.heights.insert(item, height);
        height
    }
}

/// Whether a thread reads a token that may also follow the block. No factoring settles that.
fn has_first_follow_conflict(look: &Lookahead<'_>, state: &State) -> bool {
    let ended = state.threads.iter().filter(|thread| thread.head(look).is_none());
    let follow: TokenSet = ended.map(|thread| look.predict_set(thread.rest)).sum();
    let follow = follow.intersection(&state.possible);
    let reads_follow = |thread: &Thread| look.first(thread.rest).intersects(&follow);
    !follow.is_empty() && state.threads.iter().any(reads_follow)
}

fn can_inline(task: Task<'_>, rules: &Rules<'_>, state: &State, item: ItemId) -> bool {
    let copies = state.inlined.iter().filter(|&&inlined| inlined == item).count();
    match &rules.items[item] {
        Item::Choice(..) | Item::Starting(..) => true,
        Item::Repeat(repeat) => repeat.operators.is_none() && copies < MAX_COPIES_OF_LOOP,
        Item::Corner { .. } => copies < MAX_COPIES_OF_RULE && task.effort >= Effort::Factoring,
        &Item::Call(Call { rule, mode: mode @ (Mode::Whole | Mode::NonEmpty) }) => {
            // A copy of an operator loop has no level of its own to come back to.
            let can_copy_loop = |table: &OperatorTable| {
                mode == Mode::Whole && table.rounds.is_empty() && task.pass == Pass::Plain
            };
            copies < MAX_COPIES_OF_RULE
                && task.effort >= Effort::Factoring
                && !rules.has_corners(rule)
                && !rules.opaque.contains(&(task.rule, rule))
                && rules.operator_table(rule).is_none_or(can_copy_loop)
        }
        _ => false,
    }
}

//! The threads that are alive at one point of a program.

use rustc_hash::FxHashMap;

use super::stack::{ActionAt, Stack, Symbolic};
use crate::grammar::{Requirement, RuleId, TokenId, TokenSet};
use crate::plan::item::{Item, ItemId, Loop, Seq};
use crate::plan::lookahead::{Lookahead, RestId};
use crate::plan::program::{Call, Mode, Var};
use crate::tree::Constructor;

/// One way to parse the input so far: what is left to read, and the values of what has been read.
#[derive(Clone)]
pub struct Thread {
    pub rest: RestId,
    pub stack: Stack,
}

/// Threads that read the same item next.
pub type Bundle = Vec<Thread>;

#[derive(Clone)]
pub struct State {
    /// In the order of preference.
    pub threads: Vec<Thread>,
    /// What the current token can be, given the tests so far.
    pub possible: TokenSet,
    /// What those tests have shown of conditions.
    pub known: Vec<Requirement>,
    /// Holds the last token that was read.
    pub last_token: Var,
    /// Holds the offset of the current token.
    pub mark: Var,
    /// What has been read since the rule began, last item first.
    pub read: RestId,
    /// The calls and loops that have been inlined on the way here.
    pub inlined: Vec<ItemId>,
    /// How many of those a note has mentioned, or `None` if no note covers this point.
    pub explained: Option<usize>,
    pub loops: Vec<SharedLoop>,
    /// Lists in variables below this one are copied, not changed, because they belong to an outer
    /// block.
    pub first_mutable: Var,
    /// Whether this point needs no more [padding](super::padding).
    pub is_padded: bool,
    /// The innermost group, for messages.
    pub group: Option<ItemId>,
}

/// The loops of several threads, run as one. This is the state at the top of that loop.
#[derive(Clone)]
pub struct SharedLoop {
    pub label: usize,
    /// Each with the variable that gathers its rounds.
    pub threads: Vec<(Thread, Var)>,
}

pub fn rests(threads: &[Thread]) -> Vec<RestId> {
    threads.iter().map(|thread| thread.rest).collect()
}

/// The tokens at which any of `threads` can go on.
pub fn predict_set(look: &Lookahead<'_>, threads: &[Thread]) -> TokenSet {
    threads.iter().map(|thread| look.predict_set(thread.rest)).sum()
}

pub fn any_can_end(look: &Lookahead<'_>, threads: &[Thread]) -> bool {
    threads.iter().any(|thread| look.can_end(thread.rest))
}

impl Thread {
    pub fn new(rest: RestId) -> Self {
        Self { rest, stack: Stack::default() }
    }

    /// Its next item, unless it is at the end of its block.
    pub fn head(&self, look: &Lookahead<'_>) -> Option<ItemId> {
        Some(look.split(self.rest)?.0)
    }

    /// Its next item, if that is a loop that may be unrolled.
    pub fn plain_loop<'l>(&self, look: &'l Lookahead<'_>) -> Option<&'l Loop> {
        match look.item(self.head(look)?) {
            Item::Repeat(repeat) if repeat.operators.is_none() => Some(repeat),
            _ => None,
        }
    }

    /// The nodes that it has just built or will build in this block, innermost first.
    pub fn builds(&self, look: &Lookahead<'_>) -> Vec<Constructor> {
        [&self.stack.made[..], &look.rules.items.builds(&look.unroll(self.rest).0, look.rules.tree)]
            .concat()
    }

    /// Runs the actions at its head. Gives false if it needs a variant that its node is not.
    pub fn run_actions(&mut self, look: &mut Lookahead<'_>, mark: Var) -> bool {
        while let Some((head, next)) = look.split(self.rest) {
            match (look.item(head), self.stack.entries.last_mut()) {
                (Item::Action(_), _) => self.stack.run(look, head, ActionAt::Current(mark)),
                (&Item::Narrow(wanted), Some(top)) => match &top.value {
                    Symbolic::Node { constructor, fields, .. } if *constructor == wanted => {
                        // In a dry run that has left its group, the node may have no fields.
                        top.value = fields.first().cloned().unwrap_or(Symbolic::Nothing);
                    }
                    Symbolic::Var(_) => break,
                    _ => return false,
                },
                (Item::Narrow(_), None) => {}
                _ => break,
            }
            self.rest = next;
        }
        true
    }

    /// Inlines its next item: gives one thread for each way through that.
    pub fn expanded(&self, look: &mut Lookahead<'_>) -> Vec<Self> {
        let Some((head, next)) = look.split(self.rest) else { return vec![self.clone()] };
        let rules = &mut look.rules;
        let ways: Vec<Seq> = match rules.items[head].clone() {
            Item::Call(Call { rule, mode: Mode::NonEmpty }) => {
                rules.non_empty(&rules.bodies[rule].clone())
            }
            Item::Call(call) => vec![rules.copy_of(call.rule)],
            Item::Repeat(repeat) => {
                let after = rules.items.after_round(&repeat);
                let mut ways: Vec<Seq> =
                    repeat.rounds.iter().map(|round| [&round[..], &after].concat()).collect();
                ways.insert(if repeat.is_lazy { 0 } else { ways.len() }, Vec::new());
                ways
            }
            _ => rules.items.ways(head).to_vec(),
        };
        ways.iter().map(|way| Self { rest: look.prepend(way, next), ..self.clone() }).collect()
    }
}

impl State {
    /// The same point, with only these threads and tokens.
    pub fn with(&self, threads: Vec<Thread>, possible: TokenSet) -> Self {
        let explained = self.explained.filter(|_| threads.len() == self.threads.len());
        let (inlined, loops) = (self.inlined.clone(), self.loops.clone());
        Self { threads, possible, known: self.known.clone(), explained, inlined, loops, ..*self }
    }

    pub fn with_threads(&self, threads: Vec<Thread>) -> Self {
        self.with(threads, self.possible.clone())
    }

    /// Some of its threads, in its order.
    pub fn in_order<'t>(&self, threads: impl Iterator<Item = &'t Thread>) -> Vec<Thread> {
        let mut threads: Vec<Thread> = threads.cloned().collect();
        if threads.len() > 1 {
            let places = self.threads.iter().enumerate().rev().map(|(at, own)| (own.rest, at));
            let places: FxHashMap<RestId, usize> = places.collect();
            threads.sort_by_key(|thread| places.get(&thread.rest));
        }
        threads
    }

    pub fn threads_except(&self, taken: &[Thread]) -> Vec<Thread> {
        let mut taken = rests(taken);
        taken.sort_unstable();
        let is_taken = |thread: &&Thread| taken.binary_search(&thread.rest).is_ok();
        self.threads.iter().filter(|thread| !is_taken(thread)).cloned().collect()
    }

    /// The possible tokens at which any of `threads` can go on.
    pub fn tokens_for(&self, look: &Lookahead<'_>, threads: &[Thread]) -> TokenSet {
        predict_set(look, threads).intersection(&self.possible)
    }

    /// Those of `tokens` at which `others` can go on too.
    pub fn disputed(&self, look: &Lookahead<'_>, tokens: &TokenSet, others: &[Thread]) -> TokenSet {
        self.tokens_for(look, others).intersection(tokens).without(&TokenSet::of(TokenId::INVALID))
    }

    /// What is left of each thread after its next item.
    pub fn after_heads(&self, look: &Lookahead<'_>) -> Vec<RestId> {
        self.threads.iter().filter_map(|thread| Some(look.split(thread.rest)?.1)).collect()
    }

    /// The rules whose text is being planned in `rule`, and whose directives therefore apply.
    pub fn owners(&self, look: &Lookahead<'_>, rule: RuleId) -> Vec<RuleId> {
        let inlined = self.inlined.iter().filter_map(|&item| look.item(item).callee());
        let with_cycle = |rule: RuleId| [&[rule], &look.rules.cycles[rule][..]].concat();
        [rule].into_iter().chain(inlined).flat_map(with_cycle).collect()
    }

    /// Inlines the next item of every thread.
    pub fn expand_all(&mut self, look: &mut Lookahead<'_>) {
        self.threads = self.threads.iter().flat_map(|thread| thread.expanded(look)).collect();
    }

    /// Inlines `item` in the threads that have it next.
    pub fn inline(&mut self, look: &mut Lookahead<'_>, item: ItemId) {
        self.inlined.push(item);
        for thread in std::mem::take(&mut self.threads) {
            if thread.head(look) == Some(item) {
                self.threads.extend(thread.expanded(look));
            } else {
                self.threads.push(thread);
            }
        }
    }

    /// The shared loop to whose top the threads have come back.
    pub fn completed_loop(&self) -> Option<&SharedLoop> {
        self.loops.iter().rev().find(|shared| shared.is_reached_by(&self.threads))
    }
}

impl SharedLoop {
    fn is_reached_by(&self, threads: &[Thread]) -> bool {
        let is_back = |(now, (then, own)): (&Thread, &(Thread, Var))| {
            let (Some((top, below)), Some((old_top, old_below))) =
                (now.stack.entries.split_last(), then.stack.entries.split_last())
            else {
                return false;
            };
            let keeps_list = match &top.value {
                Symbolic::List { builder, .. } => *builder == Some(*own),
                _ => true,
            };
            // The accumulators are updated one after another, so none may depend on another.
            let is_independent =
                self.threads.iter().all(|(_, other)| other == own || !top.value.mentions(*other));
            now.rest == then.rest
                && below == old_below
                && top.start == old_top.start
                && keeps_list
                && is_independent
        };
        threads.len() == self.threads.len() && threads.iter().zip(&self.threads).all(is_back)
    }
}

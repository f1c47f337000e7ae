//! The LR(0) automaton. Its states can be split by some tokens of lookahead, as in canonical LR(1).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::bnf::{Bnf, ProductionId};
use crate::grammar::{RuleId, Symbol, TokenSet};
use crate::index::index_type;

/// The items of all states together. PostgreSQL's grammar has about 600,000.
const MAX_ITEMS: usize = 20_000_000;

index_type! {
    /// The first ones are where the start rules begin.
    StateId
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: ProductionId,
    pub dot: u32,
}

pub struct State {
    pub kernel: Vec<Item>,
    /// Sorted, so those on nonterminals come first.
    pub moves: Vec<(Symbol, StateId)>,
    /// Sorted.
    pub reductions: Vec<ProductionId>,
}

pub struct Automaton {
    pub states: Vec<State>,
}

/// Each item with the tokens that can follow its production, as far as they split states.
type Kernel = Vec<(Item, TokenSet)>;

impl Item {
    /// The symbols after the dot.
    pub fn rest(self, bnf: &Bnf) -> &[Symbol] {
        &bnf.productions[self.production].body[self.dot as usize..]
    }
}

impl State {
    /// The place of `symbol` among its moves.
    pub fn find(&self, symbol: Symbol) -> Option<usize> {
        self.moves.binary_search_by_key(&symbol, |&(own, _)| own).ok()
    }

    pub fn goto(&self, symbol: Symbol) -> Option<StateId> {
        Some(self.moves[self.find(symbol)?].1)
    }

    /// Its moves on nonterminals.
    pub fn calls(&self) -> impl Iterator<Item = (RuleId, StateId)> {
        self.moves.iter().map_while(|&(symbol, to)| match symbol {
            Symbol::Rule(rule) => Some((rule, to)),
            Symbol::Token(_) => None,
        })
    }

    pub fn shifts(&self) -> TokenSet {
        let token = |&(symbol, _): &(Symbol, StateId)| {
            if let Symbol::Token(it) = symbol { Some(it) } else { None }
        };
        self.moves.iter().filter_map(token).collect()
    }

    /// Its kernel, and the productions that can begin in it.
    pub fn items<'s>(&'s self, bnf: &'s Bnf) -> impl Iterator<Item = Item> + 's {
        let begun = self.calls().flat_map(|(rule, _)| &bnf.of[rule]);
        self.kernel.iter().copied().chain(begun.map(|&production| Item { production, dot: 0 }))
    }
}

impl Automaton {
    /// Gives `None` if it is too large.
    pub fn new(bnf: &Bnf, split_on: &TokenSet) -> Option<Self> {
        let start =
            |&production: &ProductionId| vec![(Item { production, dot: 0 }, TokenSet::default())];
        let mut kernels: Vec<Kernel> = bnf.starts.iter().map(start).collect();
        let (mut ids, mut states, mut size) =
            (FxHashMap::<Kernel, StateId>::default(), Vec::new(), 0);
        while let Some(kernel) = kernels.get_mut(states.len()).map(std::mem::take) {
            let (mut moved, mut reductions) = (Vec::new(), Vec::new());
            for (item, follow) in closure(bnf, &kernel, split_on) {
                match item.rest(bnf).first() {
                    Some(&symbol) => {
                        moved.push((symbol, Item { dot: item.dot + 1, ..item }, follow))
                    }
                    None => reductions.push(item.production),
                }
            }
            size += moved.len() + reductions.len();
            if size > MAX_ITEMS {
                return None;
            }
            moved.sort_unstable_by_key(|&(symbol, item, _)| (symbol, item));
            reductions.sort_unstable();
            let target = |alike: &[(Symbol, Item, TokenSet)]| {
                let next = Kernel::from_iter(
                    alike.iter().map(|(_, item, follow)| (*item, follow.clone())),
                );
                let id = *ids.entry(next).or_insert_with_key(|next| {
                    kernels.push(next.clone());
                    StateId::new(kernels.len() - 1)
                });
                (alike[0].0, id)
            };
            let moves = moved.chunk_by(|one, next| one.0 == next.0).map(target).collect();
            states.push(State {
                kernel: kernel.into_iter().map(|it| it.0).collect(),
                moves,
                reductions,
            });
        }
        Some(Self { states })
    }

    pub fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    /// The states from `start` on, through `symbols`.
    pub fn path<'a>(
        &'a self,
        start: StateId,
        symbols: &'a [Symbol],
    ) -> impl Iterator<Item = StateId> + 'a {
        let mut symbols = symbols.iter();
        std::iter::successors(Some(start), move |&state| self.states[state].goto(*symbols.next()?))
    }
}

fn closure(bnf: &Bnf, kernel: &Kernel, split_on: &TokenSet) -> Kernel {
    let (mut begun, mut pending) = (BTreeMap::<RuleId, TokenSet>::new(), kernel.clone());
    while let Some((item, follow)) = pending.pop() {
        let [Symbol::Rule(rule), rest @ ..] = item.rest(bnf) else { continue };
        let mut next = TokenSet::default();
        if !split_on.is_empty() {
            next = bnf.first_of(rest).intersection(split_on);
            (bnf.length(rest) == 0).then(|| next.add(&follow));
        }
        let is_new = !begun.contains_key(rule);
        let known = begun.entry(*rule).or_default();
        if known.add(&next) || is_new {
            let items = bnf.of[*rule].iter().map(|&production| Item { production, dot: 0 });
            let calls = items.filter(|item| matches!(item.rest(bnf), [Symbol::Rule(_), ..]));
            pending.extend(calls.map(|item| (item, known.clone())));
        }
    }
    let begun = begun.iter().flat_map(|(&rule, follow)| {
        bnf.of[rule].iter().map(|&production| (Item { production, dot: 0 }, follow.clone()))
    });
    kernel.iter().cloned().chain(begun).collect()
}

//! Random sentences that lead the LR parser into a given conflict.

use super::automaton::{Item, StateId};
use super::table::Table;
use crate::grammar::{Symbol, TokenId};

/// Longer sentences are given up, and so are those that take more steps to end.
const MAX_TOKENS: usize = 60;
const MAX_STEPS: usize = 300;

pub struct Sentences<'t> {
    table: &'t Table,
    /// The moves into each state. The first lies on a shortest way from a start.
    entries: Vec<Vec<(StateId, Symbol)>>,
    random: fastrand::Rng,
    /// How many more choices of this sentence need not be the shortest.
    liberty: usize,
}

impl<'t> Sentences<'t> {
    pub(super) fn new(table: &'t Table) -> Self {
        let mut entries = vec![Vec::new(); table.automaton.states.len()];
        for (from, state) in table.automaton.ids().zip(&table.automaton.states) {
            state.moves.iter().for_each(|&(symbol, to)| entries[to].push((from, symbol)));
        }
        Self { table, entries, random: fastrand::Rng::with_seed(0), liberty: 0 }
    }

    /// A sentence that may meet one of `tokens` in `state`, with the number of its start rule.
    pub fn through(
        &mut self,
        mut state: StateId,
        tokens: &[TokenId],
        liberty: usize,
    ) -> Option<(usize, Vec<TokenId>)> {
        let (mut stack, mut symbols, mut sentence) = (vec![state], Vec::new(), Vec::new());
        self.liberty = self.random.usize(..=liberty);
        while let count @ 1.. = self.entries[state].len() {
            let choice = if self.is_free() { self.random.usize(..count) } else { 0 };
            let (before, symbol) = self.entries[state][choice];
            state = before;
            stack.push(state);
            symbols.push(symbol);
        }
        stack.reverse();
        self.liberty = self.random.usize(..=liberty);
        symbols.iter().rev().try_for_each(|&symbol| self.derive(symbol, &mut sentence))?;
        let token = tokens[self.random.usize(..tokens.len())];
        self.shift(&mut stack, token)?;
        sentence.push(token);
        self.liberty = self.random.usize(..=liberty);
        self.finish(&mut stack, &mut sentence)?;
        while sentence.pop_if(|last| *last == TokenId::END).is_some() {}
        (!sentence.contains(&TokenId::END)).then_some((state.index(), sentence))
    }

    fn is_free(&mut self) -> bool {
        let is_free = self.liberty > 0 && self.random.bool();
        self.liberty -= usize::from(is_free);
        is_free
    }

    fn derive(&mut self, symbol: Symbol, sentence: &mut Vec<TokenId>) -> Option<()> {
        let (bnf, mut pending) = (&self.table.bnf, vec![symbol]);
        for _ in 0..MAX_STEPS {
            match pending.pop() {
                Some(Symbol::Token(token)) => sentence.push(token),
                Some(Symbol::Rule(rule)) => {
                    let (all, (length, shortest)) = (&bnf.of[rule], bnf.shortest[rule]);
                    let any = *all.get(self.random.usize(..all.len().max(1)))?;
                    let is_short = bnf.length(&bnf.productions[any].body) == length;
                    let production = if is_short || self.is_free() { any } else { shortest? };
                    pending.extend(bnf.productions[production].body.iter().rev());
                }
                None => return (sentence.len() <= MAX_TOKENS).then_some(()),
            }
        }
        None
    }

    /// Goes on up to the shift of `token`. In a conflict it may take an action that has lost.
    fn shift(&mut self, stack: &mut Vec<StateId>, token: TokenId) -> Option<()> {
        let Table { bnf, automaton, follow, .. } = self.table;
        for _ in 0..MAX_STEPS {
            let (top, state) = (*stack.last()?, &automaton.states[*stack.last()?]);
            let all = state.reductions.iter().zip(&follow.lookaheads[top]);
            let reductions = Vec::from_iter(all.filter(|it| it.1.contains(token)).map(|it| *it.0));
            let shift = state.goto(Symbol::Token(token));
            let count = reductions.len() + usize::from(shift.is_some());
            let Some(&production) = reductions.get(self.random.usize(..count.max(1))) else {
                stack.push(shift?);
                return Some(());
            };
            self.reduce(
                stack,
                Item { production, dot: bnf.productions[production].body.len() as u32 },
            )?;
        }
        None
    }

    /// Ends the productions that `stack` has begun, one by one.
    fn finish(&mut self, stack: &mut Vec<StateId>, sentence: &mut Vec<TokenId>) -> Option<()> {
        let Table { bnf, automaton, .. } = self.table;
        for _ in 0..MAX_STEPS {
            let (kernel, is_free) = (&automaton.states[*stack.last()?].kernel, self.is_free());
            let cost = |item: &&Item| {
                let is_round = item.dot == 1 && bnf.is_round(&bnf.productions[item.production]);
                let cost = if is_free {
                    0
                } else {
                    bnf.length(item.rest(bnf)) + 4 * usize::from(is_round)
                };
                cost.min(6) * 2 + self.random.usize(..16)
            };
            let item = *kernel.iter().min_by_key(cost)?;
            item.rest(bnf).iter().try_for_each(|&symbol| self.derive(symbol, sentence))?;
            if bnf.starts.contains(&item.production) {
                return Some(());
            }
            self.reduce(stack, item)?;
        }
        None
    }

    fn reduce(&self, stack: &mut Vec<StateId>, item: Item) -> Option<()> {
        let head = Symbol::Rule(self.table.bnf.productions[item.production].head);
        stack.truncate(stack.len() - item.dot as usize);
        stack.push(self.table.automaton.states[*stack.last()?].goto(head)?);
        Some(())
    }
}

//! The actions of each state, with its conflicts settled as yacc and Bison settle them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::automaton::{Automaton, State, StateId};
use super::bnf::{Bnf, ProductionId};
use super::follow::Follow;
use crate::grammar::{Fixity, RuleId, Symbol, TokenId, TokenSet};
use crate::source::Location;

pub struct Table {
    pub bnf: Bnf,
    pub automaton: Automaton,
    pub follow: Follow,
    /// For the states that have a conflict.
    pub conflicts: BTreeMap<StateId, Settled>,
}

#[derive(Default)]
pub struct Settled {
    pub lost_shifts: TokenSet,
    /// For each reduction of the state.
    pub lost_reductions: Vec<TokenSet>,
    /// The part of those that no precedence has decided.
    undeclared: Vec<TokenSet>,
    /// What `%nonassoc` forbids.
    forbidden: TokenSet,
    /// For each nonterminal that can begin in this state, the tokens before which it no longer does.
    lost_beginnings: BTreeMap<RuleId, TokenSet>,
    /// The tokens that still have several actions.
    open: TokenSet,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Shift(StateId),
    Reduce(ProductionId),
    Error,
    Forbidden,
    Open,
}

/// An alternative that does not end before some tokens, for want of a precedence.
pub struct Loss {
    pub at: Location,
    pub tokens: TokenSet,
    /// The earlier alternative that ends instead. Otherwise the token is shifted.
    pub winner: Option<Location>,
}

impl Table {
    pub fn new(bnf: Bnf, automaton: Automaton, follow: Follow, is_general: bool) -> Self {
        let settle = |(id, state): (StateId, &State)| {
            let lookaheads = Some(&follow.lookaheads[id]).filter(|all| !all.is_empty())?;
            let disputed = TokenSet::overlap(lookaheads.iter().chain([&state.shifts()]));
            (!disputed.is_empty())
                .then(|| (id, Settled::new(&bnf, (state, lookaheads), &disputed, is_general)))
        };
        let conflicts = automaton.ids().zip(&automaton.states).filter_map(settle).collect();
        Self { bnf, automaton, follow, conflicts }
    }

    pub fn action(&self, id: StateId, token: TokenId) -> Action {
        let (state, settled) = (&self.automaton.states[id], self.conflicts.get(&id));
        let has =
            |set: &dyn Fn(&Settled) -> &TokenSet| settled.is_some_and(|it| set(it).contains(token));
        let reduces = |&place: &usize| {
            self.follow.lookaheads[id][place].contains(token)
                && !has(&|it| &it.lost_reductions[place])
        };
        match state.goto(Symbol::Token(token)) {
            _ if has(&|it| &it.forbidden) => Action::Forbidden,
            _ if has(&|it| &it.open) => Action::Open,
            Some(next) if !has(&|it| &it.lost_shifts) => Action::Shift(next),
            _ => (0..state.reductions.len())
                .find(reduces)
                .map_or(Action::Error, |it| Action::Reduce(state.reductions[it])),
        }
    }

    /// The tokens before which `production` can no longer be reduced in `state`.
    pub fn lost_reduction(&self, state: StateId, production: ProductionId) -> Option<&TokenSet> {
        let place = self.automaton.states[state].reductions.binary_search(&production).ok()?;
        Some(&self.conflicts.get(&state)?.lost_reductions[place])
    }

    /// The tokens before which nothing that `rule` begins with is left in `state`.
    pub fn lost_beginning(&self, state: StateId, rule: RuleId) -> Option<&TokenSet> {
        self.conflicts.get(&state)?.lost_beginnings.get(&rule)
    }

    pub fn loses_shift(&self, state: StateId, token: TokenId) -> bool {
        self.conflicts.get(&state).is_some_and(|it| it.lost_shifts.contains(token))
    }

    pub fn disputed_tokens(&self) -> TokenSet {
        self.conflicts.values().map(Settled::lost).sum()
    }

    pub fn losses(&self) -> Vec<Loss> {
        let mut all = BTreeMap::<(Location, Option<Location>), TokenSet>::new();
        for (&id, settled) in &self.conflicts {
            for (&loser, tokens) in
                self.automaton.states[id].reductions.iter().zip(&settled.undeclared)
            {
                for token in tokens.iter() {
                    let winner = match self.action(id, token) {
                        Action::Reduce(winner) => Some(self.bnf.productions[winner].at),
                        _ => None,
                    };
                    all.entry((self.bnf.productions[loser].at, winner)).or_default().insert(token);
                }
            }
        }
        all.into_iter().map(|((at, winner), tokens)| Loss { at, tokens, winner }).collect()
    }
}

impl Settled {
    /// The tokens that have lost some action.
    pub fn lost(&self) -> TokenSet {
        self.lost_reductions.iter().chain([&self.lost_shifts]).sum()
    }

    fn new(
        bnf: &Bnf,
        (state, lookaheads): (&State, &[TokenSet]),
        disputed: &TokenSet,
        is_general: bool,
    ) -> Self {
        let none = vec![TokenSet::default(); lookaheads.len()];
        let mut settled =
            Self { lost_reductions: none.clone(), undeclared: none, ..Self::default() };
        let mut open = TokenSet::default();
        for item in state.items(bnf).filter(|item| bnf.productions[item.production].is_open) {
            match item.rest(bnf).first() {
                Some(&Symbol::Token(token)) => open.insert(token),
                Some(Symbol::Rule(_)) => {}
                None => {
                    _ = open.add(
                        &lookaheads[state.reductions.partition_point(|&it| it < item.production)],
                    )
                }
            }
        }
        settled.open = open.intersection(disputed);
        for token in disputed.without(&open).iter() {
            let places = (0..lookaheads.len()).filter(|&it| lookaheads[it].contains(token));
            let levels = places.map(|it| (it, bnf.productions[state.reductions[it]].level));
            let shifts = state.goto(Symbol::Token(token)).is_some();
            settled.settle((token, bnf.levels[token]), shifts, levels, is_general);
        }
        // An open production bars nothing for the rules that it calls.
        if state.items(bnf).all(|item| !bnf.productions[item.production].is_open) {
            settled.find_lost_beginnings(bnf, state, lookaheads);
        }
        settled
    }

    fn find_lost_beginnings(&mut self, bnf: &Bnf, state: &State, lookaheads: &[TokenSet]) {
        let (lost, rules) = (self.lost(), Vec::from_iter(state.calls().map(|(rule, _)| rule)));
        let (mut left, mut corners) =
            (vec![TokenSet::default(); rules.len()], vec![Vec::new(); rules.len()]);
        for (index, &rule) in rules.iter().enumerate() {
            for &production in &bnf.of[rule] {
                match bnf.productions[production].body.first() {
                    Some(&Symbol::Token(token)) if self.lost_shifts.contains(token) => {}
                    Some(&Symbol::Token(token)) => left[index].insert(token),
                    Some(&symbol) => corners[index].extend(state.find(symbol).map(RuleId::new)),
                    None => {
                        let place = state.reductions.partition_point(|&it| it < production);
                        left[index].add(&lookaheads[place].without(&self.lost_reductions[place]));
                    }
                }
            }
        }
        let left = TokenSet::digraph(left, &corners).into_iter();
        self.lost_beginnings =
            rules.into_iter().zip(left.map(|left| lost.without(&left))).collect();
    }

    /// `reductions` has the place and the level of each that `token` may follow.
    fn settle(
        &mut self,
        (token, own): (TokenId, Option<(u8, Fixity)>),
        mut shifts: bool,
        reductions: impl Iterator<Item = (usize, Option<u8>)>,
        is_general: bool,
    ) {
        let mut left = Vec::new();
        for (place, level) in reductions {
            let order =
                level.zip(own).filter(|_| shifts).map(|(level, own)| (level.cmp(&own.0), own.1));
            let (loses_shift, loses_reduction) = match order {
                Some((Ordering::Greater, _) | (Ordering::Equal, Fixity::Left)) => (true, false),
                Some((Ordering::Less, _) | (Ordering::Equal, Fixity::Right)) => (false, true),
                Some((Ordering::Equal, Fixity::NonAssociative)) => (true, true),
                Some((Ordering::Equal, Fixity::Prefix | Fixity::Postfix)) | None => (false, false),
            };
            shifts &= !loses_shift;
            loses_shift.then(|| self.lost_shifts.insert(token));
            (loses_shift && loses_reduction).then(|| self.forbidden.insert(token));
            if loses_reduction {
                self.lost_reductions[place].insert(token)
            } else {
                left.push(place)
            }
        }
        if self.forbidden.contains(token) {
            return left.into_iter().for_each(|place| self.lost_reductions[place].insert(token));
        }
        for place in left.into_iter().skip(usize::from(!shifts)) {
            if is_general {
                self.open.insert(token);
            } else {
                self.lost_reductions[place].insert(token);
                self.undeclared[place].insert(token);
            }
        }
    }
}

//! What can follow each move on a nonterminal, and the lookaheads that gives (DeRemer and Pennello).

use super::automaton::{Automaton, StateId};
use super::bnf::Bnf;
use crate::grammar::{RuleId, Symbol, TokenSet};
use crate::index::index_type;

index_type! {
    /// A nonterminal, with a state in which it can begin.
    ContextId
}

pub struct Follow {
    pub contexts: Vec<(StateId, RuleId)>,
    /// For each context.
    pub sets: Vec<TokenSet>,
    /// For each reduction of each state.
    pub lookaheads: Vec<Vec<TokenSet>>,
    /// The number of each state's first context.
    offsets: Vec<usize>,
}

impl Follow {
    pub fn new(bnf: &Bnf, automaton: &Automaton) -> Self {
        let (states, mut follow) = (&automaton.states, Self::numbered(automaton));
        let shifts = Vec::from_iter(states.iter().map(|state| state.shifts()));
        let targets = states.iter().flat_map(|state| state.calls()).map(|(_, to)| to);
        let (read, reads): (Vec<TokenSet>, Vec<Vec<ContextId>>) = targets
            .map(|to| {
                let empty =
                    states[to].calls().filter(|&(rule, _)| bnf.nullable(Symbol::Rule(rule)));
                (
                    shifts[to].clone(),
                    empty.map(|(rule, _)| follow.context(automaton, to, rule)).collect(),
                )
            })
            .unzip();
        let (mut includes, mut ends) = (vec![Vec::new(); read.len()], Vec::new());
        for (index, &(start, rule)) in follow.contexts.iter().enumerate() {
            for &production in &bnf.of[rule] {
                let (body, outer) = (&bnf.productions[production].body, ContextId::new(index));
                let last = body.iter().rposition(|&it| !bnf.nullable(it)).unwrap_or(0);
                for (place, state) in automaton.path(start, body).enumerate().skip(last) {
                    match body.get(place) {
                        Some(&Symbol::Rule(inner)) => {
                            includes[follow.context(automaton, state, inner)].push(outer)
                        }
                        Some(Symbol::Token(_)) => {}
                        None => ends.push((state, production, outer)),
                    }
                }
            }
        }
        follow.sets = TokenSet::digraph(TokenSet::digraph(read, &reads), &includes);
        for (state, production, context) in ends {
            let place = states[state].reductions.partition_point(|&it| it < production);
            follow.lookaheads[state][place].add(&follow.sets[context]);
        }
        follow
    }

    fn numbered(automaton: &Automaton) -> Self {
        let (mut contexts, mut offsets) = (Vec::new(), Vec::new());
        for (id, state) in automaton.ids().zip(&automaton.states) {
            offsets.push(contexts.len());
            contexts.extend(state.calls().map(|(rule, _)| (id, rule)));
        }
        let empty =
            automaton.states.iter().map(|it| vec![TokenSet::default(); it.reductions.len()]);
        Self { contexts, sets: Vec::new(), lookaheads: empty.collect(), offsets }
    }

    /// `rule` can begin in `state`.
    pub fn context(&self, automaton: &Automaton, state: StateId, rule: RuleId) -> ContextId {
        let place = automaton.states[state].find(Symbol::Rule(rule)).unwrap_or_default();
        ContextId::new(self.offsets[state] + place)
    }
}

//! A decision's DFA as a transition table, with a row per state and a column per class of tokens.

use rustc_hash::FxHashMap;

use super::automaton::Target;
use super::dfa::Dfa;
use super::interner::Tokens;
use super::paths::Paths;
use crate::grammar::TokenSet;

#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// None if the tokens are invalid in this state.
    pub target: Option<Target>,
    /// How often one decision is expected to use this cell.
    pub flow: f64,
}

/// The states that the start reaches.
pub struct Table {
    pub classes: Vec<TokenSet>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(dfa: &Dfa, paths: &mut Paths<'_>) -> Self {
        let visits = dfa.visits(|edge| edge.target);
        let (mut order, mut numbers) = (vec![0], FxHashMap::from_iter([(0, 0)]));
        let mut splits = Vec::new();
        for index in 0.. {
            let Some(&state) = order.get(index) else { break };
            for edge in dfa.edges(state) {
                if let Some(next) = edge.target.node().filter(|next| !numbers.contains_key(next)) {
                    numbers.insert(next, order.len());
                    order.push(next);
                }
                splits.push(paths.sets().add(edge.tokens.clone()));
            }
        }
        let classes = paths.sets().classes(Tokens::ALL, splits.into_iter());
        let weighed = |&class: &Tokens| (paths.sets().first(class), paths.weight(class));
        let weighed = Vec::from_iter(classes.iter().map(weighed));
        paths.prover.stepper.steps += order.len() * classes.len();
        let row = |&state: &usize| {
            let mut row = vec![Cell::default(); classes.len()];
            for edge in dfa.edges(state) {
                let own =
                    || weighed.iter().enumerate().filter(|(_, it)| edge.tokens.contains(it.0));
                let flow = visits[state] * edge.chance / own().map(|(_, it)| it.1).sum::<f64>();
                let target = Some(edge.target.renumbered(|next| Some(numbers[&next])));
                for (class, (_, weight)) in own() {
                    row[class] = Cell { target, flow: flow * weight + f64::MIN_POSITIVE };
                }
            }
            row
        };
        let rows = order.iter().map(row).collect();
        Self { rows, classes: classes.iter().map(|&class| paths.sets()[class].clone()).collect() }
    }
}

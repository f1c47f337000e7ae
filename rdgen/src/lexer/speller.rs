//! Writes text that an automaton matches.

use std::collections::{HashMap, VecDeque};

use super::dfa::{Dfa, State};
use crate::grammar::regex::members;

/// Gives a number below its argument.
pub type Random<'r> = &'r mut dyn FnMut(usize) -> usize;

const PLAIN: &str = "abcdefghijklmnopqrstuvwxyz1234567890";
const OTHER: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ_\"'.+-*/=<>()[]{},:;!?@#$%&^|~`\\ ";
pub const MAX_FREE_CHARACTERS: usize = 6;

/// Finds the texts for which one expression of an automaton wins.
#[derive(Debug)]
pub struct Speller {
    /// How many characters each state is from a win.
    distances: HashMap<State, usize>,
}

impl Speller {
    pub fn new(dfa: &Dfa, predecessors: &[Vec<State>], winner: usize) -> Self {
        let goals = dfa.states().filter(|&state| dfa.winner(state) == Some(winner));
        let mut pending: VecDeque<_> = goals.map(|state| (state, 0)).collect();
        let mut distances = HashMap::new();
        while let Some((state, distance)) = pending.pop_front() {
            distances.entry(state).or_insert_with(|| {
                pending.extend(predecessors[state.index()].iter().map(|&s| (s, distance + 1)));
                distance
            });
        }
        Self { distances }
    }

    /// The shortest text that the automaton of one pattern matches.
    pub fn shortest(dfa: &Dfa) -> Option<String> {
        Self::new(dfa, &dfa.predecessors(), 0).spell(dfa, State::START, &mut |_| 0)
    }

    /// Takes a few random steps, then the shortest way to a win.
    pub fn spell(&self, dfa: &Dfa, mut state: State, random: Random<'_>) -> Option<String> {
        let mut text = String::new();
        let mut free = random(MAX_FREE_CHARACTERS + 1);
        loop {
            let distance = *self.distances.get(&state)?;
            let steps = |character: &char| match self.distances.get(&dfa.read(state, *character)) {
                Some(&next) => free > 0 || next < distance,
                None => false,
            };
            let mut choices: Vec<char> = PLAIN.chars().filter(steps).collect();
            if choices.is_empty() || (free > 0 && random(8) == 7) {
                choices.extend(OTHER.chars().filter(steps));
            }
            if choices.is_empty() && distance == 0 {
                return Some(text);
            } else if choices.is_empty() {
                let nearer = |&(_, next): &_| self.distances.get(&next) == Some(&(distance - 1));
                let edges = dfa.edges(state).filter(nearer);
                let all =
                    edges.flat_map(|(symbol, _)| members(dfa.alphabet.chars(symbol)).take(256));
                choices
                    .extend(all.min_by_key(|&c| (!c.is_alphanumeric(), c.is_control(), c != '\n')));
            }
            let character = *choices.get(random(choices.len()))?;
            text.push(character);
            state = dfa.read(state, character);
            free = free.saturating_sub(1);
        }
    }
}

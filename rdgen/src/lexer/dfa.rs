//! The subset construction.

use std::collections::HashMap;

use super::alphabet::{Alphabet, Symbol};
use super::nfa::{Closure, Nfa, Node, NodeId, TooLarge};
use crate::grammar::regex::Regex;
use crate::index::index_type;

/// How many states the automaton of one pattern may have.
pub const MAX_PATTERN_STATES: usize = 2_000;
/// How many states the automaton of all tokens together may have.
pub const MAX_STATES: usize = 100_000;
/// Bounds the time and memory that a few huge states, or a huge alphabet, can take.
const MAX_WORK: usize = 30_000_000;

index_type! {
    State
}

impl State {
    /// Nothing can match any more. All its transitions lead back to it.
    pub const DEAD: Self = Self::new(0);
    pub const START: Self = Self::new(1);

    pub fn start_of(mode: usize) -> Self {
        Self::new(Self::START.index() + mode)
    }
}

/// Matches several expressions at once.
#[derive(Debug)]
pub struct Dfa {
    pub alphabet: Alphabet,
    /// A row for each state, with a column for each symbol.
    transitions: Vec<State>,
    /// For each state, the indices of the expressions that have just matched, in order.
    matches: Vec<Vec<usize>>,
}

impl Dfa {
    pub fn of_pattern(regex: &Regex) -> Result<Self, TooLarge> {
        Self::new(&Nfa::new([regex])?, 0, MAX_PATTERN_STATES)
    }

    /// Once one of the first `dominant` expressions has matched, the others are dropped.
    pub fn new(nfa: &Nfa, dominant: usize, max_states: usize) -> Result<Self, TooLarge> {
        Self::with_starts(nfa, std::slice::from_ref(&nfa.starts), dominant, max_states)
    }

    /// Has a start state for each of so many `modes`, with the expressions of that mode.
    pub fn of_modes(
        regexes: &[(usize, &Regex)],
        modes: usize,
        dominant: usize,
    ) -> Result<Self, TooLarge> {
        let nfa = Nfa::new(regexes.iter().map(|&(_, regex)| regex))?;
        let mut starts = vec![Vec::new(); modes];
        for (&(mode, _), &start) in regexes.iter().zip(&nfa.starts) {
            starts[mode].push(start);
        }
        Self::with_starts(&nfa, &starts, dominant, MAX_STATES)
    }

    /// Has a start state for each list of `starts`, from [`State::START`] on.
    pub fn with_starts(
        nfa: &Nfa,
        starts: &[Vec<NodeId>],
        dominant: usize,
        max_states: usize,
    ) -> Result<Self, TooLarge> {
        let (alphabet, symbols_of_class) = Alphabet::new(&nfa.classes);
        let mut closure = Closure::new(nfa);
        let accepts = |node: &NodeId| matches!(nfa.nodes[*node], Node::Accept);
        let subset = |closure: &mut Closure<'_>, from: &[NodeId]| {
            let mut nodes = closure.of(from);
            if nodes.iter().any(|node| accepts(node) && nfa.owners[*node] < dominant) {
                nodes.retain(|&node| nfa.owners[node] < dominant);
            }
            nodes
        };

        let mut subsets = vec![Vec::new()];
        subsets.extend(starts.iter().map(|starts| subset(&mut closure, starts)));
        let mut states = HashMap::from([(subsets[State::START].clone(), State::START)]);
        let mut targets = vec![Vec::new(); alphabet.symbols().len()];
        let mut dfa = Self { alphabet, transitions: Vec::new(), matches: Vec::new() };
        while let Some(nodes) = subsets.get_mut(dfa.matches.len()).map(std::mem::take) {
            dfa.matches
                .push(nodes.iter().copied().filter(accepts).map(|n| nfa.owners[n]).collect());
            for node in nodes {
                if let Node::Read { class, next } = nfa.nodes[node] {
                    symbols_of_class[class].iter().for_each(|&symbol| targets[symbol].push(next));
                }
            }
            let (mut previous, mut state) = (&[][..], State::DEAD);
            for target in &targets {
                if target.is_empty() {
                    dfa.transitions.push(State::DEAD);
                    continue;
                }
                // Most letters lead an identifier to the same place.
                if target != previous {
                    state = *states.entry(subset(&mut closure, target)).or_insert_with_key(|new| {
                        subsets.push(new.clone());
                        State::new(subsets.len() - 1)
                    });
                    previous = target;
                }
                dfa.transitions.push(state);
            }
            targets.iter_mut().for_each(Vec::clear);
            if subsets.len() > max_states || closure.work + dfa.transitions.len() > MAX_WORK {
                return Err(TooLarge);
            }
        }
        Ok(dfa)
    }

    /// All states, in the order of their distance from the start, after the dead one.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + use<> {
        (0..self.matches.len()).map(State::new)
    }

    #[inline]
    pub fn next(&self, state: State, symbol: Symbol) -> State {
        self.transitions[state.index() * self.alphabet.symbols().len() + symbol.index()]
    }

    #[inline]
    pub fn read(&self, state: State, character: char) -> State {
        self.next(state, self.alphabet.symbol(character))
    }

    pub fn read_all(&self, state: State, text: &str) -> State {
        text.chars().fold(state, |state, character| self.read(state, character))
    }

    /// The transitions that do not lead to the dead state.
    pub fn edges(&self, state: State) -> impl Iterator<Item = (Symbol, State)> {
        let edges = self.alphabet.symbols().map(move |symbol| (symbol, self.next(state, symbol)));
        edges.filter(|&(_, next)| next != State::DEAD)
    }

    /// For each state, those with a transition to it.
    pub fn predecessors(&self) -> Vec<Vec<State>> {
        let mut predecessors = vec![Vec::new(); self.states().len()];
        for state in self.states() {
            for (_, next) in self.edges(state) {
                if predecessors[next].last() != Some(&state) {
                    predecessors[next].push(state);
                }
            }
        }
        predecessors
    }

    pub fn matches(&self, state: State) -> &[usize] {
        &self.matches[state]
    }

    /// The first expression that has just matched.
    #[inline]
    pub fn winner(&self, state: State) -> Option<usize> {
        self.matches[state].first().copied()
    }

    pub fn accepts(&self, state: State) -> bool {
        self.winner(state).is_some()
    }
}

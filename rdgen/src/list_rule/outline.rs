//! The outline of some rules: an automaton over the symbols that they read, and other rules that
//! they call.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Symbol, Term, TermKind};
use crate::graph;
use crate::index::index_type;
use crate::source::Location;

/// The most sets of states that a comparison looks at, and the most states.
const MAX_SETS: usize = 4096;
const MAX_STATES: usize = 4096;
const MAX_IRREGULAR: usize = 8;

index_type! {
    State
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Letter {
    Symbol(Symbol),
    /// One whole round of a repetition.
    Round,
}

struct Edge {
    from: State,
    letter: Letter,
    to: State,
}

pub struct Outline {
    edges: Vec<Edge>,
    /// For each state, those that it leads to without a letter.
    jumps: Vec<Vec<State>>,
    start: State,
}

type States = BTreeSet<State>;

const END: State = State::new(0);

struct Builder<'b> {
    grammar: &'b Grammar,
    rules: &'b [RuleId],
    rounds_of: Option<Location>,
    /// The rules that are being built, each with its first state and the one after it.
    open: Vec<(RuleId, State, State)>,
    outline: Outline,
}

impl Outline {
    /// That of the first of `rules`, with the others written out in it. Each round of the repetition
    /// at `rounds_of` is one letter. Gives `None` if the rules nest.
    pub fn new(grammar: &Grammar, rules: &[RuleId], rounds_of: Option<Location>) -> Option<Self> {
        let outline = Self { edges: Vec::new(), jumps: vec![Vec::new()], start: END };
        let mut builder = Builder { grammar, rules, rounds_of, open: Vec::new(), outline };
        let start = builder.rule(rules[0], END)?;
        Some(Self { start, ..builder.outline })
    }

    pub fn letters(&self) -> BTreeSet<Letter> {
        self.edges.iter().map(|edge| edge.letter).collect()
    }

    /// The letters of each loop that `counts` and after which no other such can come.
    pub fn last_loops(&self, counts: impl Fn(Letter) -> bool) -> Vec<BTreeSet<Letter>> {
        let mut next = self.jumps.clone();
        self.edges.iter().for_each(|edge| next[edge.from].push(edge.to));
        let components = graph::component_numbers(&next);
        let mut loops: BTreeMap<usize, (State, BTreeSet<Letter>)> = BTreeMap::new();
        for edge in self.edges.iter().filter(|it| components[it.from] == components[it.to]) {
            let own = loops.entry(components[edge.from]).or_insert((edge.from, BTreeSet::new()));
            own.1.insert(edge.letter);
        }
        loops.retain(|_, (_, letters)| letters.iter().any(|&letter| counts(letter)));
        let is_last = |state: State| {
            let reached = graph::reachable(&next, &[state]);
            loops.values().all(|&(other, _)| other == state || !reached[other])
        };
        loops.values().filter(|it| is_last(it.0)).map(|it| it.1.clone()).collect()
    }

    pub fn can_begin_with(&self, letter: Letter) -> bool {
        self.successors(&self.closure([self.start])).contains_key(&letter)
    }

    /// After how many times `letter` has come the same can follow it each further time. Gives `None`
    /// if that is never so, or only after many.
    pub fn irregular_times(&self, letter: Letter) -> Option<usize> {
        let mut sets = vec![self.closure([self.start])];
        let mut rows: Vec<BTreeMap<Letter, usize>> = Vec::new();
        while let Some(set) = sets.get(rows.len()) {
            let successors = self.successors(set).into_iter();
            let mut number = |set: States| {
                sets.iter().position(|it| *it == set).unwrap_or_else(|| {
                    sets.push(set);
                    sets.len() - 1
                })
            };
            rows.push(successors.map(|(letter, set)| (letter, number(set))).collect());
            if sets.len() > MAX_SETS {
                return None;
            }
        }
        let are_alike = |states: &BTreeSet<usize>| {
            let mut pairs =
                Vec::from_iter(states.iter().copied().zip(states.iter().copied().skip(1)));
            let mut seen = BTreeSet::new();
            while let Some((one, other)) = pairs.pop() {
                if sets[one].contains(&END) != sets[other].contains(&END)
                    || !rows[one].keys().eq(rows[other].keys())
                {
                    return false;
                } else if seen.insert((one, other)) {
                    pairs.extend(rows[one].values().copied().zip(rows[other].values().copied()));
                }
            }
            true
        };
        let edges = Vec::from_iter(
            rows.iter().map(|row| Vec::from_iter(row.values().map(|&it| State::new(it)))),
        );
        let after_later = |earlier: &BTreeSet<usize>| -> Option<BTreeSet<usize>> {
            let reached =
                graph::reachable(&edges, &Vec::from_iter(earlier.iter().map(|&it| State::new(it))));
            let rows = rows.iter().zip(reached).filter(|&(_, is_reached)| is_reached);
            Some(rows.filter_map(|(row, _)| row.get(&letter).copied()).collect())
        };
        let afters = std::iter::successors(Some(BTreeSet::from([0])), after_later);
        afters.skip(1).take(MAX_IRREGULAR + 1).position(|states| are_alike(&states))
    }

    fn successors(&self, states: &States) -> BTreeMap<Letter, States> {
        let mut successors: BTreeMap<Letter, States> = BTreeMap::new();
        for edge in self.edges.iter().filter(|edge| states.contains(&edge.from)) {
            successors.entry(edge.letter).or_default().insert(edge.to);
        }
        successors.into_iter().map(|(letter, states)| (letter, self.closure(states))).collect()
    }

    fn closure(&self, states: impl IntoIterator<Item = State>) -> States {
        let reached = graph::reachable(&self.jumps, &Vec::from_iter(states));
        (0..reached.len()).filter(|&state| reached[state]).map(State::new).collect()
    }
}

/// Each method is given the state that comes `then`, and gives its own first one.
impl Builder<'_> {
    fn rule(&mut self, rule: RuleId, then: State) -> Option<State> {
        if let Some(&(_, first, after)) = self.open.iter().find(|open| open.0 == rule) {
            return (after == then).then_some(first);
        }
        let is_left_recursive = |it: &&Alternative| matches!(it.terms.first(), Some(Term { kind: TermKind::Rule(own), .. }) if *own == rule);
        let (tails, others): (Vec<&Alternative>, Vec<&Alternative>) =
            self.grammar.rules[rule].alternatives.iter().partition(is_left_recursive);
        let (first, last) = (self.state()?, if tails.is_empty() { then } else { self.state()? });
        self.open.push((rule, first, then));
        for alternative in others {
            let own = self.terms(&alternative.terms, last)?;
            self.outline.jumps[first].push(own);
        }
        for tail in tails {
            let own = self.terms(&tail.terms[1..], last)?;
            self.outline.jumps[last].extend([own, then]);
        }
        self.open.pop();
        Some(first)
    }

    fn terms(&mut self, terms: &[Term], then: State) -> Option<State> {
        terms.iter().rev().try_fold(then, |then, term| self.term(term, then))
    }

    fn term(&mut self, term: &Term, then: State) -> Option<State> {
        let (repetition, alternatives) = match &term.kind {
            &TermKind::Rule(rule) if self.rules.contains(&rule) => return self.rule(rule, then),
            &TermKind::Rule(rule) => return self.read(Letter::Symbol(Symbol::Rule(rule)), then),
            &TermKind::Token(token) => {
                let symbol = Symbol::Token(self.grammar.plain_kind(token));
                return self.read(Letter::Symbol(symbol), then);
            }
            TermKind::Semantic(_) => return Some(then),
            TermKind::Group(repetition, alternatives) => (*repetition, alternatives),
        };
        let repeats = matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore);
        let (first, last) = (self.state()?, if repeats { self.state()? } else { then });
        if repeats && Some(term.at) == self.rounds_of {
            let own = self.read(Letter::Round, last)?;
            self.outline.jumps[first].push(own);
        } else {
            for alternative in alternatives {
                let own = self.terms(&alternative.terms, last)?;
                self.outline.jumps[first].push(own);
            }
        }
        if repeats {
            self.outline.jumps[last].extend([first, then]);
        }
        if matches!(repetition, Repetition::Optional | Repetition::ZeroOrMore) {
            self.outline.jumps[first].push(then);
        }
        Some(first)
    }

    fn read(&mut self, letter: Letter, to: State) -> Option<State> {
        let from = self.state()?;
        self.outline.edges.push(Edge { from, letter, to });
        Some(from)
    }

    fn state(&mut self) -> Option<State> {
        self.outline.jumps.push(Vec::new());
        Some(self.outline.jumps.len() - 1).filter(|&last| last < MAX_STATES).map(State::new)
    }
}

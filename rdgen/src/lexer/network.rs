//! An extended pattern as a program for the Pike VM of the runtime, and as an automaton.

use std::collections::HashMap;

use rdgen_runtime::{Place, Walk};

use super::alphabet::Alphabet;
use crate::grammar::regex::{Chars, Graph, GraphState, Regex, members, ranges};

#[derive(Debug)]
pub struct Network {
    /// Each with the ranges that it reads, which a [`Place`] can only borrow.
    places: Vec<(Place<'static>, Vec<(char, char)>)>,
}

impl Network {
    pub fn new(root: &Regex, called: &[Regex]) -> Self {
        let mut builder = Builder { places: Vec::new() };
        let parts: Vec<&Regex> = [root].into_iter().chain(called).collect();
        // A call can name its rule before that is compiled.
        parts.iter().for_each(|_| _ = builder.add(Place::Return));
        let end = builder.add(Place::Return);
        for (index, part) in parts.iter().enumerate() {
            let start = builder.compile(part, end);
            builder.places[index] = builder.places[start as usize].clone();
        }
        builder.in_reading_order()
    }

    pub fn places(&self) -> Vec<Place<'_>> {
        let places = self.places.iter().map(|(place, ranges)| match *place {
            Place::Read(_, next) => Place::Read(ranges, next),
            other => other,
        });
        places.collect()
    }

    /// An automaton for the matches that are not empty and do not take the end of the input, and
    /// whether `max_states` were enough for all of them.
    pub fn automaton(&self, max_states: usize) -> (Graph, bool) {
        let class = |(_, ranges): &(_, Vec<(char, char)>)| {
            let ranges = ranges.iter();
            Chars::new(
                ranges.map(|&(from, to)| regex_syntax::hir::ClassUnicodeRange::new(from, to)),
            )
        };
        let (alphabet, _) = Alphabet::new(&self.places.iter().map(class).collect::<Vec<_>>());
        let places = self.places();
        let mut walk = Walk::new(&places);
        let mut subsets = vec![(walk.threads.clone(), false)];
        let (mut numbers, mut states) = (HashMap::new(), Vec::new());
        while let Some((threads, accepts)) = subsets.get(states.len()).cloned() {
            let mut edges: Vec<(Chars, usize)> = Vec::new();
            for symbol in alphabet.symbols().filter(|_| states.len() < max_states) {
                let chars = alphabet.chars(symbol);
                walk.threads.clone_from(&threads);
                walk.read(members(chars).next());
                if walk.threads.is_empty() && !walk.accepts {
                    continue;
                }
                let subset = (walk.threads.clone(), walk.accepts);
                let next = *numbers.entry(subset).or_insert_with_key(|subset| {
                    subsets.push(subset.clone());
                    subsets.len() - 1
                });
                match edges.iter_mut().find(|(_, known)| *known == next) {
                    Some((known, _)) => known.union(chars),
                    None => edges.push((chars.clone(), next)),
                }
            }
            states.push(GraphState { accepts, edges });
        }
        let is_whole = states.len() <= max_states;
        (Graph { states }, is_whole)
    }

    pub fn matches_nothing(&self) -> bool {
        Walk::new(&self.places()).accepts
    }

    /// Whether it matches where the input has ended.
    pub fn matches_end(&self) -> bool {
        let places = self.places();
        let mut walk = Walk::new(&places);
        walk.read(None);
        walk.accepts
    }

    /// Whether `text`, or a beginning of it, is a match.
    pub fn matches_within(&self, text: &str) -> bool {
        let places = self.places();
        let mut walk = Walk::new(&places);
        text.chars().any(|character| {
            walk.read(Some(character));
            walk.accepts
        })
    }
}

struct Builder {
    places: Vec<(Place<'static>, Vec<(char, char)>)>,
}

impl Builder {
    fn add(&mut self, place: Place<'static>) -> u32 {
        self.places.push((place, Vec::new()));
        self.places.len() as u32 - 1
    }

    /// The place that matches `regex` and then goes on at `next`.
    fn compile(&mut self, regex: &Regex, next: u32) -> u32 {
        match regex {
            Regex::Char(chars) => {
                let read = self.add(Place::Read(&[], next));
                self.places[read as usize].1 = ranges(chars);
                read
            }
            Regex::End => self.add(Place::End(next)),
            Regex::Call(called) => self.add(Place::Call(*called as u32 + 1, next)),
            Regex::Sequence(items) => items.iter().rfold(next, |next, it| self.compile(it, next)),
            Regex::Choice(branches) => {
                let starts: Vec<u32> = branches.iter().map(|it| self.compile(it, next)).collect();
                let fork =
                    starts.into_iter().rev().reduce(|rest, it| self.add(Place::Fork(it, rest)));
                fork.unwrap_or_else(|| self.add(Place::Read(&[], next)))
            }
            Regex::Repeat { .. } => self.repetition(regex, next, false),
            Regex::Lazy(repeat) => self.repetition(repeat, next, true),
            Regex::Graph(_) => unreachable!("an automaton is made from a network, and is in none"),
        }
    }

    /// Compiles `?`, `*` or `+`.
    fn repetition(&mut self, repeat: &Regex, next: u32, is_lazy: bool) -> u32 {
        let Regex::Repeat { body, min, max } = repeat else { return self.compile(repeat, next) };
        let fork = self.add(Place::Return);
        let round = self.compile(body, if max.is_some() { next } else { fork });
        self.places[fork as usize].0 =
            if is_lazy { Place::LazyFork(next, round) } else { Place::Fork(round, next) };
        if *min == 0 { fork } else { round }
    }

    /// Numbers the places as a reader meets them, and drops those that nothing leads to.
    fn in_reading_order(self) -> Network {
        let (mut order, mut numbers) = (Vec::new(), vec![None; self.places.len()]);
        let mut pending = vec![0];
        while let Some(old) = pending.pop() {
            if numbers[old as usize].is_none() {
                numbers[old as usize] = Some(order.len() as u32);
                order.push(self.places[old as usize].clone());
                let mut place = self.places[old as usize].0;
                pending.extend(targets(&mut place).into_iter().rev().map(|target| *target));
            }
        }
        for target in order.iter_mut().flat_map(|(place, _)| targets(place)) {
            *target = numbers[*target as usize].unwrap_or_default();
        }
        Network { places: order }
    }
}

fn targets<'p>(place: &'p mut Place<'_>) -> Vec<&'p mut u32> {
    match place {
        Place::Read(_, next) | Place::End(next) => vec![next],
        Place::Fork(first, second)
        | Place::LazyFork(first, second)
        | Place::Call(first, second) => {
            vec![first, second]
        }
        _ => Vec::new(),
    }
}

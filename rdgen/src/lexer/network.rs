//! An extended pattern as a program for the Pike VM of the runtime, and as an automaton.

use std::collections::HashMap;

use rdgen_runtime::{Instruction, PikeVm};

use super::alphabet::Alphabet;
use crate::grammar::regex::{Chars, Graph, GraphState, LexerHook, Regex, members, ranges};

#[derive(Debug)]
pub struct Network {
    /// Each with the ranges that it reads, which an [`Instruction`] can only borrow.
    program: Vec<(Instruction<'static>, Vec<(char, char)>)>,
}

impl Network {
    pub fn new(root: &Regex, called: &[Regex]) -> Self {
        let mut builder = Builder { program: Vec::new() };
        let parts: Vec<&Regex> = [root].into_iter().chain(called).collect();
        // A call can name its rule before that is compiled.
        parts.iter().for_each(|_| _ = builder.add(Instruction::Return));
        let end = builder.add(Instruction::Return);
        for (index, part) in parts.iter().enumerate() {
            let start = builder.compile(part, end);
            builder.program[index] = builder.program[start as usize].clone();
        }
        builder.in_reading_order()
    }

    pub fn program(&self) -> Vec<Instruction<'_>> {
        let program = self.program.iter().map(|(instruction, ranges)| match *instruction {
            Instruction::Read(_, next) => Instruction::Read(ranges, next),
            other => other,
        });
        program.collect()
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
        let (alphabet, _) = Alphabet::new(&self.program.iter().map(class).collect::<Vec<_>>());
        let program = self.program();
        let mut vm = PikeVm::new(&program);
        let mut subsets = vec![(vm.threads.clone(), false)];
        let (mut numbers, mut states) = (HashMap::new(), Vec::new());
        while let Some((threads, accepts)) = subsets.get(states.len()).cloned() {
            let mut edges: Vec<(Chars, usize)> = Vec::new();
            for symbol in alphabet.symbols().filter(|_| states.len() < max_states) {
                let chars = alphabet.chars(symbol);
                vm.threads.clone_from(&threads);
                vm.read(members(chars).next());
                if vm.threads.is_empty() && !vm.accepts {
                    continue;
                }
                let subset = (vm.threads.clone(), vm.accepts);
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
        PikeVm::new(&self.program()).accepts
    }

    /// Whether it matches where the input has ended.
    pub fn matches_end(&self) -> bool {
        let program = self.program();
        let mut vm = PikeVm::new(&program);
        vm.read(None);
        vm.accepts
    }

    /// Whether `text`, or a beginning of it, is a match.
    pub fn matches_within(&self, text: &str) -> bool {
        let program = self.program();
        let mut vm = PikeVm::new(&program);
        text.chars().any(|character| {
            vm.read(Some(character));
            vm.accepts
        })
    }
}

struct Builder {
    program: Vec<(Instruction<'static>, Vec<(char, char)>)>,
}

impl Builder {
    fn add(&mut self, instruction: Instruction<'static>) -> u32 {
        self.program.push((instruction, Vec::new()));
        self.program.len() as u32 - 1
    }

    /// The instruction that matches `regex` and then goes on at `next`.
    fn compile(&mut self, regex: &Regex, next: u32) -> u32 {
        match regex {
            Regex::Char(chars) => {
                let read = self.add(Instruction::Read(&[], next));
                self.program[read as usize].1 = ranges(chars);
                read
            }
            Regex::End => self.add(Instruction::End(next)),
            &Regex::Hook(hook) => self.add(match hook {
                LexerHook::Require { call, holds: true } => Instruction::Holds(call as u32, next),
                LexerHook::Require { call, holds: false } => Instruction::Fails(call as u32, next),
                LexerHook::Act(call) => Instruction::Act(call as u32, next),
            }),
            Regex::Call(called) => self.add(Instruction::Call(*called as u32 + 1, next)),
            Regex::Sequence(items) => items.iter().rfold(next, |next, it| self.compile(it, next)),
            Regex::Choice(branches) => {
                let starts: Vec<u32> = branches.iter().map(|it| self.compile(it, next)).collect();
                let fork = starts
                    .into_iter()
                    .rev()
                    .reduce(|rest, it| self.add(Instruction::Fork(it, rest)));
                fork.unwrap_or_else(|| self.add(Instruction::Read(&[], next)))
            }
            Regex::Repeat { .. } => self.repetition(regex, next, false),
            Regex::Lazy(repeat) => self.repetition(repeat, next, true),
            Regex::Graph(_) => unreachable!("an automaton is made from a network, and is in none"),
        }
    }

    /// Compiles `?`, `*` or `+`.
    fn repetition(&mut self, repeat: &Regex, next: u32, is_lazy: bool) -> u32 {
        let Regex::Repeat { body, min, max } = repeat else { return self.compile(repeat, next) };
        let fork = self.add(Instruction::Return);
        let round = self.compile(body, if max.is_some() { next } else { fork });
        self.program[fork as usize].0 = if is_lazy {
            Instruction::LazyFork(next, round)
        } else {
            Instruction::Fork(round, next)
        };
        if *min == 0 { fork } else { round }
    }

    /// Numbers the instructions as a reader meets them, and drops those that nothing leads to.
    fn in_reading_order(self) -> Network {
        let (mut order, mut numbers) = (Vec::new(), vec![None; self.program.len()]);
        let mut pending = vec![0];
        while let Some(old) = pending.pop() {
            if numbers[old as usize].is_none() {
                numbers[old as usize] = Some(order.len() as u32);
                order.push(self.program[old as usize].clone());
                let mut instruction = self.program[old as usize].0;
                pending.extend(targets(&mut instruction).into_iter().rev().map(|target| *target));
            }
        }
        for target in order.iter_mut().flat_map(|(instruction, _)| targets(instruction)) {
            *target = numbers[*target as usize].unwrap_or_default();
        }
        Network { program: order }
    }
}

fn targets<'p>(instruction: &'p mut Instruction<'_>) -> Vec<&'p mut u32> {
    match instruction {
        Instruction::Read(_, next)
        | Instruction::End(next)
        | Instruction::Holds(_, next)
        | Instruction::Fails(_, next)
        | Instruction::Act(_, next) => vec![next],
        Instruction::Fork(first, second)
        | Instruction::LazyFork(first, second)
        | Instruction::Call(first, second) => {
            vec![first, second]
        }
        _ => Vec::new(),
    }
}

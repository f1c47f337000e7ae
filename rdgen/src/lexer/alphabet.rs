//! Groups the characters that no expression tells apart, so that `\p{L}` is one symbol.

use std::collections::HashMap;

use regex_syntax::hir::ClassUnicodeRange;

use crate::grammar::regex::Chars;
use crate::index::index_type;

index_type! {
    /// A set of characters that an automaton treats alike.
    Symbol
}

#[derive(Debug)]
pub struct Alphabet {
    /// Where each run of characters begins, in order, and its symbol.
    runs: Vec<(char, Symbol)>,
    ascii: [Symbol; 128],
    chars: Vec<Chars>,
}

impl Alphabet {
    /// The coarsest alphabet in which each of `classes` is a set of symbols, and those sets.
    pub fn new(classes: &[Chars]) -> (Self, Vec<Vec<Symbol>>) {
        let edges = |range: &ClassUnicodeRange| {
            [Some(range.start()), (range.end()..=char::MAX).nth(1)].into_iter().flatten()
        };
        let mut starts: Vec<char> =
            classes.iter().flat_map(Chars::iter).flat_map(edges).chain(['\0']).collect();
        starts.sort_unstable();
        starts.dedup();

        let mut classes_of_run = vec![Vec::new(); starts.len()];
        for (index, class) in classes.iter().enumerate() {
            for range in class.iter() {
                let first = starts.partition_point(|&start| start < range.start());
                let end = starts.partition_point(|&start| start <= range.end());
                classes_of_run[first..end].iter_mut().for_each(|classes| classes.push(index));
            }
        }

        let mut symbol_of = HashMap::new();
        let mut symbols_of_class = vec![Vec::new(); classes.len()];
        let mut ranges: Vec<Vec<ClassUnicodeRange>> = Vec::new();
        let mut runs = Vec::new();
        for (run, (&start, classes)) in starts.iter().zip(&classes_of_run).enumerate() {
            let symbol = *symbol_of.entry(classes).or_insert_with(|| {
                let symbol = Symbol::new(ranges.len());
                ranges.push(Vec::new());
                classes.iter().for_each(|&class| symbols_of_class[class].push(symbol));
                symbol
            });
            let end = starts.get(run + 1).and_then(|&next| (start..next).next_back());
            ranges[symbol].push(ClassUnicodeRange::new(start, end.unwrap_or(char::MAX)));
            runs.push((start, symbol));
        }
        let ascii = std::array::from_fn(|byte| search(&runs, char::from(byte as u8)));
        let chars = ranges.into_iter().map(Chars::new).collect();
        (Self { runs, ascii, chars }, symbols_of_class)
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.chars.len()).map(Symbol::new)
    }

    #[inline]
    pub fn symbol(&self, character: char) -> Symbol {
        let ascii = self.ascii.get(character as usize).copied();
        ascii.unwrap_or_else(|| search(&self.runs, character))
    }

    pub fn runs(&self) -> &[(char, Symbol)] {
        &self.runs
    }

    pub fn chars(&self, symbol: Symbol) -> &Chars {
        &self.chars[symbol]
    }
}

fn search(runs: &[(char, Symbol)], character: char) -> Symbol {
    runs[runs.partition_point(|&(start, _)| start <= character) - 1].1
}

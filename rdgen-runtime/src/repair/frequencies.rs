//! How likely a sequence of tokens is, judged by the text around the error.
//!
//! Many edits let a parse go on. The one that was meant usually makes the text look like the rest
//! of itself, so this counts each token with the two before it. The start of a line counts as a
//! token too. In a short text, guesses by the class of a token decide.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::input::Item;
use super::language::{Class, Language};

const TABLE_BITS: u32 = 12;
/// How many observations a guess is worth, for single tokens and for longer sequences.
const WEIGHT_OF_GUESS: f64 = 30.0;
const WEIGHT_OF_SHORTER: f64 = 3.0;
const SHORT_TEXT: f64 = 200.0;
/// The symbols for a line that is indented less than the one before, as much, or more.
const LINE_SYMBOLS: usize = 3;

pub struct Frequencies {
    guesses: Vec<f64>,
    singles: Vec<u32>,
    total: u32,
    /// Pairs and triples, by a hash. A collision only blurs the ranking.
    sequences: Box<[u16; 1 << TABLE_BITS]>,
}

/// The last two symbols, and the indentation of their line.
#[derive(Clone, Copy)]
struct Context {
    symbols: [usize; 2],
    indent: u16,
}

impl Frequencies {
    pub fn new(language: &Language<'_>) -> Self {
        let mut seen = [0.0; 8];
        let mut guesses = vec![3.0; LINE_SYMBOLS];
        for token in &language.tokens {
            // The first pattern of a grammar is usually its most common.
            seen[token.class as usize] += 1.0;
            guesses.push(match token.class {
                Class::Separator => 8.0,
                Class::Closer => 5.0,
                Class::Opener => 3.0,
                Class::Word => 10.0 / seen[token.class as usize],
                Class::Pattern => 4.0 / seen[token.class as usize],
                Class::Symbol if matches!(token.text, "=" | "." | ":" | "+") => 2.0,
                Class::Symbol => 0.6,
                Class::Keyword | Class::Blank => 0.8,
            });
        }
        let scale = WEIGHT_OF_GUESS / guesses.iter().sum::<f64>();
        guesses.iter_mut().for_each(|guess| *guess *= scale);
        let (singles, sequences) = (vec![0; guesses.len()], Box::new([0; 1 << TABLE_BITS]));
        Self { guesses, singles, total: 0, sequences }
    }

    /// Adds `CHANGE` to the counts of `items`, which follow those `before`.
    pub fn count<const CHANGE: i16>(&mut self, before: &[Item], items: &[Item]) {
        let (mut context, mut symbols) = (Context::after(before), 0);
        for &item in items {
            context.read(item, &mut |[first, second], symbol| {
                symbols += i32::from(CHANGE);
                self.singles[symbol] = self.singles[symbol].saturating_add_signed(CHANGE.into());
                for slot in [pair(second, symbol), triple(first, second, symbol)] {
                    self.sequences[slot] = self.sequences[slot].saturating_add_signed(CHANGE);
                }
            });
        }
        self.total = self.total.saturating_add_signed(symbols);
    }

    /// Tests whether the text has a kind of token after the last of those `before`, and also before
    /// `next`. `new` says where in its line the token would stand.
    pub fn familiar(&self, before: &[Item], new: Item, next: Item) -> impl Fn(usize) -> bool {
        let (mut context, mut neighbours) = (Context::after(before), [0; 2]);
        context.read(new, &mut |[_, left], _| neighbours[0] = left);
        let mut is_first = true;
        context.read(next, &mut |_, right| {
            if core::mem::take(&mut is_first) {
                neighbours[1] = right;
            }
        });
        move |kind| {
            let ([left, right], own) = (neighbours, LINE_SYMBOLS + kind);
            self.sequences[pair(left, own)] > 0 && self.sequences[pair(own, right)] > 0
        }
    }

    /// How likely `items` are to follow those `before`.
    pub fn of_items(&self, before: &[Item], items: &[Item]) -> f64 {
        let (mut context, mut product) = (Context::after(before), 1.0);
        // In a short text, what has been seen once may be chance.
        let weight =
            WEIGHT_OF_SHORTER * (1.0 + SHORT_TEXT / (f64::from(self.total) + WEIGHT_OF_GUESS));
        let smoothed = |count: u16, all: u32, shorter: f64| {
            (f64::from(all.min(count.into())) + weight * shorter) / (f64::from(all) + weight)
        };
        for &item in items {
            context.read(item, &mut |[first, second], symbol| {
                let slots =
                    [pair(first, second), pair(second, symbol), triple(first, second, symbol)];
                let [context, pair, triple] = slots.map(|slot| self.sequences[slot]);
                let shorter = smoothed(pair, self.singles[second], self.of_symbol(symbol));
                product *= smoothed(triple, context.into(), shorter);
            });
        }
        product
    }

    pub fn of_kind(&self, kind: usize) -> f64 {
        self.of_symbol(LINE_SYMBOLS + kind)
    }

    fn of_symbol(&self, symbol: usize) -> f64 {
        (f64::from(self.singles[symbol]) + self.guesses[symbol])
            / (f64::from(self.total) + WEIGHT_OF_GUESS)
    }
}

impl Context {
    fn after(before: &[Item]) -> Self {
        let (earlier, last) = before.split_at(before.len().saturating_sub(2));
        let mut context =
            Self { symbols: [1; 2], indent: earlier.last().map_or(0, |it| it.indent) };
        last.iter().for_each(|&item| context.read(item, &mut |_, _| {}));
        context
    }

    #[inline(always)]
    fn read(&mut self, item: Item, visit: &mut impl FnMut([usize; 2], usize)) {
        let line = (item.indent.cmp(&self.indent) as isize + 1) as usize;
        // One call of `visit`, so that it is inlined.
        for &symbol in &[line, LINE_SYMBOLS + item.kind()][usize::from(!item.starts_line)..] {
            visit(self.symbols, symbol);
            self.symbols = [self.symbols[1], symbol];
        }
        self.indent = if item.starts_line { item.indent } else { self.indent };
    }
}

#[inline(always)]
fn pair(first: usize, second: usize) -> usize {
    triple(0xffff, first, second)
}

#[inline(always)]
fn triple(first: usize, second: usize, third: usize) -> usize {
    let key = (first as u64) << 32 | (second as u64) << 16 | third as u64;
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - TABLE_BITS)) as usize
}

//! Finds the bracket that a syntax error leaves open.

use alloc::vec::Vec;

use crate::lexicon::Bits;
use crate::parser::Parser;
use crate::{Dispatch, Lexicon, ParseError, Scanner, Span};

/// Openers and closers, by the names of their tokens.
const PAIRS: [[&str; 2]; 3] = [[r#""(""#, r#"")""#], [r#""[""#, r#""]""#], [r#""{""#, r#""}""#]];
/// How many tokens after the error are searched for the closer.
const REACH: usize = 1 << 16;

impl<'a, K: Lexicon, M, H: Dispatch<'a, K>> Parser<'a, K, M, H> {
    /// The innermost opener before `error`, if its closer is among the `expected` or the input has
    /// ended, and the rest of the input has too few such closers.
    #[cold]
    pub(super) fn unclosed_bracket(
        &mut self,
        error: &ParseError,
        expected: K::Set,
    ) -> Option<Span> {
        let names = self.vocabulary.names;
        let side = |name: &&str| PAIRS.as_flattened().iter().position(|own| own == name);
        let sides: Vec<Option<usize>> = names.iter().map(side).collect();
        let is_awaited = |pair: usize| {
            let mut closers = (0..sides.len()).filter(|&kind| sides[kind] == Some(2 * pair + 1));
            closers.any(|kind| error.found().is_none() || expected.contains(kind))
        };
        // Over characters, a bracket may as well stand in a string.
        if K::ALPHABET.is_some() || !(0..PAIRS.len()).any(is_awaited) {
            return None;
        }
        self.reach_end();
        let mut scanner = Scanner::new(self.source);
        let next = |index| match K::BUFFERED {
            true => self.tokens.get(index),
            false => (K::lex(&mut scanner), scanner.span()),
        };
        let mut tokens = (0..).map(next).take_while(|&(kind, _)| kind != K::END).peekable();
        let side_of = |kind: K| sides.get(kind.index()).copied().flatten();

        let mut open: Vec<(usize, Span)> = Vec::new();
        while let Some((kind, span)) =
            tokens.next_if(|(_, span)| span.start() < error.span().start())
        {
            match side_of(kind) {
                Some(side) if side % 2 == 0 => open.push((side / 2, span)),
                Some(side) => _ = open.pop_if(|(pair, _)| *pair == side / 2),
                None => {}
            }
        }
        let &(pair, opener) = open.last().filter(|&&(pair, _)| is_awaited(pair))?;
        let mut depth = open.iter().filter(|(own, _)| *own == pair).count();
        for side in tokens.by_ref().take(REACH).filter_map(|(kind, _)| side_of(kind)) {
            depth = depth + usize::from(side == 2 * pair) - usize::from(side == 2 * pair + 1);
            if depth == 0 {
                return None;
            }
        }
        tokens.next().is_none().then_some(opener)
    }
}

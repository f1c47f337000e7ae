//! Writes an automaton as a `match` on its state and the next character.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::classes::{Classes, range_patterns};
use crate::grammar::regex::Chars;
use crate::lexer::dfa::{Dfa, State};

/// A set of more ranges than this gets a name.
const MAX_RANGES: usize = 5;

/// An expression that reads the longest match of `dfa`. New classes are named after `stem`.
pub fn run(dfa: &Dfa, classes: &mut Classes, stem: &str) -> TokenStream {
    let number = |state: State| Literal::usize_unsuffixed(state.index() - State::START.index());
    let mut arms = Vec::new();
    for state in dfa.states() {
        let mut targets = BTreeMap::new();
        for (symbol, next) in dfa.edges(state) {
            targets.entry(next).or_insert_with(Chars::empty).union(dfa.alphabet.chars(symbol));
        }
        for (next, chars) in targets {
            let (from, to) = (number(state), number(next));
            let step = if dfa.accepts(next) { quote!(Accept) } else { quote!(Continue) };
            arms.push(if chars.is_ascii() && chars.ranges().len() <= MAX_RANGES {
                let patterns = range_patterns(&chars, Literal::character);
                quote!((#from, #(#patterns)|*) => Step::#step(#to),)
            } else {
                let class = classes.name(&chars, &format!("{stem}_char"));
                quote!((#from, _) if #class.contains(next) => Step::#step(#to),)
            });
        }
    }
    if arms.is_empty() {
        return quote!(s.run_machine(|_, _| Step::Stop));
    }
    quote!(s.run_machine(|state, next| match (state, next) { #(#arms)* _ => Step::Stop, }))
}

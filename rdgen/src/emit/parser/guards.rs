//! Guards, as conditions and as the patterns of a `match`.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use crate::emit::names::number;
use crate::grammar::TokenSet;
use crate::plan::program::{Arm, Block, End, Guard, Step, Value};

/// More tokens than this are better named than listed in a pattern.
const LONG_PATTERN: usize = 4;

impl Writer<'_, '_> {
    /// The condition of `arm`, and the steps of its body that the condition has not taken.
    pub(super) fn condition<'b>(&mut self, arm: &'b Arm) -> (TokenStream, &'b [Step]) {
        if let [(tokens, then)] = &arm.guard.cases[..]
            && let Some(token) = tokens.only().filter(|_| then.cases.is_empty())
            && let [Step::Expect { var, certain: true, .. }, later @ ..] = &arm.body.steps[..]
            && self.variables.uses(*var) == 0
        {
            let token = self.emitter.names.token(token);
            return (quote!(p.eat(#token)), later);
        }
        (self.test(&arm.guard, 0), &arm.body.steps)
    }

    /// `p.eat(..)`, for a choice that only tells whether a token is there.
    pub(super) fn flag(&mut self, arms: &[Arm], otherwise: &Block) -> Option<TokenStream> {
        let [arm] = arms else { return None };
        let is_flag = |block: &Block, flag: bool| matches!(block.end, End::Value(Value::Bool(own)) if own == flag);
        if !otherwise.steps.is_empty() || !is_flag(&arm.body, true) || !is_flag(otherwise, false) {
            return None;
        }
        let (condition, left) = self.condition(arm);
        left.is_empty().then_some(condition)
    }

    pub(super) fn test(&mut self, guard: &Guard, distance: usize) -> TokenStream {
        let case = |(tokens, then): &(TokenSet, Guard)| {
            let test = match (distance, tokens.only()) {
                (0, Some(token)) => {
                    let token = self.emitter.names.token(token);
                    quote!(p.at(#token))
                }
                (0, None) => {
                    let set = self.set(tokens);
                    quote!(p.at_any(#set))
                }
                _ => {
                    let (distance, set) = (number(distance), self.set(tokens));
                    quote!(p.ahead(#distance, #set))
                }
            };
            let both = match (then.cases.len(), self.test(then, distance + 1)) {
                (0, _) => return test,
                (1, then) => quote!(#test && #then),
                (_, then) => quote!(#test && (#then)),
            };
            if guard.cases.len() > 1 { quote!((#both)) } else { both }
        };
        let cases: Vec<TokenStream> = guard.cases.iter().map(case).collect();
        quote!(#(#cases)||*)
    }

    pub(super) fn pattern(&mut self, guard: &Guard) -> TokenStream {
        match &guard.cases[..] {
            [(tokens, then)]
                if tokens.len() <= LONG_PATTERN
                    || !self.emitter.sets.is_first_of_a_rule(tokens) =>
            {
                let test = (!then.cases.is_empty())
                    .then(|| self.test(then, 1))
                    .map(|test| quote!(if #test));
                let tokens = tokens.iter().map(|token| self.emitter.names.token(token));
                quote!(#(#tokens)|* #test)
            }
            _ => {
                let test = self.test(guard, 0);
                quote!(_ if #test)
            }
        }
    }

    pub(super) fn set(&mut self, tokens: &TokenSet) -> TokenStream {
        let words = format!("{}_next", self.stem());
        self.emitter.token_set(tokens, &words)
    }
}

//! Conditions, as tests and as statements.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use super::branches::negated;
use crate::emit::names::number;
use crate::grammar::{Requirement, TokenSet};
use crate::plan::program::Test;

impl Writer<'_, '_> {
    /// The test of `requirement` at the token with this `distance`.
    pub(super) fn requirement(
        &self,
        Requirement { condition, holds }: Requirement,
        distance: usize,
    ) -> TokenStream {
        let (not, ahead) = ((!holds).then(|| quote!(!)), number(distance));
        let earlier = self.variables.remembered(condition);
        let test = match (earlier, distance) {
            (Some(earlier), 0) => quote!(p.is_same(#earlier)),
            (Some(earlier), _) => quote!(p.is_same_at(#ahead, #earlier)),
            (None, _) => {
                let name = self.emitter.condition_name(condition);
                if distance == 0 {
                    quote!(p.holds(#name))
                } else {
                    quote!(p.holds_at(#ahead, #name))
                }
            }
        };
        quote!(#not #test)
    }

    /// The statement that fails unless `test` holds.
    pub(super) fn require(&mut self, test: &Test) -> TokenStream {
        if let Some((tokens, is_chain)) = test.restriction(&self.emitter.analysis.grammar) {
            let set = self.set(tokens, self.rule);
            return if is_chain {
                quote!(p.forbid_chain(#set)?;)
            } else {
                quote!(p.forbid(#set)?;)
            };
        }
        let fails = match test {
            Test::Next { tokens, holds: true } => negated(&self.at(tokens)),
            // `at` would note these tokens as expected.
            Test::Next { tokens, holds: false } => match tokens.only() {
                Some(token) => {
                    let token = self.emitter.names.token(token);
                    quote!(p.peek() == #token)
                }
                None => {
                    let set = self.set(tokens, self.rule);
                    quote!(p.look().at_any(#set))
                }
            },
            Test::Holds { at, requirement } => {
                let at = at.as_ref().map(|tokens| self.at(tokens)).into_iter();
                let holds = self.requirement(*requirement, 0);
                negated(&quote!(#(#at &&)* #holds))
            }
        };
        quote!(if #fails { return Err(p.rejected()); })
    }

    fn at(&mut self, tokens: &TokenSet) -> TokenStream {
        self.at_token(tokens, 0, self.rule)
    }
}

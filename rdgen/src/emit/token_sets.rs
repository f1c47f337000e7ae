//! Sets of tokens in the code: written out if they are small, and else named constants.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::Layout;
use super::names::{Names, ident};
use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenSet};
use crate::tree::words::Namer;

/// A set without a rule to name it after is written out up to this size.
const SMALL_SET: usize = 3;

pub struct TokenSets {
    /// The first rule that begins with exactly these tokens.
    first_of: HashMap<TokenSet, RuleId>,
    named: HashMap<TokenSet, Ident>,
    in_order: Vec<TokenSet>,
    namer: Namer,
}

impl TokenSets {
    pub fn new(Analysis { grammar, sets, wording, .. }: &Analysis) -> Self {
        let first_of = grammar.rule_ids().rev().chain(wording.phrases.iter().copied());
        let first_of =
            first_of.map(|rule| (wording.widen(sets.first[rule].clone()), rule)).collect();
        Self { first_of, named: HashMap::new(), in_order: Vec::new(), namer: Namer::default() }
    }

    pub fn constants(&self, names: &Names, layout: &Layout) -> Option<TokenStream> {
        let constant = |tokens: &TokenSet| {
            let (name, kind) = (&self.named[tokens], &names.token_kind);
            let slice = layout.slice(tokens.iter().map(|token| names.token(token)));
            quote!(const #name: &[#kind] = #slice;)
        };
        (!self.in_order.is_empty()).then(|| self.in_order.iter().map(constant).collect())
    }

    pub fn is_first_of_a_rule(&self, tokens: &TokenSet) -> bool {
        self.first_of.contains_key(tokens)
    }

    /// A name for a constant that is no other's.
    pub fn constant_name(&mut self, words: &str) -> Ident {
        ident(&self.namer.unique(&words.to_uppercase()))
    }
}

impl Emitter<'_> {
    /// `tokens` as a slice. If it needs a name and is no rule's FIRST, it is called `words`.
    pub(super) fn token_set(&mut self, tokens: &TokenSet, words: &str) -> TokenStream {
        let rule = self.sets.first_of.get(tokens).filter(|_| tokens.len() > 1);
        if rule.is_none() && tokens.len() <= SMALL_SET {
            let tokens = tokens.iter().map(|token| self.names.token(token));
            return quote!(&[#(#tokens),*]);
        }
        if !self.sets.named.contains_key(tokens) {
            let words = rule.map_or(words.to_owned(), |&rule| {
                format!("{}_first", self.analysis.tree.stems[rule])
            });
            let name = self.sets.constant_name(&words);
            self.sets.named.insert(tokens.clone(), name);
            self.sets.in_order.push(tokens.clone());
        }
        let name = &self.sets.named[tokens];
        quote!(#name)
    }
}

//! Sets of tokens in the code: written out if they are small, and else named constants.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::Layout;
use super::names::{Names, ident, number};
use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenSet};
use crate::tree::words::Namer;

/// A set without a rule to name it after is written out up to this size.
const SMALL_SET: usize = 3;
/// A larger set has its mask worked out at compile time, since the optimiser would give up.
const FOLDED_SET: usize = 32;

/// The constants that the file may have besides.
const FIXED_CONSTANTS: [&str; 16] = [
    "ALPHABET",
    "AS_WRITTEN",
    "CONDITIONS",
    "LANDMARKS",
    "LOOKAHEADS",
    "MISTAKES",
    "NETWORK",
    "RANGES",
    "SEMANTICS",
    "TOKEN_KINDS",
    "TOKEN_NAMES",
    "VOCABULARY",
    "WRITTEN_NAMES",
    "WRITTEN_RULES",
    "WRITTEN_TEXTS",
    "WRITTEN_TOKENS",
];

pub struct TokenSets {
    /// The first rule that begins with exactly these tokens.
    first_of: HashMap<TokenSet, RuleId>,
    /// Equal sets have a constant for each name, so that none is called after an unrelated rule.
    named: HashMap<(TokenSet, String), usize>,
    constants: Vec<(Ident, TokenSet)>,
    namer: Namer,
}

impl TokenSets {
    pub fn new(analysis: &Analysis) -> Self {
        let (Analysis { grammar, sets, wording, .. }, words) = (analysis, analysis.words());
        let phrases = words.phrases.iter().chain(&words.groups).map(|phrase| phrase.rule);
        // The last to claim a set names it.
        let solid = grammar.rule_ids().rev().filter(|&rule| !sets.nullable(rule));
        let first_of = grammar.rule_ids().rev().chain(solid).chain(phrases);
        // A class is best called after the rule that is only that class.
        let is_class = |&rule: &RuleId| grammar.is_letter(rule);
        let classes: Vec<RuleId> = grammar.rule_ids().rev().filter(is_class).collect();
        let first_of = first_of.chain(classes).filter(|&rule| !grammar.is_nameless(rule));
        let first_of =
            first_of.map(|rule| (wording.widen(sets.first[rule].clone()), rule)).collect();
        let namer = Namer::reserving(FIXED_CONSTANTS);
        Self { first_of, named: HashMap::new(), constants: Vec::new(), namer }
    }

    pub fn constants(&self, names: &Names, layout: &Layout) -> Option<TokenStream> {
        let mut written: HashMap<&TokenSet, &Ident> = HashMap::new();
        let (kind, mut items) = (&names.token_kind, TokenStream::new());
        let slice = |tokens: &TokenSet| layout.slice(tokens.iter().map(|it| names.token(it)));
        for (name, tokens) in &self.constants {
            let of = match tokens.len() > FOLDED_SET {
                true => names.runtime("KindSet").into_iter().chain(quote!(<#kind>)).collect(),
                false => quote!([#kind]),
            };
            let value = match *written.entry(tokens).or_insert(name) {
                first if first != name => quote!(#first),
                _ if tokens.len() <= FOLDED_SET => slice(tokens),
                _ => {
                    let list = self.largest_part(tokens).map(|(part, own)| {
                        let (count, more) = (number(tokens.len()), slice(&tokens.without(own)));
                        quote!(&#part.and::<#count>(#more))
                    });
                    let list = list.unwrap_or_else(|| slice(tokens));
                    quote!(&kind_set(#list))
                }
            };
            items.extend(quote!(const #name: &#of = #value;));
        }
        (!items.is_empty()).then_some(items)
    }

    /// Where keywords may be names, most large sets are those names and a few more.
    fn largest_part(&self, tokens: &TokenSet) -> Option<&(Ident, TokenSet)> {
        let sizes = FOLDED_SET + 1..tokens.len();
        let is_part = |part: &TokenSet| part.is_subset(tokens) && sizes.contains(&part.len());
        self.constants.iter().rev().filter(|(_, it)| is_part(it)).max_by_key(|(_, it)| it.len())
    }

    /// What the large constants are made with.
    pub fn constructor(&self, names: &Names, kinds: usize) -> Option<TokenStream> {
        self.constants.iter().find(|(_, tokens)| tokens.len() > FOLDED_SET)?;
        let (kind, set) = (&names.token_kind, names.runtime("KindSet"));
        let words = number(kinds.div_ceil(64));
        Some(quote! {
            /// Works out the mask of a long list at compile time.
            const fn kind_set(list: &'static [#kind]) -> #set<#kind> {
                let (mut mask, mut rest) = ([0; #words], list);
                while let &[kind, ref others @ ..] = rest {
                    mask[kind as usize / 64] |= 1 << (kind as usize % 64);
                    rest = others;
                }
                #set::new(list, mask)
            }
        })
    }

    pub fn is_first_of_a_rule(&self, tokens: &TokenSet) -> bool {
        self.first_of.contains_key(tokens)
    }

    pub fn is_taken(&self, words: &str) -> bool {
        self.namer.is_taken(&words.to_uppercase())
    }

    /// The sets with which rules begin, each with the rule that names it.
    pub fn firsts(&self) -> impl Iterator<Item = (&TokenSet, RuleId)> {
        self.first_of.iter().map(|(tokens, &rule)| (tokens, rule))
    }

    /// The tokens of the constant for these `words`.
    pub fn called(&self, words: &str) -> Option<&TokenSet> {
        let name = words.to_uppercase();
        self.constants.iter().find(|(own, _)| *own == name).map(|(_, tokens)| tokens)
    }

    /// Whether the constant for these `words` holds `tokens`.
    pub fn has(&self, tokens: &TokenSet, words: &str) -> bool {
        self.named.contains_key(&(tokens.clone(), words.to_owned()))
    }

    /// A name for a constant that is no other's.
    pub fn constant_name(&mut self, words: &str) -> Ident {
        let words = words.to_uppercase();
        // A number that settles a clash must not run into one that ends the name.
        let is_clash = self.namer.is_taken(&words) && words.ends_with(char::is_numeric);
        let mut names = (2..).map(|number| format!("{words}_{number}"));
        let free = is_clash.then(|| names.find(|name| !self.namer.is_taken(name))).flatten();
        ident(&self.namer.unique(&free.unwrap_or_else(|| words.clone())))
    }
}

impl Emitter<'_> {
    /// `tokens` as a slice. If it needs a name and is no rule's FIRST, it is called `words`.
    pub(super) fn token_set(&mut self, tokens: &TokenSet, words: &str) -> TokenStream {
        let kinds = match self.sets.first_of.get(tokens).filter(|_| tokens.len() > 1) {
            Some(&rule) => self.first_set(tokens, rule),
            None => self.kinds(tokens, words),
        };
        as_slice(kinds, tokens)
    }

    /// What a verb takes for `tokens`, named after the first rule of `near` that begins so.
    pub(super) fn token_set_near(
        &mut self,
        tokens: &TokenSet,
        mut near: impl Iterator<Item = RuleId>,
        words: &str,
    ) -> TokenStream {
        let Analysis { sets, wording, .. } = self.analysis;
        let class =
            self.sets.first_of.get(tokens).filter(|&&it| self.analysis.grammar.is_letter(it));
        if let (Some(&class), 2..) = (class, tokens.len()) {
            return self.first_set(tokens, class);
        }
        if tokens.len() < 2 || !self.sets.is_first_of_a_rule(tokens) {
            return self.kinds(tokens, words);
        }
        match near.find(|&rule| wording.widen(sets.first[rule].clone()) == *tokens) {
            Some(rule) => self.first_set(tokens, rule),
            None => self.kinds(tokens, words),
        }
    }

    pub(super) fn first_set(&mut self, tokens: &TokenSet, rule: RuleId) -> TokenStream {
        let ending = if self.analysis.grammar.is_letter(rule) { "" } else { "_first" };
        self.constant(tokens, &format!("{}{ending}", self.analysis.tree.stems[rule]))
    }

    /// `tokens` as a slice, where they begin a rule only by chance.
    pub(super) fn token_list(&mut self, tokens: &TokenSet, words: &str) -> TokenStream {
        as_slice(self.kinds(tokens, words), tokens)
    }

    /// The same as a verb takes it.
    pub(super) fn kinds(&mut self, tokens: &TokenSet, words: &str) -> TokenStream {
        if tokens.len() > SMALL_SET {
            return self.constant(tokens, words);
        }
        let tokens = tokens.iter().map(|token| self.names.token(token));
        quote!(&[#(#tokens),*])
    }

    fn constant(&mut self, tokens: &TokenSet, words: &str) -> TokenStream {
        let sets = &mut self.sets;
        let index =
            *sets.named.entry((tokens.clone(), words.into())).or_insert(sets.constants.len());
        if index == sets.constants.len() {
            let name = sets.constant_name(words);
            sets.constants.push((name, tokens.clone()));
        }
        let name = &sets.constants[index].0;
        quote!(#name)
    }
}

fn as_slice(kinds: TokenStream, tokens: &TokenSet) -> TokenStream {
    if tokens.len() > FOLDED_SET { quote!(#kinds.list()) } else { kinds }
}

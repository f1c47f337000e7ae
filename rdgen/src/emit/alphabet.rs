//! What stands in for the lexer in a grammar over characters.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use crate::grammar::{Lexing, TokenId};

impl Emitter<'_> {
    pub(super) fn has_alphabet(&self) -> bool {
        let needs_lexer = self.options.external_lexer || self.options.comments;
        self.analysis.grammar.lexical.lexing == Lexing::Characters && !needs_lexer
    }

    /// The item of `Lexicon` that names the alphabet.
    pub(super) fn alphabet_constant(&self) -> TokenStream {
        let option = self.names.prelude("option", "Option");
        quote!(const ALPHABET: #option<&'static rdgen_runtime::Alphabet<Self>> = Some(&ALPHABET);)
    }

    pub(super) fn alphabet(&self) -> TokenStream {
        let grammar = &self.analysis.grammar;
        let ranges = |token: TokenId| {
            grammar.tokens[token].characters().into_iter().map(move |range| (range, token))
        };
        let mut ranges: Vec<((char, char), TokenId)> =
            grammar.token_ids().flat_map(ranges).collect();
        ranges.sort();
        let ranges = self.layout.slice(ranges.into_iter().map(|((first, last), token)| {
            let (first, last, token) = (character(first), character(last), self.names.token(token));
            quote!((#first, #last, #token))
        }));
        let (kind, invalid) = (&self.names.token_kind, self.names.token(TokenId::INVALID));
        quote! {
            /// Each character is a token. These are the ranges of each kind.
            const RANGES: &[(char, char, #kind)] = #ranges;
            const ALPHABET: rdgen_runtime::Alphabet<#kind> = rdgen_runtime::Alphabet::new(RANGES, #invalid);
        }
    }
}

/// Escaped unless it is ASCII: rustc refuses some characters in a literal, and others do not show.
fn character(character: char) -> TokenStream {
    let literal = Literal::character(character);
    let escaped = (!character.is_ascii()).then(|| format!("'{}'", character.escape_unicode()));
    escaped.and_then(|text| text.parse().ok()).unwrap_or(quote!(#literal))
}

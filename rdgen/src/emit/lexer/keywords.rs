//! Tells keywords from the identifiers that they look like.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use crate::emit::layout::{code, doc};
use crate::grammar::TokenId;
use crate::lexer::contest::Contestant;

impl Emitter<'_> {
    /// The kind of the word that the contestant, whose own kind is `token`, has just matched.
    pub(super) fn keyword_or(&mut self, token: TokenId, contestant: &Contestant) -> TokenStream {
        let (mut exact, mut any_case, mut longest) = (Vec::new(), Vec::new(), 0);
        for lexeme in contestant.keywords.iter().map(|&keyword| &self.lexer.lexemes[keyword]) {
            let (Some(literal), Some(keyword)) = (lexeme.literal(), lexeme.token) else { continue };
            let arm = |text: &str| {
                let (word, kind) = (Literal::byte_string(text.as_bytes()), self.kind(keyword));
                quote!(#word => #kind,)
            };
            if literal.ignore_case {
                any_case.push(arm(&literal.text.to_ascii_lowercase()));
                longest = literal.text.len().max(longest);
            } else {
                exact.push(arm(&literal.text));
            }
        }

        let mut body = self.kind(token);
        if !any_case.is_empty() {
            let length = Literal::usize_unsuffixed(longest);
            body = quote!(match s.lowercase_word(&mut [0; #length]) { #(#any_case)* _ => #body, });
        }
        if !exact.is_empty() {
            body = quote!(match s.word() { #(#exact)* _ => #body, });
        }
        let name = self.scans.name("keyword_or", contestant.lexeme);
        let pattern = code(&self.lexer.lexemes[contestant.lexeme].name);
        let doc = doc(&format!("The kind of the text that {pattern} has just matched."));
        self.scans.functions.push(quote!(#doc fn #name(s: &Scanner<'_>) -> T { #body }));
        quote!(#name(s))
    }
}

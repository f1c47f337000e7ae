//! Tells keywords from the identifiers that they look like.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use crate::emit::text::{code, doc};
use crate::grammar::{self, TokenId};
use crate::lexer::order::Candidate;

impl Emitter<'_> {
    /// The kind of the word that the candidate, whose own kind is `token`, has just matched.
    pub(super) fn keyword_or(&mut self, token: TokenId, candidate: &Candidate) -> TokenStream {
        let keywords = candidate.keywords.iter().map(|&keyword| &self.lexer.lexemes[keyword]);
        let (any_case, exact): (Vec<_>, Vec<_>) = keywords
            .filter_map(|lexeme| Some((lexeme.literal()?, self.kind(lexeme.token?))))
            .partition(|(literal, _)| literal.ignore_case);
        let bytes = |text: &str| Literal::byte_string(text.as_bytes());

        let mut body = self.kind(token);
        if let Some(longest) = any_case.iter().map(|(literal, _)| literal.text.len()).max() {
            let longest = Literal::usize_unsuffixed(longest);
            let word = quote!(s.lowercase_word(&mut [0; #longest]));
            body = lookup(&word, &any_case, |text| bytes(&text.to_ascii_lowercase()), &body);
        }
        if exact.iter().any(|(literal, _)| !literal.text.is_ascii()) {
            body = lookup(&quote!(s.text()), &exact, Literal::string, &body);
        } else if !exact.is_empty() {
            body = lookup(&quote!(s.word()), &exact, bytes, &body);
        }
        let key = (self.lexer.original(candidate.lexeme), body.to_string());
        if let Some(known) = self.scans.keywords.get(&key) {
            return quote!(#known(s));
        }
        let name = self.scans.name("keyword_or", candidate.lexeme);
        self.scans.keywords.insert(key, name.clone());
        let pattern = code(&self.lexer.lexemes[candidate.lexeme].name);
        let doc = doc(&format!("The kind of the text that {pattern} has just matched."));
        self.scans.functions.push((doc, quote!(fn #name(s: &Scanner<'_>) -> T { #body })));
        quote!(#name(s))
    }
}

fn lookup(
    word: &TokenStream,
    keywords: &[(&grammar::Literal, TokenStream)],
    pattern: impl Fn(&str) -> Literal,
    otherwise: &TokenStream,
) -> TokenStream {
    let patterns = keywords.iter().map(|(literal, _)| pattern(&literal.text));
    let kinds = keywords.iter().map(|(_, kind)| kind);
    quote!(match #word { #(#patterns => #kinds,)* _ => #otherwise, })
}

//! Names such as the Cyrillic `Т`, of which rustc warns because they look Latin.
//!
//! Those lints can be allowed only for a whole crate, and a rule keeps its name. So rdgen's own
//! names make way.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::layout::Layout;
use super::lexemes::lexemes;
use crate::tree::{Form, Tree};

/// The names of one letter in generated code, each with the letter that looks like it.
const OWN_NAMES: [(&str, &str); 5] = [("p", "р"), ("s", "ѕ"), ("T", "Т"), ("V", "Ѵ"), ("F", "Ϝ")];

/// Each script's first and last letter, and one that looks like no other script's.
const SCRIPTS: [(char, char, &str); 3] = [('Ͱ', 'Ͽ', "_ξ"), ('Ѐ', 'ԯ', "_ж"), ('Ա', 'և', "_ջ")];

/// Turns `p` into `p_` if the tree has a Cyrillic `р`, and no `p` that must stay.
pub fn make_way(tree: &Tree, mut code: String) -> String {
    let has = |letter: &str| names(tree).any(|name| name == letter);
    for (own, _) in OWN_NAMES.into_iter().filter(|&(own, other)| has(other) && !has(own)) {
        let places = lexemes(&code).filter(|&(_, lexeme)| lexeme == own);
        let ends: Vec<usize> = places.map(|(start, _)| start + own.len()).collect();
        let starts = [0].iter().chain(&ends);
        let parts = starts.zip(ends.iter().copied().chain([code.len()]));
        code = Vec::from_iter(parts.map(|(&start, end)| &code[start..end])).join("_");
    }
    code
}

/// Statements that keep rustc from warning that a script is used for look-alikes only.
pub fn vouch_for_scripts(tree: &Tree, layout: &Layout) -> Option<TokenStream> {
    let letters: Vec<char> = names(tree).flat_map(str::chars).filter(|it| !it.is_ascii()).collect();
    let is_used = |first, last| letters.iter().any(|letter| (first..=last).contains(letter));
    let used = SCRIPTS.into_iter().filter(|&(first, last, _)| is_used(first, last));
    let witnesses = Vec::from_iter(used.map(|(_, _, name)| Ident::new(name, Span::call_site())));
    (!witnesses.is_empty()).then(|| {
        let comment = layout.comment("This tells rustc that names in these letters are meant.");
        quote!(#comment #(let #witnesses = 0;)*)
    })
}

fn names(tree: &Tree) -> impl Iterator<Item = &str> {
    let variants = tree.types.iter().flat_map(|node| &node.variants);
    let fields = variants.clone().flat_map(|variant| match &variant.form {
        Form::Fields(fields) => &fields[..],
        Form::Unit | Form::Tuple(_) => &[],
    });
    let inner = variants.map(|variant| &variant.name).chain(fields.map(|field| &field.name));
    let inner = inner.chain(tree.types.iter().map(|node| &node.name));
    tree.stems.iter().chain(tree.token_variants.iter()).chain(inner).map(String::as_str)
}

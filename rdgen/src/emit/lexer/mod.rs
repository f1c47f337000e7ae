//! Lexer → Rust: a `match` on the first byte, and a small function for each pattern.

mod classes;
mod dispatch;
mod functions;
mod hooks;
mod keywords;
mod machine;
mod modes;
mod rules;
mod scans;
mod steps;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::layout::Layout;
use super::names::lexer_calls;
use crate::context::Context;
use crate::grammar::{Grammar, TokenId};
use crate::lexer::Lexer;
use classes::Classes;
use functions::{Function, Scans};

pub use modes::mode_constant;

/// What the lexer does for those who want its comments.
#[derive(Debug, Clone, Copy, Default)]
pub struct Comments {
    /// It has a `comments` function.
    pub are_listed: bool,
    /// A parse can keep them, with the names of their rules.
    pub are_kept: bool,
}

impl Comments {
    fn are_noted(self) -> bool {
        self.are_listed || self.are_kept
    }
}

/// The items of `mod lexer`, each to be printed with a blank line after it. Its parent module has
/// a `TokenKind` with one of `variants` for each token. If its code is no longer than
/// `inline_budget`, it is inlined.
pub fn emit(
    (grammar, lexer, context): (&Grammar, &Lexer, &Context),
    token_kind: &Ident,
    variants: &[Ident],
    layout: &Layout,
    comments: Comments,
    inline_budget: usize,
) -> Vec<TokenStream> {
    assert_eq!(variants.len(), grammar.tokens.len());
    let mut emitter = Emitter {
        lexer,
        variants,
        hooks: &lexer_calls(grammar),
        calls_hooks: false,
        layout,
        comments,
        scans: Scans::new(lexer),
        classes: Classes::default(),
        has_lexemes: false,
    };
    let dispatch = match lexer.has_modes() {
        true => emitter.mode_functions(),
        false => vec![emitter.next_token()],
    };

    let rules = context.has_rules(grammar).then(|| emitter.rules(grammar, context));

    let lexeme = emitter.has_lexemes.then(|| quote!(Lexeme));
    let token_rules = rules.is_some().then(|| quote!(TokenRules));
    let class = (!emitter.classes.is_empty()).then(|| quote!(Class));
    let step = emitter.scans.has_machine.then(|| quote!(Step));
    let hooks = (!emitter.hooks.is_empty()).then(|| quote!(LexerHooks));
    let names: Vec<_> = [class, lexeme, hooks, Some(quote!(Scanner)), step, token_rules]
        .into_iter()
        .flatten()
        .collect();
    let imports = if names.len() == 1 { quote!(#(#names)*) } else { quote!({#(#names),*}) };

    let mut items = vec![
        quote!(use rdgen_runtime::#imports;),
        quote!(
            use super::#token_kind as T;
        ),
    ];
    items.extend(emitter.mode_constants());
    items.extend(emitter.hook_constants());
    items.extend(rules.into_iter().flatten());
    let words = Vec::from_iter(emitter.scans.words.iter().map(|word| dispatch.len() + word));
    let functions = [dispatch, emitter.scans.functions].concat();
    let length: usize = functions.iter().map(|(_, code)| code.to_string().len()).sum();
    for (index, (attributes, code)) in functions.iter().enumerate() {
        let is_inlined = length <= inline_budget || words.contains(&index);
        let inline = is_inlined.then(|| quote!(#[inline(always)]));
        items.push(quote!(#attributes #inline #code));
    }
    // With scanners, it takes a parse to find them.
    let has_function = comments.are_listed && !context.has_externals();
    items.extend(has_function.then(|| comments_function(grammar, lexer)));
    items.extend(emitter.classes.items(layout));
    items
}

struct Emitter<'e> {
    lexer: &'e Lexer,
    variants: &'e [Ident],
    /// The constant for each call of a hook.
    hooks: &'e [Ident],
    /// Whether the function that is being written has named `h`.
    calls_hooks: bool,
    layout: &'e Layout,
    comments: Comments,
    scans: Scans,
    classes: Classes,
    has_lexemes: bool,
}

impl Emitter<'_> {
    fn kind(&self, token: TokenId) -> TokenStream {
        let variant = &self.variants[token.index()];
        quote!(T::#variant)
    }

    /// The name that the comments of a skip have.
    fn comment_rule(&self, index: usize) -> Option<Literal> {
        let lexeme = &self.lexer.lexemes[index];
        let name = lexeme.skipped_rule.as_ref().or(lexeme.is_named().then_some(&lexeme.name))?;
        let is_comment = lexeme.token.is_none() && !lexeme.is_blank();
        (self.comments.are_kept && is_comment).then(|| Literal::string(name))
    }
}

fn comments_function(grammar: &Grammar, lexer: &Lexer) -> TokenStream {
    let start = Literal::usize_unsuffixed(grammar.starts[0].index());
    let mode = grammar.lexical.mode_of(grammar.starts[0]).index();
    let find = match (mode > 0).then(|| mode_constant(lexer, mode)) {
        Some(mode) => quote!(find_comments_in_mode::<T>(source, #start, #mode)),
        None => quote!(find_comments::<T>(source, #start)),
    };
    quote! {
        /// The comments in `source`, in order, each with its span.
        pub fn comments(source: &str) -> impl Iterator<Item = rdgen_runtime::Comment<'_>> {
            rdgen_runtime::#find
        }
    }
}

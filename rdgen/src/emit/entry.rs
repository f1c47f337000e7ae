//! The top of the file: imports, the parser's type, and the functions that parse a whole text.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::document::Entry;
use super::lexer::mode_constant;
use super::names::{HookNames, Names, ident, number, parse_function};
use super::text::doc;
use super::{Emitter, Options};
use crate::grammar::{HookKind, RuleId};

impl Emitter<'_> {
    pub(super) fn preamble(&self) -> Vec<TokenStream> {
        let Names { parser, token_kind, kind, .. } = &self.names;
        let alias = quote!(use self::#token_kind as #kind;);
        let lifetime = self.names.hooks.is_some().then(|| quote!('h));
        let (others, lifetime) = (self.parser_parameters(&quote!(#lifetime)), lifetime.iter());
        let parser = quote! {
            /// A parse in progress.
            pub type #parser<'a #(, #lifetime)*> = rdgen_runtime::Parser<'a, #token_kind #others>;
        };
        let Options { document, complete, nodes, .. } = self.options;
        let mut kinds = self.analysis.grammar.semantics.hooks.iter().map(|hook| hook.kind);
        let acts = kinds.any(|kind| matches!(kind, HookKind::Action | HookKind::LexerAction));
        let string = (acts && !self.names.is_taken("String")).then(|| {
            quote!(
                use alloc::string::String;
            )
        });
        let alloc =
            (document || complete || nodes || acts).then(|| quote!(extern crate alloc; #string));
        let list = self.names.token_list.iter().map(|list| {
            quote! {
                /// All tokens of a source, with its white space and comments.
                pub type #list<'a> = rdgen_runtime::text::TokenList<'a, #token_kind>;
            }
        });
        alloc.into_iter().chain(self.names.imports()).chain([alias, parser]).chain(list).collect()
    }

    /// What follows the kind of token among the parameters of the runtime's parser. The hooks are
    /// borrowed for `lifetime`.
    pub(super) fn parser_parameters(&self, lifetime: &TokenStream) -> Option<TokenStream> {
        let Some(HookNames { of_trait, .. }) = &self.names.hooks else {
            return self.items_parameter();
        };
        // A grammar with hooks has no stream, and so no items.
        Some(quote!(, (), &#lifetime mut dyn #of_trait<'a>))
    }

    /// The last parameter of a function that parses, with its comma.
    pub(super) fn hooks_parameter(&self) -> Option<TokenStream> {
        let HookNames { of_trait, .. } = self.names.hooks.as_ref()?;
        Some(quote!(, hooks: &mut dyn #of_trait<'a>))
    }

    pub(super) fn entry_points(&mut self) -> Vec<TokenStream> {
        let starts = &self.analysis.grammar.starts;
        self.names.token_list =
            self.options.tokens.then(|| self.names.free_type(["TokenList", "SyntaxTokenList"]));
        let (mut items, entry) = self.entry_point(starts[0], "parse");
        let mut entries = vec![entry];
        for &start in starts.iter().filter(|_| starts.len() > 1) {
            let name = format!("parse_as_{}", self.analysis.tree.stems[start]);
            let (functions, entry) = self.entry_point(start, &name);
            items.extend(functions);
            entries.extend((start != starts[0]).then_some(entry));
        }
        if self.options.document {
            items.extend(entries.iter().flat_map(|entry| self.document(entry)));
        }
        items
    }

    fn entry_point(&mut self, start: RuleId, name: &str) -> (Vec<TokenStream>, Entry) {
        let tree = &self.analysis.tree;
        let suffix = name.trim_start_matches("parse");
        let name = ident(&self.names.functions.unique(name));
        let Names { parser, token_kind, .. } = &self.names;
        let (arena, error, result) = (
            self.names.runtime("Arena"),
            self.names.runtime("ParseError"),
            self.names.prelude("result", "Result"),
        );
        let named = tree.results[start].node_type().unwrap_or(start.into());
        let (node, function, node_name) = (
            self.names.value_of(tree, start),
            parse_function(tree, start),
            &tree.types[named].name,
        );
        let mode = self.analysis.grammar.lexical.mode_of(start).index();
        let mode = (mode > 0).then(|| mode_constant(&self.analysis.lexer, mode)).into_iter();
        // Otherwise the search for repairs takes the first start rule, unless the error rules that out.
        let (grammar, plan) = (&self.analysis.grammar, &self.analysis.plan);
        let is_other = start != grammar.starts[0] && plan.network.is_empty();
        let number = is_other.then(|| number(start.index())).into_iter();
        let in_mode = quote!(#(.with_mode(#mode))* #(.with_start(#number))*);
        let hooks = self.hooks_parameter();
        let new = match hooks {
            Some(_) => quote!(#parser::with_hooks(arena, source, hooks)),
            None => quote!(#parser::new(arena, source)),
        };
        let (what, tokens, new) = if self.options.external_lexer {
            let span = self.names.runtime("Span");
            let iterator = self.names.prelude("iter", "IntoIterator");
            let tokens = quote!(, tokens: impl #iterator<Item = (#token_kind, #span)>);
            ("`tokens`, whose spans lie in `source`,", tokens, quote!(#new.with_tokens(tokens)))
        } else {
            ("the whole of `source`", quote!(), quote!(#new #in_mode))
        };
        let parameters = quote!(arena: &'a #arena, source: &'a str #tokens #hooks);
        let body = if self.options.external_lexer || hooks.is_some() || !in_mode.is_empty() {
            quote!(#new.parse(#function))
        } else {
            quote!(#parser::run(arena, source, #function))
        };
        // A generic function is named with arguments.
        let is_generic = self.options.external_lexer;
        let more = hooks.is_some().then(|| quote!(, h));
        let root = |name: &Ident| {
            if is_generic { quote!(|a, s #more| #name(a, s, [] #more)) } else { quote!(#name) }
        };
        let link = match tree.is_declared(named) {
            true => format!("[`{node_name}`]"),
            false => node_name.clone(),
        };
        let docs = doc(&format!(
            "Parses {what} as {} {link}.\n\n# Errors\n\nReturns the first syntax error.",
            article(node_name)
        ));
        let mut items =
            vec![quote!(#docs pub fn #name<'a>(#parameters) -> #result<#node, #error> { #body })];
        self.roots.push(root(&name));
        let mut entry = Entry { start, parse: name.clone(), recovering: None, tokens };
        let recovered = self.recovers().then(|| self.names.runtime("Recovered"));
        if let Some(recovered) = &recovered {
            let docs = doc(&format!(
                "Like [`{name}`], but goes on after an error: gives all errors, and the tree of the repaired text."
            ));
            let name = ident(&self.names.functions.unique(&format!("{name}_recovering")));
            items.push(quote!(#docs pub fn #name<'a>(#parameters) -> #recovered<#node> { #new.parse_recovering(&LANDMARKS, #function) }));
            self.roots.push(root(&name));
            entry.recovering = Some(name);
        }
        if self.options.comments && self.analysis.context.has_externals() && suffix.is_empty() {
            let iterator = self.names.prelude("iter", "Iterator");
            items.push(quote! {
                /// The comments in `source`, in order, each with its span. It parses the source to
                /// find them, and so runs the actions.
                pub fn comments<'a>(#parameters) -> impl #iterator<Item = rdgen_runtime::Comment<'a>> + use<'a> {
                    #new.comments(#function).into_iter()
                }
            });
            self.roots.push(quote!(comments));
        }
        items.extend(self.partial_functions(start, &entry.parse, suffix));
        if let Some(list) = &self.names.token_list {
            // A document is then made by these.
            let mut keeping = |plain: &mut Ident, outcome: TokenStream, call: TokenStream| {
                let docs = doc(&format!(
                    "Like [`{plain}`], and also gives all tokens of `source`, valid or not."
                ));
                *plain = ident(&self.names.functions.unique(&format!("{plain}_keeping_tokens")));
                items.push(quote!(#docs pub fn #plain<'a>(#parameters) -> (#outcome, #list<'a>) { #new.#call }));
                self.roots.push(root(plain));
            };
            keeping(
                &mut entry.parse,
                quote!(#result<#node, #error>),
                quote!(parse_keeping_tokens(#function)),
            );
            if let Some((plain, recovered)) = entry.recovering.as_mut().zip(recovered) {
                let call = quote!(parse_recovering_keeping_tokens(&LANDMARKS, #function));
                keeping(plain, quote!(#recovered<#node>), call);
            }
        }
        (items, entry)
    }

    pub(super) fn landmarks(&self) -> TokenStream {
        let rules = self.analysis.grammar.recover.iter().map(|(rule, _)| number(rule.index()));
        let (landmarks, kind) = (self.names.runtime("Landmarks"), &self.names.token_kind);
        let docs = doc(match self.analysis.grammar.recover.is_empty() {
            true => "No rule is named in `%recover`, so recovery skips by lines and brackets.",
            false => "The rules that recovery skips whole, by their numbers.",
        });
        quote! {
            #docs
            pub const LANDMARKS: #landmarks<'static, #kind> = #landmarks::of_statements(&[#(#rules),*]);
        }
    }
}

fn article(name: &str) -> &'static str {
    if name.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" }
}

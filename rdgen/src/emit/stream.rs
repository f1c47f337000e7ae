//! The function `stream`, and what it tells the runtime about the start rule's list.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::lexer::mode_constant;
use super::names::{ident, number, parse_function};
use super::text::{code, doc};
use crate::grammar::print::listing;
use crate::list_rule::{Item, ListRule};
use crate::tree::words::camel;

impl Emitter<'_> {
    /// The last parameter of the runtime's `Parser` and `Look`, with its comma.
    pub(super) fn items_parameter(&self) -> Option<TokenStream> {
        let item = self.item_type(self.analysis.list.as_ref()?);
        Some(quote!(, rdgen_runtime::stream::Items<#item>))
    }

    fn item_type(&self, list: &ListRule) -> TokenStream {
        self.names.field_type(&self.analysis.tree, list.item_type(&self.analysis.tree))
    }

    pub(super) fn stream(&mut self, list: &ListRule) -> Vec<TokenStream> {
        let (grammar, tree, start) = (&self.analysis.grammar, &self.analysis.tree, list.rules[0]);
        let marker = self
            .names
            .new_type(&format!("{}Items", camel(&tree.stems[start]).trim_end_matches('_')));
        let (name, rule) =
            (ident(&self.names.functions.unique("stream")), code(&grammar.symbol(start)));
        let what = match list.item {
            Item::Call(item) => format!("each {} of a {rule}", code(&grammar.symbol(item))),
            Item::Element { .. } => format!("each item of a {rule}"),
        };
        let others = Vec::from_iter(list.others.iter().map(|name| code(name)));
        let others = match others.is_empty() {
            true => String::new(),
            false => format!("\nIt only checks {}.", listing(&others, "and")),
        };
        let docs =
            doc(&format!("Parses all that `reader` gives, and yields {what} as it comes.{others}"));
        let reader = self.names.new_type("R");
        let (names, blank, item) = (&self.names, self.layout.blank_line(), self.item_type(list));
        let (parser, kind, failed) = (&names.parser, &names.token_kind, names.runtime("Failed"));
        let (result, stream) = (names.prelude("result", "Result"), quote!(rdgen_runtime::stream));
        let (lexer, with_lexer, root) = if self.options.external_lexer {
            let (function, send) = (names.prelude("ops", "FnMut"), names.prelude("marker", "Send"));
            let span = names.runtime("Span");
            let lexer = quote!(, lexer: impl #function(&str) -> std::vec::Vec<(#kind, #span)> + #send + 'static);
            (lexer, quote!(.with_lexer(lexer)), quote!(|| #name(std::io::empty(), |_| [].into())))
        } else {
            (quote!(), quote!(), quote!(#name::<std::io::Empty>))
        };
        let function = quote! {
            #docs
            pub fn #name<#reader: std::io::Read>(reader: #reader #lexer) -> #stream::Stream<#marker, #reader> {
                #stream::Stream::new(reader) #with_lexer
            }
        };
        let docs = doc(&format!("Says what the items of [`{name}`] are."));
        let declaration = quote!(#docs #[derive(Debug)] pub enum #marker {});
        let tree_type = self.root_impl(&marker, &item);
        let option = names.prelude("option", "Option");
        let comment = self
            .layout
            .comment("Each part of the stream is parsed after its heading and so many items.");
        let lead = list
            .lead
            .map(number)
            .map(|items| quote!(#comment const LEAD: #option<usize> = Some(#items);));
        let mode = Some(grammar.lexical.mode_of(start).index()).filter(|&mode| mode > 0);
        let mode = mode
            .filter(|_| !self.options.external_lexer)
            .map(|mode| mode_constant(&self.analysis.lexer, mode))
            .into_iter();
        let landmarks = self.recovers().then(|| names.runtime("Landmarks")).into_iter();
        let parse = parse_function(tree, start);
        let list_rule = quote! {
            impl #stream::ListRule for #marker {
                type Kind = #kind;
                #lead
                #(const MODE: usize = #mode;)*
                #(const LANDMARKS: #landmarks<'static, #kind> = LANDMARKS;)*
                #blank
                fn parse(p: &mut #parser<'_>) -> #result<(), #failed> { #parse(p).map(|_| ()) }
            }
        };
        self.roots.push(root);
        vec![function, declaration, tree_type, list_rule]
    }

    /// The items of `Lexicon` that streams need.
    pub(super) fn stream_constants(&self) -> Option<TokenStream> {
        let maximal = &self.analysis.list.as_ref()?.maximal;
        let is_needed = !maximal.is_empty() && !self.has_alphabet() && !self.options.external_lexer;
        let maximal =
            is_needed.then(|| self.layout.slice(maximal.iter().map(|it| self.names.token(it))));
        let maximal = maximal.into_iter();
        Some(quote!(const STREAMS: bool = true; #(const MAXIMAL: &'static [Self] = #maximal;)*))
    }
}

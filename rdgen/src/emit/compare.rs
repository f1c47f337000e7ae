//! The implementations of `Structure`, by which `IgnoreSpans` compares and hashes nodes.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{ident, number};
use crate::tree::words::Namer;
use crate::tree::{Form, NodeType, Variant};

impl Emitter<'_> {
    pub(super) fn structures(&self) -> Vec<TokenStream> {
        let tree = &self.analysis.tree;
        tree.node_type_ids().map(|id| self.structure(&tree.types[id])).collect()
    }

    fn structure(&self, node_type: &NodeType) -> TokenStream {
        let body = match &node_type.variants[..] {
            _ if node_type.is_plain() => quote!(parts.variant(*self as usize, &[])),
            [Variant { form: Form::Fields(fields), .. }] => {
                let names = fields.iter().map(|field| ident(&field.name));
                let fields = self.layout.slice(names.map(|name| quote!(&self.#name)));
                quote!(parts.variant(0, #fields))
            }
            variants => {
                let arms = variants.iter().enumerate().map(|(index, it)| self.parts_of(index, it));
                quote!(match self { #(#arms,)* })
            }
        };
        let (trees, name, lifetime) = (
            self.names.runtime("trees"),
            ident(&node_type.name),
            node_type.borrows.then(|| quote!(<'_>)),
        );
        quote! {
            impl #trees::Structure for #name #lifetime {
                fn open<'a>(&'a self, parts: &mut #trees::Parts<'a>) -> #trees::Label<'a> { #body }
            }
        }
    }

    fn parts_of(&self, index: usize, variant: &Variant) -> TokenStream {
        let (pattern, variables): (TokenStream, Vec<Ident>) = match &variant.form {
            Form::Unit => (quote!(), Vec::new()),
            Form::Tuple(_) => (quote!((inner)), vec![ident("inner")]),
            Form::Fields(fields) => {
                let mut namer = Namer::reserving(["parts"]);
                let variables =
                    Vec::from_iter(fields.iter().map(|it| ident(&namer.unique(&it.name))));
                let bindings = fields.iter().zip(&variables).map(|(field, variable)| {
                    let name = ident(&field.name);
                    if name == *variable { quote!(#name) } else { quote!(#name: #variable) }
                });
                (quote!({ #(#bindings,)* .. }), variables)
            }
        };
        let (name, index) = (ident(&variant.name), number(index));
        let fields = self.layout.slice(variables.iter().map(|variable| quote!(#variable)));
        quote!(Self::#name #pattern => parts.variant(#index, #fields))
    }
}

//! `AnyNode`, which refers to a node of any type.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{PLACEHOLDERS, ident, path_of, type_of};
use super::{Emitter, lints};
use crate::tree::words::Namer;
use crate::tree::{Constructor, FieldType, Form, Tree, TypeId};

struct Children<'c> {
    tree: &'c Tree,
    /// The variant for tokens.
    token: Ident,
}

impl Emitter<'_> {
    pub(super) fn nodes(&mut self) -> Vec<TokenStream> {
        let tree = &self.analysis.tree;
        let [any, kind, nodes, node] = [
            ["AnyNode", "AnySyntaxNode"],
            ["NodeKind", "SyntaxNodeKind"],
            ["Nodes", "SyntaxNodes"],
            ["Node", "SyntaxNode"],
        ]
        .map(|choices| self.names.free_type(choices));
        // A small enum of literals has no span.
        let ids = Vec::from_iter(tree.node_type_ids().filter(|&id| !tree.types[id].is_plain()));
        let mut words = Vec::from_iter(ids.iter().map(|&id| tree.types[id].name.as_str()));
        let mut namer = Namer::reserving(words.iter().copied());
        let token = if namer.is_taken("Token") { namer.unique("Lexeme") } else { "Token".into() };
        words.push(&token);
        let variants = Vec::from_iter(words.iter().map(|name| ident(name)));
        let children = Children { tree, token: ident(&token) };

        let types = ids.iter().map(|&id| type_of(tree, id)).map(|of| quote!(&'a #of));
        let types = types.chain([self.names.field_type(tree, &FieldType::Token)]);
        let [any_lints, kind_lints] =
            [&any, &kind].map(|name| lints::on_variants(&name.to_string(), &words));
        let (span, trees) = (self.names.runtime("Span"), self.names.runtime("trees"));
        let (blank, push_children) = (self.layout.blank_line(), children.method(&ids));
        let arms = variants.iter();
        vec![
            quote! {
                /// An index of a tree, which finds parents and the node at an offset.
                #[allow(dead_code)]
                pub type #nodes<'a> = #trees::Nodes<#any<'a>>;
            },
            quote! {
                /// A node or a token, with its place in the tree.
                #[allow(dead_code)]
                pub type #node<'n, 'a> = #trees::Node<'n, #any<'a>>;
            },
            quote! {
                /// A node of any type, or a token that the tree holds.
                #[derive(Debug, Clone, Copy)]
                #[allow(dead_code)]
                #any_lints
                pub enum #any<'a> { #(#variants(#types)),* }
            },
            quote! {
                /// The type of a node.
                #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
                #[allow(dead_code)]
                #kind_lints
                pub enum #kind { #(#variants),* }
            },
            quote! {
                impl #trees::Typed for #any<'_> {
                    type Kind = #kind;
                    #blank
                    fn kind(self) -> #kind {
                        match self { #(Self::#variants(_) => #kind::#variants),* }
                    }
                    #blank
                    fn span(self) -> #span {
                        match self { #(Self::#arms(node) => node.span()),* }
                    }
                    #blank
                    #push_children
                }
            },
        ]
    }
}

impl Children<'_> {
    fn method(&self, ids: &[TypeId]) -> TokenStream {
        let arms = Vec::from_iter(ids.iter().flat_map(|&id| self.arms(id)));
        let body = match &arms[..] {
            [] => {
                return quote!(
                    fn push_children(self, _: &mut alloc::vec::Vec<Self>) {}
                );
            }
            [(pattern, calls)] => quote!(let #pattern = self else { return }; #(#calls;)*),
            _ => {
                let arms = arms.iter().map(|(pattern, calls)| match &calls[..] {
                    [call] => quote!(#pattern => #call,),
                    _ => quote!(#pattern => { #(#calls;)* }),
                });
                quote!(match self { #(#arms)* _ => {} })
            }
        };
        quote!(fn push_children(self, children: &mut alloc::vec::Vec<Self>) { #body })
    }

    /// The patterns and the calls for the variants that have children. Those that are just a
    /// token share an arm.
    fn arms(&self, of: TypeId) -> Vec<(TokenStream, Vec<TokenStream>)> {
        let node_type = &self.tree.types[of];
        let mut arms: Vec<(Vec<TokenStream>, Vec<TokenStream>)> = Vec::new();
        let mut tokens: Option<usize> = None;
        for variant in 0..node_type.variants.len() {
            let (pattern, calls) = self.variant(Constructor { of, variant });
            if calls.is_empty() {
                continue;
            }
            let shared = match &node_type.variants[variant].form {
                Form::Tuple(FieldType::Token) => Some(*tokens.get_or_insert(arms.len())),
                _ => None,
            };
            match shared.and_then(|index| arms.get_mut(index)) {
                Some((patterns, _)) => patterns.push(pattern),
                None => arms.push((vec![pattern], calls)),
            }
        }
        let name = ident(&node_type.name);
        let arm = |(patterns, calls): (Vec<_>, _)| (quote!(Self::#name(#(#patterns)|*)), calls);
        arms.into_iter().map(arm).collect()
    }

    fn variant(&self, constructor: Constructor) -> (TokenStream, Vec<TokenStream>) {
        let path = path_of(self.tree, constructor);
        let form = &self.tree.variant(constructor).form;
        if let Form::Tuple(kind) = form {
            return (quote!(#path(inner)), Vec::from_iter(self.push(kind, &ident("inner"))));
        }
        let mut namer = Namer::reserving(PLACEHOLDERS.into_iter().chain(["children"]));
        let pushed = form.fields().iter().filter_map(|field| {
            let (name, variable) = (ident(&field.name), ident(&namer.unique(&field.name)));
            let binding = if name == variable { quote!(#name) } else { quote!(#name: #variable) };
            Some((binding, self.push(&field.kind, &variable)?))
        });
        let (bindings, calls): (Vec<TokenStream>, Vec<TokenStream>) = pushed.unzip();
        (quote!(#path { #(#bindings,)* .. }), calls)
    }

    /// The call for the field that `place` refers to.
    fn push(&self, mut kind: &FieldType, place: &Ident) -> Option<TokenStream> {
        let mut layers = Vec::new();
        while let FieldType::Option(inner) | FieldType::Slice(inner) = kind {
            layers.push(kind);
            kind = inner;
        }
        let variant = match kind.node_type().map(|of| &self.tree.types[of]) {
            Some(node_type) if !node_type.is_plain() => ident(&node_type.name),
            None if *kind == FieldType::Token => self.token.clone(),
            _ => return None,
        };
        // Helpers are held by value, so their references are wanted.
        let is_helper = matches!(kind, FieldType::Helper(_));
        let items = match &layers[..] {
            [] if *kind == FieldType::Token => {
                return Some(quote!(children.push(Self::#variant(*#place))));
            }
            [] => return Some(quote!(children.push(Self::#variant(#place)))),
            [FieldType::Option(_)] if is_helper => quote!(#place.as_ref()),
            [FieldType::Option(_)] => quote!(#place),
            [_, inner @ ..] => {
                let flattened = inner.iter().map(|layer| match layer {
                    FieldType::Slice(_) => quote!(.copied().flatten()),
                    _ => quote!(.flatten()),
                });
                let copied = (!is_helper).then(|| quote!(.copied()));
                quote!(#place.iter() #(#flattened)* #copied)
            }
        };
        Some(quote!(children.extend(#items.map(Self::#variant))))
    }
}

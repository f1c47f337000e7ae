//! The node types.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{ident, parse_function, type_of};
use super::text::{code, doc};
use super::{Emitter, docs, lints};
use crate::analysis::Analysis;
use crate::tree::{Constructor, FieldType, Form, TypeId, Variant};

/// Clippy warns of a variant that is this many bytes larger than the next.
const LARGE_DIFFERENCE: usize = 200;

impl Emitter<'_> {
    pub(super) fn types(&mut self) -> Vec<TokenStream> {
        let Analysis { grammar, tree, plan, .. } = self.analysis;
        let mut ids: Vec<TypeId> = tree.node_type_ids().collect();
        ids.sort_by_key(|&id| tree.owner(id));
        let (built, checkpoints) = (plan.constructors(), tree.checkpoints());
        let mut items = Vec::new();
        for id in ids {
            let docs = match &tree.types[id].helper_of {
                Some((rule, text)) => match tree.results[*rule] {
                    FieldType::Node(owner) => {
                        format!("{} in [`{}`].", code(text), tree.types[owner.index()].name)
                    }
                    _ => format!("{} in [`{}`].", code(text), parse_function(tree, *rule)),
                },
                None => docs::authored(&grammar.rules[tree.owner(id)].doc),
            };
            let (docs, declaration) = (doc(&docs), self.declaration(id, &built, &checkpoints));
            items.push(quote!(#docs #declaration));
            items.extend(self.span_method(id));
        }
        items
    }

    fn declaration(
        &self,
        id: TypeId,
        built: &HashSet<Constructor>,
        checkpoints: &[bool],
    ) -> TokenStream {
        let tree = &self.analysis.tree;
        let (node_type, name) = (&tree.types[id], type_of(tree, id));
        let exact = node_type.is_plain().then(|| quote!(, Eq, Hash));
        let serde = self.options.serde.then(|| quote!(#[derive(rdgen_runtime::serde::Serialize)] #[serde(crate = "rdgen_runtime::serde")]));
        let derives = quote!(#[derive(Debug, Clone, Copy, PartialEq #exact)] #serde);
        // An alternative that an earlier one always beats is never built.
        let unbuilt = |variant: usize| {
            (!built.contains(&Constructor { of: id, variant })).then(|| quote!(#[allow(dead_code)]))
        };
        let is_deep = |kind: &FieldType| {
            self.options.serde && kind.node_type().is_some_and(|inner| checkpoints[inner.index()])
        };
        let deep = |kind: &FieldType| {
            is_deep(kind)
                .then(|| quote!(#[serde(serialize_with = "rdgen_runtime::serialize_deep")]))
        };
        let body = |variant: &Variant, visibility: TokenStream| match &variant.form {
            Form::Unit => quote!(),
            Form::Tuple(kind) => {
                let (attribute, kind) = (deep(kind), self.names.field_type(tree, kind));
                quote!((#attribute #kind))
            }
            Form::Fields(fields) => {
                let span = self.names.runtime("Span");
                let fields = fields.iter().map(|field| {
                    let (attribute, name, kind) = (
                        deep(&field.kind),
                        ident(&field.name),
                        self.names.field_type(tree, &field.kind),
                    );
                    quote!(#attribute #visibility #name: #kind)
                });
                quote!({ #(#fields,)* #visibility span: #span })
            }
        };
        if !node_type.is_enum() {
            let (unbuilt, body) = (unbuilt(0), body(&node_type.variants[0], quote!(pub)));
            return quote!(#derives #unbuilt pub struct #name #body);
        }
        let variants = node_type.variants.iter().enumerate().map(|(index, variant)| {
            let (docs, unbuilt, name, body) = (
                doc(&Vec::from_iter(variant.text.split('\n').map(code)).join(",\n")),
                unbuilt(index),
                ident(&variant.name),
                body(variant, quote!()),
            );
            quote!(#docs #unbuilt #name #body)
        });
        let names: Vec<&str> =
            node_type.variants.iter().map(|variant| variant.name.as_str()).collect();
        let (lints, large) = (
            lints::on_variants(&node_type.name, &names),
            self.is_lopsided(id).then(|| quote!(#[allow(clippy::large_enum_variant)])),
        );
        quote!(#derives #lints #large pub enum #name { #(#variants),* })
    }

    fn span_method(&mut self, id: TypeId) -> Option<TokenStream> {
        let tree = &self.analysis.tree;
        let node_type = Some(&tree.types[id]).filter(|node_type| !node_type.is_plain())?;
        let mut patterns: [Vec<TokenStream>; 2] = Default::default();
        let mut arms = Vec::new();
        for variant in &node_type.variants {
            let name = ident(&variant.name);
            match &variant.form {
                Form::Unit | Form::Fields(_) => patterns[0].push(quote!(Self::#name { span, .. })),
                Form::Tuple(FieldType::Token) => patterns[1].push(quote!(Self::#name(token))),
                Form::Tuple(_) => arms.push(quote!(Self::#name(node) => node.span())),
            }
        }
        let shared = patterns.iter().zip([quote!(*span), quote!(token.span())]);
        let shared = shared.filter(|(patterns, _)| !patterns.is_empty());
        arms.splice(..0, shared.map(|(patterns, span)| quote!(#(#patterns)|* => #span)));
        let body =
            if node_type.is_enum() { quote!(match self { #(#arms),* }) } else { quote!(self.span) };
        let (name, lifetime, span) = (
            ident(&node_type.name),
            node_type.borrows.then(|| quote!(<'_>)),
            self.names.runtime("Span"),
        );
        self.roots.push(quote!(#name::span));
        Some(quote! {
            impl #name #lifetime {
                pub fn span(&self) -> #span { #body }
            }
        })
    }

    fn is_lopsided(&self, id: TypeId) -> bool {
        self.analysis.tree.types[id]
            .variants
            .iter()
            .any(|variant| self.size_of(&variant.form) > LARGE_DIFFERENCE)
    }

    /// An upper bound in bytes.
    fn size_of(&self, form: &Form) -> usize {
        let field = |mut kind: &FieldType| {
            let mut tags = 0;
            while let FieldType::Option(inner) = kind {
                (kind, tags) = (inner, tags + 8);
            }
            let variants = |helper: TypeId| self.analysis.tree.types[helper].variants.iter();
            tags + match *kind {
                FieldType::Helper(helper) => {
                    8 + variants(helper)
                        .map(|variant| self.size_of(&variant.form))
                        .max()
                        .unwrap_or(0)
                }
                FieldType::Token | FieldType::Slice(_) => 16,
                _ => 8,
            }
        };
        8 + form.field_types().into_iter().map(field).sum::<usize>()
    }
}

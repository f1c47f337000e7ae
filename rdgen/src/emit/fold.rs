//! The `Fold` trait and its `rebuild_x` functions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::layout::Layout;
use super::names::{Names, ident, path_of, type_of};
use super::text::doc;
use super::visitor::method_stems;
use crate::tree::words::Namer;
use crate::tree::{Constructor, Field, FieldType, Form, Tree, TypeId};

struct Rebuilds<'r> {
    tree: &'r Tree,
    layout: &'r Layout,
    /// The type of the folder.
    parameter: &'r Ident,
    /// The `x` of each type's `fold_x` and `rebuild_x`.
    stems: Vec<String>,
    fold_token: Ident,
}

impl Emitter<'_> {
    pub(super) fn fold(&self) -> Vec<TokenStream> {
        let (tree, layout) = (&self.analysis.tree, &self.layout);
        let Names { fold, fold_parameter: parameter, .. } = &self.names;
        let (stems, token_stem) = method_stems(tree);
        let fold_token = ident(&format!("fold_{token_stem}"));
        let rebuilds = Rebuilds { tree, layout, parameter, stems, fold_token };

        let (sized, blank) = (self.names.prelude("marker", "Sized"), layout.blank_line());
        let (mut methods, mut functions) = (Vec::new(), Vec::new());
        for id in tree.node_type_ids() {
            let (method, rebuild, node) =
                (rebuilds.name("fold", id), rebuilds.name("rebuild", id), type_of(tree, id));
            let (folder, body) = match rebuilds.copy(id) {
                None => (quote!(_folder), quote!(node)),
                Some(copy) => {
                    let trees = self.names.runtime("trees");
                    let body = quote! {
                        let mut draft = #trees::Draft::new(folder.arena(), folder);
                        let copy = #copy;
                        draft.finish(node, copy)
                    };
                    (quote!(folder), body)
                }
            };
            let docs = doc(&format!(
                "Folds what is inside `node`, as [`{fold}::{method}`] does by default."
            ));
            methods.push(quote!(fn #method(&mut self, node: &'a #node) -> &'a #node { #rebuild(self, node) }));
            functions.push(quote! {
                #docs
                pub fn #rebuild<'a, #parameter: #fold<'a> + ?#sized>(#folder: &mut #parameter, node: &'a #node) -> &'a #node { #body }
            });
        }
        let (arena, token, fold_token) =
            (self.names.runtime("Arena"), self.names.runtime("Token"), &rebuilds.fold_token);
        let declaration = quote! {
            /// Makes a tree with some nodes replaced, which shares all others with the old tree.
            /// Override the methods for the nodes that matter, and call `rebuild_x` in them to go on
            /// inside. They are called in the order of the text.
            #[allow(dead_code)]
            pub trait #fold<'a> {
                /// Where new nodes go.
                fn arena(&self) -> &'a #arena;
                #blank
                #(#methods #blank)*
                /// Folds each token that the tree holds. Literals without a field are not among them.
                fn #fold_token(&mut self, token: #token<'a>) -> #token<'a> { token }
            }
        };
        [declaration].into_iter().chain(functions).collect()
    }
}

impl Rebuilds<'_> {
    fn name(&self, verb: &str, id: TypeId) -> Ident {
        ident(&format!("{verb}_{}", self.stems[id]))
    }

    /// `node` with its fields folded, or `None` if the type has nothing inside to fold.
    fn copy(&self, id: TypeId) -> Option<TokenStream> {
        let node_type = &self.tree.types[id];
        let mut arms: Vec<TokenStream> = Vec::new();
        for (index, variant) in node_type.variants.iter().enumerate() {
            let path = path_of(self.tree, Constructor { of: id, variant: index });
            match &variant.form {
                Form::Unit => {}
                Form::Tuple(kind) => {
                    let value = self.folded(kind, &quote!(inner));
                    arms.extend(value.map(|value| quote!(#path(inner) => #path(#value))));
                }
                Form::Fields(fields) if fields.iter().all(|it| self.method(&it.kind).is_none()) => {
                }
                Form::Fields(fields) if node_type.is_enum() => arms.push(self.arm(&path, fields)),
                Form::Fields(fields) => {
                    let places = fields.iter().map(|field| {
                        let name = ident(&field.name);
                        let value = self.folded(&field.kind, &quote!(&node.#name));
                        (name.to_string(), value.unwrap_or(quote!(node.#name)))
                    });
                    let span = ("span".to_owned(), quote!(node.span));
                    return Some(self.layout.struct_literal(&path, places.chain([span])));
                }
            }
        }
        let rest = (arms.len() < node_type.variants.len()).then(|| quote!(_ => return node,));
        (!arms.is_empty()).then(|| quote!(match node { #(#arms,)* #rest }))
    }

    fn arm(&self, path: &TokenStream, fields: &[Field]) -> TokenStream {
        let mut namer = Namer::reserving(["draft", "span"]);
        let (mut bindings, mut values) = (Vec::new(), Vec::new());
        for field in fields {
            let (name, variable) = (ident(&field.name), ident(&namer.unique(&field.name)));
            let value = self.folded(&field.kind, &quote!(#variable));
            bindings.push(if name == variable { quote!(#name) } else { quote!(#name: #variable) });
            values.push((name.to_string(), value.unwrap_or(quote!(*#variable))));
        }
        values.push(("span".to_owned(), quote!(*span)));
        let copy = self.layout.struct_literal(path, values);
        quote!(#path { #(#bindings,)* span } => #copy)
    }

    /// The new value of the field that `place` refers to.
    fn folded(&self, kind: &FieldType, place: &TokenStream) -> Option<TokenStream> {
        let (parameter, method) = (self.parameter, self.method(kind)?);
        Some(self.layout.call("draft.fold(", [place.clone(), quote!(#parameter::#method)]))
    }

    /// The method for what a field holds, in whatever options and slices.
    fn method(&self, kind: &FieldType) -> Option<Ident> {
        match kind {
            FieldType::Bool => None,
            FieldType::Token => Some(self.fold_token.clone()),
            FieldType::Node(_) | FieldType::Helper(_) => Some(self.name("fold", kind.node_type()?)),
            FieldType::Option(inner) | FieldType::Slice(inner) => self.method(inner),
        }
    }
}

//! The `Visitor` trait and its `walk_x` functions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{PLACEHOLDERS, ident, path_of, type_of};
use super::text::doc;
use crate::tree::words::{Namer, snake};
use crate::tree::{Constructor, Field, FieldType, Form, Tree, TypeId};

struct Walks<'w> {
    tree: &'w Tree,
    /// The `x` of each type's `visit_x` and `walk_x`.
    stems: Vec<String>,
    visit_token: Ident,
}

/// The `x` in the names of the methods for each type, and for tokens.
pub fn method_stems(tree: &Tree) -> (Vec<String>, String) {
    let mut stems = tree.stems.clone();
    stems.resize(tree.types.len(), String::new());
    let (renamed, others): (Vec<TypeId>, Vec<TypeId>) =
        tree.node_type_ids().partition(|&id| tree.types[id].is_renamed);
    let mut namer = Namer::reserving(others.iter().map(|&id| stems[id].as_str()));
    renamed.iter().for_each(|&id| stems[id] = namer.unique(&snake(&tree.types[id].name)));
    let mut namer = Namer::reserving(stems.iter().map(String::as_str));
    for id in others.into_iter().filter(|&id| tree.rule_of(id).is_none()) {
        stems[id] = namer.unique(&snake(&tree.types[id].name));
    }
    (stems, if namer.is_taken("token") { namer.unique("lexeme") } else { "token".to_owned() })
}

impl Emitter<'_> {
    pub(super) fn visitor(&mut self) -> Vec<TokenStream> {
        let tree = &self.analysis.tree;
        let (stems, token_stem) = method_stems(tree);
        let walks = Walks { tree, stems, visit_token: ident(&format!("visit_{token_stem}")) };

        // The type parameter must not hide a node type.
        let (parameter, sized) =
            (&self.names.visitor_parameter, self.names.prelude("marker", "Sized"));
        let (visitor, token, blank) =
            (&self.names.visitor, self.names.runtime("Token"), self.layout.blank_line());
        let (mut methods, mut functions, checkpoints) =
            (Vec::new(), Vec::new(), tree.checkpoints());
        for id in tree.node_type_ids() {
            let (visit, walk, node) =
                (walks.name("visit", id), walks.name("walk", id), type_of(tree, id));
            let body = walks.body(id);
            let [visitor_name, node_name] =
                if body.is_some() { ["visitor", "node"] } else { ["_visitor", "_node"] }.map(ident);
            let mut body = body.unwrap_or_default();
            if checkpoints[id.index()] {
                body = quote!(rdgen_runtime::descend(|| { #body }););
            }
            let docs = doc(&format!(
                "Visits what is inside `node`, as [`{visitor}::{visit}`] does by default."
            ));
            methods.push(quote!(fn #visit(&mut self, node: &'a #node) { #walk(self, node); }));
            functions.push(quote! {
                #docs
                pub fn #walk<'a, #parameter: #visitor<'a> + ?#sized>(#visitor_name: &mut #parameter, #node_name: &'a #node) { #body }
            });
        }
        let visit_token = &walks.visit_token;
        let declaration = quote! {
            /// Visits a tree in the order of its text. Override the methods for the nodes that
            /// matter, and call `walk_x` in them to go on inside.
            #[allow(dead_code)]
            pub trait #visitor<'a> {
                #(#methods #blank)*
                /// Visits each token that the tree holds. Literals without a field are not among them.
                fn #visit_token(&mut self, _token: #token<'a>) {}
            }
        };
        [declaration].into_iter().chain(functions).collect()
    }
}

impl Walks<'_> {
    fn name(&self, verb: &str, id: TypeId) -> Ident {
        ident(&format!("{verb}_{}", self.stems[id]))
    }

    /// `None` if the type has nothing inside to visit.
    fn body(&self, id: TypeId) -> Option<TokenStream> {
        let node_type = &self.tree.types[id];
        let (mut arms, mut is_exhaustive): (Vec<(TokenStream, TokenStream)>, bool) =
            (Vec::new(), true);
        for (index, variant) in node_type.variants.iter().enumerate() {
            let path = path_of(self.tree, Constructor { of: id, variant: index });
            match &variant.form {
                Form::Unit => {}
                Form::Tuple(kind) => arms.extend(
                    self.visit(kind, &ident("inner")).map(|visit| (quote!(#path(inner)), visit)),
                ),
                Form::Fields(fields) => {
                    let visited: Vec<&Field> = fields
                        .iter()
                        .filter(|field| self.visit(&field.kind, &ident("item")).is_some())
                        .collect();
                    let mut namer = Namer::reserving(PLACEHOLDERS.into_iter().chain(["visitor"]));
                    let bind = |field: &&Field| {
                        let (name, variable) =
                            (ident(&field.name), ident(&namer.unique(&field.name)));
                        let (mut pattern, mut kind) = (quote!(#variable), &field.kind);
                        // An option that is all there is to visit belongs in the pattern.
                        while let (FieldType::Option(inner), 1) = (kind, visited.len()) {
                            (pattern, kind, is_exhaustive) = (quote!(Some(#pattern)), inner, false);
                        }
                        let is_short = name == variable
                            && !matches!((&field.kind, visited.len()), (FieldType::Option(_), 1));
                        (
                            if is_short { pattern } else { quote!(#name: #pattern) },
                            self.visit(kind, &variable).unwrap_or_default(),
                        )
                    };
                    let (bindings, visits): (Vec<TokenStream>, TokenStream) =
                        visited.iter().map(bind).unzip();
                    arms.extend(
                        (!bindings.is_empty())
                            .then(|| (quote!(#path { #(#bindings,)* .. }), visits)),
                    );
                }
            }
        }
        is_exhaustive &= arms.len() == node_type.variants.len();
        Some(match &arms[..] {
            [] => return None,
            [(pattern, visits)] if is_exhaustive => quote!(let #pattern = node; #visits),
            [(pattern, visits)] => quote!(let #pattern = node else { return }; #visits),
            _ => {
                let rest = (!is_exhaustive).then(|| quote!(_ => {}));
                let arms = arms.iter().map(|(pattern, visits)| quote!(#pattern => { #visits }));
                quote!(match node { #(#arms)* #rest })
            }
        })
    }

    /// Visits the field that `place` refers to.
    fn visit(&self, kind: &FieldType, place: &Ident) -> Option<TokenStream> {
        let (item, visit_token) = (ident("item"), &self.visit_token);
        Some(match kind {
            FieldType::Bool => return None,
            FieldType::Token => quote!(visitor.#visit_token(*#place);),
            FieldType::Node(_) | FieldType::Helper(_) => {
                let visit = self.name("visit", kind.node_type()?);
                quote!(visitor.#visit(#place);)
            }
            FieldType::Option(inner) if matches!(**inner, FieldType::Option(_)) => {
                let visit = self.visit(inner, place)?;
                quote!(let #place = #place.as_ref().unwrap_or(&None); #visit)
            }
            FieldType::Option(inner) => {
                let visit = self.visit(inner, place)?;
                quote!(if let Some(#place) = #place { #visit })
            }
            FieldType::Slice(inner) if matches!(**inner, FieldType::Option(_)) => {
                let visit = self.visit(inner, &item)?;
                quote!(#place.iter().for_each(|item| { #visit });)
            }
            FieldType::Slice(inner) => {
                let visit = self.visit(inner, &item)?;
                quote!(for item in *#place { #visit })
            }
        })
    }
}

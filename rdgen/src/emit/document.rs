//! The `Document` of each start rule, which owns a source and its tree.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::{HookNames, Names, ident, path_of, type_of};
use super::text::{WIDTH, doc, fill};
use crate::grammar::RuleId;
use crate::tree::words::camel;
use crate::tree::{Constructor, FieldType, Form, Tree, TypeId};

/// rustc follows fields breadth first, and through this many types within its `recursion_limit`.
const SAFE_DISTANCE: usize = 20;

/// The functions that parse a whole text as one start rule.
pub struct Entry {
    pub start: RuleId,
    pub parse: Ident,
    pub recovering: Option<Ident>,
    /// Their third parameter with its comma, if the lexer is external.
    pub tokens: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn document(&mut self, entry: &Entry) -> [TokenStream; 3] {
        let (Entry { start, parse, recovering, tokens }, tree) = (entry, &self.analysis.tree);
        let is_first = *start == self.analysis.grammar.starts[0];
        let prefix = if is_first { String::new() } else { camel(&tree.stems[*start]) };
        let name = self.names.document(prefix.trim_end_matches('_'));

        let (names, blank) = (&self.names, self.layout.blank_line());
        let [trees, arena, parse_error] =
            ["trees", "Arena", "ParseError"].map(|it| names.runtime(it));
        let [into, result, once] = [("convert", "Into"), ("result", "Result"), ("ops", "FnOnce")]
            .map(|(module, name)| names.prelude(module, name));
        let (root, error) = (names.value_of(tree, *start), &names.error_parameter);
        let elided: TokenStream =
            (root.to_string().replace("& 'a", "&").replace("'a", "'_")).parse().unwrap_or_default();
        let source = quote!(source: impl #into<alloc::string::String>);
        let mut passed = Vec::from_iter((!tokens.is_empty()).then(|| quote!(tokens)));
        let mut others = tokens.clone();
        if let Some(HookNames { of_trait, .. }) = &names.hooks {
            // The source moves into the document, so these hooks cannot borrow it.
            others.extend(quote!(, hooks: &mut impl for<'a> #of_trait<'a>));
            passed.push(quote!(hooks));
        }
        let call = |function: &Ident| match passed.is_empty() {
            true => quote!(#function),
            false => quote!(|arena, source| #function(arena, source #(, #passed)*)),
        };
        let (mut owned, mut arguments) = (quote!(Owned), quote!(Self));
        let (mut outcome, mut list) = (quote!(#result<#root, #error>), quote!());
        if let Names { token_list: Some(token_list), token_kind: kind, .. } = names {
            (owned, arguments) = (quote!(OwnedWithTokens), quote!(Self, #kind));
            outcome = quote!((#outcome, #token_list<'a>));
            list = quote! {
                /// All tokens of the source.
                pub fn tokens(&self) -> &#token_list<'_> { self.0.tokens() }
                #blank
            };
        }
        let inferred = names.token_list.is_some().then(|| quote!(, _));
        let recovering = recovering.as_ref().map(|function| {
            let docs = doc(&format!("Parses `source` as [`{function}`] does."));
            let (recovered, call) = (names.runtime("Recovered"), call(function));
            quote! {
                #docs
                pub fn parse_recovering(#source #others) -> #recovered<Self> {
                    #trees::#owned::<Self #inferred>::recovering(source.into(), #call).map(Self)
                }
                #blank
            }
        });
        let docs = doc(&format!(
            "Parses `source` as [`{parse}`] does.\n\n# Errors\n\nReturns the first syntax error."
        ));
        let call = call(parse);
        let declaration = quote! {
            /// A source and its tree in one value, which is `Send + Sync + 'static`.
            #[derive(Debug)]
            pub struct #name(#trees::#owned<#arguments>);
        };
        let methods = quote! {
            #[allow(dead_code)]
            impl #name {
                #docs
                pub fn parse(#source #others) -> #result<Self, #parse_error> {
                    Self::parse_with(source, #call)
                }
                #blank
                #recovering
                /// Keeps `source` and the tree that `parse` makes of it.
                ///
                /// # Errors
                ///
                /// If `parse` fails.
                pub fn parse_with<#error>(
                    #source,
                    parse: impl for<'a> #once(&'a #arena, &'a str) -> #outcome,
                ) -> #result<Self, #error> {
                    #trees::#owned::<Self #inferred>::new(source.into(), parse).map(Self)
                }
                #blank
                /// The text that was parsed.
                pub fn source(&self) -> &str { self.0.source() }
                #blank
                /// The tree.
                pub fn tree(&self) -> #elided { self.0.tree() }
                #blank
                #list
                /// Replaces the tree with what `change` makes of the arena, the source and the tree.
                pub fn edit(&mut self, change: impl for<'a> #once(&'a #arena, &'a str, #root) -> #root) {
                    self.0.edit(change);
                }
            }
        };
        [declaration, methods, self.root_impl(&name, &root)]
    }

    /// Says that `owner` stands for trees of the type `root`.
    pub(super) fn root_impl(&self, owner: &Ident, root: &TokenStream) -> TokenStream {
        let (trees, blank) = (self.names.runtime("trees"), self.layout.blank_line());
        quote! {
            impl #trees::Root for #owner {
                type Tree<'a> = #root;
                #blank
                fn shorten<'a, 'long: 'a>(tree: Self::Tree<'long>) -> Self::Tree<'a> { tree }
            }
        }
    }

    /// The tree of a document or of a stream's item must be `Sync`. These cut rustc's search for the
    /// proof short, at the same types at which a walk looks after its stack.
    pub(super) fn sync_impls(&self) -> String {
        let tree = &self.analysis.tree;
        if !(self.options.document || self.analysis.list.is_some())
            || !self.analysis.grammar.starts.iter().any(|&start| has_distant_type(tree, start))
        {
            return String::new();
        }
        let checkpoints = tree.checkpoints();
        let ids = tree.node_type_ids().filter(|id| checkpoints[id.index()]);
        let impls: String = ids.map(|id| self.sync_impl(id)).collect();
        format!(
            "// Without these, rustc may reach its recursion limit to see that a tree is `Sync`.\n{impls}"
        )
    }

    fn sync_impl(&self, id: TypeId) -> String {
        let tree = &self.analysis.tree;
        let tight = |code: TokenStream| code.to_string().replace(' ', "");
        let mut text = format!("rdgen_runtime::impl_sync! {{\n    {}:\n", tight(type_of(tree, id)));
        for (index, variant) in tree.types[id].variants.iter().enumerate() {
            let fields: Vec<String> = match &variant.form {
                Form::Unit => Vec::new(),
                Form::Tuple(_) => vec!["0".to_owned()],
                Form::Fields(fields) => (fields.iter().map(|field| ident(&field.name).to_string()))
                    .chain(["span".to_owned()])
                    .collect(),
            };
            let path = tight(path_of(tree, Constructor { of: id, variant: index }));
            let line = format!("    {path} {{ {} }},\n", fields.join(", "));
            text += &if line.chars().count() <= WIDTH {
                line
            } else {
                let lines = fill("        ", fields.iter().map(|field| format!("{field},")));
                format!("    {path} {{\n{lines}    }},\n")
            };
        }
        text + "}\n"
    }
}

fn has_distant_type(tree: &Tree, start: RuleId) -> bool {
    let mut level: Vec<TypeId> = Vec::from_iter(tree.results[start].node_type());
    let mut seen: HashSet<TypeId> = level.iter().copied().collect();
    for _ in 0..SAFE_DISTANCE {
        let variants = level.iter().flat_map(|&id| &tree.types[id].variants);
        let fields = variants.flat_map(|variant| variant.form.field_types());
        level = fields.filter_map(FieldType::node_type).filter(|&id| seen.insert(id)).collect();
    }
    !level.is_empty()
}

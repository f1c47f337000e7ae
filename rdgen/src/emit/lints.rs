//! The lints that the grammar's own words would trip. Each is allowed only where they do.

use heck::ToSnakeCase;
use proc_macro2::TokenStream;
use quote::quote;

use super::names::PLACEHOLDERS;
use crate::analysis::Analysis;
use crate::tree::{FieldType, Variant};

/// Clippy warns of a `Result` that holds this many slices and options, one in the other.
const COMPLEX_DEPTH: usize = 5;

fn depth(kind: &FieldType) -> usize {
    match kind {
        FieldType::Option(inner) | FieldType::Slice(inner) => 1 + depth(inner),
        _ => 0,
    }
}

/// The attributes of the file's module, a line each.
pub fn on_file(Analysis { grammar, tree, .. }: &Analysis) -> String {
    let of_rules = grammar.rules.iter().flat_map(|rule| &rule.doc);
    let mut doc_lines = of_rules.chain(grammar.tokens.iter().flat_map(|token| &token.doc));
    let is_markup = |line: &String| {
        line.contains(['[', '<'])
            || line.contains("://")
            || line.trim_start().starts_with(|first: char| !first.is_alphabetic() && first != '`')
    };
    let has_placeholder = |variant: &Variant| {
        variant.form.fields().iter().any(|field| PLACEHOLDERS.contains(&&*field.name))
    };
    let fields =
        tree.types.iter().flat_map(|node| &node.variants).flat_map(|it| it.form.field_types());
    let deepest = fields.chain(&tree.results).map(depth).max().unwrap_or(0);
    let lints = [
        (deepest >= COMPLEX_DEPTH, "clippy::type_complexity"),
        (
            doc_lines.any(is_markup),
            "rustdoc::all, clippy::doc_lazy_continuation, clippy::doc_overindented_list_items",
        ),
        (
            tree.types.iter().flat_map(|node| &node.variants).any(has_placeholder),
            "clippy::disallowed_names",
        ),
    ];
    lints
        .iter()
        .filter(|(trips, _)| *trips)
        .map(|(_, names)| format!("#[allow({names})]\n"))
        .collect()
}

/// The grammar chooses the names of variants, whatever Clippy thinks of them.
pub fn on_variants(enum_name: &str, variants: &[&str]) -> Option<TokenStream> {
    let words: Vec<Vec<String>> = variants
        .iter()
        .map(|name| {
            name.to_snake_case()
                .split('_')
                .map(|word| word.trim_end_matches(char::is_numeric).to_owned())
                .collect()
        })
        .collect();
    let share =
        |end: fn(&[String]) -> Option<&String>| words.iter().all(|own| end(own) == end(&words[0]));
    let repeats_enum =
        variants.iter().any(|name| name.starts_with(enum_name) || name.ends_with(enum_name));
    (variants.len() >= 3 && (repeats_enum || share(<[_]>::first) || share(<[_]>::last)))
        .then(|| quote!(#[allow(clippy::enum_variant_names)]))
}

//! A first implementation of the trait of hooks, which lets everything pass.
//!
//! It is made from the generated trait, so it has whatever methods and names that has.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

const PREFACE: &str = "\
//! What the grammar leaves to this program. So far every condition holds, no action does anything,
//! and no scanner matches. `src/parser.rs` documents each method.
";

/// The text of `src/hooks.rs`, if the parser's `code` takes hooks.
pub fn implementation(code: &str) -> Option<String> {
    let outer = Vec::from_iter(code.parse::<TokenStream>().ok()?);
    let file = inside(&outer[outer.iter().position(|it| is(it, "mod"))?..], Delimiter::Brace)?;
    let (name, body) = trait_of_hooks(&file)?;
    let methods = TokenStream::from_iter(body.split(|it| is(it, ";")).filter_map(permissive));
    let text = methods.to_string().replace(['(', ')', '<'], " ");
    let is_imported = |name: &String| {
        text.contains(&format!(" {name} ")) && !text.contains(&format!(":: {name} "))
    };
    let aliases = file.windows(2).filter(|it| is(&it[0], "type")).map(|it| it[1].to_string());
    let mut own = Vec::from_iter(aliases.filter(is_imported).chain([name.to_string()]));
    own.sort();
    let own = if own.len() == 1 { own.concat() } else { format!("{{{}}}", own.join(", ")) };
    let token = if is_imported(&"Token".to_owned()) { "use rdgen_runtime::Token;\n\n" } else { "" };
    let block = syn::parse2(quote!(impl<'a> #name<'a> for State { #methods })).ok()?;
    let block = prettyplease::unparse(&block).replace("}\n    fn ", "}\n\n    fn ");
    Some(format!(
        "{PREFACE}\n{token}use crate::parser::{own};\n\n\
         /// What the hooks know, such as a table of symbols.\n\
         #[derive(Default)]\npub struct State {{}}\n\n{block}"
    ))
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

/// What the first `brackets` in `tokens` hold.
fn inside(tokens: &[TokenTree], brackets: Delimiter) -> Option<Vec<TokenTree>> {
    tokens.iter().find_map(|token| match token {
        TokenTree::Group(it) if it.delimiter() == brackets => Some(Vec::from_iter(it.stream())),
        _ => None,
    })
}

/// The name and the body of the trait of which `parse` takes a value.
fn trait_of_hooks(file: &[TokenTree]) -> Option<(Ident, Vec<TokenTree>)> {
    let item = |keyword: &str, name: &str| {
        Some(&file[file.windows(2).position(|it| is(&it[0], keyword) && is(&it[1], name))?..])
    };
    let parameters = inside(item("fn", "parse")?, Delimiter::Parenthesis)?;
    let name = parameters.iter().skip_while(|it| !is(it, "dyn")).nth(1)?.to_string();
    Some((format_ident!("{name}"), inside(item("trait", &name)?, Delimiter::Brace)?))
}

/// `method` is a declaration, without its semicolon.
fn permissive(method: &[TokenTree]) -> Option<TokenStream> {
    let [name, parameters, output @ ..] =
        &method[method.iter().rposition(|it| is(it, "fn"))? + 1..]
    else {
        return None;
    };
    let mut parameters = inside(std::slice::from_ref(parameters), Delimiter::Parenthesis)?;
    for at in 1..parameters.len() {
        if let TokenTree::Ident(own) = &parameters[at]
            && is(&parameters[at - 1], ",")
        {
            parameters[at] = format_ident!("_{own}").into();
        }
    }
    let gives = |name: &str| output.iter().any(|it| is(it, name));
    let body = match output {
        [] => quote!(),
        _ if gives("Result") => quote!(Ok(())),
        _ if gives("Option") => quote!(None),
        _ => quote!(true),
    };
    Some(quote!(fn #name(#(#parameters)*) #(#output)* { #body }))
}

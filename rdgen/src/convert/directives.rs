//! The directives that say what a reader would otherwise guess. Only those that it would guess
//! wrongly are written.

use std::collections::HashSet;

use super::draft::{Draft, Original, name};
use super::symbols::word;
use crate::grammar::{Lexing, Preference};
use crate::notation::syntax::{
    CANONICAL, Definition, Directive, DirectiveKind, GENERAL, Item, ItemKind, SHIFT,
};

/// The directives without which `draft` is surely read otherwise, and those that may be needless.
pub fn settings(draft: &Draft, original: &Original) -> [Vec<Directive>; 2] {
    let Original { grammar, table, .. } = original;
    let directive = |kind, words: &[&str]| {
        // It takes the place of the author's own line, and so gets the comments of that.
        let is_own = |it: &&Directive| {
            it.at.file == original.project.root
                && it.at.start < it.at.end
                && it.says_none() == (words == ["none"])
        };
        let at = table.directives(kind).find(is_own).map_or(original.nowhere(), |it| it.at);
        (!words.is_empty())
            .then(|| Directive::new(kind, words.iter().map(|it| name(it, at)).collect(), at))
    };
    let prefer = match &grammar.bottom_up {
        Some(method) if draft.shifts => {
            let words =
                [(SHIFT, true), (GENERAL, method.is_general), (CANONICAL, method.is_canonical)];
            words.into_iter().filter(|it| it.1).map(|it| it.0).collect()
        }
        _ => Vec::from_iter((grammar.prefer == Preference::First).then_some("first")),
    };
    let lexer = match grammar.lexical.lexing {
        _ if draft.is_listed => None,
        Lexing::InContext => Some("context"),
        Lexing::Longest => Some("longest"),
        Lexing::Characters => Some("characters"),
    };
    let own_name = |at| draft.definitions.iter().find(|it| it.at == at).map(|it| it.name.clone());
    let starts = grammar.starts.iter().map(|&it| &grammar.rules[it]);
    let starts = Vec::from_iter(starts.map(|it| own_name(it.at).unwrap_or_else(|| word(&it.name))));
    let skips_nothing =
        !grammar.lexical.skips_white_space && !draft.is_listed && original.has_lexer();
    let needed = [
        directive(DirectiveKind::Prefer, &prefer),
        directive(DirectiveKind::Tree, &["compact"]).filter(|_| grammar.tree.is_compact),
        directive(DirectiveKind::Skip, &["none"])
            .filter(|_| skips_nothing && !draft.skips_white_space),
    ];
    let doubtful = [
        directive(DirectiveKind::Notation, &["ebnf"]),
        directive(DirectiveKind::Start, &Vec::from_iter(starts.iter().map(String::as_str))),
        directive(DirectiveKind::Lexer, lexer.as_slice()),
        directive(DirectiveKind::Token, &["none"]),
        directive(DirectiveKind::Token, &tokens(draft, original)),
    ];
    [needed.into_iter().flatten().collect(), doubtful.into_iter().flatten().collect()]
}

/// The tokens that neither a regular expression nor a place in a list shows to be such.
fn tokens<'d>(draft: &'d Draft, original: &Original) -> Vec<&'d str> {
    let is_pattern = |it: &Item| matches!(it.kind, ItemKind::Regex(_) | ItemKind::Until { .. });
    let is_evident = |rule: &Definition| match &rule.choices[..] {
        _ if draft.is_listed && rule.listing.is_some() => true,
        _ if original.has_lexer() => rule.items().any(is_pattern),
        [only] => matches!(&only.items[..], [only] if is_pattern(only)),
        _ => false,
    };
    let names = |spells: bool| {
        let rules =
            draft.definitions.iter().filter(move |it| draft.spelling.contains(&it.name) == spells);
        let own = |rule: &'d Definition| {
            let names = rule.items().filter_map(Item::name);
            names.filter(|&name| name != rule.name && rule.parameters.iter().all(|it| it.0 != name))
        };
        rules.flat_map(own)
    };
    let (used, parts) =
        (HashSet::<&str>::from_iter(names(false)), HashSet::<&str>::from_iter(names(true)));
    let declaring = [DirectiveKind::Indent, DirectiveKind::External, DirectiveKind::Skip];
    let declared = draft.directives.iter().filter(|it| declaring.contains(&it.kind));
    let mut seen: HashSet<&str> =
        declared.flat_map(|it| &it.arguments).filter_map(Item::name).collect();
    let defined = draft.definitions.iter().filter(|it| {
        seen.insert(&it.name)
            && draft.tokens.contains(&it.name)
            && !is_evident(it)
            && (used.contains(&*it.name) || !parts.contains(&*it.name) || !original.has_lexer())
    });
    let mut tokens = Vec::from_iter(defined.map(|it| &*it.name));
    let may_be_undefined = draft.is_listed || original.external_lexer;
    tokens.extend(names(false).filter(|name| may_be_undefined && seen.insert(name)));
    tokens
}

//! Errors as earlier releases wrote them into files of tests, which must go on passing.
//!
//! Those were placed at the offending token, and listed every token that was expected, by its own
//! name or by that of a rule that it begins.

use rdgen_runtime::{ErrorKind, ParseError};

use super::expectation::{ERROR, RECOVERED};
use crate::analysis::Analysis;
use crate::diagnostic::visible;
use crate::grammar::{TokenId, TokenSet};

const MAX_QUOTED_CHARACTERS: usize = 40;
/// For the tokens of `%indent`.
const LAYOUT: [&str; 3] = ["end of line", "an indented block", "the end of the block"];

/// Whether `expectation` is of that form, and begins with what is true of `error`. What follows
/// came from another recovery, and is not judged.
pub fn describes(expectation: &str, error: &ParseError, input: &str, analysis: &Analysis) -> bool {
    let (line, column) = error.span().line_and_column(input);
    let mut lines = expectation.lines();
    let first = lines.next().and_then(|it| it.strip_prefix(&format!("{ERROR} {line}:{column}: ")));
    let recovers = !analysis.grammar.recover.is_empty();
    let Some(message) = first.filter(|_| lines.all(|it| recovers && it != RECOVERED)) else {
        return false;
    };
    let found = error.found().unwrap_or_default();
    let quoted = visible(&match found.char_indices().nth(MAX_QUOTED_CHARACTERS) {
        Some((cut, _)) => format!("{:?}…", &found[..cut]),
        None => format!("{found:?}"),
    });
    // A token without text went by a name.
    let is_found = |text: &str| match error.kind() {
        ErrorKind::UnexpectedEnd => text == analysis.grammar.tokens[TokenId::END].name,
        _ => found.is_empty() != text.starts_with(&quoted),
    };
    let lists_all = |(at, words): (usize, &str)| {
        let list = message[..at].strip_prefix("expected ");
        is_found(&message[at + words.len()..]) && list.is_some_and(|it| lists(it, error, analysis))
    };
    message == visible(error.message())
        || message.match_indices(", found ").any(lists_all)
        || message.strip_prefix("unexpected ").is_some_and(is_found) && error.expected().is_empty()
        || message.starts_with(&format!("unclosed {quoted}: "))
            && error.kind() == ErrorKind::Unclosed
}

/// Whether `list`, such as `expr, ";" or ")"`, stands for just the tokens that `error` expects.
fn lists(mut list: &str, error: &ParseError, analysis: &Analysis) -> bool {
    let Analysis { grammar, sets, wording, .. } = analysis;
    let ids = (0..grammar.tokens.len()).map(TokenId::new);
    let mut words: Vec<(String, TokenSet)> =
        ids.map(|it| (visible(&grammar.tokens[it].name), TokenSet::of(it))).collect();
    let rules = grammar.rule_ids();
    words.extend(rules.map(|it| (visible(&grammar.rules[it].name), sets.first[it].clone())));
    let layout = grammar.lexical.lines.layout().into_iter().flatten();
    words.extend(LAYOUT.map(String::from).into_iter().zip(layout.map(TokenSet::of)));
    let mut listed = TokenSet::default();
    while !list.is_empty() {
        let after = |(word, tokens): &(String, TokenSet)| {
            let rest = list.strip_prefix(word.as_str())?;
            let next = rest.strip_prefix(", ").or(rest.strip_prefix(" or "));
            Some((next.or(rest.is_empty().then_some(rest))?, tokens.clone()))
        };
        let Some((rest, tokens)) = words.iter().find_map(after) else { return false };
        listed.add(&tokens);
        list = rest;
    }
    let has = |tokens: &TokenSet, name: &String| {
        tokens.iter().any(|token| grammar.tokens[token].name == *name)
    };
    let widened = wording.widen(listed.clone());
    listed.iter().all(|token| error.expected().contains(&grammar.tokens[token].name))
        && error.expected().iter().all(|name| has(&widened, name))
}

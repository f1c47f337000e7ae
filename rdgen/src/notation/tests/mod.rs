//! Each test gives a grammar as someone might write it, and what rdgen makes of it.

use std::path::Path;

use super::{Options, read};
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::grammar::{Grammar, Labels, TokenKind};

fn read_file(path: &Path, bytes: &[u8], options: &Options) -> (Option<Grammar>, Findings) {
    let mut findings = Findings::default();
    let grammar = read(path, bytes, options, &mut findings.sources, &mut findings.diagnostics);
    (grammar, findings)
}

/// Rules, then pattern tokens, in the `ebnf` notation.
fn printed(grammar: &Grammar) -> String {
    let rules = grammar.rule_ids().map(|rule| {
        let body = grammar.show_alternatives(&grammar.rules[rule].alternatives, Labels::Shown);
        format!("{} = {body} ;", grammar.symbol(rule))
    });
    let tokens = grammar.tokens.iter().filter_map(|token| match &token.kind {
        TokenKind::Pattern(pattern) => Some(format!("{} = {} ;", token.name, pattern.text)),
        _ => None,
    });
    rules.chain(tokens).collect::<Vec<_>>().join(" ")
}

//! Each test gives a grammar as someone might write it, and what rdgen makes of it.

mod abnf;
mod characters;
mod conditions;
mod corpus;
mod detection;
mod directives;
mod faults;
mod files;
mod misreadings;
mod parameters;
mod readings;
mod specifications;
mod tokens;
mod tree;
mod yacc;

use std::path::Path;

use super::{Options, grammar_of, read};
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::grammar::{Grammar, Labels, TokenKind};
use crate::interpret::earley::{Earley, Outcome};
use crate::lexer::Lexer;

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

fn findings(text: &str) -> Findings {
    let (grammar, findings) =
        read_file(Path::new("test.ebnf"), text.as_bytes(), &Options::default());
    assert_eq!(grammar.is_none(), findings.count(Severity::Error) > 0, "{text}");
    findings
}

/// Each diagnostic of a severity, as `the text it points at: its message`.
fn told(findings: &Findings, severity: Severity) -> Vec<String> {
    let show = |diagnostic: &Diagnostic| {
        let (at, _) = diagnostic.labels[0];
        format!(
            "{}: {}",
            &findings.sources.files[at.file].text[at.start..at.end],
            diagnostic.message
        )
    };
    findings.diagnostics.iter().filter(|one| one.severity == severity).map(show).collect()
}

#[track_caller]
fn reads_as(text: &str, expected: &str) {
    assert_eq!(printed(&grammar_of(text)), expected, "{text}");
    assert_eq!(printed(&grammar_of(expected)), expected, "what is printed must read back");
}

#[track_caller]
fn errors(text: &str, expected: &[&str]) {
    assert_eq!(told(&findings(text), Severity::Error), expected, "{text}");
}

#[track_caller]
fn warnings(text: &str, expected: &[&str]) {
    errors(text, &[]);
    assert_eq!(told(&findings(text), Severity::Warning), expected, "{text}");
}

#[track_caller]
fn notes(text: &str, part: &str) {
    let notes = told(&findings(text), Severity::Note);
    assert!(notes.iter().any(|note| note.contains(part)), "{text}\n{notes:#?}");
}

/// Whether a text is a sentence, by the exact parser.
fn recogniser(grammar: &Grammar) -> impl Fn(&str) -> bool {
    let mut diagnostics = Vec::new();
    let lexer = Lexer::new(grammar, &mut diagnostics).filter(|_| diagnostics.is_empty());
    let lexer = lexer.unwrap_or_else(|| panic!("{diagnostics:#?}"));
    let earley = Earley::new(grammar, lexer.identifiers());
    move |text| match earley.parse(grammar.starts[0], &lexer.tokenize(text), 100_000_000) {
        Outcome::Accepted { .. } => true,
        Outcome::Rejected { .. } => false,
        Outcome::OutOfBudget => panic!("undecided: {text}"),
    }
}

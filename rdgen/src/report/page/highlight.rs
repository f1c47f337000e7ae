//! Colours and links in rules and in generated functions.

use std::collections::HashMap;

use maud::{Markup, html};

use crate::analysis::Analysis;
use crate::grammar::{RuleId, TokenId};
use crate::report::function_name;

const KEYWORDS: [&str; 14] = [
    "break", "continue", "else", "false", "fn", "if", "let", "loop", "match", "mut", "pub",
    "return", "true", "while",
];

pub struct Links {
    /// For each rule, the others that name it.
    pub users: Vec<Vec<RuleId>>,
    stems: Vec<String>,
    /// Where the names of rules and tokens lead, and those of functions.
    symbols: HashMap<String, String>,
    functions: HashMap<String, String>,
}

impl Links {
    pub fn new(analysis: &Analysis) -> Self {
        let grammar = &analysis.grammar;
        let mut links = Self {
            users: vec![Vec::new(); grammar.rules.len()],
            stems: analysis.tree.stems.clone(),
            symbols: HashMap::new(),
            functions: HashMap::new(),
        };
        for rule in grammar.rule_ids() {
            links.symbols.insert(grammar.symbol(rule), links.to_rule(rule));
            links.functions.insert(function_name(analysis, rule), links.to_rule(rule));
            for used in grammar.rules_named_in(&grammar.rules[rule].alternatives) {
                if used != rule && links.users[used].last() != Some(&rule) {
                    links.users[used].push(rule);
                }
            }
        }
        for token in grammar.token_ids().filter(|&token| grammar.tokens[token].literal().is_none())
        {
            links.symbols.insert(grammar.tokens[token].name.clone(), links.to_token(token));
        }
        links
    }

    pub fn to_rule(&self, rule: RuleId) -> String {
        format!("#rule-{}", self.stems[rule])
    }

    pub fn to_token(&self, token: TokenId) -> String {
        format!("#token-{}", token.index())
    }

    pub fn in_grammar(&self, text: &str) -> Markup {
        let pieces = pieces(text, |it| !it.is_whitespace() && !":+\"".contains(it));
        html! { @for piece in pieces { (styled(piece, self.symbols.get(piece), None)) } }
    }

    pub fn in_rust(&self, text: &str) -> Markup {
        let class = |piece: &str| match piece {
            _ if piece.starts_with("//") => Some("comment"),
            _ if KEYWORDS.contains(&piece) => Some("keyword"),
            _ => piece.starts_with(char::is_uppercase).then_some("type"),
        };
        let pieces = pieces(text, |it| it.is_alphanumeric() || it == '_' || it == '#');
        html! { @for piece in pieces { (styled(piece, self.functions.get(piece), class(piece))) } }
    }
}

fn styled(piece: &str, target: Option<&String>, class: Option<&str>) -> Markup {
    match (target, class.or(piece.starts_with('"').then_some("string"))) {
        (Some(target), _) => html! { a href=(target) { (piece) } },
        (None, Some(class)) => html! { span class=(class) { (piece) } },
        (None, None) => html! { (piece) },
    }
}

/// Splits `text` into strings, comments, words and single characters.
fn pieces(mut text: &str, in_word: fn(char) -> bool) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let length = match first {
            '"' => string_length(text),
            '/' if text.starts_with("//") => text.find('\n'),
            _ if in_word(first) => text.find(|it| !in_word(it)),
            _ => Some(first.len_utf8()),
        };
        let (piece, rest) = text.split_at(length.unwrap_or(text.len()));
        text = rest;
        Some(piece)
    })
}

fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = true;
    let is_last = |byte: u8| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = byte == b'\\';
            byte == b'"'
        }
    };
    text.bytes().position(is_last).map(|last| last + 1)
}

//! The parts that show one rule.

use maud::{Markup, html};

use super::diagram;
use super::highlight::Links;
use crate::grammar::{Grammar, RuleId, TokenId, TokenKind};

pub fn heading(grammar: &Grammar, rule: RuleId, links: &Links) -> Markup {
    html! {
        h2.symbol {
            a href=(links.to_rule(rule)) { (grammar.symbol(rule)) }
            @if grammar.starts.contains(&rule) { " " span.badge { "start" } }
        }
        @if !grammar.rules[rule].doc.is_empty() { p.doc { (grammar.rules[rule].doc.join("\n")) } }
    }
}

/// Its diagram and its text.
pub fn picture(grammar: &Grammar, rule: RuleId, links: &Links) -> Markup {
    html! {
        figure { (diagram::of_rule(grammar, rule, links)) }
        pre { (links.in_grammar(&grammar.show_rule(rule))) }
    }
}

/// All rules, without what became of them.
pub fn pictures(grammar: &Grammar, links: &Links) -> Markup {
    html! {
        @for rule in grammar.rule_ids() {
            section.rule id=(links.to_rule(rule)[1..]) { (heading(grammar, rule, links)) (picture(grammar, rule, links)) }
        }
        (tokens(grammar, links))
    }
}

pub fn tokens(grammar: &Grammar, links: &Links) -> Markup {
    let is_named = |&token: &TokenId| grammar.tokens[token].literal().is_none();
    let named = Vec::from_iter(grammar.token_ids().filter(is_named));
    html! {
        @if !named.is_empty() || grammar.skips().next().is_some() {
            section {
                h2 { "Tokens" }
                @for token in named {
                    pre id=(links.to_token(token)[1..]) {
                        (grammar.tokens[token].name)
                        @if let TokenKind::Pattern(pattern) = &grammar.tokens[token].kind {
                            " = " span.string { (pattern.text) } " ;"
                        } @else if grammar.semantics.externals().any(|it| it == token) {
                            span.comment { " // scanned by a hook" }
                        } @else {
                            span.comment { " // from your own lexer" }
                        }
                    }
                }
                @for skip in grammar.skips() { pre { "%skip " span.string { (skip.definition()) } } }
            }
        }
    }
}

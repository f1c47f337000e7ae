use std::collections::BTreeSet;

use fastrand::Rng;

use super::greedy::greedy_form;
use super::lexeme::Form;
use super::tokenize::Tokens;
use super::{Lexer, random_tokens};
use crate::diagnostic::Diagnostic;
use crate::grammar::regex::{Regex, contains};
use crate::grammar::{Grammar, Lexing, TokenId};
use crate::notation::grammar_of;

fn build(text: &str) -> (Grammar, Option<Lexer>, Vec<Diagnostic>) {
    let (mut grammar, mut diagnostics) = (grammar_of(text), Vec::new());
    grammar.lexical.lexing = Lexing::Longest;
    let lexer = Lexer::new(&grammar, &mut diagnostics);
    (grammar, lexer, diagnostics)
}

/// `expected` has literals as they are, and other tokens as `NAME(text)`.
#[track_caller]
fn check(grammar: &str, source: &str, expected: &str) {
    let (grammar, lexer, _) = build(grammar);
    let show = |(token, span): (TokenId, rdgen_runtime::Span)| {
        let (definition, text) = (&grammar.tokens[token], &source[span.range()]);
        match definition.literal() {
            Some(literal) => literal.text.clone(),
            None => format!("{}({text})", definition.name),
        }
    };
    let tokens: Vec<_> = lexer.unwrap().tokenize(source).into_iter().map(show).collect();
    assert_eq!(tokens.join(" "), expected);
}

#[track_caller]
fn check_report(grammar: &str, expected: &[&str]) {
    let (_, _, diagnostics) = build(grammar);
    let messages: Vec<_> = diagnostics.iter().map(|it| it.message.as_str()).collect();
    assert_eq!(messages, expected);
    assert!(diagnostics.iter().all(|it| !it.labels.is_empty()));
}

#[test]
fn the_longest_match_wins_then_a_literal_then_the_earlier_pattern() {
    let grammar = r#"s = < "if" | ".." | N | ID | HEX > ;
        N = /[0-9]+(\.[0-9]+)?/ ; ID = /[a-z]+/ ; HEX = /[0-9a-f]+/ ;"#;
    check(grammar, "if iffy 1..2 1.5 beef b0", "if ID(iffy) N(1) .. N(2) N(1.5) ID(beef) HEX(b0)");
    check(grammar, "\u{feff}if é", "if invalid text(é)");
}

#[test]
fn keywords_may_ignore_case() {
    let grammar = "%ignore_case \"end\"\ns = < \"end\" | \"do\" | ID > ; ID = /[A-Za-z]+/ ;";
    check(grammar, "End DO do ENDs", "end ID(DO) do ID(ENDs)");
}

#[test]
fn white_space_that_begins_a_token_is_kept() {
    check(r#"s = < "a" | "\n" | "\r\n" > ;"#, "a \n\ra\r\n", "a \n a \r\n");
}

#[test]
fn until_reads_to_its_closer() {
    let grammar = r#"%skip "(*" until "*)" nested
        %skip "--" until "\n"
        s = < "(" | "[" | "x" | LONG > ; LONG = /\[(=*)\[/ until "]\1]" ;"#;
    check(grammar, "( (* (* *) x *) [ [=[ ]] ]=] -- x", "( [ LONG([=[ ]] ]=])");
    check(grammar, "(* (* *) x", "unclosed token((*) x");
    check(grammar, "[==[ x", "unclosed token([==[) x");
}

#[test]
fn an_unclosed_string_is_reported_at_its_quote() {
    check(r#"s = < "x" | S > ; S = /"[^"]*"/ ;"#, r#""x" "x"#, r#"S("x") unclosed token(") x"#);
}

#[test]
fn useless_and_oversized_tokens_are_reported() {
    check_report("s = A ; A = /a*/ ;", &["`A` matches the empty string"]);
    check_report("s = A B ; A = /[a-z]+/ ; B = /[a-c]/ ;", &["`B` can never match"]);
    check_report(r##"s = "#!" A ; A = "#" until "\n" ;"##, &[r##"`"#!"` can never match"##]);
    check_report("s = A ; A = /(a|b)*a(a|b){30}/ ;", &["this pattern is too large for a lexer"]);
    check_report(
        "s = A ; A = /((a{999}){999}){999}/ ;",
        &["this pattern is too large for a lexer"],
    );
    check_report(
        r#"s = A ; A = /<(a*)a>/ until "\1" ;"#,
        &["the opener leaves open where a group begins or ends"],
    );
}

#[test]
fn rescanning_stays_linear() {
    for (grammar, unit) in [
        (r#"s = < "a" | B > ; B = /a*b/ ;"#, "a"),
        (r#"s = < S > ; S = /"([^"\\]|\\.)*"/ ;"#, "\\\""),
        ("%skip \"/*\" until \"*/\" nested\ns = \"x\" ;", "/* "),
        (r#"s = < L > ; L = /\[(=*)\[/ until "]\1]" ;"#, "[=["),
    ] {
        let (lexer, source) = (build(grammar).1.unwrap(), unit.repeat(10_000));
        let mut tokens = Tokens::new(&lexer, &source);
        assert!(tokens.by_ref().count() >= 10_000);
        assert!(tokens.matching.steps < 72 * source.len(), "{grammar}: {}", tokens.matching.steps);
    }
}

#[test]
fn common_patterns_need_no_state_machine() {
    let is_greedy =
        |regex: &str| greedy_form(&Regex::from_hir(&regex_syntax::parse(regex).unwrap())).is_some();
    for regex in [
        r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?",
        r#""([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#,
        r"/\*([^*]|\*+[^*/])*\*+/",
        r"[0-9]+|0x[0-9a-f]+",
        r"([0-9]+\.?[0-9]*|\.[0-9]+)(e[0-9]+)?",
        r"\p{XID_Start}\p{XID_Continue}*",
    ] {
        assert!(is_greedy(regex), "{regex}");
    }
    for regex in ["[a-z]([a-z.]*[a-z])?", "(a|ab)(c|bcd)", "a*a"] {
        assert!(!is_greedy(regex), "{regex}");
    }
}

/// Where matches of `regex` that begin at one of `starts` end, found without an automaton.
fn ends(regex: &Regex, source: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
    match regex {
        Regex::Char(chars) => {
            let end = |start: usize| {
                let next = source[start..].chars().next().filter(|&next| contains(chars, next))?;
                Some(start + next.len_utf8())
            };
            starts.into_iter().filter_map(end).collect()
        }
        Regex::Sequence(items) => items.iter().fold(starts, |at, item| ends(item, source, at)),
        Regex::Choice(items) => {
            items.iter().flat_map(|item| ends(item, source, starts.clone())).collect()
        }
        Regex::Repeat { body, min, max } => {
            let mut fresh = (0..*min).fold(starts, |at, _| ends(body, source, at));
            let mut all = BTreeSet::new();
            for _ in (*min..=max.unwrap_or(u32::MAX)).take(source.len() + 1) {
                all.extend(&fresh);
                fresh = &ends(body, source, fresh) - &all;
            }
            all
        }
        _ => unreachable!("random patterns are regular"),
    }
}

#[test]
fn the_automaton_picks_the_winner_that_the_rules_name() {
    let mut random = Rng::with_seed(1);
    for _ in 0..150 {
        let text = random_tokens::grammar(&mut random);
        let lexer = build(&text).1.unwrap();
        for _ in 0..30 {
            let source: String = random_tokens::input(&mut random).chars().take(12).collect();
            let matches = lexer.lexemes.iter().enumerate().filter_map(|(index, lexeme)| {
                Some((index, ends(lexeme.regex(), &source, [0].into()).pop_last()?))
            });
            let is_until = |index: usize| matches!(lexer.lexemes[index].form, Form::Until(..));
            let expected = matches.rev().max_by_key(|&(index, end)| (is_until(index), end));
            let found = Tokens::new(&lexer, &source).matching.longest_from(
                &lexer.dfa,
                super::State::START,
                0,
            );
            assert_eq!(found, expected, "{text}{source:?}");
        }
    }
}

#[test]
fn spelled_tokens_lex_to_themselves() {
    let (grammar, lexer, _) = build(
        r#"s = < "a" | "-" | "--" | ID | N | S | L > ; ID = /[a-z]+/ ; N = /[0-9]+/ ;
        S = /"[^"]*"/ ; L = /\[(=*)\[/ until "]\1]" ;"#,
    );
    let (lexer, mut random) = (lexer.unwrap(), Rng::with_seed(1));
    let kinds: Vec<TokenId> = grammar.token_ids().collect();
    assert_eq!(lexer.spell(&kinds[..5]).as_deref(), Some("a - -- b 1"));
    for _ in 0..100 {
        let tokens: Vec<_> = (0..8).map(|_| kinds[random.usize(..kinds.len())]).collect();
        let text = lexer.spell_randomly(&tokens, &mut |bound| random.usize(..bound)).unwrap();
        assert!(lexer.tokenize(&text).into_iter().map(|(token, _)| token).eq(tokens), "{text}");
    }
}

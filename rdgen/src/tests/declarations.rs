//! The types that compact trees and `%inline` give.

use std::path::Path;

use super::Subject;
use crate::advice::{Shown, analyze};
use crate::diagnostic::{Findings, Severity};
use crate::emit;
use crate::notation::Options;
use crate::report::declarations;

const TOKENS: &str = "N = /[0-9]+/ ;";

/// The declarations on one line, without comments, lifetimes and spans.
fn types_of(grammar: &str) -> String {
    let Subject { analysis, .. } = Subject::new(grammar);
    let text = declarations::all(analysis.shaped(), &analysis.grammar.starts);
    let words = text.lines().flat_map(|line| line.split("//").next().unwrap().split_whitespace());
    let mut line = Vec::from_iter(words).join(" ");
    for noise in ["pub ", "<'a>", "'a ", ", span: Span", " span: Span", "enum ", "struct "] {
        line = line.replace(noise, "");
    }
    line.replace(", }", " }")
}

fn compact(rules: &str) -> String {
    types_of(&format!("%tree compact\n{rules}\n{TOKENS}"))
}

#[test]
fn every_style_of_ladder_gives_the_same_enum() {
    let wanted = "E { Binary { left: &E, op: Token, right: &E }, N(Token), Paren { e: &E } }";
    for levels in [
        "e = t < ( '+' | '-' ) t > ; t = f < '*' f > ;",
        "e = e '+' t | e '-' t | t ; t = t op f | f ; op = '*' | '/' ;",
        "e = t '=' e | t ; t = f [ '<' f ] ;",
        "e = t more ; more = '+' t more | '-' t more | ε ; t = f rest ; rest = '^' t | ε ;",
        "e = sum ; sum = f < ( '<' '<' | '>' '>' ) f > ;",
        "%left '+'\n%left '*'\ne = e '+' e | e '*' e | f ;",
    ] {
        assert_eq!(compact(&format!("{levels}\nf = N | '(' e ')' ;")), wanted, "{levels}");
    }
}

#[test]
fn spelled_white_space_is_dropped() {
    let grammar = "%lexer characters\n%tree compact\n%token n ws\n\
        e = f < ws '+' ws f > ; f = n | '(' ws e ws ')' ; n = /[0-9]+/ ; ws = /[ ]*/ ;";
    let wanted = "E { Binary { left: &E, op: Token, right: &E }, N(Token), Paren { e: &E } }";
    assert_eq!(types_of(grammar), wanted);
}

#[test]
fn what_only_holds_an_expression_is_none() {
    for (open, rule, declared) in [
        ('[', "pair = e [ ':' e ] ;", "Pair { first_e: &E, second_e: Option<&E> }"),
        ('(', "pair = e < ',' N > ;", "Pair { e: &E, ns: &[Token] }"),
    ] {
        let types =
            compact(&format!("e = f < '+' f > ; f = N | '(' e ')' | '{open}' pair ';' ; {rule}"));
        assert!(types.ends_with(declared), "{types}");
    }
}

#[test]
fn lists_and_options_need_no_node() {
    for (rule, kind) in [
        ("x = i | x ',' i ;", "&[&I]"),
        ("x = i ',' x | i ;", "&[&I]"),
        ("%prefer first\nx = i | i ',' x ;", "&[&I]"),
        ("x = i [ ',' x ] ;", "&[&I]"),
        ("x = ε | x i ;", "&[&I]"),
        ("x = i more ; more = ',' i more | ε ;", "&[&I]"),
        ("x = i ++ ',' [ _:',' ] ;", "&[&I]"),
        ("x = ε | ':' i ;", "Option<&I>"),
        ("x = i ;", "&I"),
    ] {
        let types = compact(&format!("s = '[' x ']' ;\n{rule} i = N '=' ;"));
        assert_eq!(types, format!("S {{ x: {kind} }} I {{ n: Token }}"), "{rule}");
    }
    assert_eq!(
        compact("s = opt_x name ; opt_x = 'x' | ε ; name = N | word ; word = 'a' | 'b' ;"),
        "S { x: bool, name: Token }"
    );
    assert_eq!(
        compact("s = 'set' N '=' N < ',' N '=' N > ;"),
        "S { items: &[SItem] } SItem { first_n: Token, second_n: Token }"
    );
}

#[test]
fn alternatives_share_variants() {
    for (rules, wanted) in [
        ("s = 'in' N | 'out' N | '.' ;", "S { InOrOut { keyword: Token, n: Token }, Dot(Token) }"),
        ("s = 'r' N ';' @R | 'r' ';' @R | '.' ;", "S { R { n: Option<Token> }, Dot(Token) }"),
        (
            "s = 'r' a:N @R | 'q' b:s @R | '.' ;",
            "S { R(R), Dot(Token) } R { R { a: Token }, Q { b: &S } }",
        ),
        (
            "s = 'if' N | 'if' N 'else' N | 'while' N ;",
            "S { If { n: Token }, IfElse { n: Token, else_n: Token }, While { n: Token } }",
        ),
    ] {
        assert_eq!(compact(rules), wanted);
    }
}

#[test]
fn flags_say_what_they_stand_for() {
    assert_eq!(
        compact("s = [ 'if' 'not' 'exists' ] [ 'as' ] N [ [ 'not' ] 'null' ] ;"),
        "S { if_not_exists: bool, has_as: bool, n: Token, null: Option<SNull> } SNull { not: bool }"
    );
}

#[test]
fn inlining_works_in_a_plain_tree() {
    for (rules, wanted) in [
        ("s = '[' r ']' ; r = k:N ':' v:N ;", "S { k: Token, v: Token }"),
        ("s = '[' [ r ] ']' ; r = k:N ':' v:N ;", "S { r: Option<R> } R { k: Token, v: Token }"),
        ("s = '[' [ r ] ']' ; r = 'where' N ;", "S { r: Option<Token> }"),
        ("s = r | '.' ; r = 'if' N s ;", "S { Dot(Token), R { n: Token, s: &S } }"),
        ("s = r | '.' ; r = 'a' N | 'b' s ;", "S { Dot(Token), A { n: Token }, B { s: &S } }"),
        ("s = '[' r ']' ; r = r ',' N | N ;", "S { r: &[Token] }"),
    ] {
        assert_eq!(types_of(&format!("%inline r\n{rules}\n{TOKENS}")), wanted);
    }
}

#[test]
fn useless_inlining_is_a_located_error() {
    for (rules, why) in [
        ("r = N s ; s = r | '.' ;", "it is a start rule"),
        ("s = r '.' ; r = 'a' N | 'b' s ;", "no enum has it as a whole alternative"),
        ("s = r '.' ; r = 'a' [ r ] N ;", "it would hold itself"),
        ("%tree compact\ns = r '.' ; r = N | 'a' ;", "it gives a token already"),
        (
            "%tree compact\ns = r < '+' r > ; r = N | '(' s ')' ;",
            "it shares the type of `s` already",
        ),
    ] {
        let (text, mut findings) = (format!("%inline r\n{rules}\n{TOKENS}"), Findings::default());
        analyze(
            Path::new("g.ebnf"),
            text.as_bytes(),
            &Options::default(),
            Shown::Count,
            &mut findings,
        );
        let error = findings.diagnostics.iter().find(|it| it.severity == Severity::Error).unwrap();
        let (at, label) = &error.labels[0];
        assert!((at.start, at.end) == (8, 9) && label.contains(why), "{rules}: {label}");
    }
}

#[test]
fn levels_that_one_token_decides_share_a_loop() {
    let code = |rules: &str| {
        let Subject { analysis, .. } = Subject::new(&format!("%tree compact\n{rules}\n{TOKENS}"));
        emit::emit(analysis.shaped(), "g.ebnf", &emit::Options::default()).unwrap()
    };
    let ladder = code(
        "e = s [ '<' s ] ; s = t < '+' t > ; t = t '*' p | p ; p = f '^' p | f ; f = N | '(' e ')' ;",
    );
    assert_eq!((ladder.matches("while ").count(), ladder.matches("E::Binary {").count()), (1, 1));
    // After `!`, one loop would take a `*` that the grammar forbids.
    assert!(
        !code("e = t < '+' t | '!' > ; t = f < '*' f > ; f = N | '(' e ')' ;").contains("climb_")
    );
    let labelled = code(
        "%left '|'\n%left '+'\n%left '-'\n%left '*'\ne = e '|' e | e '+' e | e '-' e | e '*' e | N ;",
    );
    assert_eq!(labelled.matches("E::Binary {").count(), 1);
}

//! Which grammars are over characters, and exceptions between strings.

use super::*;
use crate::grammar::Lexing;

#[test]
fn a_grammar_that_places_its_white_space_is_over_characters() {
    let xml = "tag ::= '<' Name (S Name)* S? '>'\nName ::= [a-z]+\nS ::= (#x20 | #xA)+\n";
    let none = "%token none\n%skip none\ns = 'a'..'z' ;\n";
    let cases = [
        (xml.to_owned(), Lexing::Characters),
        (format!("{xml}%lexer context"), Lexing::InContext),
        (format!("{xml}%token Name"), Lexing::InContext),
        ("list ::= NIL | [a-z]\nNIL ::= '(' WS* ')'\nWS ::= #x20 | #xA".into(), Lexing::InContext),
        (none.to_owned(), Lexing::Characters),
        (format!("{none}%skip /#.*/"), Lexing::InContext),
        (format!("{none}%lexer longest"), Lexing::Longest),
        ("%skip none\ns = 'a' ;".into(), Lexing::InContext),
    ];
    for (text, lexing) in cases {
        assert_eq!(grammar_of(&text).lexical.lexing, lexing, "{text}");
    }
    let rules = printed(&grammar_of(xml));
    assert!(
        rules.starts_with(r#"tag = "<" Name < S Name > [ S ] ">" ; Name = /[a-z]/+ ;"#),
        "{rules}"
    );
}

#[test]
fn an_exception_between_strings_is_one_token() {
    let text =
        "doc ::= '<' Text '>'\nText ::= letter+ - ([a-z]* 'zz' [a-z]*)\nletter ::= 'a' | 'z'";
    warnings(text, &[]);
    let grammar = grammar_of(text);
    let accepts = recogniser(&grammar);
    assert_eq!(["<aza>", "<z>", "<azza>", "<>"].map(accepts), [true, true, false, false]);
    reads_as("s = T ; T = /[a-z]+/ - 'if' ;", "s = T ; T = /[a-z]+/ - /if/ ;");
    errors("s = 'ab' - /a./ ;", &["'ab' - /a./: this exception leaves nothing"]);
}

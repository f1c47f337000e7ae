//! What a rejected input is told.

use rdgen_runtime::{ErrorKind, ParseError};

use super::{Subject, assert_compiled_agree};

const SCRIPT: &str = r#"
%skip "/*" until "*/"
%soft "type"
program    = < statement > ;
statement  = "let" NAME "=" expression ";" | NAME ":" ":" "=" ";" | NAME ":" NAME ";"
           | "type" NAME ";" | < "." > "." "." "!" ;
expression = NAME | NUMBER | TEXT | "true" | "false" | "nil" | "(" expression ")" ;
NAME = /[a-z\p{Han}]+/ ;  NUMBER = /[0-9]+/ ;  TEXT = /"[^"\n]*"/ ;
"#;

const MESSAGES: [(&str, &str); 10] = [
    ("let a = ;", r#"1:9: expected an expression, found ";""#),
    ("let a = (1", r#"1:11: expected ")", found end of input"#),
    ("let nil", r#"1:5: expected a name, found "nil", which is a reserved word"#),
    ("let type = type; type type; type: 1", r#"1:35: expected a name or ":", found "1""#),
    ("a : : ;", r#"1:7: expected "=", found ";""#),
    (". . . ;", r#"1:7: expected "." or "!", found ";""#),
    ("let a = 1;\r\nlet 中文 é", r#"2:8: expected "=", found "é""#),
    ("\u{feff}let ?", r#"1:5: expected a name, found "?""#),
    ("let a = \"b;\n", r#"1:9: unclosed "\"": what begins here never ends"#),
    ("let /* a", r#"1:5: unclosed "/*": what begins here never ends"#),
];

fn error(grammar: &str, input: &str) -> ParseError {
    let subject = Subject::new(grammar);
    subject.interpreter().accepts(subject.analysis.grammar.starts[0], input).unwrap_err()
}

#[test]
fn messages_name_the_place_and_what_could_have_come() {
    let subject = Subject::new(SCRIPT);
    for (input, message) in MESSAGES {
        assert_eq!(subject.parse(input).unwrap_err(), message);
    }
    let inputs = MESSAGES.map(|(input, _)| input.to_owned()).to_vec();
    assert_compiled_agree("errors", &[(subject, inputs)]);
}

#[test]
fn only_what_can_follow_here_is_expected() {
    let error = error(r#"s = w ";" | "(" w ")" ;  w = ID [ "?" ] ;  ID = /[a-z]+/ ;"#, "x ");
    assert_eq!(error.expected(), [r#"";""#, r#""?""#]);
    assert_eq!(
        (error.kind(), error.found(), error.span().len()),
        (ErrorKind::UnexpectedEnd, None, 0)
    );
}

#[test]
fn the_caret_stands_under_the_token() {
    let shown = |input: &str| {
        let text = error(SCRIPT, input).render(input);
        text.lines().skip(3).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(shown("let a = 1;\r\n\tlet 12\r\n"), "2 |     let 12\n  |         ^^");
    assert_eq!(shown("let 中文 中文"), "1 | let 中文 中文\n  |          ^^^^");
    assert_eq!(shown("let a"), "1 | let a\n  |      ^");
    assert_eq!(shown("let a\r\n\r\n"), "1 | let a\n3 |\n  | ^");
    assert_eq!(shown("let \u{1b}[2J"), "1 | let \u{fffd}[2J\n  |     ^");
    let long = shown(&format!("{0}?{0}", "a:b;".repeat(10_000)));
    let columns = long.lines().map(|line| line.chars().position(|it| "?^".contains(it)));
    assert!(long.len() < 300 && columns.eq([Some(65); 2]), "{long}");
}

/// `%greedy` lets `s` match nothing at a lone `c`, and the loop around it once began it for ever.
#[test]
fn a_round_that_reads_nothing_is_an_error() {
    let subject = Subject::unexplained(
        r#"%greedy s
           file = < s > ;
           s = p "c" | "c" "c" | ε ;
           p = "a"+ s | p [ "b" | "a" ] "b" ;"#,
    );
    assert!(subject.backtracks() && subject.parse("c c").is_ok());
    assert!(subject.parse("c c c").is_err());
}

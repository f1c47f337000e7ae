//! What is said about lex files and tokens, and that the advice works.

use super::{GRAMMAR, lexer, read};

/// The lines that stand below the help which has these words.
fn advice(told: &str, words: &str) -> String {
    let lines = told.lines().skip_while(|line| !line.contains(words)).skip(1).map(str::trim);
    Vec::from_iter(lines.take_while(|line| !line.is_empty() && !line.starts_with("= "))).join("\n")
}

#[test]
fn the_lines_for_tokens_without_a_lexer_work() {
    let grammar = "%token T_IF NUM \"number\" ADD \"+=\" ID LPAREN RPAREN ELSE \"'else'\" ABORT_P\n%%\n\
        s : T_IF LPAREN ID \"+=\" NUM RPAREN ELSE ABORT_P ;";
    let (_, told) = read(&[("parse.y", grammar)]);
    assert!(told.contains("7 tokens have no text"), "{told}");
    let lines = advice(&told, "adapt these lines") + "\n%ignore_case";
    let subject = read(&[("g.ebnf", &lines), ("parse.y", grammar)]).0.expect(&lines);
    assert!(subject.parse("IF (iffy += 1) else Abort").is_ok() && subject.warnings.is_empty());
    assert!(subject.parse("if (if += 1) else abort").is_err());
    assert!(subject.parse("if (a += )").unwrap_err().contains("expected number"));
}

#[test]
fn the_lines_for_an_action_that_is_not_understood_work() {
    let lex = "%%\n[a-z]+ { return is_type(yytext) ? B : A; }\n[0-9]+ { if (big()) return NONE; return C; }";
    let (subject, told) = read(&[("parse.y", GRAMMAR), ("scan.l", lex)]);
    assert_eq!(subject.unwrap().warnings.len(), 2);
    for (words, method) in [
        ("say what it matches", ""),
        ("choose the token", "fn is_b"),
        ("check the text", "fn check_c"),
    ] {
        let lines = advice(&told, words);
        let subject =
            read(&[("g.ebnf", &lines), ("parse.y", GRAMMAR), ("scan.l", lex)]).0.expect(&lines);
        assert!(subject.warnings.len() == 1 && subject.code().contains(method), "{lines}");
    }
    let (_, told) =
        read(&[("g.ebnf", "%include \"parse.y\""), ("parse.y", GRAMMAR), ("scan.l", lex)]);
    assert_eq!(advice(&told, "choose the token"), "%hook is_b \"return B\"");
}

#[test]
fn the_line_for_a_comment_that_is_not_understood_works() {
    let lex = "%%\n\"/*\" { for (;;) if (input() == '*' && input() == '/') break; }\na return A;";
    let lines = advice(&read(&[("parse.y", GRAMMAR), ("scan.l", lex)]).1, "say what it matches");
    let subject =
        read(&[("g.ebnf", &lines), ("parse.y", GRAMMAR), ("scan.l", lex)]).0.expect(&lines);
    assert_eq!((subject.lexed("a/*a**/a"), subject.warnings.len()), ("A(a) A(a)".to_owned(), 0));
}

#[test]
fn a_misspelt_token_gets_a_warning() {
    let lex = "%%\n[0-9] return NUMBR;\nx return NAME;";
    let (subject, _) =
        read(&[("parse.y", "%token NUMBER NAME\n%%\ns : NAME NUMBER ;"), ("scan.l", lex)]);
    assert!(subject.unwrap().warnings[0].contains("did you mean `NUMBER`?"));
}

#[test]
fn an_including_file_replaces_and_adds_rules() {
    let lex = "%s ON\n%%\nif return A;\n[0-9] BEGIN ON; return B;\n[a-z]+ return lookup(yytext);\n<ON>! return A;";
    let own = "%include \"parse.y\"\nB = /[0-9]+/ ;\nC = \"do\" ;\nD = /[a-z]+/ ;";
    let subject = read(&[("g.ebnf", own), ("parse.y", GRAMMAR), ("scan.l", lex)]).0.unwrap();
    assert_eq!(subject.lexed("! if 12 ! do dot"), "A(if) B(12) A(!) C(do) D(dot)");
    assert_eq!(subject.warnings, [""; 0]);
}

#[test]
fn keywords_are_guessed_from_a_table() {
    let subject = lexer(
        "%{\nstruct word table[] = {{\"if\", A}, {\"do\", B}};\n%}\n%%\n\
        [a-z]+ { int i = find(yytext); return i < 0 ? C : table[i].token; }",
    );
    assert_eq!(
        (subject.lexed("if do dot"), subject.warnings.len()),
        ("A(if) B(do) C(dot)".into(), 1)
    );
}

#[test]
fn faults_are_named() {
    for (text, message) in [
        ("a return A;", "has no `%%`"),
        ("%%\n{X} ;", "`X` is not defined"),
        ("X {X}\n%%\n{X} ;", "defined by itself"),
        ("%%\n<S>a ;", "`S` is not declared"),
        ("%%\n[z-a] ;", "ends before it begins"),
        ("%%\n(a/b) ;", "trailing context cannot begin inside"),
        ("%%\n\"a ;\n", "never closed"),
        ("%%\na { return A;\n", "this brace is never closed"),
        ("%%\na |\n", "no rule with an action follows"),
        ("%%\n%class Lexer\n%%", "JFlex"),
        ("%x S\n%%\n<S>a return A;", "no action enters the start condition `S`"),
        ("%%\na return A;", "never gives a literal"),
        ("%%\na { note(A); }", "no action of this file returns a token"),
        ("%%\na return A;\n%%\nint next() { return B; }", "`B` is returned only by code"),
        ("%%\na return A;", "text that no rule matches is skipped"),
    ] {
        let (_, told) = read(&[("parse.y", GRAMMAR), ("scan.l", text)]);
        assert!(told.contains(message), "{text}\n{told}");
    }
    assert!(read(&[("only.l", "%%\na ;")]).1.contains("this is a lex file"));
}

#[test]
fn no_beginning_or_end_of_a_file_causes_a_panic() {
    let text = format!(
        "%{{\n#define R(t) return t\n%}}\né é\n{}x R((int) 'é');\n%%\nint f() {{}}",
        super::ANCHORS
    );
    for (cut, _) in text.char_indices().step_by(19) {
        for part in [&text[..cut], &text[cut..]] {
            read(&[("parse.y", "%token A\n%%\ns : A ;"), ("scan.l", part)]);
        }
    }
}

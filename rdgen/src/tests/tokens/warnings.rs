//! What `check` says about tokens, and what errors say about brackets.

use super::Subject;
use crate::diagnostic::Severity;
use crate::tests::advice::Checked;

#[track_caller]
fn check(grammar: &str, wanted: &[&str]) {
    let said = Subject::try_new(grammar).map_or_else(|errors| errors, |it| it.warnings.join("\n"));
    assert!(wanted.iter().all(|words| said.contains(words)), "{said}");
    assert_eq!(wanted.is_empty(), said.is_empty(), "{said}");
}

#[test]
fn a_sentence_that_no_space_rescues_is_shown() {
    let taken = "`TEXT` takes text that belongs to `\";\"`";
    check(r#"s = "say" TEXT ";" ; TEXT = /[^\r\n]+/ ;"#, &[]);
    check(r#"s = "say" TEXT ";" ; TEXT = /[^!]+/ ;"#, &[taken, "is rejected"]);
    check("%tight s\ns = \"say\" TEXT \";\" ; TEXT = /[^ ]+/ ;", &[taken]);
    check(r#"s = { INT | REAL } [ "." ] ; INT = /[0-9]+/ ; REAL = /[0-9]+\./ ;"#, &[]);
}

#[test]
fn a_token_is_useless_only_if_it_loses_wherever_it_can_come() {
    let tokens = "A = /[a-z]+/ ; B = /[a-c]/ ;";
    check(&format!("s = A B ; {tokens}"), &[]);
    check(&format!("s = A | B ; {tokens}"), &["`B` can never match"]);
    check(&format!("%lexer longest\ns = A B ; {tokens}"), &["`B` can never match"]);
}

#[test]
fn a_comment_that_runs_to_the_last_closer_is_told_of_until() {
    let words = [r#"runs to the last "*/""#, "`until`"];
    check("%skip /\\/\\*(.|\\n)*\\*\\//\ns = \"x\" ;", &words);
    check("%skip /#.*|\\/\\*.*\\*\\//\ns = \"x\" ;", &words);
    check("s = Comment ; Comment = /\\/\\*.*\\*\\// ;", &words);
    check("%skip /\\/\\*([^*]|\\*+[^*\\/])*\\*+\\// /#.*\\n/\ns = \"x\" ;", &[]);
}

#[test]
fn directives_that_cannot_work_are_reported() {
    check("%brackets \"(\" \")\"\ns = \"(\" \")\" ;", &["`%brackets` has no effect"]);
    check("%tight s\ns = \"a\" | \"b\" ;", &["`%tight s` has no effect"]);
    check("%lexer longest\n%tight s\ns = \"a\" \"b\" ;", &["remove `%lexer longest`"]);
}

#[test]
fn an_error_names_the_bracket_that_is_not_closed() {
    let subject = Subject::new(r#"s = { e ";" } ; e = "x" | "(" e { "," e } ")" | "{" s "}" ;"#);
    let opener = |input: &str| {
        let start = subject.analysis.grammar.starts[0];
        let error = subject.interpreter().accepts(start, input).unwrap_err();
        assert_eq!(error.opener().is_some(), error.render(input).contains("is not closed"));
        error.opener().map(|span| span.start())
    };
    assert_eq!(opener("x; (x, (x);\n(x);"), Some(3));
    assert_eq!(opener("{ (x; };"), Some(2));
    assert_eq!(opener("{ { x; }; (x,"), Some(10));
    assert_eq!(opener("{ x;"), Some(0));
    assert_eq!(opener("(x x);"), None);
    assert_eq!(opener("(x);;"), None);
}

#[test]
fn the_mend_for_crlf_makes_both_line_ends_alike() {
    for (grammar, input) in [
        (r#"s = { "=" V } ; V = /[^ \n].*/ ;"#, "= a\n= b\n"),
        (r#"s = { "=" V } ; V = /[^ \x0A]+/ ;"#, "= a\n= b\n"),
        (r#"s = { "=" { C } "\n" } ; C = /[^\n]/ ;"#, "=ab\n"),
        (r#"s = { V ";" } ; V = /([^\\\r\n;]|\\.|\\\n)+/ ;"#, "a\\\nb;"),
        (r#"s = V ; V = /'([^'\\\n]|\\[\s\S])*'/ ;"#, "'a\\\nb'"),
        (r#"s = "---\n" "a" ;"#, "---\na"),
        (r#"s = "a" GAP "b" ; GAP = /\n\n+/ ;"#, "a\n\n\nb"),
        (r#"s = H "a" ; H = /<<([A-Z]+)/ until /\n *\1/ !/[^\n]/ ;"#, "<<A\nA\na"),
        (r#"s = H "a" ; H = "<" until "\n>\n" ;"#, "<\n>\na"),
        ("%skip none\ns = { \"a\" \"\\n\" } ;", "a\na\n"),
        ("%skip \"\\\\\\n\"\ns = \"a\" \"a\" ;", "a \\\na"),
        ("s = { T } ; T = /[^\\r\\n]+/ ;\n%skip /#.*/", "#a\nb\n"),
    ] {
        let results = |subject: &Subject| {
            [input.to_owned(), input.replace('\n', "\r\n")].map(|input| {
                subject.bracketed(&input, ['[', ']']).ok().map(|tree| tree.replace("\r\n", "\n"))
            })
        };
        let [lf, crlf] = results(&Subject::new(grammar));
        assert!(lf.is_some() && lf != crlf, "{grammar}");
        let mended = Subject::new(&Checked::new(grammar).mended("CRLF"));
        assert_eq!(mended.warnings, [""; 0], "{grammar}");
        assert_eq!(results(&mended), [lf.clone(), lf], "{grammar}");
    }
}

#[test]
fn patterns_that_treat_line_ends_alike_get_no_warning() {
    check(r#"s = { T "\n" } ; T = /"([^"\\\n]|\\.)*"|[^";\r\n]+/ ;"#, &[]);
    check("%skip /#.*/ /[ \\t\\n]+/\ns = { T } ; T = /<[^>]*>/ ;", &[]);
    check(
        r#"%skip "\\\n" "\\\r\n"
             s = "a" ( "-\n" | "-\r\n" ) ;"#,
        &[],
    );
    check("%skip none\ns = { \"a\" ( \"\\n\" | \"\\r\\n\" ) } ;", &[]);
}

#[test]
fn a_note_mends_what_the_longest_match_loses() {
    let optional =
        r#"e = p [ "?" e ":" e ] ; p = ( ID | N ) { "?." ID } ; N = /[0-9]*\.?[0-9]+/ ;"#;
    let generic = r#"t = ID [ "<" t ">" ] ; p = ID [ [ "<" t ">" ] "(" e ")" ] ;"#;
    let levels = "%left \"<\"\n%left \">>\"\ns = t \";\" | e ; e = e ( \"<\" | \">>\" ) e | p ;";
    for (grammar, lost, kept) in [
        (optional, "a?.5:1", "a?.b"),
        (&format!("%lexer longest\n{optional}"), "a?.5:1", "a?.b"),
        (&format!(r#"e = p {{ ( "<" | ">>" ) p }} ; {generic}"#), "f<a<b>>(x)", "a<b<c>>d"),
        (&format!("{levels} {generic}"), "f<a<b>>(x)", "a<b<c>>d"),
        (r#"e = t { "-" t } ; t = ID [ "--" ] | "-" t ;"#, "a--b", "a--"),
        (
            r#"r = b ".." b ; b = I | R | ID ; I = /[0-9]+/ ; R = /[0-9]+\.[0-9]*/ ;"#,
            "1..5",
            "1. ..5.",
        ),
    ] {
        let grammar = format!("{grammar} ID = /[a-z]+/ ;");
        let (before, after) = (Subject::new(&grammar), Checked::new(&grammar).mended("hides"));
        assert!(before.parse(lost).is_err() && before.parse(kept).is_ok(), "{grammar}");
        let mended = Subject::new(&after);
        assert!(mended.parse(lost).is_ok() && mended.parse(kept).is_ok(), "{after}");
    }
    let harmless = r#"e = t { ( "&&" | "&" | "<" | "<=" ) t } ; t = "x" | "&" t ;"#;
    for grammar in [harmless, r##"p = { "#if" ID | "#" ID } ; ID = /[a-z]+/ ;"##] {
        assert!(!Checked::new(grammar).rendered(Severity::Note).concat().contains("hides"));
    }
}

#[test]
fn a_string_of_characters_is_kept_from_comments() {
    let grammar = "%skip /#.*/\ns = { str } ; str = '\"' { ch } '\"' ; ch = /[^\"\\\\]|\\\\./ ;";
    let mended = Subject::new(&Checked::new(grammar).mended("a comment can begin"));
    assert!(Subject::new(grammar).parse("\"a # b\"").is_err());
    assert!(mended.parse("\"a # b\" # c\n\"\"").is_ok() && mended.warnings.is_empty());
}

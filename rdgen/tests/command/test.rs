use crate::{CALC, Folder};

fn with_tests(grammar: &str, tests: &str) -> Folder {
    let folder = Folder::new(grammar);
    folder.write("g.tests", tests);
    folder
}

#[test]
fn update_writes_trees_and_errors_and_keeps_the_rest() {
    let before = "A preface.\n\n=== one\n1 -\n 2\n\n\n=== two --start t\n1 - 2\n---\n(t\n\n)\n\nA comment.\n\
                  === three\n3\n---\n( e (t\n  \"\\u0033\" ) )\n=== none";
    let after = "A preface.\n\n=== one\n1 -\n 2\n---\n(e (e (t \"1\")) \"-\" (t \"2\"))\n\n\n\
                 === two --start t\n1 - 2\n---\nerror: 1:3: expected end of input, found \"-\"\n\nA comment.\n\
                 === three\n3\n---\n( e (t\n  \"\\u0033\" ) )\n\
                 === none\n---\nerror: 1:1: expected a number or \"(\", found end of input\n";
    for end in ["\n", "\r\n"] {
        let folder = with_tests(CALC, &before.replace('\n', end));
        let report = folder.run("test g.ebnf").ends(1, "");
        assert!(report.starts_with("failed: g.tests:3  one\n> 1 -\n>  2\n+ (e (e"), "{report}");
        assert!(report.ends_with("4 tests: 1 passed, 3 failed\n"), "{report}");
        assert!(folder.run("test g.ebnf --update").succeeds().ends_with("0 failed, 3 updated\n"));
        assert_eq!(folder.read("g.tests"), after.replace('\n', end));
        assert_eq!(folder.run("test g.ebnf g.tests").succeeds(), "4 tests: 4 passed, 0 failed\n");
    }
}

#[test]
fn a_large_tree_differs_by_the_line() {
    let folder =
        with_tests("s = n+ ; n = N ';' ; N = /[0-9]+/ ;", &format!("===\n{}", "10;".repeat(30)));
    folder.run("test g.ebnf --update").succeeds();
    folder.write("g.tests", folder.read("g.tests").replacen("10;10;", "10;11;", 1));
    let report = folder.run("test g.ebnf").ends(1, "");
    assert!(report.contains("+   (n \"11\" \";\")\n") && report.lines().count() < 25, "{report}");
}

#[test]
fn update_never_overrules_a_verdict() {
    let tests = "===\n1\n---\naccept\n===\n(\n---\nreject\n=== wrong\n1\n---\nreject\n";
    let folder = with_tests(CALC, tests);
    let report = folder.run("test g.ebnf --update").ends(1, "");
    assert!(
        report.contains("- reject\n+ (e (t \"1\"))\n") && report.contains("2 passed, 1 failed")
    );
    assert_eq!(folder.read("g.tests"), tests);
}

#[test]
fn any_input_can_be_written() {
    let tests = "==== rulers\n=== a\n---\n\n----\n(s \"=== a\\n---\\n\")\n\
                 === --quoted\n\"\\r\\n\\u0000\"\n---\n(s \"\\r\\n\\u0000\")\n";
    let folder = with_tests("%skip none\ns = ALL ;\nALL = /(?s).+/ ;", tests);
    assert!(folder.run("test g.ebnf").succeeds().contains("2 passed"));
}

#[test]
fn recovery_gives_every_error_and_the_tree() {
    let folder = with_tests("%recover s\np = s* ;\ns = 'a' 'b' ';' ;", "===\na; a b; a;\n");
    folder.run("test g.ebnf --update").succeeds();
    let tests = folder.read("g.tests");
    assert!(tests.matches("\nerror: ").count() == 2 && tests.contains("\n(p "), "{tests}");
    folder.run("test g.ebnf").succeeds();
    folder.write("g.tests", tests.replacen("MISSING", "ABSENT", 1));
    folder.run("test g.ebnf").ends(1, "");
}

#[test]
fn errors_that_an_earlier_release_wrote_pass_while_they_are_true() {
    let grammar = r#"%recover s
        p = s* ; s = 'let' ID '=' e ';' ; e = ID | STRING | '(' e ')' | '-' e | '!' e | '[' ']' ;
        ID = /[a-z]+/ ; STRING = /"[a-z]*"/ ;"#;
    let tests = r#"===
let a = b
let c = d;
---
error: 2:1: expected ";", found "let"
(p (s "let" "c" "=" (e "d") ";"))
===
let a = ; let
---
error: 1:9: expected e, found ";"
error: 1:14: expected ID, found end of input
(p)
===
let a = (
---
error: 1:10: expected e, found end of input
(p)
"#;
    let folder = with_tests(grammar, tests);
    assert!(folder.run("test g.ebnf").ends(0, "3 tests passed with").contains("3 passed"));
    let faults = [
        ("2:1", "1:9"),
        (r#"expected ";","#, r#"expected ";" or "=","#),
        (r#"e, found ";""#, r#"ID, found ";""#),
        (r#"found "let""#, r#"found "c""#),
        ("e, found end of input", r#"e, found "(""#),
    ];
    for (right, wrong) in faults {
        folder.write("wrong.tests", tests.replacen(right, wrong, 1));
        assert!(folder.run("test g.ebnf wrong.tests").ends(1, "").contains("1 failed"), "{wrong}");
    }
    assert!(folder.run("test g.ebnf --update").succeeds().contains("3 updated"));
    assert_eq!(folder.run("test g.ebnf").err, "");
}

#[test]
fn a_deep_tree_stays_linear() {
    let folder = with_tests(CALC, &format!("===\n{}7", "7-".repeat(5000)));
    folder.run("test g.ebnf --update --coverage").succeeds();
    assert!(folder.read("g.tests").len() < 5000 * 300);
    folder.run("test g.ebnf").succeeds();
}

#[test]
fn coverage_looks_inside_brackets_and_counts_a_copy_once() {
    let grammar = "%soft 'e'\ns = 'a' [ 'b' | 'c' ( 'x' | 'y' ) ] < 'd' ID > | two('e') | two('f') 'g' ;\n\
                   two(x) = x ( '!' | '?' ) ;\nID = /[a-z]+/ ;";
    let cases = ["a b d e", "e !", "f ? g", "a c"].map(|input| format!("===\n{input}\n"));
    let folder = with_tests(grammar, &cases.concat());
    let report = folder.run("test g.ebnf --update --coverage").succeeds();
    let unused: Vec<&str> = report.lines().filter(|line| line.starts_with("unused")).collect();
    assert_eq!(unused, [r#"unused: g.ebnf:2:17  in s: "c" ( "x" | "y" )"#]);
}

#[test]
fn a_faulty_file_is_told_by_its_line_and_nothing_is_written() {
    let faults = [
        ("1 - 2\n", "bad.tests has no tests"),
        ("== a\n1\n---\naccept\n", "bad.tests:3: this `---` belongs to no test"),
        ("===\n1\n---\naccept\n== b\n2\n---\naccept\n", "bad.tests:7: this test has a second"),
        ("\n==== a\n1\n---\naccept\n", "bad.tests:2: a test with this heading needs a line `----`"),
        ("=== a --start tt\n1\n", "bad.tests:1: the grammar has no rule `tt`"),
        ("=== a --quoted\n1\n", "bad.tests:2: after `--quoted`"),
    ];
    let folder = with_tests(CALC, "===\n1\n");
    for (text, complaint) in faults {
        folder.write("bad.tests", text);
        folder.run("test g.ebnf g.tests bad.tests --update").ends(2, complaint);
        assert_eq!([folder.read("g.tests"), folder.read("bad.tests")], ["===\n1\n", text]);
    }
    folder.run("test g.ebnf none.tests").ends(2, "there is no file none.tests");
    folder.run("test g.ebnf g.ebnf --update").ends(2, "has no tests");
    folder.feed("test g.ebnf -", "===\n1\n---\naccept").succeeds();
}

#[test]
fn the_sample_of_the_manual_passes() {
    let page = include_str!("../../../docs/commands.md");
    let tests = page.split("```tests\n").nth(1).unwrap().split("```").next().unwrap();
    let folder = with_tests(include_str!("../../src/cli/new/template/list.ebnf"), tests);
    assert!(folder.run("test g.ebnf").succeeds().contains("3 passed"));
}

#[test]
fn coverage_follows_characters_and_tight_tokens() {
    let abnf = "%notation abnf\nlist = word *( ( \",\" / \";\" ) word ) [ \"!\" ]\n\
                word = 1*( ALPHA / code )\ncode = \"%\" ( DIGIT / \"-\" )\n";
    let tight = "%tight s\ns = '<' ( A | B )* '>' ;\nA = /a+/ ;\nB = /b+/ ;";
    let cases = [
        (abnf, "ab,c%1", r#"(list (word "ab") "," (word "c%1"))"#, &["2:24", "2:39", "4:22"][..]),
        (tight, "<aa>", r#"(s "<" "aa" ">")"#, &["2:15"]),
    ];
    for (grammar, input, tree, places) in cases {
        let folder = with_tests(grammar, &format!("===\n{input}\n---\n{tree}"));
        let report = folder.run("test g.ebnf --coverage").succeeds();
        let unused = report.lines().filter_map(|it| it.strip_prefix("unused: g.ebnf:"));
        assert_eq!(Vec::from_iter(unused.map(|it| &it[..4])), places, "{report}");
    }
}

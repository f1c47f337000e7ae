use serde_json::{Value, json};

use crate::{AMBIGUOUS, CALC, Folder};

const PRIMES: &str = "E -> a E'\nE' -> + a E' | ε\n";

#[track_caller]
fn check(grammar: &str, flags: &str, input: &str, status: i32, expected: &str) {
    let ran = Folder::new(grammar).feed(&format!("parse g.ebnf {flags}"), input);
    assert_eq!(ran.ends(status, ""), expected);
}

#[test]
fn prints_each_format() {
    let drawing = "\
e
├─ e
│  └─ t
│     └─ NUMBER \"1\"
├─ \"-\"
└─ t
   └─ NUMBER \"2\"
";
    for exact in ["", "--exact"] {
        let check = |grammar, flags: &str, input, expected| {
            check(grammar, &format!("{flags} {exact}"), input, 0, expected);
        };
        check(CALC, "", "1 - 2", drawing);
        check(PRIMES, "", "a", "E\n├─ \"a\"\n└─ E'\n   └─ ε\n");
        check(CALC, "--format sexp", "1-2", "(e (e (t \"1\")) \"-\" (t \"2\"))\n");
        check(CALC, "--format sexp --start t", "1", "(t \"1\")\n");
        check(CALC, "--format none", "1", "");
        check(PRIMES, "--derivation", "a+a", "  E\n⇒ a E'\n⇒ a + a E'\n⇒ a + a\n");
    }
}

#[test]
fn completes_at_the_end_or_at_a_place() {
    const LOOP: &str =
        r#"s = ( "while" | "until" ) test:name ;  name = NAME ;  NAME = /[a-zé]+/ ;"#;
    check(LOOP, "--complete", "while ", 0, "Token  Begins  Continues\nNAME   name    s.test\n");
    let half = "Token    Replaces  Begins  Continues\n\"while\"  whi       s\n";
    check(LOOP, "--complete=2:3", "\r\nwhi é", 0, half);
    check(LOOP, "--complete=4", "\r\nwhi é", 0, half);

    let folder = Folder::new(LOOP);
    let out = folder.feed("parse g.ebnf --complete --format json", "until é").succeeds();
    let name = json!({ "token": "NAME", "text": null, "start": 6, "end": 8, "rules": [
        { "name": "name", "label": null, "open": false, "depth": 0 },
        { "name": "s", "label": "test", "open": true, "depth": 1 },
    ]});
    assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["completions"], json!([name]));
    for place in ["1", "3", "1:3", "2:1"] {
        folder.feed(&format!("parse g.ebnf --complete={place}"), "é").ends(1, "no such place");
    }
    folder.run("parse g.ebnf --complete=0:1").ends(2, "LINE:COLUMN");
}

#[test]
fn json_has_spans_and_errors() {
    let out =
        Folder::new(PRIMES).feed("parse g.ebnf --lines --format json", " a \na a").ends(1, "");
    let mut lines: Vec<Value> =
        out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let error = lines[1]["errors"][0].as_object_mut().unwrap();
    assert!(["place", "notes", "repairs"].iter().all(|added| error.remove(*added).is_some()));
    let tree = json!({ "rule": "E", "alternative": 0, "start": 1, "end": 2, "children": [
        { "token": "\"a\"", "text": "a", "start": 1, "end": 2 },
        { "rule": "E'", "alternative": 1, "start": 2, "end": 2, "children": [] },
    ]});
    let error = json!({
        "message": "expected \"+\" or end of input, found \"a\"", "line": 1, "column": 3,
        "start": 2, "end": 3, "expected": ["\"+\"", "end of input"], "found": "a",
    });
    let expected = [
        json!({ "input": "<stdin>", "line": 1, "verdict": "accepted", "errors": [], "trees": [tree] }),
        json!({ "input": "<stdin>", "line": 2, "verdict": "rejected", "errors": [error], "trees": [] }),
    ];
    assert_eq!(lines, expected);
}

#[test]
fn text_stays_text_in_dot() {
    let expected = r#"digraph tree {
  ordering=out;
  node [shape=plaintext];
  n1 [label="s"];
  n2 [label="ANY \"\\\"];&amp;lt;\\\\N\\u001b\"", shape=box];
  n1 -> n2;
}
"#;
    check("s = ANY ; ANY = /[^ ]+/ ;", "--format dot", "\"];&lt;\\N\u{1b}", 0, expected);
}

#[test]
fn lines_give_one_result_each_and_exact_errors_read_the_same() {
    let expected = r#"(e (t "1"))
error: 1:1: expected a number or "(", found end of input
error: 1:3: expected "-" or ")", found "$"
error: 1:3: expected "-" or end of input, found "2"
"#;
    for flags in ["--lines --format sexp", "--lines --format sexp --exact"] {
        check(CALC, flags, "1\r\n\n(1$\n1 2\n", 1, expected);
    }
    Folder::new(CALC)
        .feed("parse g.ebnf --lines", "1\n1 2")
        .ends(1, "error: <stdin>:2:3: expected");
}

#[test]
fn every_input_has_its_turn() {
    let folder = Folder::new(CALC);
    folder.write("bad", "1 -\n- 2");
    folder.write("utf16", b"\xff\xfe7\0");
    let ran = folder.run("parse g.ebnf --format sexp bad utf16 --text 1");
    assert_eq!(ran.ends(1, "--> bad:1:3"), "(e (t \"1\"))\n(e (t \"7\"))\n");
    let ran = folder.run("parse g.ebnf --format sexp none utf16");
    assert_eq!(ran.ends(2, "cannot read none"), "(e (t \"7\"))\n");
}

#[test]
fn exact_shows_two_trees() {
    let folder = Folder::new(AMBIGUOUS);
    let out = folder.run("parse g.ebnf --exact --lines --format sexp --text a-a-a").succeeds();
    let mut trees: Vec<&str> = out.trim_end().split('\t').collect();
    trees.sort_unstable();
    let expected = [
        r#"(e (e "a") "-" (e (e "a") "-" (e "a")))"#,
        r#"(e (e (e "a") "-" (e "a")) "-" (e "a"))"#,
    ];
    assert_eq!(trees, expected);
    assert!(
        folder.run("parse g.ebnf --exact --text a-a-a").ends(0, "ambiguous").contains("\nor\n")
    );
}

#[test]
fn says_when_the_grammar_derives_what_the_parser_rejects() {
    let rules = r#"s = t t ; t = "a" [ t ] ;"#;
    Folder::new(rules).run("parse g.ebnf --text aaa").succeeds();
    let folder = Folder::new(&format!("%greedy t\n{rules}"));
    folder.run("parse g.ebnf --text aaa").ends(1, "the grammar derives this input");
    assert!(!folder.run("parse g.ebnf --text a").err.contains("derives"));
}

#[test]
fn offsets_count_a_byte_order_mark_as_a_compiled_parser_does() {
    for grammar in [CALC, "%token none\n%skip none\ne = e \"-\" n | n ; n = /[0-9]/ ;"] {
        let folder = Folder::new(grammar);
        let json = |input: &str, status: i32| {
            folder.write("in", format!("\u{feff}{input}"));
            let out = folder.run("parse g.ebnf in --format json").ends(status, "");
            serde_json::from_str::<serde_json::Value>(&out).unwrap()
        };
        let (tree, error) = (&json("1-2", 0)["trees"][0], &json("1--", 1)["errors"][0]);
        assert_eq!([&tree["start"], &tree["end"], &error["start"], &error["column"]], [3, 6, 5, 3]);
    }
}

#[test]
fn the_trace_shows_how_far_a_hard_decision_looks() {
    let folder = Folder::new(r#"s = a "x" | b "y" ; a = "(" a ")" | "0" ; b = "(" b ")" | "0" ;"#);
    let trace = folder.run("parse g.ebnf --trace --format none --text ((0))y").succeeds();
    let step = trace.lines().find(|line| line.contains("hard decision")).expect(&trace);
    assert!(step.contains("at_x, looking ahead to y, shows that X does not fit"), "{trace}");
}

#[test]
fn recovery_reports_every_error() {
    let grammar = "%recover item\nlist = < item > ; item = \"let\" ID \";\" ; ID = /[a-z]+/ ;";
    let ran =
        Folder::new(grammar).feed("parse g.ebnf --format sexp", "let ;\nlet a ;\nlet let ;\n");
    assert!(ran.err.contains("<stdin>:1:5"), "{}", ran.err);
    assert!(ran.ends(1, "<stdin>:3:5").contains(r#"(item "let" "a" ";")"#));
}

const LETS: &str = r#"list = < item > ; item = "let" ID ";" ; ID = /\p{L}+/ ;"#;

#[test]
fn without_recovery_there_is_one_error_and_no_tree() {
    for flags in ["", "--exact"] {
        let ran = Folder::new(LETS).feed(&format!("parse g.ebnf {flags}"), "let a\nlet b;\nlet ;");
        assert_eq!(ran.err.matches("error: ").count(), 1, "{}", ran.err);
        assert_eq!(ran.ends(1, "expected \";\" after this\n --> <stdin>:1:5"), "");
    }
}

#[test]
fn each_format_marks_and_names_missing_tokens() {
    let formats = [
        ("--format tree", [r#"└─ MISSING ";""#, "├─ MISSING ID\n"]),
        ("--format sexp", [r#""a" (MISSING ";"))"#, r#""let" (MISSING ID) ";""#]),
        ("--derivation", [r#"let a (MISSING ";") let"#, "let (MISSING ID) ;"]),
        ("--format dot", [r#""MISSING \";\"", shape=box, style=dashed"#, r#""MISSING ID""#]),
        ("--format json", [r#""start":5,"end":5,"missing":true}"#, r#""ID","text":"","#]),
    ];
    let folder = Folder::new(LETS);
    for (flags, parts) in formats {
        let ran = folder.feed(&format!("parse g.ebnf --recover {flags}"), "let a\nlet b;\nlet ;");
        assert!(flags.contains("json") || ran.err.matches("error: ").count() == 2, "{}", ran.err);
        let out = ran.ends(1, "");
        assert!(parts.iter().all(|part| out.contains(part)), "{out}");
    }
    let out =
        folder.feed("parse g.ebnf --recover --lines --format sexp", "let a;\nlet a").ends(1, "");
    let tabs =
        Vec::from_iter(out.lines().map(|it| (it.starts_with("error: "), it.contains("\t("))));
    assert_eq!(tabs, [(false, false), (true, true)]);
}

#[test]
fn json_keeps_the_position_of_the_offending_token() {
    let input = "let é\r\n  let b; let c;\rlet ü; let d; ? let e;";
    let out = Folder::new(LETS).feed("parse g.ebnf --recover --format json", input).ends(1, "");
    let verdict: Value = serde_json::from_str(&out).unwrap();
    let (first, second) = (&verdict["errors"][0], &verdict["errors"][1]);
    let position = |it: &Value| json!([it["line"], it["column"], it["start"], it["end"]]);
    let positions = json!([position(first), position(&first["place"]), position(second)]);
    assert_eq!(positions, json!([[2, 3, 10, 13], [1, 5, 4, 6], [3, 15, 39, 40]]));
    assert_eq!(first["repairs"][0]["edits"], json!([{ "start": 6, "end": 6, "replacement": ";" }]));
    assert_eq!(verdict["skipped"], json!([{ "start": 39, "end": 40 }]));
}

#[test]
fn the_depth_limit_can_be_moved() {
    let folder = Folder::new(CALC);
    let deep = format!("{}1{}", "(".repeat(3000), ")".repeat(3000));
    folder.feed("parse g.ebnf --format none", &deep).ends(1, "more than 2000 levels");
    folder.feed("parse g.ebnf --format none --max-depth 9000", &deep).succeeds();
}

#[test]
fn output_is_linear_in_a_deep_tree() {
    const ITEMS: usize = 20_000;
    for grammar in [r#"l = l "x" | "x" ;"#, r#"l = "x" l | ;"#] {
        let folder = Folder::new(grammar);
        for flags in ["", "--format json", "--format dot", "--format sexp --exact", "--derivation"]
        {
            let out = folder.feed(&format!("parse g.ebnf {flags}"), &"x".repeat(ITEMS)).succeeds();
            assert!((5 * ITEMS..400 * ITEMS).contains(&out.len()), "{flags}: {}", out.len());
        }
    }
}

#[test]
fn a_trace_gives_calls_and_reasons() {
    let expected = r#"Function   Next  Remaining input  Step
parse_e    "a"   a                enter
parse_e    "a"   a                read a
  parse_r  $                      enter
  parse_r  $                      next is not "+"
  parse_r  $                      build (R → ε)
  parse_r  $                      return
parse_e    $                      build (E → "a" R)
parse_e    $                      return

"#;
    let out =
        Folder::new("E -> a R\nR -> + a R | ε\n").feed("parse g.ebnf --trace --format none", "a");
    assert_eq!(out.succeeds(), expected);
}

#[test]
fn a_trace_shows_a_failed_parse_and_is_bounded() {
    let folder = Folder::new(r#"s = p | q ; p = "a" p "b" | "0" ; q = "a" q "b" "b" | "1" ;"#);
    let out = folder.feed("parse g.ebnf --trace", "aaaaa1b").ends(1, "found end of input");
    assert!(
        out.lines().any(|line| line.contains("a hard decision") && line.contains("aaaaa1b")),
        "{out}"
    );

    let folder = Folder::new(r#"l = "x" l | ;"#);
    let out = folder.feed("parse g.ebnf --trace --format none", &"x".repeat(50_000)).succeeds();
    assert!(out.trim_end().ends_with("steps more") && out.lines().all(|line| line.len() < 150));
}

#[test]
fn bytes_that_are_no_text_are_rejected() {
    let folder = Folder::new("s = WORD ; WORD = /\\w+/ ;");
    folder.write("latin", b"caf\xe9");
    assert_eq!(folder.run("parse g.ebnf latin --format sexp").succeeds(), "(s \"café\")\n");
    folder.write("damaged", b"caf\xc3\xa9\n\xff");
    folder.run("parse g.ebnf damaged").ends(1, "damaged: line 2 is not valid UTF-8");
}

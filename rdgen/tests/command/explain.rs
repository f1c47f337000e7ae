use serde_json::{Value, json};

use crate::{CALC, Folder};

const EXPRESSIONS: &str = "E → E + T | T\nT → T * F | F\nF → ( E ) | id\n";

#[track_caller]
fn check(grammar: &str, parts: &[&str]) {
    let out = Folder::new(grammar).run("explain g.ebnf").succeeds();
    parts.iter().for_each(|part| assert!(out.contains(part), "{part}\nis not in\n{out}"));
}

#[test]
fn gives_the_well_known_sets_and_table() {
    let sets = "
      nullable  FIRST  FOLLOW
  E   no        ( id   ) $
  E'  yes       + ε    ) $
  T   no        ( id   + ) $
  T'  yes       * ε    + ) $
  F   no        ( id   + * ) $
";
    let table = ": no conflict

      +         *         (        )    id      $
  E                       → T E'        → T E'
  E'  → + T E'                     → ε          → ε
  T                       → F T'        → F T'
  T'  → ε       → * F T'           → ε          → ε
  F                       → ( E )       → id
";
    let step = "
    before  E → E + T | T
    after   E → T E'
            E' → + T E' | ε
";
    check(EXPRESSIONS, &[sets, table, step, "4 conflicts", "✗ E + T", r#"E = T < "+" T > ;"#]);
    check("E → TE'\nE' → +TE' | ε\nT → FT'\nT' → *FT' | ε\nF → (E) | id\n", &[sets, table]);
}

#[test]
fn says_how_each_function_decides() {
    check(CALC, &["parse_e decides by the next token", r#"build (e → e "-" t)"#]);
    check(r#"s = p "a" "b" | "c" p "d" "a" ; p = "x" [ "a" "a" ] ;"#, &["looks up to 2 tokens"]);
    check("%left \"-\"\ne = e \"-\" e | \"x\" ;", &["by precedence", "Precedence decides"]);
    check(r#"p = c | "f" ; c = p "(" ")" ;"#, &["it parses p, and checks that this is c"]);
    let counting = r#"s = p | q ; p = "a" p "b" | "0" ; q = "a" q "b" "b" | "1" ;"#;
    check(
        counting,
        &[
            "parse_s has a hard decision",
            "// \"a\" can begin P or Q",
            "// at_p: Yes at `0`. No at `a 1`.",
            "if at_p shows that P fits",
        ],
    );
}

#[test]
fn json_has_sets_table_and_steps() {
    let out = Folder::new(EXPRESSIONS).run("explain g.ebnf --format json").succeeds();
    let all: Value = serde_json::from_str(&out).unwrap();
    let expected = json!({
        "name": "E", "alternatives": [["E", "\"+\"", "T"], ["T"]], "nullable": false,
        "first": ["\"(\"", "\"id\""], "follow": ["\"+\"", "\")\"", "end of input"],
    });
    assert_eq!(all["written"]["rules"][0], expected);
    assert_eq!(all["written"]["table"][0]["conflicts"], expected["first"]);
    assert_eq!(json!([all["written"]["ll1"], all["rewritten"]["ll1"]]), json!([false, true]));
    let function = &all["functions"][0];
    assert_eq!(json!([function["name"], function["lookahead"]]), json!(["parse_e", 1]));
    assert_eq!(function["steps"][0]["after"], json!(["E → T E'", "E' → + T E' | ε"]));
}

#[test]
fn a_rewritten_file_keeps_the_tokens() {
    let grammar = r#"
        %skip "/*" until "*/" nested
        %soft "type"
        %ignore_case "end"
        list = list item | ;
        item = "type" ID | ID "=" ( HEX | ID | TEXT ) | "\"\\" | "end" ;
        TEXT = /'[^']*'/ ;
        HEX = /0x[a-f]+|ff/ ;
        ID = /[a-z]+/ ;
    "#;
    let folder = Folder::new(grammar);
    for format in ["ebnf", "bnf"] {
        folder
            .write("new.ebnf", folder.run(&format!("explain g.ebnf --format {format}")).succeeds());
        folder.run("check new.ebnf --deny-warnings").succeeds();
        folder.feed("parse new.ebnf", "type a /* /* */ */ type = 'x' \"\\ END b = ff").succeeds();
        let tree = folder.feed("parse new.ebnf --format json", "b = ff").succeeds();
        assert!(tree.contains(r#""token":"HEX","text":"ff""#), "{tree}");
    }
}

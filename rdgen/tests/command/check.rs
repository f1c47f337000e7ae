use serde_json::{Value, json};

use crate::{AMBIGUOUS, CALC, Folder, MISTYPED};

#[test]
fn the_status_follows_the_findings() {
    let cases = [
        (CALC, "--deny-warnings", 0, "g.ebnf: 0 errors, 0 warnings"),
        (AMBIGUOUS, "", 0, "g.ebnf: 0 errors, 1 warning"),
        (AMBIGUOUS, "--deny-warnings", 1, "warnings are denied"),
        (MISTYPED, "", 1, "--> g.ebnf:1:12"),
    ];
    for (grammar, flags, status, complaint) in cases {
        let ran = Folder::new(grammar).run(&format!("check g.ebnf {flags}"));
        assert_eq!(ran.ends(status, complaint), "");
    }
}

#[test]
fn a_notation_that_reads_a_refused_file_is_named() {
    let cases = [
        ("pair = ALPHA \"=\" DIGIT", "abnf"),
        ("sum : left=N '+' N # Add ;\nN : [0-9]+ ;", "antlr"),
        ("s ::= 'a' [xyz]", "w3c"),
        ("<s> ::= 'if' <t> ; <s> | 'x'\n<t> ::= 'a' = 'b'", "textbook"),
    ];
    for (grammar, notation) in cases {
        let (folder, advice) = (Folder::new(grammar), format!("add `%notation {notation}`"));
        folder.run("check g.ebnf").ends(1, &advice);
        folder.write("top.ebnf", "%include \"g.ebnf\"");
        folder.run("check top.ebnf").ends(1, &advice);
    }
    for slip in ["s = DIGIT \"+\" DIGIT ;", "s : 'a' NUMBER ;", "s = 'a' ! ;"] {
        assert!(
            !Folder::new(slip).run("check g.ebnf --format json").out.contains("add `%notation")
        );
    }
}

#[test]
fn json_locates_an_error() {
    let out = Folder::new("").feed("check - --format json", MISTYPED).ends(1, "");
    let first = &serde_json::from_str::<Value>(&out).unwrap()["diagnostics"][0];
    let fields = ["severity", "file", "line", "column", "start", "end"].map(|name| &first[name]);
    assert_eq!(json!(fields), json!(["error", "<stdin>", 1, 12, 11, 16]));
}

#[test]
fn json_has_suggestions_that_an_editor_can_apply() {
    let borrower = "%left \"-\"\r\n%left \"/\"\r\ne = e \"-\" e | e \"/\" e | \"-\" e | \"é\" ;";
    for grammar in [AMBIGUOUS, MISTYPED, borrower] {
        let (folder, mut text) = (Folder::new(grammar), grammar.to_owned());
        let all: Value =
            serde_json::from_str(&folder.run("check g.ebnf --format json").out).unwrap();
        for edit in all["diagnostics"][0]["suggestions"][0]["edits"].as_array().unwrap() {
            let [start, end] = ["start", "end"].map(|name| edit[name].as_u64().unwrap() as usize);
            text.replace_range(start..end, edit["replacement"].as_str().unwrap());
        }
        folder.write("g.ebnf", text);
        folder.run("check g.ebnf").ends(0, "0 errors, 0 warnings");
    }
}

#[test]
fn only_check_tells_of_hard_decisions() {
    let folder = Folder::new(r#"s = "a" s "a" | "a" "a" ;"#);
    folder.run("check g.ebnf --deny-warnings").ends(0, "note: `s` has a hard decision");
    assert_eq!(folder.run("g.ebnf --deny-warnings").err, "");
}

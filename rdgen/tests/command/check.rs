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
fn json_locates_an_error() {
    let out = Folder::new("").feed("check - --format json", MISTYPED).ends(1, "");
    let first = &serde_json::from_str::<Value>(&out).unwrap()["diagnostics"][0];
    let fields = ["severity", "file", "line", "column", "start", "end"].map(|name| &first[name]);
    assert_eq!(json!(fields), json!(["error", "<stdin>", 1, 12, 11, 16]));
}

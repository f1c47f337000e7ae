use serde_json::{Value, json};

use super::Playground;
use crate::Generator;

const SUM: &str = "E → E + T | T \n T → id";

fn ask(what: &str, grammar: &str, input: &str) -> Value {
    ask_of(&mut Playground::default(), json!({ "ask": what, "grammar": grammar, "input": input }))
}

fn ask_of(playground: &mut Playground, request: Value) -> Value {
    serde_json::from_str(&playground.answer(request.to_string().as_bytes()).unwrap()).unwrap()
}

/// `place` of `text`, as JavaScript would slice it.
fn slice(text: &str, from: &Value, to: &Value) -> String {
    let [from, to] = [from, to].map(|offset| offset.as_u64().unwrap() as usize);
    String::from_utf16(&Vec::from_iter(text.encode_utf16())[from..to]).unwrap()
}

#[test]
fn places_are_those_of_the_editor() {
    for mark in ["", "\u{feff}"] {
        let grammar = format!("{mark}list = \"😀é\" lisst | \"x\" ; // end");
        let (read, analysed) = (ask("read", &grammar, ""), ask("analyze", &grammar, ""));
        assert_eq!(read["problems"][0]["labels"], analysed["problems"][0]["labels"]);
        let (problem, pieces) = (&analysed["problems"][0], read["pieces"].as_array().unwrap());
        let (label, edit) = (&problem["labels"][0], &problem["fixes"][0]["edits"][0]);
        assert_eq!(slice(&grammar, &label["from"], &label["to"]), "lisst");
        assert_eq!((&edit["from"], &edit["text"]), (&label["from"], &json!("list")));
        let pieces = Vec::from_iter(pieces.iter().map(|it| slice(&grammar, &it[0], &it[1])));
        assert_eq!(pieces, ["=", "\"😀é\"", "|", "\"x\"", ";", "// end"]);
    }
    let input = "😀 😀 ?";
    let error = &ask("parse", r#"s = "😀"+ ;"#, input)["errors"][0]["labels"][0];
    assert_eq!(slice(input, &error["from"], &error["to"]), "?");
}

#[test]
fn completion_is_at_the_cursor_of_the_editor() {
    let (grammar, input) = (r#"s = "😀" t ; t = "while" | "if" ;"#, "😀 whi ?");
    let request = json!({ "ask": "completion", "grammar": grammar, "input": input, "cursor": 6 });
    let group = json!({
        "tokens": [["\"while\"", "while"]], "range": [3, 6], "begun": ["t"], "open": ["s"],
    });
    assert_eq!(ask_of(&mut Playground::default(), request)["groups"], json!([group]));
}

#[test]
fn an_answer_does_not_depend_on_earlier_requests() {
    let mut playground = Playground::default();
    for grammar in [SUM, "s = ;;;", "s = s s | \"id\" ;", "", SUM] {
        for what in ["rust", "analyze", "tree", "steps", "tables", "rewriting", "diagrams"] {
            let request = json!({ "ask": what, "grammar": grammar, "input": "id" });
            assert_eq!(ask_of(&mut playground, request), ask(what, grammar, "id"));
        }
    }
}

#[test]
fn the_code_is_that_of_the_command() {
    let generated = Generator::new().generate_str("grammar.ebnf", SUM).unwrap();
    assert_eq!(ask("rust", SUM, "")["code"], generated.code());
}

#[test]
fn an_ambiguous_input_has_a_second_tree() {
    let grammar = "E → E - E | id";
    let count = |input| ask("tree", grammar, input)["trees"].as_array().unwrap().len();
    assert_eq!([count("id -"), count("id - id"), count("id - id - id")], [1, 1, 2]);
}

#[test]
fn a_broken_input_has_all_its_errors_with_fixes_and_a_tree() {
    let (grammar, input) = (r#"s = ( "😀" "=" "x" ";" )+ ;"#, "😀 = x 😀 = x; 😀 = x; 😀 ? = x;");
    let verdict = ask("parse", grammar, input);
    assert_eq!(verdict["count"], 2);
    assert_eq!(
        verdict["errors"][0]["fixes"][0]["edits"],
        json!([{ "from": 6, "to": 6, "text": ";" }])
    );
    assert_eq!(slice(input, &verdict["skipped"][0][0], &verdict["skipped"][0][1]), "?");
    let answer = ask("tree", grammar, input);
    assert_eq!(answer["errors"][0]["fixes"], verdict["errors"][0]["fixes"]);
    let nodes = answer["trees"][0]["nodes"].as_array().unwrap();
    let missing = nodes.iter().filter(|node| node["kind"] == "missing").map(|node| &node["label"]);
    assert_eq!(Vec::from_iter(missing), [r#"MISSING ";""#]);
}

#[test]
fn a_large_tree_is_cut_short() {
    let tree = &ask("tree", SUM, &format!("id{}", " + id".repeat(5000)))["trees"][0];
    assert!(tree["nodes"].is_null() && tree["outline"].as_str().unwrap().ends_with("left out\n"));
    let tree = &ask("tree", SUM, "id")["trees"][0];
    assert_eq!(tree["derivation"], "  E\n⇒ T\n⇒ id\n");
}

#[test]
fn the_table_marks_its_conflicts() {
    let answer = ask("tables", SUM, "");
    let (written, rewritten) =
        answer["html"].as_str().unwrap().split_once("Sets, rewritten").unwrap();
    assert!(written.contains(r#"<td class="clash"><div>✗ E + T</div><div>✗ T</div></td>"#));
    assert!(rewritten.contains("<div>→ + T E'</div>") && !rewritten.contains('✗'));
}

#[test]
fn no_file_is_read() {
    let grammar =
        format!("%include {:?}\ns = \"a\" ;", concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"));
    let message = &ask("analyze", &grammar, "")["problems"][0]["message"];
    assert!(message.as_str().unwrap().contains("only one file"), "{message}");
}

#[test]
fn the_switch_gives_the_tree_and_the_code_another_shape() {
    let grammar = "e = e '+' t | t ; t = t '*' f | f ; f = 'x' | '(' e ')' ;";
    let playground = &mut Playground::default();
    for (tree, is_compact) in [("", false), ("compact", true), ("plain", false)] {
        let mut ask = |ask: &str| {
            let request = json!({ "ask": ask, "grammar": grammar, "input": "x+x", "tree": tree });
            ask_of(playground, request).to_string()
        };
        assert_eq!(ask("rust").contains("pub enum F"), !is_compact);
        assert_eq!(ask("steps").contains("build E::"), is_compact);
        let trees = ask("tree");
        assert!(trees.contains("E::") == is_compact && trees.contains("⇒ f + t"), "{trees}");
    }
}

#[test]
fn hooks_are_assumed_and_the_code_has_them() {
    let grammar = r#"s = %if on "a" %do act t | t ; t = l:N N %same l ; N = /[b-z]/ ;"#;
    let [good, bad] = ["a x x", "a x y"].map(|input| ask("parse", grammar, input));
    assert_eq!((&good["count"], bad["count"] == 0), (&json!(0), false));
    for (what, part) in
        [("analyze", "`on` is taken"), ("steps", "does nothing"), ("rust", "fn on(")]
    {
        assert!(ask(what, grammar, "x x").to_string().contains(part), "{what}");
    }
}

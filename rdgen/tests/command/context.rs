//! The commands on grammars with conditions and actions.

use std::process::Command;

use crate::{Folder, Ran};

const C: &str = r#"
stmt = NAME %if is_type "*" NAME ";" %do declare | expr ";" ;
expr = expr "*" NAME | NAME ;
NAME = /[A-Za-z_]+/ ;
"#;
const XML: &str = r#"
element = "<" open:NAME ">" element* "</" NAME %same open ">" | "<" a:NAME NAME %same !a "/>" ;
NAME    = /[a-z]{4,}/ ;
"#;
const DECLARATION: &str = "(stmt \"a\" \"*\" \"b\" \";\")\n";
const PRODUCT: &str = "(stmt (expr (expr \"a\") \"*\" \"b\") \";\")\n";

#[test]
fn parse_says_what_it_assumes_and_takes_answers() {
    let folder = Folder::new(C);
    folder.run("check g.ebnf --deny-warnings").succeeds();
    let parse = |flags: &str| folder.feed(&format!("parse g.ebnf --format sexp {flags}"), "a * b;");
    let note = "`is_type` is taken to be met wherever it is written; `declare` does nothing";
    assert_eq!(parse("").ends(0, note), DECLARATION);
    assert_eq!(parse("--assume is_type=T,a").ends(0, "so `declare` does nothing\n"), DECLARATION);
    assert_eq!(parse("--assume is_type=true").succeeds(), DECLARATION);
    for flags in ["is_type=T,b", "is_type=false", "is_type=false --exact", "is_type= --recover"] {
        assert_eq!(parse(&format!("--assume {flags}")).succeeds(), PRODUCT);
    }
    parse("--assume is_type").ends(2, "lacks an answer");
    parse("--assume is_typ=true").ends(2, "did you mean `is_type`?");
    parse("--assume declare=true").ends(2, "takes no answer");

    folder.write("g.tests", format!("=== a product\na * b;\n---\n{PRODUCT}"));
    folder.run("test g.ebnf").ends(1, note);
    folder.run("test g.ebnf --assume is_type=false").succeeds();
    let page = folder.run("doc g.ebnf --text a;").ends(0, note);
    assert!(page.contains("<code>declare</code> does nothing") && page.contains("%if is_type"));
}

#[test]
fn both_senses_of_a_condition_pass() {
    let folder = Folder::new(r#"s = %if on "a" ( %if !on ) "b" ;"#);
    folder.feed("parse g.ebnf", "a b").succeeds();
    folder.feed("parse g.ebnf --assume on=true", "a b").ends(1, "`on` holds");
    folder.feed("parse g.ebnf --assume on=a", "a b").ends(2, "about no token");
    folder.run("sample g.ebnf --assume on=true").ends(1, "the conditions may allow none");
}

#[test]
fn texts_are_compared_in_every_mode() {
    let folder = Folder::new(XML);
    for flags in ["", "--exact", "--trace", "--derivation"] {
        let parse = |text| folder.feed(&format!("parse g.ebnf {flags}"), text);
        parse("<list><item></item></list>").succeeds();
        parse("<list></item>").ends(1, "expected \"list\", found \"item\"");
    }
    // Empty tokens make the interpreter parse a second time.
    folder.write(
        "g.ebnf",
        "%indent NL IN OUT\ns = a:N NL IN N NL OUT ( same | other ) NL ;\n\
         same = a:N N %same a ;\nother = a:N N %same !a ;\nN = /[a-z]+/ ;",
    );
    let tree = folder.feed("parse g.ebnf --format sexp", "a\n b\nx y\n").succeeds();
    assert!(tree.contains("(other \"x\" \"y\")"), "{tree}");
}

#[test]
fn samples_have_the_texts_that_conditions_ask_for() {
    let folder = Folder::new(XML);
    let sentences = folder.run("sample g.ebnf -n 30").succeeds();
    assert!(sentences.lines().any(|line| line.matches("</").count() > 2), "{sentences}");
    folder.feed("parse g.ebnf --lines --exact", &sentences).succeeds();
    folder.write("g.ebnf", "s = NAME %if is_type NAME %if !is_type ; NAME = /[A-Za-z_]+/ ;");
    let sentences = folder.run("sample g.ebnf --assume is_type=size_t,FILE").succeeds();
    assert!(sentences.lines().all(|it| it.starts_with("size_t ") || it.starts_with("FILE ")));
}

#[test]
fn explain_shows_conditions_where_they_are_written() {
    let folder =
        Folder::new(r#"s = "if" s ( "else" s | !"else" ) | l:N %if t N %same l ; N = /x/ ;"#);
    let text = folder.run("explain g.ebnf").succeeds();
    assert!(text.contains("l:N %if t N %same l") && text.contains("every condition to be met"));
    assert!(text.contains("LL(1) table, as written: no conflict"), "{text}");
}

#[test]
fn a_new_crate_has_hooks_that_let_everything_pass() {
    let folder = Folder::new(&format!(
        "%external RAW\ns = %if on(\"a\", 1) stmt | RAW | token ;\ntoken = \"t\" ;{C}"
    ));
    folder.run("new c --grammar g.ebnf").succeeds();
    folder.run("test c/grammar/g.ebnf").succeeds();
    folder.write("c/input", "a * b;");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--", "input"]).current_dir(folder.path("c"));
    let ran = Ran::of(cargo.envs(rdgen_tests::shared_build()));
    assert_eq!(ran.err, "");
    assert!(!ran.succeeds().contains("Expr"));
}

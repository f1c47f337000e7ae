//! `rdgen types`, and the other commands on a shaped tree.

use crate::{CALC, Folder};

const RENAMES: &str = "%rename e Expr\n%rename Expr::Minus Sub\n%rename E::Minus.t right\n";

fn renamed() -> Folder {
    Folder::new(&format!("{RENAMES}{CALC}"))
}

#[test]
fn only_what_a_start_rule_reaches_is_declared() {
    let folder = Folder::new(
        "%start list\nlist = '[' < item > ']' ;\nitem = list | N ;\nlost = 'x' ;\nN = /[0-9]/ ;",
    );
    let wanted = r#"// list = "[" < item > "]"
pub struct List<'a> {
    pub items: &'a [&'a Item<'a>],
    pub span: Span,
}

// item
pub enum Item<'a> {
    List(&'a List<'a>), // list
    N(Token<'a>), // N
}
"#;
    assert_eq!(folder.run("types g.ebnf").succeeds(), wanted);
    assert!(folder.run("types g.ebnf --start lost").succeeds().starts_with("// lost = "));
    let pattern = folder.run("types g.ebnf --text [1[]]").succeeds();
    let wanted =
        r#"List { items: [Item::N(_ /* "1" */), Item::List(List { items: [], .. })], .. }"#;
    assert_eq!(pattern.trim_end(), wanted);
    let several =
        folder.feed("types g.ebnf --start item --lines", "1\n[\n2").ends(1, "<stdin>:2:2");
    assert!(several.starts_with("// <stdin>:1: 1\nItem::N(") && several.contains(":3: 2\n"));
    folder.feed("types - -", "").ends(2, "cannot be both");
}

#[test]
fn a_pattern_may_be_as_deep_as_its_input() {
    let pattern = Folder::new(CALC).feed("types g.ebnf -", &("7-".repeat(30_000) + "7")).succeeds();
    assert_eq!(pattern.matches("\"7\"").count(), 30_001);
    assert!(pattern.lines().all(|line| line.len() < 240));
}

#[test]
fn parse_shows_the_names_that_a_program_matches() {
    let folder = renamed();
    let run = |flags: &str| folder.run(&format!("parse g.ebnf --text 1-2 {flags}")).succeeds();
    assert_eq!(
        run("--format sexp"),
        "(Expr::Sub (Expr::T (T::Number \"1\")) \"-\" (T::Number \"2\"))\n"
    );
    for flags in ["", "--format dot", "--format none --trace"] {
        assert!(run(flags).contains("Expr::Sub"), "{flags}");
    }
    let node = r#"{"rule":"e","alternative":0,"type":"Expr","variant":"Sub","children":["#;
    assert!(run("--format json").contains(node));
    for flags in ["--derivation", "--exact"] {
        let plain = Folder::new(CALC).run(&format!("parse g.ebnf --text 1-2 {flags}"));
        assert_eq!(run(flags), plain.succeeds());
    }
    let page = folder.run("doc g.ebnf --text 1-2").succeeds();
    assert!(page.contains("build Expr::Sub") && page.contains("pub</span> enum"));
}

#[test]
fn the_other_tools_keep_the_lines() {
    let folder = renamed();
    folder.run("fmt g.ebnf").succeeds();
    assert!(folder.read("g.ebnf").starts_with(RENAMES));
    assert!(folder.run("explain g.ebnf").succeeds().contains("%rename E::Minus.t right\n"));
    folder.write("g.ebnf", format!("%rename Z Y\n{CALC}"));
    folder.run("check g.ebnf").ends(1, "g.ebnf:1:9");
}

#[test]
fn an_including_file_has_the_last_word() {
    let folder = Folder::new("%include \"lib.ebnf\"\n%start e\n%rename e Sum\n%rename Term T\n");
    let unused = "%rename Extra More\n%inline extra\nextra = '!' ;";
    folder.write("lib.ebnf", format!("{RENAMES}%rename T Term\n{CALC}{unused}"));
    let types = folder.run("types g.ebnf").succeeds();
    assert!(types.contains("Sub { e: &'a Sum<'a>, right: &'a T<'a>,"), "{types}");
}

#[test]
fn each_notation_can_be_renamed() {
    let folder = Folder::new("");
    let lines = "%rename Pair Two\n%rename Two.b second\n%rename Two.a first\n";
    let grammars = [
        ("a.g4", "grammar a; pair : a b ; a : 'x' a? ; b : 'y' b? ;"),
        ("a.abnf", "pair = a b\na = \"x\" [a]\nb = \"y\" [b]\n"),
        ("a.bnf", "<pair> ::= <a> <b>\n<a> ::= x <a> | x\n<b> ::= y <b> | y\n"),
        ("a.txt", "pair: a b\na: 'x' a?\nb: 'y' b?\n"),
    ];
    for (name, text) in grammars {
        folder.write(name, text);
        folder.write("g.ebnf", format!("%include \"{name}\"\n{lines}"));
        folder.write(&format!("own-{name}"), format!("{lines}{text}"));
        let own = (name != "a.g4").then(|| format!("own-{name}"));
        for file in own.into_iter().chain(["g.ebnf".to_owned()]) {
            let types = folder.run(&format!("types {file}")).succeeds();
            assert!(types.contains("pub struct Two<'a> {\n    pub first: "), "{name}\n{types}");
        }
    }
}

const LAYERS: &str = r#"%tree compact
file = "{" sums "}" ;
sums = sum | sums ";" sum ;
sum = sum "+" product | product ;
product = product "*" atom | atom ;
atom = name | "(" sum ")" ;
name = "a" | "b" ;
"#;

#[test]
fn the_flag_beats_the_includer_and_that_beats_the_included() {
    let folder = Folder::new("%include \"lib.ebnf\"\n%tree plain\n");
    folder.write("lib.ebnf", LAYERS);
    let is_plain = |line: &str| folder.run(line).succeeds().contains("pub enum Sums<");
    for command in ["types ", ""] {
        assert!(is_plain(&format!("{command}g.ebnf")) && !is_plain(&format!("{command}lib.ebnf")));
        assert!(!is_plain(&format!("{command}g.ebnf --tree compact")));
        assert!(is_plain(&format!("{command}lib.ebnf --tree plain")));
    }
    let generator = rdgen::Generator::new().tree(rdgen::TreeShape::Plain);
    assert!(generator.generate_str("g.ebnf", LAYERS).unwrap().code().contains("pub enum Sums<"));
}

#[test]
fn a_rule_without_a_type_says_what_it_gives() {
    let folder = Folder::new(LAYERS);
    let types = folder.run("types g.ebnf").succeeds();
    for line in
        ["sums gives &'a [&'a Sum<'a>]", "product gives &'a Sum<'a>", "name gives Token<'a>"]
    {
        assert!(types.contains(&format!("// {line}\n")), "{types}");
    }
    let run = |flags: &str| folder.run(&format!("parse g.ebnf {flags}")).succeeds();
    assert_eq!(
        run("--format sexp --text a;b --start sums"),
        "(sums (Sum::Name \"a\") \";\" (Sum::Name \"b\"))\n"
    );
    assert_eq!(run("--format sexp --text a --start name"), "(name \"a\")\n");
    assert!(
        run("--format json --text a --start sums")
            .contains(r#""rule":"sums","alternative":0,"type":null"#)
    );
    folder.write("g.tests", "=== all\n{(a+b)*a;b}\n---\n");
    let report = folder.run("test g.ebnf --update --coverage").succeeds();
    assert!(folder.read("g.tests").contains("(Sum::Name \"a\")") && !report.contains("unused"));
    folder.write("g.ebnf", format!("{LAYERS}%rename Name Word\n"));
    folder.run("types g.ebnf").ends(1, "`name` has no type of its own in the compact tree");
}

#[test]
fn another_start_rule_leaves_the_types_as_they_are() {
    let folder = Folder::new(LAYERS);
    let run = |line: &str| folder.run(line).succeeds();
    assert_eq!(run("types g.ebnf --start sums --text a"), "[Sum::Name(_ /* \"a\" */)]\n");
    assert!(run("parse g.ebnf --start product --text a*b").starts_with("Sum::Binary\n"));
    folder.write("g.abnf", "pair = Word \"=\" [pair]\nWord = 1*ALPHA\n");
    assert!(run("types g.abnf").contains("// Word gives Token<'a>"));
    assert_eq!(run("types g.abnf --start word --text ab"), "_ /* \"ab\" */\n");
}

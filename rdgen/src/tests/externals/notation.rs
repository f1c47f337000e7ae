//! What `%external` refuses, and what it warns of.

use std::path::Path;

use crate::Generator;
use crate::tests::Subject;

/// The first line of each error or warning.
fn told(path: &str, grammar: &str) -> Vec<String> {
    let subject = Subject::try_read(Path::new(path), grammar.as_bytes());
    let all = subject.map_or_else(|errors| vec![errors], |subject| subject.warnings);
    all.iter().map(|it| it.lines().next().unwrap().to_owned()).collect()
}

#[test]
fn it_is_refused_where_it_cannot_work() {
    for (grammar, error) in [
        ("%lexer characters\n%external D\ns = \"a\" D ;", "this needs a lexer"),
        ("%external \"a\"\ns = \"a\" ;", "`%external` takes the names of tokens"),
        ("%indent N I D\n%external D\ns = \"a\" N I \"a\" N D ;", "`D` comes from the layout"),
        ("%external D\ns = \"a\" D ;\nD = /x*/ ;", "empty"),
    ] {
        let told = told("g.ebnf", grammar);
        assert!(told[0].starts_with("error") && told[0].contains(error), "{grammar}\n{told:?}");
    }
    let generator = Generator::new().external_lexer(true);
    let error = generator.generate_str("g.ebnf", "%external D\ns = \"a\" D ;").err().unwrap();
    assert!(error.to_string().contains("cannot be used with `--external-lexer`"), "{error}");
    assert_eq!(told("g.ebnf", "%external D\ns = \"a\" ;"), ["warning: this has no effect"]);
}

#[test]
fn a_decision_that_needs_the_token_before_its_action_is_reported() {
    let warning = "warning: a decision looks at `D` before `set` has run";
    for (rules, is_reported) in [
        (r#"s = "a" %do set D ;"#, false),
        (r#"s = "a" %do set [ D ] ;"#, false),
        (r#"s = < D %do set > ;"#, false),
        (r#"s = "a" ( "b" | %do set D | "c" ) ;"#, false),
        (r#"s = "a" ( "b" | t "c" ) ; t = %do set D ;"#, false),
        (r#"s = "a" [ %do set D ] ;"#, true),
        (r#"s = < t > ; t = "b" | %do set D ;"#, true),
        (r#"s = [ "a" %do set D ] "a" "b" ;"#, true),
    ] {
        let told = told("g.ebnf", &format!("%external D\n{rules}"));
        assert_eq!(told, Vec::from_iter(is_reported.then_some(warning)), "{rules}");
    }
}

#[test]
fn a_file_that_includes_an_antlr_grammar_can_declare_its_tokens() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.ebnf");
    std::fs::write(&path, "%include \"G.g4\"\n%external BODY RAW\n").unwrap();
    let read = |lexer: &str| {
        let rules = "s : ( ID | '<<' BODY | '%' RAW )+ EOF ; ID : [a-z]+ ; BODY : .+? '.' ;";
        let grammar = format!("grammar G; tokens {{ RAW }} {rules} WS : ' ' -> skip ; {lexer}");
        std::fs::write(folder.path().join("G.g4"), grammar).unwrap();
        Subject::try_read(&path, &std::fs::read(&path).unwrap())
    };
    let subject = read("").unwrap();
    assert_eq!(subject.warnings, [""; 0]);
    assert_eq!(subject.parse("a << b c. d").unwrap(), r#"(s "a" "<<" " b c." "d")"#);
    assert!(subject.code().contains("fn scan_raw("));
    let error = read("Q : '\"' -> skip, pushMode(DEFAULT_MODE) ;").err().unwrap();
    assert!(error.contains("cannot be used with a lexer that has modes"), "{error}");

    read("Q : '?' {this.isOpen()}? ;").unwrap();
    let error = Generator::new().hooks(true).generate(&path).err().unwrap();
    assert!(error.to_string().contains("with hooks in the lexer"), "{error}");
}

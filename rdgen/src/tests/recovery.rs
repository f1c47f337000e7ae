//! `%recover`, for each way of writing a list of statements.

use rdgen_tests::mutated;

use super::{Subject, assert_compiled_agree};

const RULES: &str = r#"
%recover statement
statement = NAME "=" value ";" | "if" value "{" list "}" ;
value = NAME | NUMBER | "(" value < "," value > ")" ;
NAME = /[a-z]+/ ;  NUMBER = /[0-9]+/ ;
"#;
const LISTS: [&str; 6] = [
    "list = < statement > ;",
    "list = statement+ ;",
    "list = list statement | statement ;",
    "list = list statement | ε ;",
    "list = statement list | ε ;",
    "list = statement list | statement ;",
];

/// An input, where its offending tokens are, and tokens that the tree must keep.
const CASES: [(&str, &[&str], &str); 14] = [
    ("a=1; b=2;", &[], "a=1;b=2;"),
    ("a=1; b=; c=3;", &["1:8"], "a=1;c=3;"),
    ("a=; b=2; c=?; d=4;", &["1:3", "1:12"], "b=2;d=4;"),
    ("a=1\nb=2;\nc=3;", &["2:1"], "b=2;c=3;"),
    ("a=(1; 2; b); c=3;", &["1:5"], "c=3;"),
    ("if a { b=1; c= } d=2;", &["1:16"], "ifa{b=1;}d=2;"),
    ("a=1;\n}\nb=2;", &["2:1"], "a=1;b=2;"),
    ("a=1; b=", &["1:8"], "a=1;"),
    ("if { a=1; }", &["1:4"], "a=1;"),
    ("a=1; if { b=2; c=3; } d=4;", &["1:9"], "a=1;b=2;c=3;d=4;"),
    ("if a b {\n  c=1;\n  if c { d=2; }\n}\ne=3;", &["1:6"], "c=1;ifc{d=2;}e=3;"),
    ("if a { if { b=1; } c=2; } d=3;", &["1:11"], "ifa{b=1;c=2;}d=3;"),
    ("a=1; if { b=2; c=; d=3; } e=4;", &["1:9", "1:18"], "a=1;b=2;d=3;e=4;"),
    ("a=1; if (b=2;) { c=3; }", &["1:11"], "a=1;c=3;"),
];

fn subjects() -> impl Iterator<Item = Subject> {
    LISTS.iter().map(|list| Subject::new(&format!("{list}{RULES}")))
}

#[test]
fn each_mistake_is_one_error_and_costs_at_most_one_statement() {
    for (subject, list) in subjects().zip(LISTS) {
        assert_eq!(subject.warnings, [""; 0]);
        let grammar = &subject.analysis.grammar;
        for (input, places, kept) in CASES {
            let (tree, errors) = subject.interpreter().parse_recovering(grammar.starts[0], input);
            let found = errors.iter().map(|error| error.span().line_and_column(input));
            let found = found.map(|(line, column)| format!("{line}:{column}"));
            assert_eq!(found.collect::<Vec<_>>(), places, "{input:?} with {list}");
            let tokens = tree.unwrap().tokens;
            let mut read = tokens.iter().flat_map(|(_, span)| input[span.range()].chars());
            assert!(kept.chars().all(|it| read.any(|own| own == it)), "{input:?} with {list}");
        }
    }
}

#[test]
fn a_broken_function_is_kept_with_its_statements() {
    let tree = |items: &str, input: &str| {
        let subject = Subject::new(&format!(
            r#"%recover function statement
               file = < {items} > ;  function = "fn" NAME "{{" < statement > "}}" ;
               statement = "let" NAME ";" ;  NAME = /[a-z]+/ ;"#
        ));
        let grammar = &subject.analysis.grammar;
        let (tree, errors) = subject.interpreter().parse_recovering(grammar.starts[0], input);
        assert_eq!(errors.len(), 1);
        tree.unwrap().sexp(grammar, input)
    };
    let broken = r#"(function "fn" (MISSING NAME) "{" (statement "let" "a" ";") "}")"#;
    assert_eq!(tree("function | statement", "fn { let a; }"), format!("(file {broken})"));
    let next = r#"(function "fn" "g" "{" "}")"#;
    assert_eq!(tree("function", "fn { let a; } fn g { }"), format!("(file {broken} {next})"));
    let open = r#"(file (function "fn" "f" "{" (statement "let" "a" ";") (MISSING "}")))"#;
    assert_eq!(tree("function | statement", "fn f { let a;"), open);
}

fn damaged() -> impl Iterator<Item = String> {
    let sound = "a = 1;\nif (a, b) {\n  c = (2, 3);\n  if c { d = 4; }\n}\ne = 5; f = e;\n";
    (0..400).map(|seed| mutated(sound, seed).replace('\0', ""))
}

#[test]
fn errors_come_in_order_and_the_tree_is_a_sentence() {
    for subject in subjects() {
        let grammar = &subject.analysis.grammar;
        for input in damaged() {
            let (sexp, errors) = subject.repaired(&input);
            let first =
                subject.interpreter().with_repairs().accepts(grammar.starts[0], &input).err();
            assert_eq!(errors.first().map(ToString::to_string), first.map(|it| it.to_string()));
            assert!(errors.is_sorted_by(|one, next| one.span() < next.span()), "{input}");
            let tokens: Vec<&str> = sexp.split('"').skip(1).step_by(2).collect();
            assert_eq!(subject.parse(&tokens.join(" ")).as_ref(), Ok(&sexp), "{input}");
        }
    }
}

#[test]
fn compiled_recovery_agrees() {
    let inputs: Vec<String> =
        CASES.map(|case| case.0.to_owned()).into_iter().chain(damaged()).collect();
    assert_compiled_agree("recovery", &Vec::from_iter(subjects().map(|it| (it, inputs.clone()))));
}

#[test]
fn a_grammar_without_the_directive_gets_no_code_for_it() {
    let code =
        Subject::new(&format!("{}{}", LISTS[0], RULES.replace("%recover statement", ""))).code();
    assert!(!code.to_lowercase().contains("recover"));
}

#[test]
fn hard_decisions_are_made_after_an_error_too() {
    let subject = Subject::new(
        r#"%recover stat
        file = < stat > ;
        stat = "if" e "{" < stat > "}" | "(" ID < "," ID > ")" "=" e ";" | e ";" ;
        e    = ID [ "{" [ e ] "}" ] | "(" e < "," e > ")" ;
        ID   = /[a-z]+/ ;"#,
    );
    assert!(subject.backtracks());
    let good = ["if a { }", "(a, b) = c { d };", "if a { b } { (c, d); }", "(a, b { });"];
    let broken =
        format!("{}\n(a, b) = ;\n{}\n{}\n(a, , b);\n{}", good[0], good[1], good[2], good[3]);
    let (tree, errors) = subject.repaired(&broken);
    for statement in good.map(|it| subject.parse(it).unwrap()) {
        assert!(tree.contains(&statement["(file ".len()..statement.len() - 1]), "{tree}");
    }
    let places = errors.iter().map(|error| error.span().line_and_column(&broken));
    assert_eq!(Vec::from_iter(places), [(2, 10), (5, 5)]);
}

#[test]
fn a_stray_character_does_not_begin_the_text_of_a_template() {
    let subject = Subject::new(
        r#"%recover s
           %tight t
           p = s* ;  s = ID "=" ( ID | t ) ";" ;  t = "`" TEXT "`" ;
           ID = /[a-z]+/ ;  TEXT = /[^`]+/ ;"#,
    );
    let input = "a = # b;\nc = ;\nd = `e f`;";
    let outcome = subject.outcome(input);
    let [tree, first, second] = Vec::from_iter(outcome.split('\t'))[..] else {
        panic!("{outcome}")
    };
    assert_eq!(
        tree,
        r#"(p (s "a" "=" "b" ";") (s "c" "=" ";") (s "d" "=" (t "`" "e f" "`") ";"))"#
    );
    assert!(first.starts_with("error: 1:5:") && second.starts_with("error: 2:5:"), "{outcome}");

    // No statement can be left out here, and the first error also fits `line` as the start rule.
    let blocks = Subject::new(
        r#"%recover line
           %indent NEWLINE INDENT DEDENT
           top = < line > ;  line = "b" "a" "b" "!" NEWLINE [ INDENT line+ DEDENT ] ;"#,
    );
    let hopeless = "b b \n \n b a b !\na \n * ";
    assert!(blocks.outcome(hopeless).contains(r#"(line "b" "a" "b" "!")"#));
    let subjects = [(subject, vec![input.to_owned()]), (blocks, vec![hopeless.to_owned()])];
    assert_compiled_agree("stray-text", &subjects);
}

/// The lines for resuming once kept `t` from being factored, after which `%greedy` would lose `a a c`.
#[test]
fn greedy_gives_up_the_same_sentences_as_in_the_releases() {
    let subject = Subject::unexplained(
        r#"%start s
           %greedy v t
           %recover u
           s = ( "b" "a" "b" | "c" "a" ) t [ u t ] | "c" | [ "a" t "c" ] | "a" ;
           t = s | "b" | "a" ;
           u = { "b" | t } "b" | "a" "c" | "b" u ( v t "b" ) | "c" ;
           v = "b" v | "a" "a" ( u | [ "a" | "c" "b" ] "b" ) | "a" "b" [ u "b" ] | "a" ;"#,
    );
    assert_eq!(subject.parse("a a c").unwrap(), r#"(s "a" (t "a") "c")"#);
    assert_eq!(subject.parse("c a a").unwrap(), r#"(s "c" "a" (t "a"))"#);
}

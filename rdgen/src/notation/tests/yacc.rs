use std::path::Path;

use super::{Findings, Grammar, Options, Severity, printed, read_file, told};

fn read(name: &str, text: &str) -> (Option<Grammar>, Findings) {
    read_file(
        Path::new(name),
        text.as_bytes(),
        &Options { external_lexer: true, ..Options::default() },
    )
}

#[track_caller]
fn grammar(name: &str, text: &str) -> Grammar {
    let (grammar, findings) = read(name, text);
    assert_eq!(told(&findings, Severity::Warning), [""; 0], "{text}");
    grammar.unwrap_or_else(|| panic!("{text}\n{:#?}", findings.diagnostics))
}

#[track_caller]
fn reads_as(text: &str, expected: &str) {
    assert_eq!(printed(&grammar("g.y", text)), expected, "{text}");
}

#[test]
fn code_is_skipped_in_every_dialect() {
    let actions = [
        r#"{ if (x) { puts("}\"{"); } /* } */ c = '}'; d = '\''; e = '"'; // }
        }"#,
        r#"{ auto s = R"x(")}")x"; n = 1'000; }"#,
        "{ s := `}\"`; r := '}' }",
        r##"{ fn f<'a>(x: &'a str) { 'outer: loop { r#"}""#; b'}'; '\u{7D}'; 'é'; } } }"##,
        "<int>{ $$ = 1; }[value]",
        "= { $$ = 1; }",
    ];
    for action in actions {
        reads_as(&format!("%%\ns : 'a' {action} 'b' {action} | 'c' ;"), r#"s = "a" "b" | "c" ;"#);
    }
    let around = "%{\n#define S \"%}\" /* %} */\n#error don't\n%}\n%%\ns : 'a'\n%%\nint t : '{' \"";
    reads_as(around, r#"s = "a" ;"#);
}

#[test]
fn declarations_are_understood_or_passed_over() {
    let text = r#"
        %require "3.8"
        %define api.value.type {std::map<int, int>}
        %code requires { struct s { int x; }; }
        %union value { int i; }
        %name-prefix="x_"
        %token <std::pair<int, int>> NUM 300 _("number") ARROW "->", END 0 "end of file"
        %term OLD
        %type <i> e
        %destructor { free($$); } <*> <> NUM
        %printer { yyo << $$; } <int>;
        %precedence NEG
        %expect 1
        %start top
        %%
        e[result] : e[left] "->" "number"[right] | '-' e %prec NEG | %empty
        ; | OLD '\n' '\101' "<="
        top : e "end of file"
    "#;
    reads_as(
        text,
        r#"e = left:e ARROW right:NUM | "-" e %prec NEG | ε | OLD "\n" "A" "<=" ; top = e ;"#,
    );
    let notes = told(&read("g.y", text).1, Severity::Note);
    assert!(
        notes.contains(&"%require: declarations about yacc's own output are passed over".into())
    );
    assert!(notes.iter().any(|it| it.starts_with("%expect: ")));
}

#[test]
fn the_rules_of_grmtools_have_types() {
    let text = "%start S\n%parse-param env: &'a Env\n%avoid_insert \"INT\"\n%%\n\
                S -> Result<Vec<a::B>, ()>: S '+' T { $1 } | T { Ok($1?) } ;\nT -> u64: 'INT' { 0 } ;";
    reads_as(text, r#"S = S "+" T | T ; T = "INT" ;"#);
}

#[test]
fn error_names_what_recovery_skips() {
    let skipped = |rules: &str| {
        let grammar = grammar("g.y", &format!("%%\n{rules}"));
        assert!(!printed(&grammar).contains("error"));
        Vec::from_iter(grammar.recover.iter().map(|&(rule, _)| grammar.rules[rule].name.clone()))
    };
    assert_eq!(skipped("all : | all line ; line : 'x' ';' | error ';' ;"), ["line"]);
    assert_eq!(skipped("all : | all line | all error end ; line : 'x' ; end : ';' ;"), ["line"]);
    assert_eq!(skipped("s : '(' e ')' | '(' error ')' ; e : 'x' ;"), ["e"]);
    assert_eq!(skipped("s : line line ; line : 'x' | bad ; bad : error ';' ;"), ["line"]);
}

#[test]
fn pasted_rules_with_actions_are_yacc() {
    for action in ["{ $$ = $1; }", "{ count++; }"] {
        let pasted = grammar("pasted", &format!("list :\n | list ITEM {action}\n ;"));
        assert_eq!(printed(&pasted), "list = ε | list ITEM ;");
        assert!(pasted.bottom_up.is_some());
    }
}

#[test]
fn what_was_read_as_a_printed_grammar_stays_one() {
    for (name, text) in [
        ("g.txt", "%left '+'\n%%\ne : e '+' e | %empty | 'x' ;"),
        ("g.txt", "s : 'a' { t } ; t : 'b' ;"),
        ("g.y", "%token N\n%%\ne : e '+' N | N ;\nN : /[0-9]+/ ;"),
    ] {
        assert!(grammar(name, text).bottom_up.is_none(), "{text}");
    }
}

#[test]
fn mistakes_are_located() {
    for (text, expected) in [
        ("%%\ns : 'a' { $$ = f(; ;", "{: this brace is never closed"),
        ("%{ int x;\n%%\ns : 'a' ;", "%: this `%{` is never closed"),
        ("%tokn A\n%%\ns : A { $$ = 1; } ;", "%tokn: unknown declaration `%tokn`"),
        ("%token A s\n%%\ns : A { $$ = 1; } ;", "s: `s` is a token, but has a rule"),
        ("%%\ns : 'a' %prec { $$ = 1; } ;", "{: expected a token"),
        ("%%\ns : '' { $$ = 1; } ;", "'': this is no token"),
        ("%%\ns : 'a' ) { $$ = 1; } ;", "): expected a symbol, an action, `|` or `;`"),
    ] {
        assert_eq!(told(&read("g.y", text).1, Severity::Error), [expected], "{text}");
    }
}

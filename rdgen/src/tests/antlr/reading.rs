//! What rdgen says about ANTLR files, what types they give, and how another file mends them.

use std::path::{Path, PathBuf};

use rdgen_tests::{AntlrCase, Batch};

use crate::Generator;
use crate::diagnostic::{Diagnostic, Findings, Severity};
use crate::notation::syntax::PieceKind;
use crate::notation::{self, Disk, Options, Reading};
use crate::tests::{Subject, assert_compiled_agree};

/// The path of the first of `files`, which are a name and a text each.
fn written(files: &[(&str, &str)]) -> PathBuf {
    let name = std::thread::current().name().unwrap().to_owned();
    let files = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
    AntlrCase { name, files, inputs: Vec::new() }.write("antlr-reading")
}

fn subject(files: &[(&str, &str)]) -> Subject {
    Subject::from_file(&written(files))
}

fn read(text: &str) -> (Reading, Findings) {
    let (mut findings, options) = (Findings::default(), Options::default());
    let Findings { sources, diagnostics } = &mut findings;
    let path = "G.g4".as_ref();
    (notation::read_from(&Disk, path, text.as_bytes(), &options, sources, diagnostics), findings)
}

/// Each diagnostic of a severity, as `the text it points at: its message`.
fn told(text: &str, severity: Severity) -> Vec<String> {
    let show = |one: &Diagnostic| {
        format!("{}: {}", &text[one.labels[0].0.start..one.labels[0].0.end], one.message)
    };
    read(text).1.diagnostics.iter().filter(|one| one.severity == severity).map(show).collect()
}

#[test]
fn a_head_is_enough() {
    let subject = Subject::new("/* A licence */ grammar G; s : 'a'+ ;");
    assert_eq!(subject.antlr_tree("aa"), "(s a a)");
    assert_eq!(subject.antlr_tree("a a"), AntlrCase::REJECTED);
}

#[test]
fn rdgen_departs_from_antlr_in_three_ways() {
    let subject = Subject::new("grammar G; s : 'a' (';' | EOF) ; B : 'b' ;");
    assert_eq!(subject.antlr_tree("a;b"), AntlrCase::REJECTED);
    assert_eq!(subject.antlr_tree("\u{feff}a;"), "(s a ;)");
    assert_eq!(subject.parse("a").unwrap(), r#"(s "a")"#);
}

#[test]
fn mistakes_are_located() {
    for (text, expected) in [
        ("s : 'a'\nt : 'b' ;", ": expected `;`"),
        ("s : 'a ;\nt : 'b' ;", "': this literal is never closed"),
        ("s : { a ;", "{: this action is never closed"),
        ("s : ( 'a' ;", ";: expected `)`"),
        ("s : \"a\" ;", "\": expected a name, a literal or `(`"),
        ("s : t ;", "t: `t` is not defined"),
        ("s : 'a' ; s : 'b' ;", "s: `s` is defined twice"),
        ("s : 'a'..'z' ;", "'a'..'z': only a lexer rule can have this"),
        ("s : 'a' -> skip ;", "->: only a lexer rule can have this"),
        ("s : ~t ; t : 'a' ;", "t: `~` takes tokens"),
        ("s : '' ;", "'': a literal or a set may not be empty"),
        (r"s : 'a\q' ;", r"\: unknown escape"),
        ("s : A ; A : [z-a] ;", "z-a: this range is empty"),
        (r"s : A ; A : [\p{Elvish}] ;", r"\p{Elvish}: unknown Unicode property `Elvish`"),
        ("s : A ; A : ~'ab' ;", "'ab': `~` takes single characters"),
        ("s : A ; A : s ;", "s: a lexer rule cannot use a parser rule"),
        ("s : A ; A : 'a'? A 'b' ;", "A: the lexer rule `A` begins with itself"),
        (
            "s : A ; A : 'a' | 'b' -> skip ;",
            "->: commands must end a rule that has one alternative",
        ),
        ("s : A ; A : 'a' -> skipp ;", "skipp: expected a command"),
        ("s : A ; A : 'a' -> mode(M) ;", "M: no rule is in a mode `M`"),
        ("lexer grammar L; A : 'a' ;", "A: the grammar has only lexer rules"),
    ] {
        assert_eq!(told(text, Severity::Error), [expected], "{text}");
    }
}

#[test]
fn sizes_have_limits() {
    let nested = format!("s : {}'a'{} ;", "(".repeat(5000), ")*".repeat(5000));
    assert_eq!(told(&nested, Severity::Error), ["(: brackets nest more than 32 deep"]);
    let doubling: String = (0..40).map(|n| format!("fragment F{n} : F{0} F{0} ;", n + 1)).collect();
    let errors =
        told(&format!("s : A ; A : F0 ; {doubling} fragment F40 : 'a' ;"), Severity::Error);
    assert!(errors[0].ends_with("a token has more than 100000 parts"), "{errors:?}");
}

#[test]
fn what_is_assumed_of_code_is_said() {
    let text = "options { superClass = Base; } @members { int n; }
        s : {n > 0}? A {n++;} | B ; A : 'a' {isLast()}? {} ;";
    let expected = [
        "superClass = Base: `Base` is assumed to change nothing",
        "{: 2 embedded actions are dropped",
        "{n > 0}?: this predicate is assumed to hold",
        "B: the lexer never gives `B`",
        "{isLast()}?: this predicate is assumed to hold",
    ];
    assert_eq!(told(text, Severity::Warning), expected);
}

#[test]
fn ambiguity_is_no_cause_for_a_warning() {
    let subject = Subject::new("grammar G; s : a* a* | 'x' ; a : 'x' | 'i' a ('e' a)? ;");
    assert_eq!(subject.warnings, [""; 0]);
}

#[test]
fn every_cut_of_a_file_has_a_lossless_tree() {
    for case in AntlrCase::read_all(super::FEATURES) {
        let whole = &case.files[case.files.len() - 1].1;
        for text in
            whole.char_indices().flat_map(|(cut, _)| [&whole[..cut], &whole[cut..]]).step_by(3)
        {
            let project = read(text).0.project;
            let pieces = project.trees[&project.root].pieces.iter();
            assert_eq!(String::from_iter(pieces.map(|it| &text[it.at.start..it.at.end])), text);
        }
    }
    let text = "grammar G; s : x=t ( ^ u ;\nA : [a] B -> type(C) ; // end";
    let project = read(text).0.project;
    let names = project.trees[&project.root].pieces.iter().filter(|it| it.kind == PieceKind::Name);
    let names = Vec::from_iter(names.map(|it| &text[it.at.start..it.at.end]));
    assert_eq!(names, ["s", "t", "u", "A", "B", "C"]);
}

#[test]
fn rules_that_nothing_uses_are_entry_points() {
    let text = "grammar G; name : N ; list : name+ ; pair : name name EOF ; a : 'x' b? ; b : a ; N : 'n' ;";
    let Subject { analysis, warnings } = Subject::new(text);
    let starts = analysis.grammar.starts.iter().map(|&rule| analysis.grammar.symbol(rule));
    assert_eq!(Vec::from_iter(starts), ["pair", "list", "a"]);
    assert_eq!(warnings, [""; 0]);
}

const GUARDED: (&str, &str) = (
    "G.g4",
    "grammar G; top : s EOF ; s : (key | word | number)* ; key : 'k' | DO ; word : {isWord()}? WORD ;
     number : NUMBER ; DO : 'do' ; WORD : [a-z]+ {count();} ; NUMBER : DIGIT+ ;
     fragment DIGIT : [0-9] ; SPACE : ' ' {atEnd()}? -> skip ;",
);

#[test]
fn a_printed_file_mends_rules_in_their_places() {
    let rules = r#"%start s
        %skip "(*" until "*)"
        WORD = /[a-z]+/ [ "-" DIGIT ] ;
        SPACE = /[ \n]/ ;
        word = WORD | "@" | QUOTED ;
        QUOTED = /'[^']*'/ ;"#;
    let include = r#"%include "G.g4""#;
    for text in [format!("{include}\n{rules}"), format!("{rules}\n{include}")] {
        let subject = subject(&[("mend.ebnf", &text), GUARDED]);
        assert_eq!(subject.warnings, [""; 0]);
        assert_eq!(
            subject.antlr_tree("do a-1\n(* k *)@'x' 12 k"),
            "(s (key do) (word a-1) (word @) (word 'x') (number 12) (key k))"
        );
    }
}

#[test]
fn an_antlr_file_mends_rules_too() {
    let text =
        "grammar Mend;\n%include \"G.g4\"\nword : WORD ; WORD : [a-z_]+ ; SPACE : ' ' -> skip ;";
    let subject = subject(&[("Mend.g4", text), GUARDED]);
    assert_eq!(subject.warnings, [""; 0]);
    assert_eq!(subject.antlr_tree("do _a"), "(s (key do) (word _a))");
}

#[test]
fn indentation_takes_the_place_of_a_super_class() {
    let parser = "parser grammar P; options { tokenVocab = L; }
        s : line* EOF ; line : (NAME | text) (NEWLINE | ':' NEWLINE INDENT line+ DEDENT) ;
        text : OPEN CHARS CLOSE ;";
    let lexer = r"lexer grammar L; tokens { INDENT, DEDENT } NAME : [a-z]+ ; COLON : ':' ;
        NEWLINE : '\n' ' '* {onNewLine();} ; SPACE : ' ' -> skip ; OPEN : '<' -> pushMode(TEXT) ;
        mode TEXT; CHARS : ~'>'+ ; CLOSE : '>' -> popMode ;";
    let mend = "%include 'P.g4'\n%indent NEWLINE INDENT DEDENT";
    let subject = subject(&[("mend.ebnf", mend), ("P.g4", parser), ("L.g4", lexer)]);
    let inputs = ["a:\n  <b\n>\n\n  c\nd", "a:\nb"].map(String::from);
    assert_eq!(
        subject.outcome(&inputs[0]),
        r#"(s (line "a" ":" (line (text "<" "b\n" ">")) (line "c")) (line "d"))"#
    );
    assert!(subject.parse(&inputs[1]).is_err());
    assert_compiled_agree("antlr-indent", &[(subject, inputs.into())]);
}

const LETS: (&str, &str) = (
    "K.g4",
    "grammar K; s : 'let' ID (a | b) SEMI ; a : '(' a ')' | 'x' ; b : '(' b ')' | 'y' ;
    SEMI : ';' ; ID : [a-w]+ ; WS : ' '+ -> skip ;",
);

#[test]
fn examples_keep_their_spaces_under_a_directive_about_lines() {
    let Subject { analysis, .. } = subject(&[("m.ebnf", "%include 'K.g4'\n%indent N I D"), LETS]);
    let tokens = Vec::from_iter(analysis.lexer.tokenize("let a").into_iter().map(|it| it.0));
    let text = analysis.context.spell(&analysis.grammar, &analysis.lexer, &tokens);
    assert_eq!(text.as_deref(), Some("let a"));
}

#[test]
fn a_directive_may_quote_a_token_that_the_rules_name() {
    let subject = subject(&[("m.ebnf", "%include 'K.g4'\n%line_end ';' after ')'"), LETS]);
    assert_eq!((subject.parse("let a (x)").err(), subject.warnings), (None, Vec::new()));
}

#[test]
fn a_rule_that_derives_nothing_is_an_error_only_if_no_input_is_left() {
    let read = |start: &str| {
        let text = format!("grammar G; s : {start} ; e : e '+' e ;");
        Subject::try_read(Path::new("G.g4"), text.as_bytes())
    };
    assert!(read("e EOF").err().unwrap().contains("error: rule `e` derives nothing"));
    assert!(read("e | 'x'").unwrap().warnings[0].contains("warning: rule `e` derives nothing"));
}

#[test]
fn the_options_of_an_imported_grammar_are_ignored() {
    let root = "parser grammar P; options { tokenVocab = L; } import Q; s : a EOF ;";
    for (options, warnings) in
        [("tokenVocab = L;", 0), ("tokenVocab = Gone;", 1), ("tokenVocab = M;", 1)]
    {
        let part = format!("parser grammar Q; options {{ {options} }} a : A B? ;");
        let lexer = ("L.g4", "lexer grammar L; A : 'a' ; B : 'c' ;");
        let other = ("M.g4", "lexer grammar M; X : 'ac' ;");
        let subject = subject(&[("P.g4", root), ("Q.g4", &part), lexer, other]);
        assert_eq!((&*subject.antlr_tree("ac"), subject.warnings.len()), ("(s (a a c))", warnings));
    }
}

#[test]
fn a_vocabulary_may_be_a_list_of_tokens() {
    let parser =
        ("P.g4", "parser grammar P; options { tokenVocab = V; } s : ID '=' ID EQUALS '\\'' ;");
    let list = ("V.tokens", "ID=1\r\nEQUALS=2\r\nT__0 = 3\r\n\r\n'='=2\r\n'\\''=3\r\n");
    assert!(subject(&[parser, list]).warnings[0].contains("a `.tokens` file only names it"));
    let mended = subject(&[("m.ebnf", "%include 'P.g4'\nID = /[a-z]+/ ;"), parser, list]);
    assert_eq!((&*mended.antlr_tree("a=b='"), mended.warnings), ("(s a = b = ')", Vec::new()));
    let code = Generator::new().external_lexer(true).generate(written(&[parser, list])).unwrap();
    assert!(code.code().matches("T::Equals").count() > 1);
}

#[test]
fn a_start_rule_may_begin_in_another_mode() {
    let parser = "parser grammar P; options { tokenVocab = L; }
        page : (TEXT | OPEN sum CLOSE)* EOF ; sum : N ('+' N)* ';' ; s : sum CLOSE? TEXT? EOF ;";
    let lexer = "lexer grammar L; OPEN : '{' -> pushMode(CODE) ; TEXT : ~'{'+ ; mode CODE;
        CLOSE : '}' -> popMode ; N : [0-9] ; PLUS : '+' ; SEMI : ';' ; NOTE : '#' -> channel(HIDDEN) ;";
    let with = |mend: &str| {
        written(&[
            ("m.ebnf", &format!("%include 'P.g4'\n{mend}")),
            ("P.g4", parser),
            ("L.g4", lexer),
        ])
    };
    assert!(
        Subject::from_file(&with("%start s")).warnings[0].contains("`s` cannot begin in the mode")
    );
    let batch = Batch::new("antlr-start-mode");
    let omitting = with("%start s page\n%mode CODE s\n%omit ';' before '}'");
    batch.write("src/omitting.rs", Generator::new().generate(omitting).unwrap().code());
    let path = with("%start s page\n%mode CODE s sum");
    let subject = Subject::from_file(&path);
    assert_eq!(
        (&*subject.antlr_tree("1+2;}3"), subject.warnings),
        ("(s (sum 1 + 2 ;) } 3)", Vec::new())
    );
    batch.write("src/parser.rs", Generator::new().comments(true).generate(&path).unwrap().code());
    batch.write(
        "src/main.rs",
        r#"mod omitting;
        mod parser;
        fn main() {
            let (arena, cache) = (rdgen_runtime::Arena::new(), rdgen_runtime::Cache::new());
            assert!(parser::parse(&arena, "1;}x").is_ok() && parser::parse_as_sum(&arena, "1;").is_ok());
            assert!(parser::parse_as_page(&arena, "x{1;}").is_ok());
            assert!(omitting::parse(&arena, "1}+").is_ok() && omitting::parse_as_page(&arena, "{1}+").is_ok());
            let own = parser::Parser::new(&arena, "1+2;").with_mode(parser::CODE_MODE).with_cache(&cache);
            assert!(own.parse(parser::parse_sum).is_ok());
            print!("{}", parser::comments("1#;}#").count());
        }"#,
    );
    assert_eq!(batch.run(), "1");
}

#[test]
fn labels_name_the_types_and_channels_are_comments() {
    let parser = "parser grammar P; options { tokenVocab = L; }
        call : callee=NAME '(' args+=value (',' args+=value)* ')' EOF ;
        value : left=value op=('+' | '-') right=value # Sum | NAME # Variable ;";
    let lexer = "lexer grammar L; channels { DOCS } NAME : [a-z]+ ; OPEN : '(' ; CLOSE : ')' ;
        COMMA : ',' ; PLUS : '+' ; MINUS : '-' ; SPACE : ' ' -> channel(HIDDEN) ;
        START : '<' -> more, pushMode(DOC) ;
        mode DOC; END : '>' -> channel(DOCS), popMode ; TEXT : . -> more ;";
    let path = written(&[("P.g4", parser), ("L.g4", lexer)]);
    let batch = Batch::new("antlr-labels");
    batch.write("src/parser.rs", Generator::new().comments(true).generate(&path).unwrap().code());
    batch.write(
        "src/main.rs",
        r#"mod parser;
        use parser::{Value, ValueOp};
        fn main() {
            let (arena, source) = (rdgen_runtime::Arena::new(), "f(a, <one> b - c) <two>");
            let call = parser::parse(&arena, source).unwrap();
            let [Value::Variable(a), Value::Sum { op: ValueOp::Minus, right, .. }] = call.args else {
                panic!()
            };
            let comments: Vec<_> = parser::comments(source).map(|it| it.text()).collect();
            print!("{} {} {} {comments:?}", call.callee.text(), a.text(), &source[right.span().range()]);
        }"#,
    );
    assert_eq!(batch.run(), r#"f a c ["<one>", "<two>"]"#);
}

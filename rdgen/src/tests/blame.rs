//! Where everyday mistakes are reported, in which words, and what is made of them.

use rdgen_runtime::{ErrorKind, ParseError};
use rdgen_tests::{Batch, mutated, seeds};

use super::{Subject, assert_compiled_agree};
use crate::emit;

const BRACES: &str = r#"
%recover statement
%left "==" "<"
%left "+"
program    = < statement > ;
statement  = "let" NAME "=" expression ";" | "return" [ expression ] ";" | expression ";" | block
           | "while" "(" expression ")" block | "if" "(" expression ")" block [ "else" block ] ;
block      = "{" < statement > "}" ;
expression = NAME | NUMBER | STRING | "(" expression ")" | expression "(" [ arguments ] ")"
           | expression "==" expression | expression "<" expression | expression "+" expression ;
arguments  = expression < "," expression > ;
NAME = /[a-z]+/ ;  NUMBER = /[0-9]+/ ;  STRING = /"([^"\\\x00-\x1f]|\\["\\nt])*"/ ;
%skip /#[^\n]*/
"#;

const KEYWORDS: &str = r#"
%recover statement
block     = < statement > ;
statement = NAME "=" value | "if" value "then" block < "elseif" value "then" block > [ "else" block ] "end" ;
value     = NAME [ "~=" NAME ] ;
NAME = /[a-z]+/ ;
"#;

const LINE_ENDS: &str = r#"
%recover statement
%line_end ";" after NAME "}" ")"
%omit ";" before "}"
list      = < statement ";" > ;
statement = NAME "(" < NAME "," > [ NAME ] ")" | "if" NAME "{" list "}" [ "else" "{" list "}" ] ;
NAME = /[a-z]+/ ;
"#;

const INDENTED: &str = r#"
%recover statement
%indent NEWLINE INDENT DEDENT
%brackets "(" ")"
file      = < statement > ;
statement = NAME "(" [ NAME ] ")" NEWLINE | "if" NAME ":" NEWLINE INDENT statement+ DEDENT ;
NAME = /[a-z]+/ ;
"#;

/// An input with one mistake, its error, and the input after the first repair.
type Case = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const CASES: [(&str, &[Case]); 4] = [
    (BRACES, &[
        ("let a = 1\n\n# next\nlet b = 2;", r#"1:9: expected ";" after this"#, "let a = 1;\n\n# next\nlet b = 2;"),
        ("let a = 1 # one\r\nlet b = 2;", r#"1:9: expected ";" after this"#, "let a = 1; # one\r\nlet b = 2;"),
        ("let a =\nlet b = 2;", r#"1:7: expected an expression after this"#, "let a = a;\nlet b = 2;"),
        ("let x = f(1, ", "1:14: expected an expression, found end of input", "let x = f(1, a); "),
        ("f(g(a, b);", r#"1:10: expected ")", "," or an operator, found ";""#, "f(g(a, b));"),
        ("retrun a;", r#"1:1: unexpected "retrun"; did you mean "return"?"#, "return a;"),
        ("whiel (a < b + c) { }", r#"1:1: unexpected "whiel"; did you mean "while"?"#, "while (a < b + c) { }"),
        ("if (a = b) { }", r#"1:7: unexpected "="; did you mean "=="?"#, "if (a == b) { }"),
        ("if (a) { } b; else { }", r#"1:15: "else" without a matching "if""#, "if (a) { } b; { }"),
        ("let if = 1;", r#"1:5: expected a name, found "if", which is a reserved word"#, "let a = 1;"),
        (r#"f("a\qb", "c");"#, r"1:5: invalid escape \q in a string", r#"f("a\\qb", "c");"#),
        ("f(\"a\tb\");", r#"1:5: invalid character "\t" in a string"#, r#"f("a\tb");"#),
        ("f('a b');", r#"1:3: a string begins with ", not with '"#, r#"f("a b");"#),
        ("f(“a”, b);", r#"1:3: a string begins with ", not with “"#, r#"f("a", b);"#),
        ("a;\n// add one to it\nb;", r##"2:1: a comment begins with "#", not with "//""##, "a;\n# add one to it\nb;"),
        ("f(\"ab);\ng();", r#"1:3: unclosed string: its closing " is missing"#, "f(\"ab\");\ng();"),
        (
            "while (a) {\n  if (b) {\n    c();\n  d();\n}\ne();\n",
            r#"3:8: expected "}" after this, to close the "{" at 2:10"#,
            "while (a) {\n  if (b) {\n    c();\n  }\n  d();\n}\ne();\n",
        ),
        (
            "while (a) {\n  b();\n  }\n  c();\n  d();\n}\n",
            r#"3:3: unexpected "}""#,
            "while (a) {\n  b();\n  \n  c();\n  d();\n}\n",
        ),
    ]),
    (KEYWORDS, &[
        (
            "if a then\n  if b then\n    c = d\n\nend\ne = f\n",
            r#"4:1: expected "end" here, to close the "if" statement at 2:3"#,
            "if a then\n  if b then\n    c = d\n  end\nend\ne = f\n",
        ),
        ("a = b != c", r#"1:7: unexpected "!="; did you mean "~="?"#, "a = b ~= c"),
        (
            "if a then\n  b = c\nelse if d then\n  b = e\nend\nf = g\n",
            r#"3:1: unexpected "else if"; did you mean "elseif"?"#,
            "if a then\n  b = c\nelseif d then\n  b = e\nend\nf = g\n",
        ),
    ]),
    (LINE_ENDS, &[
        ("f(\n  a,\n  b\n)\n", r#"3:3: expected "," after this"#, "f(\n  a,\n  b,\n)\n"),
        (
            "if a {\n  f()\n}\nelse {\n  g()\n}\n",
            r#"4:1: "else" must be on the same line as the "}" before it"#,
            "if a {\n  f()\n} else {\n  g()\n}\n",
        ),
    ]),
    (INDENTED, &[
        ("if a:\n  f(b\n  g()\nh()\n", r#"2:5: expected ")" after this"#, "if a:\n  f(b)\n  g()\nh()\n"),
        ("if a\n  f()\n", r#"1:4: expected ":" after this"#, "if a:\n  f()\n"),
        ("if a:\nf()\n", r#"2:1: expected an indented block, found "f""#, "if a:\n    f()\n"),
        ("f()\n  g()\n", "2:3: this line is indented, but no block begins here", "f()\ng()\n"),
    ]),
];

fn errors(subject: &Subject, input: &str) -> Vec<ParseError> {
    subject.interpreter().parse_recovering(subject.analysis.grammar.starts[0], input).1
}

#[test]
fn each_mistake_is_one_error_at_its_place_with_its_repair() {
    let mut faults = Vec::new();
    for (grammar, cases) in CASES {
        let subject = Subject::new(grammar);
        for &(input, message, mended) in cases {
            let errors = errors(&subject, input);
            let repaired = errors[0].repairs().first().map(|repair| repair.apply(input));
            let found = (errors.len(), errors[0].to_string(), repaired.unwrap_or_default());
            let is_right =
                found == (1, message.into(), mended.into()) && subject.parse(mended).is_ok();
            faults.extend((!is_right).then(|| format!("{input:?}: {found:?}")));
        }
    }
    super::assert_no_faults(faults.into_iter());
}

#[test]
fn compiled_parsers_blame_alike() {
    let subject = |(grammar, cases): (&str, &[Case])| {
        let damaged = seeds(0..300).map(|seed| mutated(cases[seed as usize % cases.len()].2, seed));
        let inputs = cases.iter().map(|case| case.0.to_owned()).chain(damaged);
        (Subject::new(grammar), inputs.filter(|it| !it.contains(['\0', '"'])).collect())
    };
    assert_compiled_agree("blame", &CASES.map(subject));
}

#[test]
fn the_released_parts_of_an_error_stay_at_the_offending_token() {
    let input = "let a = f(1\nlet b = 2;";
    let [error] = &errors(&Subject::new(BRACES), input)[..] else { panic!() };
    assert_eq!((error.kind(), &input[error.span().range()]), (ErrorKind::UnexpectedToken, "let"));
    assert_eq!(
        (&input[error.place().range()], error.opener().map(|it| it.start())),
        ("1", Some(9))
    );
    let rendered = "error: expected \")\" after this\n --> 1:11\n  |\n1 | let a = f(1\n  |           ^\n  \
                    = note: the \"(\" at 1:10 is not closed\n";
    assert_eq!(error.render(input), rendered);
}

#[test]
fn no_repair_changes_the_meaning_or_contradicts_the_author() {
    let told = r#"%recover s
        p = < s > ;  N = /[a-z]+/ ;
        s = "let" N "=" e ";" | "else" "if" N ";" | "if" N ";" | "var" N %error "write let"
          | "elif" N %error "write `else if`" | "[" N < "," N > "]" | "[" N "," "]" %error "no comma" ;
        e = N < ( "and" | "&&" %error "write and" ) N > ;"#;
    let cases = [
        (BRACES, "a += 1;", r#"1:3: this language has no operator "+=""#, None),
        (told, "var a = b;", "1:1: write let", Some("let a = b;")),
        (told, "if a; elif b;", "1:7: write `else if`", Some("if a; else if b;")),
        (told, "[a,]", "1:4: no comma", None),
        (told, "let a = b && c && d;", "1:11: write and", Some("let a = b and c && d;")),
    ];
    for (grammar, input, message, mended) in cases {
        let errors = errors(&Subject::new(grammar), input);
        assert_eq!(errors[0].to_string(), message);
        assert_eq!(errors[0].repairs().first().map(|it| it.apply(input)).as_deref(), mended);
    }
}

#[test]
fn a_note_names_the_open_construct() {
    let input = "f();\nwhile (a +\n  b) c { }";
    let [error] = &errors(&Subject::new(BRACES), input)[..] else { panic!() };
    let notes = Vec::from_iter(error.notes().iter().map(|it| (it.span().start(), it.message())));
    assert_eq!(notes, [(5, r#"in the "while" statement beginning at 2:1"#)]);
}

#[test]
fn a_file_of_one_mistake_has_an_error_and_a_statement_for_each_line() {
    const LINES: usize = 300;
    let subject = Subject::new(BRACES);
    for line in ["let a = 1\n", "let a = ;\n", "let a = f(1;\n", "let = ;\n", "let a = \"\\q\"; "] {
        let (input, grammar) = (line.repeat(LINES), &subject.analysis.grammar);
        let (tree, errors) = subject.interpreter().parse_recovering(grammar.starts[0], &input);
        let statements = tree.unwrap().sexp(grammar, &input).matches("(statement \"let\"").count();
        assert_eq!((errors.len(), statements), (LINES, LINES), "{line}");
    }
}

/// What only a compiled parser has: typed trees, kinds, other start rules and other lexers.
#[test]
fn programs_see_missing_tokens_kinds_and_a_tree_for_any_input() {
    let code = |grammar: &str, external_lexer: bool| {
        let options = emit::Options { recover: true, external_lexer, ..Default::default() };
        emit::emit(&Subject::new(grammar).analysis, "g.ebnf", &options).unwrap()
    };
    let batch = Batch::new("missing");
    batch.write("src/braces.rs", &code(BRACES, false));
    batch.write("src/external.rs", &code(r#"list = "(" < NAME "," > ")" ;  NAME = /a/ ;"#, true));
    let characters = "%lexer characters\npair = key \"=\" key \";\" ;  key = /[a-z]/+ ;";
    batch.write("src/characters.rs", &code(characters, false));
    batch.write(
        "src/main.rs",
        r#"mod braces; mod characters; mod external;
        use braces::{Expression, LANDMARKS, Parser, Statement, TokenKind as T};
        use rdgen_runtime::{Arena, ErrorKind, Span};

        fn main() {
            let arena = Arena::new();
            let outcome = braces::parse_recovering(&arena, "let x = f(1, ");
            let [Statement::Let { name, expression, span }] = outcome.tree.unwrap().statements else { panic!() };
            assert!(!name.is_missing() && span.range() == (0..12) && outcome.skipped.is_empty());
            assert_eq!(format!("{expression:?}").matches("missing@12..12").count(), 1);
            assert_eq!(outcome.errors[0].expected_kinds::<T>(), [T::Name, T::LeftParen, T::Number, T::String]);

            let other = Parser::new(&arena, "(a +").parse_recovering(&LANDMARKS, braces::parse_expression);
            assert!(matches!(other.tree, Some(it) if !matches!(it, Expression::Name(_))) && other.errors.len() == 1);
            let error = Parser::run(&arena, "{ a;", braces::parse_block).unwrap_err();
            assert_eq!(error.repairs()[0].apply("{ a;"), "{ a;}");
            let plain = Parser::new(&arena, "a\nb;").without_repairs().parse(braces::parse_program).unwrap_err();
            assert_eq!((plain.line(), plain.repairs().len()), (2, 0));

            let deep = format!("a; b; {}", "(".repeat(5000));
            let outcome = braces::parse_recovering(&arena, &deep);
            assert_eq!(outcome.errors[0].kind(), ErrorKind::TooDeep);
            assert!(outcome.tree.unwrap().statements.len() >= 2);

            let pair = characters::parse_recovering(&arena, "ab=;").tree.unwrap();
            assert_eq!(format!("{pair:?}").matches("missing@3..3").count(), 1, "{pair:?}");
            use external::TokenKind as E;
            let tokens = [E::LeftParen, E::Name, E::Name, E::Comma, E::RightParen];
            let tokens = tokens.into_iter().zip(0..).map(|(kind, at)| (kind, Span::new(at, at + 1)));
            let outcome = external::parse_recovering(&arena, "(aa,)", tokens);
            assert_eq!((outcome.errors.len(), outcome.tree.unwrap().span().range()), (1, 0..5));
            println!("done");
        }"#,
    );
    assert_eq!(batch.run(), "done\n");
}

//! `%error`.

use super::{Subject, assert_compiled_agree};

/// Each line that ends in a comment mark has mistakes, and nothing else.
const SCRIPT: &str = r#"
%recover statement
%nonassoc "==" "<"
%left "+"
%left "!=" //
program   = { statement } ;
statement = "if" expr "then" program { "elseif" expr "then" program } "end"
          | "let" NAME "=" expr ";"
          | "if" expr "=" "0" %error "use not" //
          | "if" expr "=" expr %error "use == to compare" //
          | "elif" expr "then" %error "write elseif" //
          | "let" NAME "=" expr %error "a let ends in a semicolon" //
          | loop %error "there are no loops" //
          | NAME "(" [ expr { ( ","
                              | ";" %error "arguments have commas" //
                              ) expr } ] ")" ";" ;
expr      = expr ( "==" | "<" | "+" ) expr | "(" expr ")" | NAME | NUMBER
          | expr "!=" expr %error "there is no !=" //
          | expr "<" expr "<" expr %error "comparisons do not chain" //
          | NAME "++" %error "add 1" //
          | QUOTED %error "there are no strings" //
          ;
loop      = "for" "(" NAME "=" expr ";" expr ";" expr ")" ; //
QUOTED    = /'[^']*'/ ; //
NAME      = /[a-z]+/ ;
NUMBER    = /[0-9]+/ ;
"#;

fn without_mistakes() -> String {
    Vec::from_iter(SCRIPT.lines().filter(|line| !line.ends_with("//"))).join("\n")
}

fn messages(subject: &Subject, input: &str) -> Vec<String> {
    let (interpreter, start) =
        (subject.interpreter().with_repairs(), subject.analysis.grammar.starts[0]);
    let errors = interpreter.parse_recovering(start, input).1;
    errors.iter().map(|error| error.message().to_owned()).collect()
}

const CASES: [(&str, &[&str]); 12] = [
    ("if a = b then end", &["use == to compare"]),
    ("if a = 0 then end", &["use not"]),
    ("if a != b then end", &["there is no !="]),
    ("if a < b < c then end", &["comparisons do not chain"]),
    ("let a = b++;", &["add 1"]),
    ("let a = 'b; c';", &["there are no strings"]),
    ("f(a; b);", &["arguments have commas"]),
    ("let a = 1 let b = 2;", &["a let ends in a semicolon"]),
    ("let a = 1", &["a let ends in a semicolon"]),
    ("if a then elif b then end", &["write elseif"]),
    (
        "f(a; b); let a = 1; if a != b then end let b = a++;",
        &["arguments have commas", "there is no !=", "add 1"],
    ),
    ("let elif = for; elif(for);", &[]),
];

#[test]
fn a_known_mistake_gives_the_message() {
    let subject = Subject::new(SCRIPT);
    assert_eq!(subject.warnings, [""; 0]);
    for (input, expected) in CASES {
        assert_eq!(messages(&subject, input), expected, "{input}");
    }
    assert_eq!(messages(&subject, "for (i = 0; i < 9; i + 1) f();")[0], "there are no loops");
    assert_eq!(messages(&subject, "if a = (b != c) then end")[0], "use == to compare");
    for near_miss in ["if a = then end", "if a ! = b then end", "if a then elifs b then end"] {
        assert!(messages(&subject, near_miss)[0].contains("expected"), "{near_miss}");
    }
    let no_names = Subject::new("%ignore_case\ns = 'select' | 'choose' %error 'say select' ;");
    assert_eq!(messages(&no_names, "CHOOSE"), ["say select"]);
    assert_ne!(messages(&no_names, "chooser"), ["say select"]);
    let inputs = CASES.map(|(input, _)| input.to_owned()).to_vec();
    assert_compiled_agree("mistakes", &[(subject, inputs)]);
}

#[test]
fn mistakes_change_nothing_else() {
    let (with, without) = (Subject::new(SCRIPT), Subject::new(&without_mistakes()));
    let [code, plain] = [&with, &without].map(Subject::code);
    let (before, _) = plain.split_once("const VOCABULARY").unwrap();
    assert!(code.starts_with(before) && !plain.contains("MISTAKES"), "{code}");
    for (input, _) in &CASES[..11] {
        let [one, other] = [&with, &without].map(|subject| {
            let interpreter = subject.interpreter().with_repairs();
            let error = interpreter.accepts(subject.analysis.grammar.starts[0], input).unwrap_err();
            (error.kind(), error.span(), error.expected().to_vec())
        });
        assert_eq!(one, other);
    }
}

#[test]
fn every_mistake_of_a_long_input_is_found() {
    let found = messages(&Subject::new(SCRIPT), &"if a = b then f(a; b); end\n".repeat(300));
    assert_eq!(found, ["use == to compare", "arguments have commas"].repeat(300));
}

#[test]
fn line_ends_and_characters_may_be_part_of_a_mistake() {
    let blocks = r#"%indent NEWLINE INDENT DEDENT
        file = { stmt } ;
        stmt = NAME NEWLINE | "if" NAME ":" NEWLINE INDENT stmt+ DEDENT
             | "if" NAME NEWLINE %error "add a colon" | NAME "--" %error "no decrement" ;
        NAME = /[a-z]+/ ;"#;
    let subject = Subject::new(blocks);
    assert_eq!(messages(&subject, "if a\n  b\nc--\nd\n"), ["add a colon", "no decrement"]);
    let characters = r#"%lexer characters
        date = /[0-9]+/ ( "-" | "/" %error "use a dash" ) /[0-9]+/ | "today" %error "use digits" ;"#;
    let subject = Subject::new(characters);
    assert_eq!(
        [messages(&subject, "19/1"), messages(&subject, "today")],
        [["use a dash"], ["use digits"]]
    );
}

#[test]
fn an_including_file_adds_mistakes_and_words_in_every_notation() {
    let own = "%describe atom \"a thing\"\nsum = atom \"plus\" %error \"write +\" ;";
    for (name, text) in [
        ("g.g4", "grammar g; sum : atom '+' atom; atom : '1' | '2';"),
        ("g.abnf", "sum = atom \"+\" atom\natom = \"1\" / \"2\"\n"),
        ("g.bnf", "<sum> ::= <atom> + <atom>\n<atom> ::= 1 | 2\n"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
        let grammar = format!("%include {name:?}\n{own}");
        let subject = Subject::read(&folder.path().join("main.ebnf"), grammar.as_bytes());
        assert_eq!(subject.warnings, [""; 0]);
        assert!(subject.parse("1+2").is_ok());
        assert_eq!(messages(&subject, "1plus2"), ["write +"], "{name}");
        assert_eq!(messages(&subject, "1+"), ["expected a thing, found end of input"], "{name}");
    }
}

#[test]
fn a_mistake_that_cannot_be_reached_is_told() {
    let grammar = r#"s = "if" e "then" | "let" N ( "=" | ":" ) e | "f" { N } ;
                     e = "+" e | N ;  N = /[a-z]+/ ;"#;
    for (lines, why) in [
        (r#"s = "if" e "then" %error "a" ;"#, "is valid here"),
        (r#"s = "let" N "=" N %error "a" ;"#, "is valid here"),
        (r#"s = "f" N+ %error "a" ;"#, "is valid here"),
        (r#"e = "++" e %error "a" ;"#, "is valid here"),
        (r#"e = "word" %error "a" ;"#, "is valid here"),
        (r#"t = "x" "x" %error "a" ;"#, "no start rule leads to"),
        (r#"s = "if" e "=" e %error "a" | "if" N "=" N %error "b" ;"#, "an earlier `%error`"),
        (r#"s = "if" e "=" %error "a" | "if" e "=" e "then" %error "b" ;"#, "an earlier `%error`"),
        (r#"s = "if" N "=" N %error "a" | "if" e "=" e %error "b" ;"#, ""),
        (r#"s = "if" e %error "a" | "if" e "=" e %error "b" ;"#, ""),
        (r#"s = "let" N ( "=" | "!" ) e %error "a" ;"#, ""),
        (r#"s = "let" N+ "=" e %error "a" ;"#, ""),
    ] {
        let warnings = Subject::new(&format!("{grammar}\n{lines}")).warnings;
        let is_right = warnings.len() == usize::from(!why.is_empty());
        assert!(is_right && warnings.iter().all(|it| it.contains(why)), "{lines}\n{warnings:#?}");
    }
}

#[test]
fn a_malformed_mistake_is_an_error() {
    for (grammar, error) in [
        (r#"s = "a" | "b" %error ;"#, "`%error` takes a message in quotes"),
        (r#"s = "a" | "b" %error "" ;"#, "a message must be one line of text"),
        (r#"s = "a" | "b" %error "no" "c" ;"#, "`%error` must end its alternative"),
        (r#"s = "a" | b %error "no" ;"#, "`b`"),
        (r#"s = "b" %error "no" ;"#, "this start rule has nothing but mistakes"),
    ] {
        let errors = Subject::try_new(grammar).err().unwrap();
        assert!(errors.contains(error) && errors.contains("g.ebnf:1:"), "{errors}");
    }
}

//! Published grammars, unchanged, from the folder that `RDGEN_CORPUS` names.

use std::fs;
use std::path::PathBuf;

use super::*;

fn corpus(folder: &str) -> Vec<PathBuf> {
    files(&Path::new(&std::env::var("RDGEN_CORPUS").expect("set RDGEN_CORPUS")).join(folder))
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

/// Reads a published grammar, or a file of ours that includes one.
fn published(name: &str) -> (Option<Grammar>, Findings) {
    let folder = tempfile::tempdir().unwrap();
    let ours = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/published"));
    for file in corpus("published").into_iter().chain(ours) {
        fs::copy(&file, folder.path().join(file.file_name().unwrap())).unwrap();
    }
    let path = folder.path().join(name);
    read_file(&path, &fs::read(&path).unwrap(), &Options::default())
}

/// The file, its number of rules, a sentence, and a text that is none.
const PINNED: [(&str, usize, &str, &str); 16] = [
    ("lab-empty-rhs.txt", 5, "seis tres uno cinco dos", "dos uno"),
    ("lab-expr-unspaced.txt", 3, "id+id*(id)", "id+"),
    (
        "lab-minipascal.txt",
        33,
        "program id; var id: array [num..num] of real; begin id[num] assignop num end.",
        "program id; var id: array of real; begin end.",
    ),
    (
        "lab-pl0-angle-arrow.txt",
        15,
        "program p; var x1, y; begin x1 := -12 * (y + 1); write(x1) end",
        "program p; var x y; begin write(x) end",
    ),
    ("lab-single-char-hash.txt", 5, "i-i/(i+i)", "i#"),
    (
        "lab-sysy-dollar.txt",
        43,
        "void Ident(int Ident) { return INT <= -INT; }",
        "void Ident() return;",
    ),
    (
        "c.ebnf",
        59,
        "int f(int a[], ...) { /* c */ for (;;) a[0] |= a->b | 1.5 || 'c'; return \"s\"; }",
        "int f() { return 1 }",
    ),
    (
        "go.ebnf",
        130,
        "package p; import \"a\"; func f[T any](x T) { y := 0x_1p-2 + 1.5i; y &^= g(\"a\", \"b\", 'c'); };",
        "package p; var x = 1 . 5;",
    ),
    (
        "iso-program.ebnf",
        2,
        "PROGRAM DEMO1\nBEGIN\n  A0:=-3;\n  T:=\"Hi there\";\nEND.",
        "PROGRAM A BEGIN A := 1; END.",
    ),
    ("lox.ebnf", 27, "class A < B { f(x) { return this.y = 1.5 or \"s\"; } } // c", "var a b;"),
    (
        "lua.ebnf",
        26,
        "local a <const> = 0x1p4 .. [==[ ]] ]==] --[[ c\n]] iffy:f 'x\\z \n y' {1; b = ...}",
        "a.b",
    ),
    (
        "oberon.ebnf",
        53,
        "MODULE M; (* a (* b *) *) CONST c = 0FFH; VAR s: SET; BEGIN s := {1, 2}; P(\"a\", 1.5E3, 0AX) END M.",
        "MODULE M; VAR a b: T; END M.",
    ),
    ("pl0.ebnf", 7, "VAR x; BEGIN x := 1; WHILE x # 10 DO x := x + 1 END.", "VAR x; x := 1"),
    (
        "proto3.ebnf",
        45,
        "syntax = \"proto3\"; message M { repeated a.B f = 1 [d = -1.5e3]; reserved \"x\", 'y'; }",
        "message M { int32 = 1; }",
    ),
    (
        "teenytiny.ebnf",
        8,
        "LET a = 1.5\n\nIF a > 0 THEN\nPRINT \"p\"\nENDIF\n",
        "LET a = 1 PRINT a\n",
    ),
    (
        "turtle.ebnf",
        36,
        "prefix a: <x> a:s a \"o\"@en, 1.5e3 ; a:p [ a:q (1 true) ] . # c",
        "@PREFIX a: <x> .",
    ),
];

#[test]
#[ignore = "needs the corpus"]
fn each_published_grammar_has_its_rules_and_sentences() {
    for (name, rules, sentence, other) in PINNED {
        let (grammar, findings) = published(name);
        let grammar =
            grammar.unwrap_or_else(|| panic!("{name}: {:?}", told(&findings, Severity::Error)));
        let warnings = told(&findings, Severity::Warning);
        assert!(
            warnings.iter().all(|one| name.starts_with("lab-") && one.ends_with("is unreachable")),
            "{name}: {warnings:?}"
        );
        assert_eq!([sentence, other].map(recogniser(&grammar)), [true, false], "{name}");
        assert_eq!(grammar.rules.len(), rules, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn alone_each_says_what_it_lacks() {
    let expected = [
        ("arrow-lox.txt", "`STRING` is not defined"),
        ("bnf-c-kr.bnf", "|: this `|` separates alternatives, but it looks like a terminal"),
        ("go119.ebnf", "4 names are not defined"),
        ("iso-wikipedia-program.ebnf", "2 names are not defined"),
        ("lua54.ebnf", "Name: 3 names are not defined"),
        ("mixed-teenytiny.txt", "string: 3 names are not defined"),
        ("wirth-oberon07.ebnf", "`character` is not defined"),
        ("wirth-pl0.ebnf", "ident: 2 names are not defined"),
        ("wirth-proto3.ebnf", "(: this `(` is never closed"),
    ];
    for (name, error) in expected {
        let errors = told(&published(name).1, Severity::Error);
        assert!(errors.len() == 1 && errors[0].ends_with(error), "{name}: {errors:?}");
    }
}

/// Invalid documents that the grammar allows, by the start of their names after `bad-`.
const BEYOND_THE_GRAMMAR: [(&str, &str); 6] = [
    ("numeric-escape-", "an escape may not name a surrogate"),
    ("uri-escape-01", "an escape in an IRI may not name a space"),
    ("uri-escape-02", "nor `<`"),
    ("uri-escape-03", "nor `>`"),
    ("prefix-01", "a prefix must be declared"),
    ("prefix-02", "a prefix must be declared"),
];

#[test]
#[ignore = "needs the corpus"]
fn turtle_agrees_with_the_w3c_suite() {
    let grammar = published("turtle.ebnf").0.unwrap();
    let accepts = recogniser(&grammar);
    let documents = corpus("turtle")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "ttl"));
    let mut count = 0;
    for path in documents {
        let name = path.file_name().unwrap().to_str().unwrap();
        let is_allowed =
            |fault: &str| BEYOND_THE_GRAMMAR.iter().any(|(start, _)| fault.starts_with(start));
        let expected = name.split_once("bad-").is_none_or(|(_, fault)| is_allowed(fault));
        assert_eq!(accepts(&fs::read_to_string(&path).unwrap()), expected, "{name}");
        count += 1;
    }
    assert!(count > 300);
}

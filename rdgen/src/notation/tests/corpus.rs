//! Published grammars, without the files that complete them.

use super::*;

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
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
        let path = rdgen_tests::published(name);
        let (_, findings) = read_file(&path, &std::fs::read(&path).unwrap(), &Options::default());
        let errors = told(&findings, Severity::Error);
        assert!(errors.len() == 1 && errors[0].ends_with(error), "{name}: {errors:?}");
    }
}

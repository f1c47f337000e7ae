//! The parsers that are checked in.

use std::path::Path;

use rdgen::Generator;

#[test]
fn checked_in_parsers_are_fresh() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let plain = || Generator::new().deny_warnings(true);
    let lua = plain().visitor(true).comments(true).tokens(true).nodes(true).complete(true);
    let parsers = [
        ("c/src/c.ebnf", "c/src/parser.rs", plain().visitor(true)),
        ("calc/src/calc.ebnf", "calc/calc.rs", plain().prompt(true)),
        ("config/src/config.ebnf", "config/src/parser.rs", plain()),
        ("expression/src/expression.ebnf", "expression/src/parser.rs", plain()),
        ("indentation/src/blocks.ebnf", "indentation/src/parser.rs", plain().external_lexer(true)),
        ("json/src/json.ebnf", "json/src/parser.rs", plain()),
        ("lua/src/lua.ebnf", "lua/src/parser.rs", lua),
        ("notation/src/notation.ebnf", "notation/src/parser.rs", plain().visitor(true)),
        ("pl0/src/pl0.ebnf", "pl0/src/parser.rs", plain()),
        ("tables/src/sql.ebnf", "tables/src/parser.rs", plain().visitor(true)),
        ("template/src/template.ebnf", "template/src/parser.rs", plain()),
        (
            "../rdgen-runtime/doc/sums.ebnf",
            "../rdgen-runtime/doc/sums.rs",
            plain().compare(true).document(true).tokens(true).nodes(true),
        ),
    ];
    // One is the runtime's, and Python's is too long to check in.
    assert_eq!(parsers.len(), rdgen_tests::files(&examples, &["ebnf"]).len());
    for (grammar, output, generator) in parsers {
        let generated = generator.generate(examples.join(grammar)).unwrap();
        if std::env::var_os("RDGEN_UPDATE").is_some() {
            std::fs::write(examples.join(output), generated.code()).unwrap();
        }
        assert!(
            std::fs::read_to_string(examples.join(output))
                .unwrap()
                .lines()
                .eq(generated.code().lines()),
            "{output} is stale: run `RDGEN_UPDATE=1 cargo test -p rdgen-tests --test examples`"
        );
    }
}

#[test]
fn the_readme_shows_real_output() {
    let readme = include_str!("../../README.md");
    let block = |language: &str| {
        readme.split_once(&format!("```{language}\n")).unwrap().1.split_once("```\n").unwrap().0
    };
    let generated = Generator::new().generate_str("g.ebnf", block("ebnf")).unwrap();
    assert!(block("rust").contains("pub fn parse_") && generated.code().contains(block("rust")));
}

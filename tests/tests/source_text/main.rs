//! All tokens and any node, as programs use them. rdgen's own tests try random grammars.

use rdgen::Generator;
use rdgen_tests::Batch;

/// Two start rules, of which one gives a token. Alternatives share a variant in another order.
const SHAPES: &str = r#"%tree compact
    %start sum word
    %recover pair
    %skip /#[^\n]*/
    sum  = sum "+" pair | pair ;
    pair = "(" key:word value:sum ")" @Pair | "[" value:sum key:word "]" @Pair | NUMBER ;
    word = "x" | "y" ;
    NUMBER = /[0-9]+/ ;"#;

const MODES: &str = r#"lexer grammar L;
    OPEN : '<' -> pushMode(TAG) ;
    TEXT : ~[<]+ ;
    mode TAG;
    CLOSE : '>' -> popMode ;
    NAME  : [a-z]+ ;
    SPACE : ' '+ -> skip ;
    BEGIN : '(' -> more, pushMode(INSIDE) ;
    mode INSIDE;
    NOTE : ')' -> channel(HIDDEN), popMode ;
    PART : . -> more ;"#;

/// `--` is a comment only where the operator cannot come.
const CONTESTED: &str = r#"%skip REMARK
    all = < NAME [ "--" NAME ] ";" > ;
    NAME = /[a-z]+/ ;
    REMARK = /--[^\n]*/ ;"#;

/// All blocks of the manual's page in one language.
fn samples(language: &str) -> String {
    let fenced = include_str!("../../../docs/source-text.md").split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn programs_read_tokens_and_nodes() {
    let (batch, generator) = (Batch::new("source-text-uses"), Generator::new().tokens(true));
    let write = |name: &str, generator: &Generator, grammar: &str| {
        let generated = generator.generate_str("g", grammar).unwrap();
        batch.write(&format!("src/{name}.rs"), generated.code());
    };
    let with_nodes = generator.clone().nodes(true).recover(true);
    write("parser", &with_nodes.clone().deny_warnings(true), &samples("ebnf"));
    write("shapes", &with_nodes.document(true), SHAPES);
    write("contested", &generator, CONTESTED);
    write("external", &generator.clone().external_lexer(true), "all = < X > ;");
    batch.write("L.g4", MODES);
    batch.write(
        "P.g4",
        "parser grammar P; options { tokenVocab = L; } s : (TEXT | OPEN NAME CLOSE)* EOF ;",
    );
    let modes = generator.generate(rdgen_tests::batches().join("source-text-uses/P.g4")).unwrap();
    batch.write("src/modes.rs", modes.code());
    let manual = format!(
        "fn manual() -> Result<(), rdgen_runtime::ParseError> {{\n{}Ok(())\n}}\n",
        samples("rust")
    );
    batch.write("src/main.rs", &format!("{}{manual}", include_str!("program.rs")));
    assert_eq!(batch.run(), "done\n");
}

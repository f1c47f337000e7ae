//! Keeping, comparing, building and changing trees.

use rdgen::Generator;
use rdgen_tests::{Batch, RandomGrammar, seeds};

const LANGUAGE: &str = r#"%start program expr
    %recover statement
    %left "+" "-"
    program = < statement > ;
    statement = [ "pub" ] NAME [ ":" NAME ] < "," ( NAME "." NAME | "*" ) > "=" expr ";" ;
    expr = left:expr op:( "+" | "-" ) right:expr @Binary | NAME | NUMBER | "(" expr ")" @Group ;
    NAME = /[a-z]+/ ;
    NUMBER = /[0-9]+/ ;"#;

/// A rule has the document's name, and one start rule is a token.
const LETTERS: &str = r#"%lexer characters
    %start document word
    document = word "=" [ document ] ;
    word = /[a-z]/+ ;"#;

/// Start rules that give a token, and a node without a lifetime.
const ROOTS: &str = r#"%tree compact
    %start item flag sign
    items = item | items "," item ;
    maybe = ε | item ;
    flag = [ "!" ] ;
    sign = "+" | "-" ;
    item = "(" flag sign maybe ")" @Nested | "[" items "]" @List | "x" ;"#;

/// All blocks of the manual's page in one language.
fn samples(language: &str) -> String {
    let fenced = include_str!("../../../docs/using-trees.md").split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn trees_are_kept_compared_built_and_folded() {
    let batch = Batch::with("trees", "2024", r#", features = ["serde"]"#, "serde_json = \"1\"");
    let generator = Generator::new().fold(true).compare(true).document(true);
    let write = |name: &str, generator: &Generator, grammar: &str| {
        let generated = generator.generate_str("g", grammar).unwrap();
        batch.write(&format!("src/{name}.rs"), generated.code());
    };
    write("language", &generator.clone().serde(true), LANGUAGE);
    write("roots", &generator, ROOTS);
    write("letters", &generator, LETTERS);
    write("external", &generator.clone().external_lexer(true), "%recover s\nall = < s > ; s = X ;");
    write("parser", &generator.clone().deny_warnings(true), &samples("ebnf"));

    let (mut modules, mut checks) = (String::new(), String::new());
    for seed in seeds(0..16) {
        let grammar = RandomGrammar::new(seed);
        let shape = if seed % 2 == 0 { "plain" } else { "compact" };
        let text = format!("{grammar}%tree {shape}\n%start top\ntop = s '!' '?'? ;");
        write(&format!("g{seed}"), &generator, &text);
        let sentences = grammar.short_inputs().into_iter().filter(|input| input.1).take(40);
        let sentences: Vec<String> = sentences.map(|input| input.0 + " !").collect();
        modules += &format!("mod g{seed};\n");
        checks += &format!("check!(g{seed}, {sentences:?});\n");
    }
    let program = include_str!("program.rs");
    let manual = format!(
        "fn manual() -> Result<(), rdgen_runtime::ParseError> {{\n{}Ok(())\n}}\n",
        samples("rust")
    );
    batch.write("src/main.rs", &format!("{modules}{program}{manual}fn random() {{\n{checks}}}\n"));
    assert_eq!(batch.run(), "done\n");
}

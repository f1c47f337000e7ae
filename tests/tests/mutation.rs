//! Any text gives a diagnostic or valid Rust.

use std::path::Path;

use rdgen::Generator;
use rdgen_tests::{Batch, files, mutated, seeds};

#[test]
fn damaged_grammars_give_a_located_error_or_a_parser_that_compiles() {
    let examples = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples"), &["ebnf"]);
    let mut sound: Vec<String> =
        examples.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    sound.retain(|text| text.len() < 1500);
    let pages = include_str!("../../docs/notation.md").split("```ebnf\n").skip(1);
    sound.extend(pages.map(|rest| rest.split("```").next().unwrap().to_owned()));

    let (batch, mut modules, mut generated) = (Batch::new("damaged"), String::new(), 0);
    let count = seeds(0..3000).count();
    for seed in seeds(0..3000) {
        let text = mutated(&sound[seed as usize % sound.len()], seed);
        match Generator::new().visitor(true).generate_str("g.ebnf", &text) {
            Err(error) => assert!(error.to_string().contains("--> g.ebnf:"), "{text}\n{error}"),
            Ok(parser) => {
                generated += 1;
                if generated % 8 == 0 {
                    batch.write(&format!("src/g{seed}.rs"), parser.code());
                    modules += &format!("mod g{seed};\nconst _: () = _ = g{seed}::parse;\n");
                }
            }
        }
    }
    assert!((count / 10..count * 9 / 10).contains(&generated), "{generated}");
    batch.write("src/main.rs", &format!("{modules}fn main() {{}}"));
    batch.lint();
}

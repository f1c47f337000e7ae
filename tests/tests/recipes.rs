//! Compiles and runs the pages on which each grammar is followed by code that uses its parser.

use rdgen::Generator;
use rdgen_tests::Batch;

const PAGES: [&str; 2] =
    [include_str!("../../docs/recipes.md"), include_str!("../../docs/context.md")];

const DEPENDENCIES: &str = r#"ariadne = "0.6"
miette = { version = "7", default-features = false }
serde_json = "1""#;

/// Each grammar, with the programs after it.
fn recipes() -> Vec<(&'static str, Vec<&'static str>)> {
    let mut recipes: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in PAGES.iter().flat_map(|page| page.split("```").skip(1).step_by(2)) {
        match block.split_once('\n').unwrap() {
            ("ebnf", grammar) => recipes.push((grammar, Vec::new())),
            ("rust", program) => recipes.last_mut().unwrap().1.push(program),
            (language, _) => panic!("a block of {language:?} is not tested"),
        }
    }
    recipes
}

#[test]
fn each_recipe_is_clean_and_its_assertions_hold() {
    let batch = Batch::with("recipes", "2024", "", DEPENDENCIES);
    let (mut modules, mut calls) = (String::new(), String::new());
    for (number, (grammar, programs)) in recipes().into_iter().enumerate() {
        assert!(!programs.is_empty(), "{grammar}");
        let program: String = programs.iter().map(|it| format!("{{\n{it}}}\n")).collect();
        let generator =
            Generator::new().deny_warnings(true).comments(program.contains("::comments"));
        let generated = generator.generate_str("recipe.ebnf", grammar).unwrap();
        batch.write(&format!("src/recipe{number}/parser.rs"), generated.code());
        let arena = if program.contains("let arena") {
            ""
        } else {
            "let arena = rdgen_runtime::Arena::new();"
        };
        let module = format!(
            "mod parser;\npub fn run() -> Result<(), Box<dyn std::error::Error>> {{\n{arena}\n{program}Ok(())\n}}\n"
        );
        batch.write(&format!("src/recipe{number}/mod.rs"), &module);
        modules += &format!("mod recipe{number};\n");
        calls += &format!("recipe{number}::run().unwrap();\n");
    }
    batch.write("src/main.rs", &format!("{modules}fn main() {{\n{calls}print!(\"done\");\n}}\n"));
    assert_eq!(batch.run(), "done");
}

//! Compiles `program.rs` with each parser, and runs it.

use std::path::{Path, PathBuf};
use std::process::Command;

use rdgen_tests::{Mutant, workspace};

use crate::language::Language;
use crate::{exchange, work, write};

const MANIFEST: &str = r#"[package]
name = "drivers"
edition = "2024"

[dependencies]
rdgen-runtime = { path = "../../../rdgen-runtime" }

[profile.quick]
inherits = "release"
incremental = true
lto = "off"
opt-level = 1
package."*".opt-level = 3

[workspace]
"#;

/// What our parser makes of a mutant.
pub struct Outcome {
    pub valid_seconds: f64,
    pub broken_seconds: f64,
    /// Zero also if the original is rejected.
    pub errors: usize,
    /// That of the first error.
    pub line: usize,
    /// The errors and their repairs.
    pub shown: String,
    /// The text after the first repair of the first error.
    pub repaired: Option<String>,
    /// Lines of `start end variant`.
    pub original_statements: String,
    /// `None` without a tree.
    pub statements: Option<String>,
}

/// Gives the path of each language's program.
pub fn build(languages: &[&Language], generate: bool, profile: &str) -> Vec<PathBuf> {
    let (folder, mut cargo) = (work("drivers"), Command::new(env!("CARGO")));
    write(&folder.join("Cargo.toml"), MANIFEST);
    if !folder.join("Cargo.lock").exists() {
        std::fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock")).expect("a copy");
    }
    cargo.args(["build", "--profile", profile, "--target-dir", "target"]).current_dir(&folder);
    for language in languages {
        let parser = folder.join(format!("src/bin/{}/parser.rs", language.name));
        if generate || !parser.exists() {
            write(&parser, &generated(language));
        }
        let code = std::fs::read_to_string(&parser).expect("the parser");
        write(&parser.with_file_name("main.rs"), &program(language, &code));
        cargo.args(["--bin", language.name]);
    }
    exchange(&mut cargo, &[]);
    languages.iter().map(|it| folder.join("target").join(profile).join(it.name)).collect()
}

fn generated(language: &Language) -> String {
    let rdgen = std::env::var_os("RDGEN").expect("RDGEN names the command that generates");
    let mut command = Command::new(rdgen);
    command.arg((language.grammar)()).args(["--recover", "--visitor"]);
    let output = command.output().expect("rdgen runs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).expect("UTF-8")
}

fn program(language: &Language, code: &str) -> String {
    let between = |before: &str, after: char| {
        let (_, rest) = code.split_once(before).expect("a function `parse`");
        rest.split(after).next().unwrap_or_default()
    };
    let (root, root_type) =
        (between("Parser::run(arena, source, parse_", ')'), between("Recovered<&'a ", '<'));
    let methods = language.statements.iter().map(|(rule, node)| {
        format!(
            "fn visit_{rule}(&mut self, node: &'a parser::{node}<'a>) {{
                self.add(node.span(), {node:?}, node);
                parser::walk_{rule}(self, node);
            }}\n"
        )
    });
    format!(
        "mod parser;
        include!(\"../../../../../../tests/errors/program.rs\");
        impl<'a> parser::Visitor<'a> for Statements {{ {} }}
        fn statements<'a>(tree: &'a parser::{root_type}<'a>) -> String {{
            let mut statements = Statements::default();
            parser::Visitor::visit_{root}(&mut statements, tree);
            statements.0
        }}\n",
        String::from_iter(methods)
    )
}

/// Gives each mutant to `function` and its original to `parse`, once, in a new process.
pub fn run<'m>(
    driver: &Path,
    function: &str,
    mutants: impl Iterator<Item = &'m Mutant<'m>>,
) -> Vec<Outcome> {
    let texts = Vec::from_iter(mutants.flat_map(|it| [it.original, &it.text]));
    let mut fields = exchange(Command::new(driver).arg(function), &texts).into_iter();
    let mut next = || fields.next().expect("eight fields for each mutant");
    let outcome = |_| Outcome {
        valid_seconds: next().parse().expect("a time"),
        broken_seconds: next().parse().expect("a time"),
        errors: next().parse().expect("a count"),
        line: next().parse().expect("a line"),
        shown: next(),
        repaired: Some(next()).filter(|text| !text.is_empty()),
        original_statements: next(),
        statements: Some(next()).filter(|text| text != "no tree"),
    };
    texts.chunks(2).map(outcome).collect()
}

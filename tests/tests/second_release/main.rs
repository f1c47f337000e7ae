//! Code that was written against the second release keeps working.
//!
//! `hard.rs`, `host.rs`, `lines.rs` and `tags.rs` are what that release generated. `report.txt` is
//! what `program.rs` printed with that release's runtime. Never write these again.

mod hard;
mod host;
mod lines;
mod paths;
mod program;
mod tags;

use std::path::Path;

use rdgen::Generator;
use rdgen_tests::Batch;

const REPORT: &str = include_str!("report.txt");

#[test]
fn old_parsers_work_on_this_runtime() {
    assert_eq!(program::report(), REPORT);
}

#[test]
fn an_old_program_works_with_parsers_generated_now() {
    let batch = Batch::new("second-release");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/second_release");
    let grammars = [
        ("hard", "hard.ebnf"),
        ("host", "host.abnf"),
        ("lines", "lines.ebnf"),
        ("tags", "TagsParser.g4"),
    ];
    let mut main = r#"mod program; fn main() { print!("{}", program::report()) }"#.to_owned();
    for (name, file) in grammars {
        let generated = Generator::new().generate(folder.join(file)).unwrap();
        batch.write(&format!("src/{name}.rs"), generated.code());
        main += &format!("mod {name};");
    }
    batch.write("src/program.rs", include_str!("program.rs"));
    batch.write("src/main.rs", &main);
    let report = batch.run();
    assert_eq!(report.lines().count(), REPORT.lines().count());
    for (new, old) in report.lines().zip(REPORT.lines()) {
        if old.starts_with("  Some(") {
            // Recovery now keeps the statements that that release skipped, with the same errors.
            let parts = [r#""a"@0"#, r#""b"@9"#, r#""c"@14"#, r#""d"@19"#, "at 4..5", "at 17..18"];
            assert!(parts.iter().all(|part| new.contains(part)), "{new}");
        } else {
            assert_eq!(new, old);
        }
    }
}

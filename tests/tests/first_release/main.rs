//! Code that was written against the first release keeps working.
//!
//! `language.rs` and `outline.rs` are what that release generated, with `--visitor --comments` and
//! with `--external-lexer`. `report.txt` is what `program.rs` printed with that release's runtime.
//! Never write these again.

mod language;
mod library;
mod outline;
mod program;

use rdgen::Generator;
use rdgen_tests::Batch;

const REPORT: &str = include_str!("report.txt");

#[test]
fn old_parsers_work_on_this_runtime() {
    assert_eq!(program::report(), REPORT);
}

#[test]
fn an_old_program_works_with_parsers_generated_now() {
    let batch = Batch::new("first-release");
    let grammars = [
        ("language", include_str!("language.ebnf"), Generator::new().visitor(true).comments(true)),
        ("outline", include_str!("outline.ebnf"), Generator::new().external_lexer(true)),
    ];
    for (name, grammar, generator) in grammars {
        let generated = generator.generate_str(name, grammar).unwrap();
        batch.write(&format!("src/{name}.rs"), generated.code());
    }
    batch.write("src/program.rs", include_str!("program.rs"));
    batch.write(
        "src/main.rs",
        r#"mod language; mod outline; mod program; fn main() { print!("{}", program::report()) }"#,
    );
    // The last message now speaks of the token before the end.
    let (report, released) =
        (batch.run(), REPORT.replace("End 2:3 None, not DEDENT", "End 2:2 None, not DEDENT"));
    assert_eq!(report.lines().count(), released.lines().count());
    for (new, old) in report.lines().zip(released.lines()) {
        // Recovery now repairs what that release skipped.
        match (recovery(new), recovery(old)) {
            (Some(now), Some(then)) => {
                assert!(now[0] <= then[0] && now[1] >= then[1] && now[2] >= then[2], "{new}");
            }
            _ => assert_eq!(new, old),
        }
    }
}

/// The numbers of errors, declarations and statements in a line about recovery.
fn recovery(line: &str) -> Option<Vec<usize>> {
    let (counts, _) = line.split_once(", skipped ")?;
    Some(counts.split(|it: char| !it.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect())
}

use std::process::Command;

use crate::{CALC, Folder, MISTYPED, Ran};

#[test]
fn the_crate_builds_and_runs() {
    let folder = Folder::new("");
    folder.write("shared/calc.ebnf", CALC);
    folder.write("mine/main.ebnf", "%include \"../shared/calc.ebnf\"\n");
    folder.run("new adder --grammar mine/main.ebnf").ends(0, "cargo run -- FILE");
    let regenerate = "grammar/mine/main.ebnf -o src/parser.rs";
    assert!(folder.read("adder/README.md").contains(regenerate));
    let mut verify = folder.command(&format!("{regenerate} --verify"));
    Ran::of(verify.current_dir(folder.path("adder"))).succeeds();

    let tests = folder.run("test adder/grammar/mine/main.ebnf").succeeds();
    assert_eq!(tests, "4 tests: 4 passed, 0 failed\n");

    let run = |input: &str| {
        folder.write("adder/input", input);
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["run", "--quiet", "--offline", "--", "input"])
            .current_dir(folder.path("adder"));
        Ran::of(cargo.envs(rdgen_tests::shared_build()))
    };
    let ran = run("1 - 23");
    assert_eq!(ran.err, "");
    assert!(ran.succeeds().contains("Number(\"23\"@4..6),\n"));
    run("1 - )").ends(1, "--> input:1:5");
    assert_eq!(run(&("7-".repeat(50_000) + "7")).succeeds().matches("\"7\"").count(), 50_001);
}

#[test]
fn the_example_grammar_is_clean() {
    let folder = Folder::new("");
    folder.run("new demo").succeeds();
    folder.run("check demo/grammar/list.ebnf --deny-warnings").succeeds();
    folder.feed("parse demo/grammar/list.ebnf", "[1, [two, 3], []]").succeeds();
    folder.run("fmt demo/grammar/list.ebnf --check").succeeds();
    let report = folder.run("test demo/grammar/list.ebnf --coverage").succeeds();
    assert!(!report.contains("unused") && report.ends_with("3 passed, 0 failed\n"), "{report}");
}

#[test]
fn a_refusal_writes_nothing() {
    let folder = Folder::new(MISTYPED);
    folder.run("new bad --grammar g.ebnf").ends(1, "lisst");
    assert!(!folder.path("bad").exists());
    folder.write("old/src/main.rs", "mine");
    folder.run("new old").ends(2, "main.rs exists already");
    assert_eq!(folder.read("old/src/main.rs"), "mine");
    assert!(!folder.path("old/Cargo.toml").exists());
}

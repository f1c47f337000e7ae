use std::io::Read;
use std::process::Stdio;

use crate::{CALC, Folder};

#[test]
fn wrong_usage_is_status_2() {
    let cases = [
        ("", "Usage:"),
        ("chekc g.ebnf", "did you mean `rdgen check`?"),
        ("prase", "did you mean `rdgen parse`?"),
        ("generate g.ebnf", "`rdgen GRAMMAR -o FILE`"),
        ("none.ebnf", "cannot read none.ebnf"),
        ("check .", "cannot read ."),
        ("g.ebnf --verify", "--output"),
        ("g.ebnf --notation peg", "ebnf, w3c, textbook"),
        ("g.ebnf -o none/p.rs", "cannot write none/p.rs"),
        ("parse -", "both grammar and input"),
        ("parse g.ebnf --start E --text 1", "did you mean `e`?"),
        ("sample g.ebnf --max-tokens 0", "no sentence has at most 0 tokens"),
    ];
    let folder = Folder::new(CALC);
    for (arguments, complaint) in cases {
        assert_eq!(folder.run(arguments).ends(2, complaint), "");
    }
}

#[test]
fn describes_itself() {
    let folder = Folder::new(CALC);
    let version = format!("rdgen {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(folder.run("--version").succeeds(), version);
    assert!(folder.run("--help").succeeds().contains("Examples:"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.run(&format!("completions {shell}")).succeeds().contains("deny-warnings"));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new(CALC);
    folder.write("long", "1-".repeat(50_000) + "1");
    for arguments in ["sample g.ebnf -n 1000000000", "parse g.ebnf long"] {
        let mut command = folder.command(arguments);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

//! The teaching commands, on whole folders of grammars.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Folder, Ran};

fn grammars_in(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let each = paths.flat_map(|path| if path.is_dir() { grammars_in(&path) } else { vec![path] });
    each.filter(|path| path.extension().is_some_and(|it| it == "ebnf")).collect()
}

fn try_every_command(grammar: &Path) {
    println!("{}", grammar.display());
    let folder = Folder::new("");
    let command = |name: &str, flags: &str| -> Command {
        let mut command = folder.command(name);
        command.arg(grammar).args(flags.split_whitespace());
        command
    };
    let run = |name, flags| Ran::of(&mut command(name, flags)).succeeds();
    let samples = run("sample", "-n 20");
    let plain: Vec<&str> = samples.lines().filter(|line| !line.contains("\\n")).collect();
    folder.write("samples", plain.join("\n") + "\n");
    assert!(run("parse", "samples --lines --trace").contains("parse_"));
    assert!(run("parse", "samples --lines --derivation").contains('⇒'));
    assert!(run("explain", "").contains("FOLLOW"));
    serde_json::from_str::<serde_json::Value>(&run("explain", "--format json")).unwrap();
    for flags in ["--format ebnf", "--format bnf"] {
        folder.write("g.ebnf", run("explain", flags));
        folder.run("parse g.ebnf samples --lines --exact --format none").succeeds();
    }
    let page = Ran::of(command("doc", "--text").arg(plain[0])).succeeds();
    assert!(page.contains("id=\"stepper\""));
}

#[test]
fn they_work_on_the_examples() {
    let mut grammars = grammars_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples"));
    // A grammar that leaves its tokens to an external lexer has no text to parse.
    grammars.retain(|path| Ran::of(Folder::new("").command("check").arg(path)).status == 0);
    assert!(grammars.len() >= 3);
    grammars.iter().for_each(|grammar| try_every_command(grammar));
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn they_work_on_the_corpus() {
    let corpus = std::fs::canonicalize(std::env::var_os("RDGEN_CORPUS").unwrap()).unwrap();
    let grammars = ["textbook", "hard"].map(|name| grammars_in(&corpus.join(name))).concat();
    assert!(grammars.len() >= 30);
    grammars.iter().for_each(|grammar| try_every_command(grammar));
}

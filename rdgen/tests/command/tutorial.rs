//! Runs docs/tutorial.md. A block after `<!-- save: NAME -->` is a file. In a `console` block, a
//! line with `$` is a command, and the lines after it are its output; `...` stands for any lines.

use std::path::Path;
use std::process::Command;

use crate::{Folder, Ran};

fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        ["...", rest @ ..] => (0..=found.len()).any(|skipped| matches(rest, &found[skipped..])),
        [line, rest @ ..] => found.first() == Some(line) && matches(rest, &found[1..]),
    }
}

fn run(folder: &Folder, command: &str) -> String {
    let programs = [env!("CARGO_BIN_EXE_rdgen"), env!("CARGO")];
    let own = programs.map(|program| Path::new(program).parent().unwrap().to_owned());
    let others = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths(own.into_iter().chain(std::env::split_paths(&others)));
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(folder.path(""));
    shell.env("PATH", path.unwrap()).env("CARGO_NET_OFFLINE", "true");
    Ran::of(shell.envs(rdgen_tests::shared_build())).out
}

#[test]
fn every_command_prints_what_the_tutorial_says() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/tutorial.md");
    let (text, folder) = (std::fs::read_to_string(path).unwrap(), Folder::new(""));
    let mut commands = 0;
    for pair in text.split("```").collect::<Vec<_>>().chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        let marker =
            pair[0].trim_end().strip_suffix(" -->").and_then(|it| it.rsplit_once("<!-- save: "));
        if let Some((_, name)) = marker {
            folder.write(name, block);
        } else if language == "console" {
            for session in block.strip_prefix("$ ").unwrap().split("\n$ ") {
                let lines: Vec<&str> = session.lines().collect();
                let out = run(&folder, lines[0]);
                let found: Vec<&str> = out.trim_end().lines().map(str::trim_end).collect();
                assert!(matches(&lines[1..], &found), "$ {}\n{out}", lines[0]);
                commands += 1;
            }
        }
    }
    assert_eq!(commands, text.matches("\n$ ").count());
}

//! The `rdgen` command, run as a user runs it.

mod check;
mod context;
mod corpus;
mod doc;
mod explain;
mod fmt;
mod generate;
mod lsp;
mod new;
mod parse;
mod sample;
mod stream;
mod test;
#[cfg(unix)]
mod tutorial;
mod types;
mod usage;

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

const CALC: &str = r#"
e = e "-" t | t ;
t = NUMBER | "(" e ")" ;
NUMBER = /[0-9]+/ ;
"#;
const AMBIGUOUS: &str = r#"e = e "-" e | "a" ;"#;
const MISTYPED: &str = "list = \"[\" lisst \"]\" | \"x\" ;\n";

/// A temporary folder to run the command in, with the grammar `g.ebnf`.
struct Folder(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new(grammar: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("g.ebnf", grammar);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` are split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rdgen"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        self.feed(arguments, "")
    }

    fn feed(&self, arguments: &str, input: &str) -> Ran {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
        Ran::of(self.command(arguments).stdin(stdin))
    }
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let (out, err) = (text(output.stdout), text(output.stderr));
        Self { status: output.status.code().expect(&err), out, err }
    }

    /// Standard output, after checking the status and a part of standard error.
    #[track_caller]
    fn ends(self, status: i32, complaint: &str) -> String {
        assert_eq!(self.status, status, "{}", self.err);
        assert!(self.err.contains(complaint), "{}", self.err);
        assert!(!self.err.contains('\u{1b}'), "{}", self.err);
        self.out
    }

    #[track_caller]
    fn succeeds(self) -> String {
        self.ends(0, "")
    }
}

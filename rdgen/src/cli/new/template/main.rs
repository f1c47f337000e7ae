//! Parses a file, or standard input, and prints its tree.

mod outline;
mod parser;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use rdgen_runtime::Arena;

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1).map(PathBuf::from);
    let (name, source) = match &path {
        Some(path) => (path.to_string_lossy(), std::fs::read_to_string(path)),
        None => ("<stdin>".into(), io::read_to_string(io::stdin())),
    };
    let source = match source {
        Ok(source) => source,
        Err(error) => {
            eprintln!("error: cannot read {name}: {error}");
            return ExitCode::from(2);
        }
    };

    let arena = Arena::new();
    let tree = match parser::parse(&arena, &source) {
        Ok(tree) => tree,
        Err(error) => {
            eprint!("{}", error.render_in(&name, &source));
            return ExitCode::FAILURE;
        }
    };

    match outline::print(&tree) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: cannot print the tree: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}

//! Lists what Python files define at their top level: `cargo run -p python -- FILE...`.

use std::process::ExitCode;

use python::{Definition, Name, Statement};
use rdgen_runtime::Arena;

fn list_definitions(path: &str) -> Result<(), String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    // A file may declare another encoding, which mostly concerns its strings and comments.
    let (arena, source) = (Arena::new(), String::from_utf8_lossy(&bytes));
    let module = python::parse(&arena, &source).map_err(|error| error.render_in(path, &source))?;
    for statement in module.statements {
        let Statement::Definition { definition, .. } = statement else { continue };
        let (Definition::Function { name, .. } | Definition::Class { name, .. }) = definition;
        let (Name::Name(name) | Name::Underscore(name)) = name;
        let (line, _) = name.span().line_and_column(&source);
        println!("{path}:{line}: {name}");
    }
    Ok(())
}

fn main() -> ExitCode {
    let failures = std::env::args().skip(1).filter_map(|path| list_definitions(&path).err());
    match failures.inspect(|failure| eprintln!("{failure}")).count() {
        0 => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

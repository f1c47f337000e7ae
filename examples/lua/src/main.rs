//! Reports every syntax error in Lua files, and lists the functions in spite of them:
//! `cargo run -p lua -- FILE...`.

use std::process::ExitCode;

use lua::{Statement, Visitor};
use rdgen_runtime::{Arena, Token};

struct FunctionNames(Vec<String>);

impl<'a> Visitor<'a> for FunctionNames {
    fn visit_statement(&mut self, statement: &'a Statement<'a>) {
        match statement {
            // Recovery has inserted the name, which has no text.
            Statement::LocalFunction { name, .. } if name.is_missing() => {}
            Statement::Function { path: [name, ..], .. } if name.is_missing() => {}
            Statement::LocalFunction { name, .. } => self.0.push(name.to_string()),
            Statement::Function { path, method, .. } => {
                let path = path.iter().map(Token::text).collect::<Vec<&str>>().join(".");
                self.0.push(method.map_or(path.clone(), |method| format!("{path}:{method}")));
            }
            _ => {}
        }
        lua::walk_statement(self, statement);
    }
}

/// Says whether the file is sound.
fn report(path: &str, source: &str) -> bool {
    let (arena, mut names) = (Arena::new(), FunctionNames(Vec::new()));
    let outcome = lua::parse_recovering(&arena, source);
    for error in &outcome.errors {
        eprintln!("{}", error.render_in(path, source));
    }
    if let Some(block) = outcome.tree {
        names.visit_block(block);
    }
    println!(
        "{path}: {} comments; functions: {}",
        lua::comments(source).count(),
        names.0.join(", ")
    );
    outcome.errors.is_empty()
}

fn main() -> ExitCode {
    let mut is_sound = true;
    for path in std::env::args().skip(1) {
        // Lua's strings may hold any bytes.
        is_sound &= std::fs::read(&path)
            .inspect_err(|error| eprintln!("{path}: {error}"))
            .is_ok_and(|bytes| report(&path, &String::from_utf8_lossy(&bytes)));
    }
    if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

//! Runs a program from standard input: `cargo run -p indentation < examples/indentation/triangle.txt`.
//!
//! `parser.rs` is generated from `blocks.ebnf`, with `--external-lexer`.

mod lexer;
mod parser;

use std::collections::HashMap;
use std::process::ExitCode;

use parser::{Atom, Statement, Value};
use rdgen_runtime::{Arena, ParseError, descend};

/// A variable is 0 until it is assigned.
#[derive(Default)]
struct Machine<'a> {
    variables: HashMap<&'a str, u64>,
    printed: Vec<u64>,
}

impl<'a> Machine<'a> {
    fn run(&mut self, statements: &[&Statement<'a>]) {
        for statement in statements {
            match **statement {
                Statement::Assign { name, value, .. } => {
                    self.variables.insert(name.text(), self.value(value));
                }
                Statement::Print { value, .. } => self.printed.push(self.value(value)),
                Statement::Repeat { count, block, .. } => {
                    (0..self.value(count)).for_each(|_| self.run(block.statements));
                }
            }
        }
    }

    fn value(&self, value: &Value<'a>) -> u64 {
        match value {
            Value::Add { left, right, .. } => {
                descend(|| self.value(left)).wrapping_add(self.atom(right))
            }
            Value::Atom(atom) => self.atom(atom),
        }
    }

    fn atom(&self, atom: &Atom<'a>) -> u64 {
        match atom {
            Atom::Name(name) => self.variables.get(name.text()).copied().unwrap_or(0),
            Atom::Number(number) => number.text().parse().expect("a number has at most 18 digits"),
        }
    }
}

fn run(source: &str) -> Result<Vec<u64>, ParseError> {
    let (arena, mut machine) = (Arena::new(), Machine::default());
    machine.run(parser::parse(&arena, source, lexer::tokens(source))?.statements);
    Ok(machine.printed)
}

fn main() -> std::io::Result<ExitCode> {
    let source = std::io::read_to_string(std::io::stdin())?;
    let outcome = run(&source).inspect_err(|error| eprint!("{}", error.render(&source)));
    outcome.iter().flatten().for_each(|value| println!("{value}"));
    Ok(if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[cfg(test)]
mod tests {
    use super::run;

    #[test]
    fn indentation_makes_the_blocks() {
        assert_eq!(run(include_str!("../triangle.txt")), Ok(vec![1, 3, 6, 10]));
    }

    #[test]
    fn errors_speak_of_the_lexers_own_tokens() {
        let message = |source| run(source).unwrap_err().to_string();
        assert_eq!(message("repeat 2:\nprint 1"), "1:10: expected an indented block after this");
        assert!(message("repeat 2:\n    a = 1\n  b = 2").ends_with("found an indented block"));
        assert_eq!(message("a = $"), r#"1:5: expected a name or a number, found "$""#);
    }
}

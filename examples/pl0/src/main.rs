//! Runs a PL/0 program, which reads the numbers after its name:
//! `cargo run -p pl0 -- examples/pl0/primes.pl0 50`.
//!
//! `parser.rs` is generated from `pl0.ebnf`.

mod machine;
mod parser;

use std::process::ExitCode;

use machine::Machine;
use rdgen_runtime::Arena;

fn run(source: &str, input: &[i64], output: impl FnMut(i64)) -> Result<(), String> {
    let arena = Arena::new();
    let program = parser::parse(&arena, source).map_err(|error| error.render(source))?;
    Machine::run(program.block, input.iter().copied(), output).map_err(|(span, message)| {
        let line = source[..span.start()].matches('\n').count() + 1;
        format!("error on line {line}, at `{}`: {message}", &source[span.range()])
    })
}

fn run_arguments() -> Result<(), String> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: pl0 PROGRAM [NUMBER]...")?;
    let source = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    let numbers = arguments.map(|word| word.parse().map_err(|error| format!("{word}: {error}")));
    run(&source, &numbers.collect::<Result<Vec<i64>, String>>()?, |value| println!("{value}"))
}

fn main() -> ExitCode {
    let outcome = run_arguments().inspect_err(|message| eprintln!("{}", message.trim_end()));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[cfg(test)]
mod tests {
    fn written(source: &str, input: &[i64]) -> Result<Vec<i64>, String> {
        let mut values = Vec::new();
        super::run(source, input, |value| values.push(value)).map(|()| values)
    }

    #[test]
    fn it_finds_the_primes() {
        let primes = written(include_str!("../primes.pl0"), &[30]);
        assert_eq!(primes.unwrap(), [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]);
    }

    #[test]
    fn each_call_has_its_own_variables() {
        let source = "VAR n; PROCEDURE down; VAR own;
            BEGIN own := n; n := n - 1; IF n > 0 THEN CALL down; ! -own - 1 END;
            BEGIN n := 3; CALL down END.";
        assert_eq!(written(source, &[]).unwrap(), [-2, -3, -4]);
    }

    #[test]
    fn a_fault_is_located() {
        let message = "error on line 2, at `1 / x`: this overflows or divides by zero";
        assert_eq!(written("var x;\n! 2 + 1 / x.", &[]).unwrap_err(), message);
    }
}

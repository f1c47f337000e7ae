//! Evaluates its arguments, or else each line of its input: `cargo run -p calc -- "2 + 3 * 4"`.
//! A line that is not finished goes on in the next.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use rdgen_runtime::{Arena, ParseError, descend};

use calc::{Expr, ExprOp};

mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

fn value_of(expr: &Expr<'_>) -> f64 {
    // A long sum is a deep tree.
    descend(|| match *expr {
        Expr::Binary { left, op, right, .. } => {
            let (left, right) = (value_of(left), value_of(right));
            match op {
                ExprOp::Plus => left + right,
                ExprOp::Minus => left - right,
                ExprOp::Star => left * right,
                ExprOp::Slash => left / right,
                ExprOp::Caret => left.powf(right),
            }
        }
        Expr::Negate { expr, .. } => -value_of(expr),
        Expr::Group { expr, .. } => value_of(expr),
        Expr::Number(number) => number.text().parse().expect("NUMBER matches only numbers"),
    })
}

fn evaluate(source: &str) -> Result<f64, ParseError> {
    calc::parse(&Arena::new(), source).map(value_of)
}

/// Joins lines until they are an expression or an error. `prompt` is called before each is read.
fn entries(
    mut lines: impl Iterator<Item = String>,
    mut prompt: impl FnMut(&str),
) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let mut entry = String::new();
        while calc::is_incomplete(&entry) {
            prompt(if entry.is_empty() { "> " } else { ". " });
            let Some(line) = lines.next() else { return Some(entry).filter(|it| !it.is_empty()) };
            if !line.trim().is_empty() {
                // With its line end, `1.` is an error, and no half of `1.5`.
                entry += &(line + "\n");
            }
        }
        Some(entry)
    })
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    let mut answer = |entry: String| match evaluate(entry.trim_end_matches('\n')) {
        Ok(value) => println!("{value}"),
        Err(error) => {
            eprint!("{}", error.render(&entry));
            status = ExitCode::FAILURE;
        }
    };
    match std::env::args().skip(1).collect::<Vec<String>>() {
        words if words.is_empty() => {
            let is_typed = io::stdin().is_terminal();
            let prompt = |text: &str| eprint!("{}", if is_typed { text } else { "" });
            entries(io::stdin().lines().map_while(Result::ok).fuse(), prompt).for_each(answer);
        }
        words => answer(words.join(" ")),
    }
    status
}

#[cfg(test)]
mod tests {
    use super::{entries, evaluate};

    #[test]
    fn operators_bind_as_in_mathematics() {
        let sums = [("9-3-2", 4.0), ("2+3*4", 14.0), ("(2+3)*4", 20.0), ("8/4/2", 1.0)];
        let powers = [("2^3^2", 512.0), ("-2^2", -4.0), ("2^-3", 0.125), ("1--1", 2.0)];
        for (source, value) in sums.into_iter().chain(powers) {
            assert_eq!(evaluate(source), Ok(value), "{source}");
        }
    }

    #[test]
    fn an_unfinished_line_goes_on_and_a_wrong_one_does_not() {
        let lines = ["1 + 2", "(1 +", "", "2) *", "3", "1 + )", "1.", "", "2 ^"].map(String::from);
        let mut prompts = String::new();
        let found = Vec::from_iter(entries(lines.into_iter(), |text| prompts += text));
        assert_eq!(found, ["1 + 2\n", "(1 +\n2) *\n3\n", "1 + )\n", "1.\n", "2 ^\n"]);
        assert_eq!(prompts, "> > . . . > > > > . > ");
        assert_eq!(evaluate(&found[1]), Ok(9.0));
    }

    #[test]
    fn a_long_sum_is_not_too_deep() {
        assert_eq!(evaluate(&format!("0{}", "+1".repeat(200_000))), Ok(200_000.0));
    }

    #[test]
    fn an_error_says_what_could_have_come() {
        let message = r#"1:5: expected an expression, found "*""#;
        assert_eq!(evaluate("1 + * 2").unwrap_err().to_string(), message);
    }
}

//! Evaluates its arguments, or else each line of its input: `cargo run -p calc -- "2 + 3 * 4"`.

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

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    let mut answer = |line: String| match evaluate(&line) {
        Ok(value) => println!("{value}"),
        Err(error) => {
            eprint!("{}", error.render(&line));
            status = ExitCode::FAILURE;
        }
    };
    match std::env::args().skip(1).collect::<Vec<String>>() {
        words if words.is_empty() => {
            std::io::stdin().lines().map_while(Result::ok).for_each(answer)
        }
        words => answer(words.join(" ")),
    }
    status
}

#[cfg(test)]
mod tests {
    use super::evaluate;

    #[test]
    fn operators_bind_as_in_mathematics() {
        let sums = [("9-3-2", 4.0), ("2+3*4", 14.0), ("(2+3)*4", 20.0), ("8/4/2", 1.0)];
        let powers = [("2^3^2", 512.0), ("-2^2", -4.0), ("2^-3", 0.125), ("1--1", 2.0)];
        for (source, value) in sums.into_iter().chain(powers) {
            assert_eq!(evaluate(source), Ok(value), "{source}");
        }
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

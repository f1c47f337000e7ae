//! Shows how an expression is grouped: `cargo run -p expression -- "id - id - id * id"`.
//!
//! `parser.rs` is generated from `expression.ebnf`. Read its `parse_e` first.

mod parser;

use std::process::ExitCode;

use parser::{E, F, T};
use rdgen_runtime::Arena;

fn show_e(node: &E<'_>) -> String {
    match node {
        E::Plus { e, t, .. } => format!("({} + {})", show_e(e), show_t(t)),
        E::Minus { e, t, .. } => format!("({} - {})", show_e(e), show_t(t)),
        E::T(t) => show_t(t),
    }
}

fn show_t(node: &T<'_>) -> String {
    match node {
        T::Star { t, f, .. } => format!("({} * {})", show_t(t), show_f(f)),
        T::F(f) => show_f(f),
    }
}

fn show_f(node: &F<'_>) -> String {
    match node {
        F::E { e, .. } => show_e(e),
        F::Id(id) => id.to_string(),
    }
}

fn main() -> ExitCode {
    let source = std::env::args().skip(1).collect::<Vec<String>>().join(" ");
    match parser::parse(&Arena::new(), &source) {
        Ok(tree) => {
            println!("{}", show_e(tree));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprint!("{}", error.render(&source));
            ExitCode::FAILURE
        }
    }
}

#[test]
fn the_tree_leans_left() {
    let shown = parser::parse(&Arena::new(), "id - id - id * (id + id)").map(show_e);
    assert_eq!(shown.unwrap(), "((id - id) - (id * (id + id)))");
}

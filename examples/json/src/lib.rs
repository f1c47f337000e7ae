//! A JSON parser. `parser.rs` is generated from `json.ebnf`.

mod parser;

pub use parser::*;

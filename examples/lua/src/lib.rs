//! A Lua 5.4 parser. `parser.rs` is generated from `lua.ebnf`, with
//! `--visitor --comments --tokens --nodes --complete`.

mod parser;

pub use parser::*;

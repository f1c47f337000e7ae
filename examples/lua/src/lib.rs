//! A Lua 5.4 parser. `parser.rs` is generated from `lua.ebnf`, with `--visitor --comments`.

mod parser;

pub use parser::*;

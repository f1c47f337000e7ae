//! Plan → Rust.

mod layout;
mod lexer;

//! Generates readable recursive-descent parsers from grammars as they are printed.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod diagnostic;
mod emit;
mod grammar;
mod graph;
mod index;
mod lexer;
mod interpret;
mod json;
mod source;
mod tree;

//! Generates readable recursive-descent parsers from grammars as they are printed.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod analysis;
mod conflicts;
mod decode;
mod diagnostic;
mod emit;
mod grammar;
mod graph;
mod index;
mod interpret;
mod json;
mod lexer;
mod notation;
mod plan;
mod source;
mod tree;

//! Generates readable recursive-descent parsers from grammars as they are printed.
//!
//! A build script calls [`build`]. [`Generator`] has the options of the `rdgen` command, and also
//! gives the code as a string:
//!
//! ```
//! let generated = rdgen::Generator::new().generate_str("sum.ebnf", "E → E + T | T \n T → id")?;
//! assert!(generated.code().contains("pub fn parse_e"));
//! # Ok::<(), rdgen::Error>(())
//! ```
//!
//! The code needs the crate `rdgen-runtime`. With `default-features = false`, this crate leaves
//! out the command and all that only the command depends on.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
#![allow(clippy::result_large_err, reason = "a diagnostic is large, and made once")]
// The interpreter and the plan have parts that only the command uses. Its build finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// The pipeline, in the order in which a grammar goes through it.
mod decode; // bytes → text

mod notation; // text → Grammar

mod grammar; // the grammar as written, its checks and its sets

mod characters; // a grammar over characters → one over classes

mod lr; // a grammar with `%prefer shift` → restrictions that leave yacc's trees

mod lexer; // tokens → automaton

mod tree;
mod words; // Grammar → node types and their names

mod context; // Grammar and tokens → where the lexer must ask what can come

mod plan; // Grammar → Plan: left recursion, precedence, factoring, decisions

mod predict; // Plan → a helper for each hard decision

mod list_rule; // a start rule → the items of a stream

mod analysis; // runs those passes

mod written; // the rules and tokens as written → tables for completion and prompts

mod emit; // Plan → Rust

mod interpret; // Plan and input → tree

mod conflicts; // what the next tokens do not decide → warnings and notes, with examples

mod advice; // tries each suggestion

#[cfg(feature = "_views")]
mod report; // all of these → tables, traces, samples and the page

#[cfg(feature = "cli")]
mod format; // text → text, laid out

#[cfg(feature = "cli")]
mod convert; // any notation → rdgen's own

// The ways in.
mod build_script;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod generator;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "_views")]
#[doc(hidden)]
pub mod playground;

// What they all share.
mod diagnostic;
mod graph;
mod index;
mod json;
mod lookaheads;
mod mistakes;
mod near;
mod output;
mod runtime_conditions;
mod source;
mod stack;

#[cfg(test)]
mod tests;

pub use build_script::build;
pub use generator::{Error, Generated, Generator};
pub use notation::{Notation, TreeShape};

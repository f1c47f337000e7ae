//! The runtime of the parsers that rdgen generates.
//!
//! A program that *uses* a generated parser needs only these:
//!
//! | Item | For |
//! |---|---|
//! | [`Arena`] | Holding trees |
//! | [`Token`], [`Span`] | The text and the place of what is in a tree |
//! | [`ParseError`], [`ErrorKind`] | A syntax error |
//! | [`Parser`] | Starting at any rule, or with another limit on nesting |
//! | [`Recovered`] | What `parse_recovering` returns |
//! | [`Comment`] | What `comments` yields |
//! | [`Cache`] | Seeing and freeing what parses keep for later ones |
//! | [`descend`] | Recursing over a tree of any depth |
//!
//! [`generated`] has the rest, which you meet only when you read a parser.
//!
//! The examples use `sums`, a parser for statements such as `1 + (2 + 3);`.
//!
//! ```
//! # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
//! use rdgen_runtime::Arena;
//!
//! let (arena, source) = (Arena::new(), "1 + 23;");
//! let program = sums::parse(&arena, source)?;
//! let sums::Sum::Add { right, .. } = program.statements[0].sum else { panic!() };
//! assert_eq!(&source[right.span().range()], "23");
//! # Ok::<(), rdgen_runtime::ParseError>(())
//! ```
//!
//! # Features
//!
//! - `std`, the default, grows the stack on demand. Without it, the crate needs only `alloc`.
//! - `serde` is for parsers generated with `--serde`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod alphabet;
mod arena;
mod descend;
mod error;
mod kinds;
mod lexicon;
mod parser;
mod place;
mod recogniser;
mod revision;
mod scanner;
mod span;
#[cfg(feature = "std")]
mod stack;
mod token;
mod tokens;

pub use arena::Arena;
pub use descend::descend;
pub use error::{ErrorKind, ParseError};
#[doc(hidden)]
pub use generated::*;
pub use parser::{Parser, Recovered};
pub use recogniser::Cache;
pub use scanner::Comment;
pub use span::Span;
pub use token::Token;

/// What generated code is written in, besides the verbs of [`Parser`].
///
/// The code names these items from the root of the crate.
pub mod generated {
    pub use crate::alphabet::Alphabet;
    pub use crate::arena::List;
    #[cfg(feature = "serde")]
    pub use crate::descend::serialize_deep;
    pub use crate::kinds::{KindSet, Kinds};
    pub use crate::lexicon::{Lexicon, Vocabulary};
    pub use crate::parser::{Failed, Landmarks, Longest, Look, Memo, Parsed, Precedence, Recovery};
    pub use crate::revision::require_revision;
    pub use crate::scanner::{Class, Place, Scanner, Step, Walk, comments};
    pub use crate::tokens::{Lexeme, TokenRules};
}

/// For rdgen itself, which writes networks and interprets grammars. No part of the interface.
#[doc(hidden)]
pub use {recogniser::network, tokens::Patterns};

/// The serde that generated `Serialize` implementations use.
#[cfg(feature = "serde")]
pub use serde;

/// This crate's manifest and `src` folder, for `rdgen new` to copy. No part of the interface.
#[cfg(feature = "_sources")]
#[doc(hidden)]
pub static SOURCES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

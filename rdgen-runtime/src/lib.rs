//! The runtime of the parsers that rdgen generates.
//!
//! A program that *uses* a generated parser needs only these:
//!
//! | Item | For |
//! |---|---|
//! | [`Arena`] | Holding trees, and making nodes and tokens of your own |
//! | [`Token`], [`Span`] | The text and the place of what is in a tree |
//! | [`IgnoreSpans`] | Comparing and hashing trees |
//! | [`ParseError`], [`ErrorKind`] | A syntax error |
//! | [`Repair`], [`Edit`], [`Note`] | How to mend it, and what else it points at |
//! | [`Recovered`] | What `parse_recovering` returns |
//! | [`Here`], [`LexerHere`] | What a hook sees of the input |
//! | [`Comment`] | What `comments` yields |
//! | [`text`] | All tokens of a source, and its lines and columns |
//! | [`Completion`], [`EnclosingRule`] | What `complete` returns |
//! | [`ParsedPrefix`] | What `parse_prefix` returns |
//! | [`stream`] | What the function `stream` returns |
//! | [`Cache`] | Seeing and freeing what parses keep for later ones |
//! | [`descend`] | Recursing over a tree of any depth |
//!
//! To start at any rule, or with a limit on nesting, a cache or tokens of your own, call the
//! [first methods of `Parser`](generated::Parser#methods-for-programs). The rest of [`generated`],
//! and [`trees`], matter only when you read a parser.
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
//! - `std`, on by default, grows the stack on demand. Without it, the crate needs only `alloc`.
//! - `legacy`, on by default, is for parsers that earlier releases of rdgen generated.
//! - `serde` is for parsers generated with `--serde`.

#![no_std]
#![deny(unsafe_code)]
#![deny(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod arena;
mod comment;
mod descend;
mod error;
mod hash;
mod lexicon;
mod line_counter;
mod parser;
mod partial;
mod recogniser;
mod repair;
mod revision;
mod scanner;
mod semantics;
mod span;
#[cfg(feature = "std")]
mod stack;
pub mod stream;
pub mod text;
mod token;
mod tokens;
pub mod trees;
mod undo_stack;

pub use arena::Arena;
pub use comment::Comment;
pub use descend::descend;
pub use error::{Edit, ErrorKind, Note, ParseError, Repair};
#[doc(hidden)]
pub use generated::*;
pub use parser::Recovered;
#[doc(hidden)]
pub use parser::legacy;
pub use partial::{Completion, EnclosingRule, ParsedPrefix};
pub use recogniser::Cache;
pub use semantics::{Here, LexerHere};
pub use span::Span;
pub use token::Token;
pub use trees::structure::IgnoreSpans;

/// [`Parser`], and all else that generated code calls.
///
/// The code names these items from the root of the crate.
pub mod generated {
    /// The serde that generated `Serialize` implementations use.
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::arena::List;
    pub use crate::comment::{find_comments, find_comments_in_mode};
    #[cfg(feature = "serde")]
    pub use crate::descend::serialize_deep;
    #[doc(hidden)]
    pub use crate::legacy::*;
    pub use crate::lexicon::{Alphabet, KindSet, Kinds, Lexeme, Lexicon, TokenRules, Vocabulary};
    pub use crate::parser::{Failed, Landmarks, Look, Parsed, Parser, Precedence};
    pub use crate::partial::WrittenGrammar;
    pub use crate::revision::require_revision;
    pub use crate::scanner::{Class, Instruction, LexerHooks, Scanner, Step};
    pub use crate::semantics::{Condition, Dispatch, Semantics};
}

/// For rdgen itself, which writes networks and interprets grammars. No part of the interface.
#[doc(hidden)]
pub use {recogniser::network, scanner::PikeVm, tokens::Patterns};

/// For rdgen itself, which writes the tables of a `WrittenGrammar`. No part of the interface.
#[doc(hidden)]
pub use partial::format as written_format;

/// This crate's manifest and `src` folder, for `rdgen new` to copy. No part of the interface.
#[cfg(feature = "_sources")]
#[doc(hidden)]
pub static SOURCES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

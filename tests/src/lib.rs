//! Tools for testing rdgen. None of them uses rdgen, so they are an independent judge of it.

mod antlr;
mod batch;
mod bison;
mod corpus;
mod layered;
mod lexing;
mod luac;
mod mutate;
mod operators;
mod oracle;
mod preference;
mod random;
mod released;
mod reported;
mod seeds;
mod tokens;
mod trees;

pub use antlr::AntlrCase;
pub use batch::{Batch, batches, shared_build, verdicts, workspace};
pub use corpus::{Case, cases, corpus, files, published};
pub use layered::layered_grammar;
pub use lexing::LexicalGrammar;
pub use luac::complaint_of_luac;
pub use mutate::mutated;
pub use operators::{Grouping, OperatorGrammar};
pub use oracle::Rejection;
pub use preference::Preference;
pub use random::{RandomGrammar, Term};
pub use released::Released;
pub use reported::{Reported, reported};
pub use seeds::seeds;
pub use tokens::{Mutant, Syntax};
pub use trees::{parse_compiled, parse_compiled_with_hooks};

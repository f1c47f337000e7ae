//! Tools for testing rdgen. None of them uses rdgen, so they are an independent judge of it.

mod batch;
mod corpus;
mod mutate;
mod oracle;
mod random;
mod trees;

pub use batch::{Batch, verdicts};
pub use corpus::{Case, cases, corpus, files, published};
pub use mutate::mutated;
pub use random::{RandomGrammar, Term};
pub use trees::parse_compiled;

//! What the code of `--document`, `--compare`, `--fold` and `--nodes` calls.
//!
//! These names stay out of the crate's root, where they could clash with those of a grammar's
//! types in a program that imports both with `*`.

mod draft;
mod nodes;
#[allow(unsafe_code)]
pub(crate) mod owned;
pub(crate) mod structure;

pub use draft::Draft;
pub use nodes::{Node, Nodes, Typed};
pub use owned::{Owned, OwnedWithTokens, Root};
pub use structure::{Label, Parts, Structure};

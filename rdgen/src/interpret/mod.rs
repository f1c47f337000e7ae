//! Parsing without compiling.

pub mod derivation;
pub mod earley;

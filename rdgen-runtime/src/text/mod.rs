//! The text of a source: all of its tokens, and its lines.
//!
//! Like those of [`trees`](crate::trees), these names stay out of the crate's root.

mod line_index;

pub use line_index::{LineIndex, Position, Unit};

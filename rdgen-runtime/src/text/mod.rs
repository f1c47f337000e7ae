//! The text of a source: all of its tokens, and its lines.
//!
//! Like those of [`trees`](crate::trees), these names stay out of the crate's root.

mod comments;
mod line_index;
mod pieces;
mod repaired;
mod token_list;

pub(crate) use comments::Attached;
pub use line_index::{LineIndex, Position, Unit};
pub use pieces::{Piece, PieceKind, Pieces};
pub use token_list::TokenList;

//! A token in the buffer.

use crate::Span;

pub(super) type Stored<K> = (K, Packed);

/// Without the padding after its kind, a token takes 9 or 10 bytes instead of 12.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(super) struct Packed(pub(super) Span);

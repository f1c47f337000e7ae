//! A token in the buffer.

use crate::Span;

pub(crate) type Stored<K> = (K, Packed);

/// Without the padding after its kind, a token takes 9 or 10 bytes instead of 12.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub(crate) struct Packed(pub(crate) Span);

impl Packed {
    /// A copy of the span, since no reference to it would be aligned.
    #[inline(always)]
    pub(crate) fn span(self) -> Span {
        self.0
    }
}

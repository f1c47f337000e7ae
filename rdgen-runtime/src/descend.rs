//! Recursion over a tree of any depth.

/// Calls `visit`, on a new piece of stack if this one is nearly used up.
///
/// A long list that the grammar writes as recursion makes a deep tree. Wrap the body of a
/// function that recurses over one in this, as generated visitors do. Without the `std` feature
/// it only calls `visit`.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// fn terms(sum: &sums::Sum<'_>) -> usize {
///     rdgen_runtime::descend(|| match sum {
///         sums::Sum::Add { left, .. } => terms(left) + 1,
///         sums::Sum::Term(_) => 1,
///     })
/// }
///
/// let (arena, source) = (rdgen_runtime::Arena::new(), "1 + ".repeat(500_000) + "1;");
/// assert_eq!(terms(sums::parse(&arena, &source).unwrap().statements[0].sum), 500_001);
/// ```
#[inline]
pub fn descend<R>(visit: impl FnOnce() -> R) -> R {
    #[cfg(feature = "std")]
    return stacker::maybe_grow(128 * 1024, 8 * 1024 * 1024, visit);
    #[cfg(not(feature = "std"))]
    visit()
}

/// Serializes a field through [`descend`].
///
/// # Errors
///
/// If the serializer fails.
#[cfg(feature = "serde")]
pub fn serialize_deep<T: serde::Serialize, S: serde::Serializer>(
    field: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    descend(|| field.serialize(serializer))
}

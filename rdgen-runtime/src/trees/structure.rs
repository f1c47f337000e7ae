//! Equality and hashing without spans.
//!
//! Both read a tree as a list of labels, from a stack on the heap. So they agree with each other,
//! and need no recursion.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use crate::Token;

/// Compares and hashes a node without its spans. That needs a parser generated with `--compare`.
///
/// It also takes a token, or an option or a slice of nodes. Two trees are equal if they have the
/// same variants, and their tokens have the same text. They may be of any depth, and come from
/// different sources.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// use rdgen_runtime::{Arena, IgnoreSpans};
///
/// let arena = Arena::new();
/// let statements = sums::parse(&arena, "1+2; 2+1; 1 + 2;").unwrap().statements;
/// let different: std::collections::HashSet<_> = statements.iter().map(IgnoreSpans).collect();
/// assert_eq!(different.len(), 2);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct IgnoreSpans<T>(pub T);

impl<T: Structure> PartialEq for IgnoreSpans<T> {
    fn eq(&self, other: &Self) -> bool {
        labels(&self.0).eq(labels(&other.0))
    }
}

impl<T: Structure> Eq for IgnoreSpans<T> {}

impl<T: Structure> Hash for IgnoreSpans<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        labels(&self.0).for_each(|label| match label {
            Label::Number(number) => number.hash(state),
            Label::Text(text) => text.hash(state),
        });
    }
}

fn labels(tree: &dyn Structure) -> impl Iterator<Item = Label<'_>> {
    let (mut root, mut parts) = (Some(tree), Parts(Vec::new()));
    core::iter::from_fn(move || Some(root.take().or_else(|| parts.0.pop())?.open(&mut parts)))
}

/// A part of a tree that [`IgnoreSpans`] can compare.
#[diagnostic::on_unimplemented(note = "for a node, generate the parser with `--compare`")]
pub trait Structure {
    /// Adds what is directly inside to `parts`. The label must tell how many that is.
    fn open<'a>(&'a self, parts: &mut Parts<'a>) -> Label<'a>;
}

/// What sets a value apart from others of its type, besides its parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Label<'a> {
    /// Its variant or its length.
    Number(usize),
    /// A token's text.
    Text(&'a str),
}

/// The parts of a tree that are still to be read.
pub struct Parts<'a>(Vec<&'a dyn Structure>);

impl<'a> Parts<'a> {
    /// Adds the fields of the variant with this `number`.
    #[inline]
    pub fn variant(&mut self, number: usize, fields: &[&'a dyn Structure]) -> Label<'a> {
        self.0.extend_from_slice(fields);
        Label::Number(number)
    }
}

impl Structure for Token<'_> {
    fn open<'a>(&'a self, _: &mut Parts<'a>) -> Label<'a> {
        Label::Text(self.text())
    }
}

impl Structure for bool {
    fn open<'a>(&'a self, _: &mut Parts<'a>) -> Label<'a> {
        Label::Number(usize::from(*self))
    }
}

impl<T: Structure + ?Sized> Structure for &T {
    fn open<'a>(&'a self, parts: &mut Parts<'a>) -> Label<'a> {
        T::open(self, parts)
    }
}

impl<T: Structure> Structure for Option<T> {
    fn open<'a>(&'a self, parts: &mut Parts<'a>) -> Label<'a> {
        Structure::open(self.as_slice(), parts)
    }
}

impl<T: Structure> Structure for [T] {
    fn open<'a>(&'a self, parts: &mut Parts<'a>) -> Label<'a> {
        parts.0.extend(self.iter().map(|item| item as &dyn Structure));
        Label::Number(self.len())
    }
}

//! A tree in one value with what it borrows. All `unsafe` code of this crate is here.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::String;
#[cfg(feature = "std")]
use alloc::vec::Vec;
use core::fmt;
use core::mem::MaybeUninit;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::text::TokenList;
use crate::{Arena, Recovered};

/// Names the type of a tree, for any lifetime.
///
/// ```
/// use rdgen_runtime::trees::{Owned, Root};
///
/// struct Word;
/// impl Root for Word {
///     type Tree<'a> = &'a str;
///     fn shorten<'a, 'long: 'a>(tree: &'long str) -> &'a str { tree }
/// }
///
/// let mut word = Owned::<Word>::new(" a ".into(), |_, source| Ok::<_, ()>(source.trim())).unwrap();
/// word.edit(|arena, _, word| arena.copy_str(&word.repeat(2)));
/// assert_eq!(std::thread::spawn(move || word.tree().len()).join().unwrap(), 2);
/// ```
///
/// A tree cannot hold what threads may not share, such as its arena:
///
/// ```compile_fail,E0277
/// struct Bad;
/// impl rdgen_runtime::trees::Root for Bad {
///     type Tree<'a> = &'a rdgen_runtime::Arena;
///     fn shorten<'a, 'long: 'a>(tree: Self::Tree<'long>) -> Self::Tree<'a> { tree }
/// }
/// ```
///
/// Nor can it have a place in which a reader could leave something short-lived:
///
/// ```compile_fail
/// struct Bad;
/// impl rdgen_runtime::trees::Root for Bad {
///     type Tree<'a> = &'a std::sync::Mutex<&'a str>;
///     fn shorten<'a, 'long: 'a>(tree: Self::Tree<'long>) -> Self::Tree<'a> { tree }
/// }
/// ```
pub trait Root {
    /// What the start rule gives.
    type Tree<'a>: Copy + Send + Sync;

    /// Returns `tree`, which compiles only if its type is covariant.
    fn shorten<'a, 'long: 'a>(tree: Self::Tree<'long>) -> Self::Tree<'a>;
}

/// A source, an arena and a tree that borrows them: the inside of a generated `Document`.
///
/// The tree does not outlive it:
///
/// ```compile_fail,E0505
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let document = sums::Document::parse("1;").unwrap();
/// let tree = document.tree();
/// drop(document);
/// tree.span();
/// ```
///
/// Nothing that it owns gets out of a closure:
///
/// ```compile_fail,E0521
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let mut kept = None;
/// sums::Document::parse("1;").unwrap().edit(|arena, _, tree| {
///     kept = Some(arena);
///     tree
/// });
/// ```
///
/// And nothing that is only borrowed gets in:
///
/// ```compile_fail,E0597
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let other = String::from("2;");
/// let document = sums::Document::parse_with("1;", |arena, _| sums::parse(arena, &other));
/// ```
pub struct Owned<R: Root> {
    /// Always initialised. Its true lifetime is that of `owner`, and `MaybeUninit` keeps the
    /// compiler from assuming that its references are valid while `owner` is dropped.
    tree: MaybeUninit<R::Tree<'static>>,
    /// Never cloned. Unlike a `Box`, an `Rc` can move while there are references into it.
    owner: Rc<Owner>,
}

struct Owner {
    arena: Arena,
    source: String,
}

// SAFETY: the `Rc` is unique, and an arena, a string and the tree are `Send`.
unsafe impl<R: Root> Send for Owned<R> {}
// SAFETY: `&self` reaches only the source and the tree, which are `Sync`, and not the arena.
unsafe impl<R: Root> Sync for Owned<R> {}
// A panic in `edit` leaves the tree as it was.
impl<R: Root> UnwindSafe for Owned<R> {}
impl<R: Root> RefUnwindSafe for Owned<R> {}

impl Owner {
    fn new(source: String) -> Rc<Self> {
        Rc::new(Self { arena: Arena::new(), source })
    }

    /// # Safety
    ///
    /// The result may go only to code that works for any lifetime, and so cannot keep it. What that
    /// code makes of it may be kept only beside `self`.
    unsafe fn lend(self: &Rc<Self>) -> (&'static Arena, &'static str) {
        // SAFETY: the owner stays where it is, unchanged, until the `Rc` is dropped.
        let owner = unsafe { &*Rc::as_ptr(self) };
        (&owner.arena, &owner.source)
    }
}

impl<R: Root> Owned<R> {
    /// Keeps `source` and the tree that `parse` makes of it.
    ///
    /// # Errors
    ///
    /// If `parse` fails.
    pub fn new<E>(
        source: String,
        parse: impl for<'a> FnOnce(&'a Arena, &'a str) -> Result<R::Tree<'a>, E>,
    ) -> Result<Self, E> {
        let owner = Owner::new(source);
        // SAFETY: `parse` works for any lifetime, which `E` cannot name.
        let (arena, source) = unsafe { owner.lend() };
        Ok(Self { tree: MaybeUninit::new(parse(arena, source)?), owner })
    }

    /// Like [`new`](Self::new), for a parse that goes on after errors.
    pub fn recovering(
        source: String,
        parse: impl for<'a> FnOnce(&'a Arena, &'a str) -> Recovered<R::Tree<'a>>,
    ) -> Recovered<Self> {
        let owner = Owner::new(source);
        // SAFETY: `parse` works for any lifetime, and only the tree of its outcome borrows.
        let (arena, source) = unsafe { owner.lend() };
        parse(arena, source).map(|tree| Self { tree: MaybeUninit::new(tree), owner })
    }

    /// The text that was parsed.
    #[must_use]
    pub fn source(&self) -> &str {
        &self.owner.source
    }

    /// The tree.
    #[must_use]
    pub fn tree(&self) -> R::Tree<'_> {
        // SAFETY: it is initialised. `shorten` works for any lifetime, and its result borrows `self`.
        R::shorten(unsafe { self.tree.assume_init() })
    }

    /// Replaces the tree with what `change` makes of the arena, the source and the tree.
    pub fn edit(
        &mut self,
        change: impl for<'a> FnOnce(&'a Arena, &'a str, R::Tree<'a>) -> R::Tree<'a>,
    ) {
        // SAFETY: the tree is initialised, and `change` works for any lifetime. No other thread has
        // the arena, since `self` is borrowed mutably.
        let ((arena, source), tree) = unsafe { (self.owner.lend(), self.tree.assume_init()) };
        self.tree.write(change(arena, source, tree));
    }
}

/// Shows the source, since the tree may be too deep for its derived `Debug`.
impl<R: Root> fmt::Debug for Owned<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source().fmt(f)
    }
}

/// An [`Owned`] that also has all tokens of its source.
///
/// They do not outlive it either:
///
/// ```compile_fail,E0505
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let document = sums::Document::parse("1;").unwrap();
/// let text = document.tokens().source();
/// drop(document);
/// text.len();
/// ```
pub struct OwnedWithTokens<R: Root, K> {
    /// Its true lifetime is that of `owned`, which is dropped after it. The `Box` keeps the compiler
    /// from assuming more of its reference.
    tokens: Box<TokenList<'static, K>>,
    owned: Owned<R>,
}

impl<R: Root, K> OwnedWithTokens<R, K> {
    /// Keeps `source`, and the tree and the tokens that `parse` makes of it.
    ///
    /// # Errors
    ///
    /// If `parse` fails.
    pub fn new<E>(
        source: String,
        parse: impl for<'a> FnOnce(&'a Arena, &'a str) -> (Result<R::Tree<'a>, E>, TokenList<'a, K>),
    ) -> Result<Self, E> {
        let owner = Owner::new(source);
        // SAFETY: `parse` works for any lifetime, which neither `E` nor `K` can name.
        let (arena, source) = unsafe { owner.lend() };
        let (tree, tokens) = parse(arena, source);
        let tree = MaybeUninit::new(tree?);
        Ok(Self { tokens: Box::new(tokens), owned: Owned { tree, owner } })
    }

    /// Like [`new`](Self::new), for a parse that goes on after errors.
    pub fn recovering(
        source: String,
        parse: impl for<'a> FnOnce(&'a Arena, &'a str) -> (Recovered<R::Tree<'a>>, TokenList<'a, K>),
    ) -> Recovered<Self> {
        let owner = Owner::new(source);
        // SAFETY: `parse` works for any lifetime, and only its tree and its tokens borrow.
        let (arena, source) = unsafe { owner.lend() };
        let (recovered, tokens) = parse(arena, source);
        let tokens = Box::new(tokens);
        recovered.map(|tree| Self { tokens, owned: Owned { tree: MaybeUninit::new(tree), owner } })
    }

    /// The text that was parsed.
    #[must_use]
    pub fn source(&self) -> &str {
        self.owned.source()
    }

    /// The tree.
    #[must_use]
    pub fn tree(&self) -> R::Tree<'_> {
        self.owned.tree()
    }

    /// All tokens of the source.
    #[must_use]
    pub fn tokens(&self) -> &TokenList<'_, K> {
        &self.tokens
    }

    /// The same as [`Owned::edit`].
    pub fn edit(
        &mut self,
        change: impl for<'a> FnOnce(&'a Arena, &'a str, R::Tree<'a>) -> R::Tree<'a>,
    ) {
        self.owned.edit(change);
    }
}

impl<R: Root, K> fmt::Debug for OwnedWithTokens<R, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.owned.fmt(f)
    }
}

/// Like [`Owned`], with any number of trees.
#[cfg(feature = "std")]
pub(crate) struct OwnedList<R: Root> {
    /// Each is as the tree of an [`Owned`].
    trees: Vec<MaybeUninit<R::Tree<'static>>>,
    owner: Rc<Owner>,
}

// SAFETY: as for `Owned`.
#[cfg(feature = "std")]
unsafe impl<R: Root> Send for OwnedList<R> {}
// SAFETY: as for `Owned`.
#[cfg(feature = "std")]
unsafe impl<R: Root> Sync for OwnedList<R> {}

#[cfg(feature = "std")]
impl<R: Root> OwnedList<R> {
    /// Keeps `source` and the trees that `parse` makes of it, and passes on its other result.
    pub fn new<T>(
        source: String,
        parse: impl for<'a> FnOnce(&'a Arena, &'a str) -> (Vec<R::Tree<'a>>, T),
    ) -> (Self, T) {
        let owner = Owner::new(source);
        // SAFETY: `parse` works for any lifetime, which `T` cannot name.
        let (arena, source) = unsafe { owner.lend() };
        let (trees, other) = parse(arena, source);
        (Self { trees: trees.into_iter().map(MaybeUninit::new).collect(), owner }, other)
    }

    pub fn source(&self) -> &str {
        &self.owner.source
    }

    pub fn tree(&self, index: usize) -> R::Tree<'_> {
        // SAFETY: as in `Owned::tree`.
        R::shorten(unsafe { self.trees[index].assume_init() })
    }
}

/// Implements `Sync` for a type, and checks that each of its fields is `Sync`.
///
/// The compiler would find the same, but by following one type into the next, and in a long
/// chain that passes its `recursion_limit`. It stops at a type that has an implementation.
///
/// ```
/// enum List<'a> { Link { item: u8, rest: &'a List<'a> }, Last(u8) }
/// rdgen_runtime::impl_sync! { List<'a>: List::Link { item, rest }, List::Last { 0 }, }
/// ```
///
/// It refuses a field that is not `Sync`, and a list that leaves out a field or a variant:
///
/// ```compile_fail,E0277
/// enum Count { None, Some(std::cell::Cell<u8>) }
/// rdgen_runtime::impl_sync! { Count: Count::None {}, Count::Some { 0 }, }
/// ```
///
/// ```compile_fail
/// enum Count { None, Some(std::cell::Cell<u8>) }
/// rdgen_runtime::impl_sync! { Count: Count::None {}, Count::Some {}, }
/// ```
///
/// ```compile_fail,E0004
/// enum Count { None, Some(std::cell::Cell<u8>) }
/// rdgen_runtime::impl_sync! { Count: Count::None {}, }
/// ```
#[macro_export]
macro_rules! impl_sync {
    ($name:ident $(<$life:lifetime>)?: $($variant:path { $($field:tt),* $(,)? },)+) => {
        // SAFETY: all of its fields are `Sync`, or the function below does not compile.
        unsafe impl $(<$life>)? ::core::marker::Sync for $name $(<$life>)? {}

        const _: () = {
            #[allow(dead_code, irrefutable_let_patterns)]
            fn check $(<$life>)? (node: &$name $(<$life>)?) {
                fn is_sync<T: ::core::marker::Sync>(_: &T) {}
                match *node {
                    $($variant { $($field: _),* } => {})+
                }
                $($(if let $variant { $field: ref field, .. } = *node {
                    is_sync(field);
                })*)+
            }
        };
    };
}

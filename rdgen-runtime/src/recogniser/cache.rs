//! Keeps the tables that one parse has filled for the next one.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::cell::{Cell, RefCell};
use core::fmt;

/// What parses have worked out about their grammars, kept so that later ones are faster.
///
/// Three things use it: a lexer that asks which tokens can come, the hard decisions that a helper
/// leaves to the recogniser, and the search for repairs. No tree and no error depends on what it
/// holds.
///
/// With the `std` feature, a parse uses [that of its thread](Self::of_thread), unless it is given
/// one [of its own](crate::Parser::with_cache). Without the feature, it then keeps nothing.
///
/// ```
/// # mod sums { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/doc/sums.rs")); }
/// let (arena, cache) = (rdgen_runtime::Arena::new(), rdgen_runtime::Cache::new());
/// for source in ["1 + 2;", "3;"] {
///     sums::Parser::new(&arena, source).with_cache(&cache).parse(sums::parse_program)?;
/// }
/// cache.clear();
/// assert_eq!(cache.bytes(), 0);
/// # Ok::<(), rdgen_runtime::ParseError>(())
/// ```
#[derive(Default)]
pub struct Cache {
    kept: RefCell<Vec<Kept>>,
    tokens: Cell<u64>,
}

struct Kept {
    /// The address of the network that the tables are for.
    address: usize,
    bytes: usize,
    tables: Box<dyn Any + Send>,
}

impl Cache {
    /// An empty cache.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `act` with the cache of the current thread: `Cache::of_thread(Cache::clear)`. Gives
    /// `None` if the thread is ending.
    #[cfg(feature = "std")]
    pub fn of_thread<T>(act: impl FnOnce(&Self) -> T) -> Option<T> {
        std::thread_local!(static CACHE: Cache = Cache::new());
        CACHE.try_with(act).ok()
    }

    /// About how much memory it holds.
    #[must_use]
    pub fn bytes(&self) -> usize {
        self.kept.borrow().iter().map(|kept| kept.bytes).sum()
    }

    /// Frees that memory.
    pub fn clear(&self) {
        self.kept.take();
    }

    /// How many times the recogniser has looked at a token, in the parses that have used this
    /// cache. The search for a syntax error does not count.
    #[must_use]
    pub fn tokens_looked_at(&self) -> u64 {
        self.tokens.get()
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("bytes", &self.bytes()).finish_non_exhaustive()
    }
}

/// A network, and where its tables are kept.
#[derive(Clone, Copy)]
pub(crate) struct CachedNetwork<'a> {
    pub numbers: &'a [u32],
    /// `None` stands for the cache of the thread.
    pub cache: Option<&'a Cache>,
}

impl CachedNetwork<'_> {
    /// The tables that were last put back, or else empty ones.
    pub fn take<T: Any + Default>(&self) -> Box<T> {
        let mut found = None;
        self.with_cache(&mut |cache, address| {
            let mut kept = cache.kept.borrow_mut();
            let index = kept.iter().position(|it| it.address == address && it.tables.is::<T>());
            found = index.and_then(|index| kept.swap_remove(index).tables.downcast().ok());
        });
        found.unwrap_or_default()
    }

    pub fn put_back<T: Any + Send>(&self, used: Box<T>, bytes: usize) {
        let mut used: Option<Box<dyn Any + Send>> = Some(used);
        self.with_cache(&mut |cache, address| {
            cache.kept.borrow_mut().extend(used.take().map(|tables| Kept {
                address,
                bytes,
                tables,
            }));
        });
    }

    pub fn count(&self, tokens: u64) {
        self.with_cache(&mut |cache, _| cache.tokens.set(cache.tokens.get() + tokens));
    }

    fn with_cache(&self, act: &mut dyn FnMut(&Cache, usize)) {
        let mut act = |cache: &Cache| act(cache, self.numbers.as_ptr().addr());
        match self.cache {
            Some(cache) => act(cache),
            #[cfg(feature = "std")]
            None => _ = Cache::of_thread(act),
            #[cfg(not(feature = "std"))]
            None => {}
        }
    }
}

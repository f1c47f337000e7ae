//! The items of a long list, one by one from a reader. A parser that was generated with `--stream`
//! has a function `stream`, which gives a `Stream`. That needs the feature `std`.

#[cfg(feature = "std")]
mod buffer;
#[cfg(feature = "std")]
mod error;
#[cfg(feature = "std")]
mod item;
#[cfg(feature = "std")]
mod iterator;
mod window;
#[cfg(feature = "std")]
mod windows;

#[cfg(feature = "std")]
pub use {
    error::StreamError,
    item::Item,
    iterator::{ListRule, Stream},
};

pub use crate::parser::items::Items;

/// For rdgen itself, which interprets grammars. No part of the interface.
#[doc(hidden)]
pub mod interpreted {
    pub use super::window::Window;
    #[cfg(feature = "std")]
    pub use super::windows::{Delivery, OnError, Windows};
    pub use crate::parser::items::{Findings, ItemPlace, Pass};
    pub use crate::tokens::{LexerStates, keep_settled};
}

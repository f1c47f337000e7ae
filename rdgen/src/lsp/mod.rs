//! The language server.
//!
//! After each edit the [`workspace`] reads the grammars that changed into a [`snapshot`] each, which
//! is quick and answers most requests. The passes after reading run in a [`worker`].

// A `Uri` has a cell inside, which plays no part in its hash or its order.
#![allow(clippy::mutable_key_type)]

mod capabilities;
mod completion;
mod edits;
mod highlight;
mod hover;
mod includers;
mod names;
mod navigation;
mod notifications;
mod positions;
mod problems;
mod rename;
mod requests;
mod server;
mod snapshot;
mod transport;
mod uri;
mod worker;
mod workspace;

pub use server::{Ending, serve};
pub use worker::work;
pub use workspace::Settings;

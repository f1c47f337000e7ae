//! Plan → Rust.

mod layout;

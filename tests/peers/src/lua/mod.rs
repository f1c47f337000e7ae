//! Lua 5.4.

pub mod input;
mod luac;

pub use luac::Luac;

use crate::contender::Contender;

pub const CONTENDERS: &[Contender] = &[Contender::new("full_moon", |source, goal| {
    let tree = full_moon::parse(source).map_err(|errors| anyhow::anyhow!("{}", errors[0]))?;
    goal.finish(&tree, |_| Ok(String::new()))
})];

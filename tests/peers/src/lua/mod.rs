//! Lua 5.4.

pub mod input;
mod luac;
mod with_rdgen { include!(concat!(env!("OUT_DIR"), "/lua.rs")); }

pub use luac::Luac;

use crate::contender::Contender;

pub const CONTENDERS: &[Contender] = &[Contender::new("rdgen", |source, goal| {
    let arena = rdgen_runtime::Arena::new();
    goal.finish(&with_rdgen::parse(&arena, source)?, |_| Ok(String::new()))
}), Contender::new("full_moon", |source, goal| {
    let tree = full_moon::parse(source).map_err(|errors| anyhow::anyhow!("{}", errors[0]))?;
    goal.finish(&tree, |_| Ok(String::new()))
})];

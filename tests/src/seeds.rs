//! How many cases a property test tries.

use std::ops::Range;

/// The first few of `all`, so that the tests are quick. CI says `RDGEN_SEEDS=all`, and
/// `RDGEN_SEEDS=2000..50000` tries other grammars.
pub fn seeds(all: Range<u64>) -> Range<u64> {
    let Ok(chosen) = std::env::var("RDGEN_SEEDS") else {
        return all.start..all.start + (all.end - all.start).div_ceil(32);
    };
    chosen.split_once("..").map_or(all, |(from, to)| from.parse().unwrap()..to.parse().unwrap())
}

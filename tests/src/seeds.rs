//! How many cases a property test tries.

use std::ops::Range;

/// CI takes a fifth of the seeds, to stay within its time, but at least this many.
const LEAST_IN_CI: u64 = 24;

/// The first few of `all`, so that the tests are quick. `RDGEN_SEEDS` may be `ci`, `all`, or other
/// seeds such as `2000..50000`.
pub fn seeds(all: Range<u64>) -> Range<u64> {
    let count = all.end - all.start;
    let first = |wanted: u64| all.start..all.start + wanted.min(count);
    match std::env::var("RDGEN_SEEDS").ok().as_deref() {
        None => first(count.div_ceil(32)),
        Some("ci") => first(LEAST_IN_CI.max(count / 5)),
        Some(chosen) => match chosen.split_once("..") {
            Some((from, to)) => from.parse().unwrap()..to.parse().unwrap(),
            None => all,
        },
    }
}

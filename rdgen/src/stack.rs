//! Stack for the passes, which recurse as deep as a grammar's rules call each other.

use std::{panic, thread};

/// Address space only: pages are taken as they are touched.
const SIZES: [usize; 2] = [256 << 20, 32 << 20];

/// Runs `work` on the largest stack that the system grants, if need be on the current one.
pub fn with_room<R: Send>(mut work: impl FnMut() -> R + Send) -> R {
    for size in SIZES {
        let builder = thread::Builder::new().name("rdgen".into()).stack_size(size);
        let spawned =
            thread::scope(|scope| Some(builder.spawn_scoped(scope, &mut work).ok()?.join()));
        if let Some(result) = spawned {
            return result.unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    }
    work()
}

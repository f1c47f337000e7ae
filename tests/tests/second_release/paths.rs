//! The items of the runtime that no parser here names, or that were hidden, keep their paths.

#![allow(unused_imports)]

use rdgen_runtime::generated::{Longest, Memo, Place, Walk, comments};
use rdgen_runtime::{Memory, Patterns, network};

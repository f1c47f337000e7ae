//! The JSON example agrees with `serde_json`, and can render each error.

#![no_main]

use rdgen_runtime::{Arena, ErrorKind};
use serde::de::IgnoredAny;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let unmarked = text.strip_prefix('\u{feff}').unwrap_or(text);
    let is_json = serde_json::from_str::<IgnoredAny>(unmarked).is_ok();
    match json::parse(&Arena::new(), text) {
        Ok(value) => assert!(is_json && text[value.span().range()] == *unmarked.trim()),
        Err(error) => {
            assert!(!is_json || error.kind() == ErrorKind::TooDeep);
            assert!(error.render(text).contains('^'));
        }
    }
});

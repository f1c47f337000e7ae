//! The JSON example.

use rdgen_runtime::{Arena, ErrorKind};
use rdgen_tests::{corpus, files, mutated};

fn accepts(bytes: Vec<u8>) -> bool {
    String::from_utf8(bytes).is_ok_and(|text| json::parse(&Arena::new(), &text).is_ok())
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn it_passes_the_suite_and_reads_the_large_files() {
    let (suite, large) =
        (files(&corpus("json/suite"), &["json"]), files(&corpus("json/large"), &["json"]));
    assert!(suite.len() > 250 && large.len() == 3);
    for path in suite.iter().chain(&large) {
        let is_invalid = path.file_name().unwrap().to_string_lossy().starts_with("n_");
        assert_eq!(accepts(std::fs::read(path).unwrap()), !is_invalid, "{}", path.display());
    }
}

#[test]
fn it_agrees_with_serde_json_on_damaged_text() {
    let sound = r#"{"a": [1, -2.5e3, true, null, {}], "b\n\u00e9": {"c": ["é", [], false]}}"#;
    let mut accepted = 0;
    for text in (0..20_000).map(|seed| mutated(sound, seed)) {
        let unmarked = text.strip_prefix('\u{feff}').unwrap_or(&text);
        let is_json = serde_json::from_str::<serde::de::IgnoredAny>(unmarked).is_ok();
        match json::parse(&Arena::new(), &text) {
            Ok(value) => {
                assert!(is_json && text[value.span().range()] == *unmarked.trim(), "{text}")
            }
            Err(error) => assert!(!is_json && error.render(&text).contains('^'), "{text}"),
        }
        accepted += usize::from(is_json);
    }
    assert!(accepted > 200);
}

#[test]
fn nesting_stops_at_the_limit() {
    let nested = |depth: usize| format!("{}1{}", "[".repeat(depth), "]".repeat(depth));
    let arena = Arena::new();
    assert!(json::parse(&arena, &nested(2000)).is_ok());
    assert_eq!(json::parse(&arena, &nested(2001)).unwrap_err().kind(), ErrorKind::TooDeep);
    let with_limit = |levels, text: &str| {
        json::Parser::new(&arena, text).with_max_depth(levels).parse(json::parse_value).is_ok()
    };
    assert!(with_limit(100_000, &nested(100_000)) && !with_limit(3, &nested(4)));
}

#[test]
fn threads_parse_side_by_side_and_errors_outlive_them() {
    let parse = |n: usize| json::parse(&Arena::new(), &format!("{}]", " ".repeat(n))).unwrap_err();
    let threads = [0, 1, 2].map(|n| std::thread::spawn(move || parse(n)));
    assert_eq!(threads.map(|thread| thread.join().unwrap().column()), [1, 2, 3]);
}

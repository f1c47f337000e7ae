//! A user's program, which needs nothing that came after the second release.

use std::fmt::Debug;

use rdgen_runtime::{Arena, ParseError, Recovered};

use crate::{hard, host, lines, tags};

pub fn report() -> String {
    let (arena, mut report) = (Arena::new(), String::new());
    let mut note = |source: &str, text: String| report += &format!("{source:?}\n  {text}\n");
    for source in ["if a { }", "if a { } { }", "a.b = (c) => { };", "(a, b) - !c * d;", "(a, b;"] {
        note(source, outcome(hard::parse(&arena, source)));
    }
    let broken = "a = ; if b { (c, ; d; }";
    let Recovered { tree, errors, skipped, .. } = hard::parse_recovering(&arena, broken);
    note(broken, format!("{tree:?} {:?} {skipped:?}", Vec::from_iter(errors.iter().map(describe))));
    for source in ["1.22:8", "1.2.3", "1234.5", "a:"] {
        note(source, outcome(host::parse(&arena, source)));
    }
    for source in ["a:\n  {b;\nc}\nd\n", "a:\nb\n", "{a b}\n"] {
        note(source, outcome(lines::parse(&arena, source)));
    }
    for source in ["<a><b>c</a>", "<a></a></a>"] {
        note(source, outcome(tags::parse(&arena, source)));
    }
    report
}

fn outcome(result: Result<impl Debug, ParseError>) -> String {
    result.map_or_else(|error| describe(&error), |tree| format!("{tree:?}"))
}

fn describe(error: &ParseError) -> String {
    let mut expected = error.expected().to_vec();
    expected.sort();
    format!("{:?} at {:?}, not {}", error.kind(), error.span(), expected.join(" "))
}

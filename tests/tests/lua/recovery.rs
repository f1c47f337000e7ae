//! How well recovery does on files with one wrong token.

use std::collections::HashSet;

use rdgen_runtime::{Arena, Span};
use rdgen_tests::{Mutant, Syntax};

use crate::{real_files, statements};

#[test]
#[ignore = "needs Debian's nmap-common"]
fn one_mistake_is_one_error_and_the_other_statements_are_kept() {
    let files = real_files();
    let (mut broken, mut single, mut others, mut kept) = (0, 0, 0, 0);
    for seed in 0..2000 {
        let Mutant { original, text, removed } = Syntax::LUA.with_token_changed(&files, seed);
        let arena = Arena::new();
        let outcome = lua::parse_recovering(&arena, &text);
        if outcome.errors.is_empty() {
            continue;
        }
        let found: HashSet<Span> = outcome.tree.into_iter().flat_map(statements).collect();
        let moved = |offset: usize| offset + text.len() - original.len();
        for span in statements(lua::parse(&arena, original).unwrap()) {
            let place = match span {
                _ if span.end() <= removed.start => span,
                _ if span.start() > removed.end => {
                    Span::new(moved(span.start()), moved(span.end()))
                }
                _ => continue,
            };
            others += 1;
            kept += usize::from(found.contains(&place));
        }
        broken += 1;
        single += usize::from(outcome.errors.len() == 1);
    }
    let (single, kept) =
        (100.0 * single as f64 / f64::from(broken), 100.0 * kept as f64 / f64::from(others));
    println!(
        "{broken} broken files: {single:.1}% have one error; {kept:.1}% of other statements kept"
    );
    assert!(broken > 1500 && single >= 85.0 && kept >= 95.0);
}

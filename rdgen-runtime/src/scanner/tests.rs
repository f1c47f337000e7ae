//! The scanner's methods against plain loops, and its cost in steps.

extern crate std;

use alloc::format;
use core::cell::Cell;

use super::{Class, Scanner, Step};
use crate::Span;

std::thread_local! {
    static STEPS: Cell<usize> = const { Cell::new(0) };
}

fn count_step() {
    STEPS.set(STEPS.get() + 1);
}

/// Tries `scan` at each character of `source`, as a lexer does that falls back to short tokens.
fn steps_per_byte(source: &str, scan: fn(&mut Scanner<'_>) -> bool) -> usize {
    STEPS.set(0);
    let mut s = Scanner::new(source);
    while s.begin().is_some() {
        assert!(!s.attempt(scan));
        s.stray(());
    }
    STEPS.get() / source.len()
}

#[test]
fn a_run_ends_at_the_first_outsider_wherever_it_falls_in_a_chunk() {
    type Case = (&'static Class, char, fn(char) -> bool);
    const CASES: &[Case] = &[
        (&Class::of("0-9"), '5', |c| c.is_ascii_digit()),
        (&Class::of("\0-\x7f"), 'a', |c| c.is_ascii()),
        (&Class::of("+-"), '-', |c| matches!(c, '+' | '-')),
        (&Class::of("0-9A-Fa-f"), 'c', |c| c.is_ascii_hexdigit()),
        (&Class::of("0-9A-Z_a-z"), '_', |c| c.is_ascii_alphanumeric() || c == '_'),
        (&Class::except("\0-\x1f\"\\"), 'é', |c| !matches!(c, ..' ' | '"' | '\\')),
        (&Class::except(""), '🦀', |_| true),
        (&Class::of("a").and(&[('é', 'ë'), ('🦀', '🦀')]), 'ê', |c| "aéêë🦀".contains(c)),
    ];
    for (class, filler, contains) in CASES {
        for next in ('\0'..='\u{100}').chain(['🦀', '🦁']) {
            assert_eq!(class.contains(next), contains(next), "{next:?}");
            for length in 0..36 {
                let (run, tail) =
                    (format!("{filler}").repeat(length), "\n".repeat(length % 2 * 17));
                let source = format!("{run}{next}{tail}");
                let mut s = Scanner::new(&source);
                s.eat_while(class);
                assert_eq!(s.end, source.find(|c| !contains(c)).unwrap_or(source.len()));
                s.end = run.len();
                assert_eq!(s.eat_one(class), contains(next));
                assert_eq!(s.end, run.len() + usize::from(contains(next)) * next.len_utf8());
            }
        }
    }
}

#[test]
fn a_loop_that_falls_back_stays_linear() {
    let per_byte = steps_per_byte(&"ab".repeat(20_000), |s| {
        s.repeat(|s| {
            count_step();
            s.eat("ab") || s.eat("ba")
        });
        s.eat("c")
    });
    assert!(per_byte < 40, "{per_byte}");
}

#[test]
fn a_machine_that_falls_back_stays_linear() {
    let per_byte = steps_per_byte(&"a".repeat(40_000), |s| {
        s.run_machine(|state, _| {
            count_step();
            Step::Continue((state + 1) % 3)
        })
    });
    assert!(per_byte < 200, "{per_byte}");
}

#[test]
fn a_run_that_has_been_rescanned_is_not_read_again() {
    static A: &Class = &Class::of("a");
    let run = "a".repeat(1000);
    let mut s = Scanner::new(&run);
    for _ in 0..2 {
        assert!(!s.attempt(|s| s.eat_some(A) && s.eat("b")));
    }
    // Only a scanner that reads the middle again can notice this.
    let broken = format!("{}?{}", &run[..500], &run[501..]);
    (s.source, s.end) = (&broken, 1);
    s.eat_while(A);
    assert_eq!(s.end, 1000);
}

#[test]
fn unclosed_openers_cost_a_few_searches_however_often_they_are_lexed() {
    fn search(s: &mut Scanner<'_>) -> bool {
        count_step();
        s.until(">")
    }
    let source = format!("<>{}", "<".repeat(100));
    let mut s = Scanner::new(&source);
    STEPS.set(0);
    for _ in 0..3 {
        s.seek(Span::empty(0));
        assert!(s.eat("<") && s.close(search));
        while s.begin().is_some() {
            assert!(s.eat("<") && !s.close(search));
            assert_eq!(s.span().len(), 1);
        }
    }
    assert_eq!(STEPS.get(), 3 + Scanner::MAX_UNCLOSED);
}

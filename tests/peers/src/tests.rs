//! A race means something only if the parsers take the same language and the sums are right.

use std::path::Path;

use crate::contender::{Contender, Goal, check_agreement};
use crate::speed::{Entry, Race};
use crate::timing::Timing;
use crate::workload::{Language, SMALL};
use crate::{chart, json, targets};

#[derive(Clone, Copy)]
enum Verdict {
    Accept,
    Reject,
}

fn check(language: Language, verdict: Verdict, source: &str) {
    match verdict {
        Verdict::Accept => check_agreement(language.contenders(), source).expect(source),
        Verdict::Reject => {
            for Contender { name, run } in language.contenders() {
                assert!(run(source, Goal::Time).is_err(), "{name} accepts {source}");
            }
        }
    }
}

#[test]
fn parsers_take_the_same_language() {
    use Language::{Json, Lua, Script};
    use Verdict::{Accept, Reject};
    let cases: &[(Language, Verdict, &[&str])] = &[
        (
            Json,
            Accept,
            &["0", " -1.5e+3 ", "[ ]", "{\t\"a\" :\r\n[null, {}] }", r#""\u00e9\"é !#""#],
        ),
        (
            Json,
            Reject,
            &["", "01", "1.", "-", "1e", "[1,]", "[1 2]", "{\"a\"}", "{1:2}", "nul", "1 1"],
        ),
        (Json, Reject, &["\"a", "\"\t\"", r#""\x""#, r#""\u12g4""#, r#""\u12"#, "[\u{c}]", "[1}"]),
        (Script, Accept, &["", "x = - - 1 - 2 - 3 * not a < b or c and f();", "return; # end"]),
        (Script, Accept, &["iffy = nothing or truest;", "if a {} else { print 1.5, \"s\"; }"]),
        (
            Script,
            Reject,
            &["let if = 1;", "x = 1 +;", "x = f(1,);", "print;", "x = a orb;", "x = 1"],
        ),
        (
            Lua,
            Accept,
            &["", "local a <const> = -2 ^ 2 .. 'x' .. 3 // 4; a.b:c 'd' {e}; goto f ::f::"],
        ),
        (Lua, Reject, &["x =", "f() = 1", "if x then", "x = {1 2}"]),
    ];
    for &(language, verdict, sources) in cases {
        sources.iter().for_each(|source| check(language, verdict, source));
    }
}

#[test]
fn parsers_agree_on_the_generated_inputs() {
    for workload in Language::ALL.into_iter().flat_map(|language| language.generate(20_000)) {
        check(workload.language, Verdict::Accept, &workload.sources[0].text);
    }
    check(Language::Json, Verdict::Accept, json::input::SMALL);
    assert_eq!(json::input::SMALL.len(), 100);
}

#[test]
#[ignore = "needs RDGEN_CORPUS"]
fn json_parsers_pass_the_json_test_suite() {
    let corpus = std::env::var("RDGEN_CORPUS").expect("RDGEN_CORPUS");
    let mut checked = 0;
    for entry in Path::new(&corpus).join("json/suite").read_dir().unwrap() {
        let entry = entry.unwrap();
        let verdict = match entry.file_name().as_encoded_bytes() {
            [b'y', b'_', ..] => Verdict::Accept,
            [b'n', b'_', ..] => Verdict::Reject,
            _ => continue,
        };
        // The long files test the depth guard, which not every peer has.
        if let Ok(source) = std::fs::read_to_string(entry.path())
            && source.len() < 1000
        {
            check(Language::Json, verdict, &source);
            checked += 1;
        }
    }
    assert!(checked > 250, "only {checked} files");
}

#[test]
fn a_different_tree_stops_the_race() {
    let left = Contender::new("left", |_, _| Ok("((a b) c)".into()));
    let right = Contender::new("right", |_, _| Ok("(a (b c))".into()));
    let message = check_agreement(&[left, left, right], "").unwrap_err().to_string();
    assert_eq!(message, "the trees differ\n      left: ((a b) c)\n     right: (a (b c))");
}

#[test]
fn a_timing_is_the_median_and_the_interquartile_range() {
    assert_eq!(Timing::of(vec![90.0, 4.0, 1.0, 3.0, 5.0]), Timing { seconds: 4.0, spread: 0.5 });
    assert_eq!(Timing::of(vec![1.0, 3.0]), Timing { seconds: 2.0, spread: 0.5 });
}

fn race(workload: &str, seconds: &[(&'static str, f64)]) -> Race {
    let entry =
        |&(parser, seconds)| Entry { parser, timing: Timing::of(vec![seconds]), peak_bytes: None };
    let entries = seconds.iter().map(entry).collect();
    Race { workload: workload.into(), language: Language::Json, bytes: 2_000_000, entries }
}

#[test]
fn a_target_compares_with_the_fastest_peer_and_leaves_out_the_small_input() {
    let races = [
        race(
            "json/a",
            &[("rdgen", 1.0), ("peg", 1.0), ("winnow", 3.0), ("lalrpop", 5.0), ("lelwel", 2.0)],
        ),
        race(
            "json/b",
            &[("rdgen", 1.0), ("peg", 4.0), ("winnow", 3.0), ("lalrpop", 5.0), ("lelwel", 2.0)],
        ),
        race(SMALL, &[("rdgen", 1.0), ("peg", 99.0), ("winnow", 99.0), ("lalrpop", 99.0)]),
    ];
    let targets = targets::of_speed(&races);
    assert!((targets[0].measured.unwrap() - 2.0).abs() < 1e-9);
    let verdicts: Vec<_> = targets.iter().map(targets::Target::holds).collect();
    assert_eq!(verdicts, [Some(false), None, Some(true), None, None, None, None, None]);
}

#[test]
fn rows_and_chart_name_the_workload() {
    let race = race("json/<a&b>", &[("rdgen", 0.5), ("peg", 4.0)]);
    assert_eq!(race.tsv(), "json/<a&b>\trdgen\t4.0\njson/<a&b>\tpeg\t0.5\n");
    assert!(chart::draw(&[race]).contains(">json/&lt;a&amp;b&gt;</text>"));
}

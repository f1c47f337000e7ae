//! A comparison means something only if the parsers agree and the sums are right.

use std::path::PathBuf;

use crate::inputs::{SMALL, json};
use crate::markdown::{self, Table, figure};
use crate::speed::{Comparison, Entry};
use crate::timing::Timing;
use crate::{agreement, chart, targets};

/// Each parser's digests are separated by spaces.
fn agree(parsers: &[(&'static str, &str)]) -> anyhow::Result<agreement::Agreement> {
    let split = |&(name, all): &(_, &str)| (name, Vec::from_iter(all.split(' ').map(String::from)));
    let parsers = Vec::from_iter(parsers.iter().map(split));
    let files = Vec::from_iter((0..parsers[0].1.len()).map(|n| PathBuf::from(n.to_string())));
    agreement::check(&files, &parsers)
}

#[test]
fn a_different_tree_from_rdgen_stops_the_race() {
    let error = agree(&[("rdgen", "+a +(ab)c"), ("peer", "+a +a(bc)")]).unwrap_err();
    let message =
        "rdgen and peer disagree on 1 of 2 files, such as\n1: `(ab)c` in place of `a(bc)`";
    assert_eq!(error.to_string(), message);
    assert!(agree(&[("rdgen", "+a -error"), ("peer", "+a +b")]).is_err());
    assert!(agree(&[("rdgen", "+a -error"), ("treeless", "+ +")]).is_err());
}

#[test]
fn files_on_which_peers_differ_are_set_aside_and_counted() {
    let parsers = [
        ("rdgen", "+a +b +c"),
        ("judge", "+a -no +c"),
        ("other", "+a +b +x"),
        ("treeless", "+ + +"),
    ];
    let agreement = agree(&parsers).unwrap();
    assert_eq!(agreement.files, [PathBuf::from("0")]);
    assert_eq!(
        Vec::from_iter(agreement.set_aside.keys()),
        ["judge rejects", "other reads differently"]
    );
}

#[test]
fn a_timing_is_the_median_and_the_interquartile_range() {
    let figures = |Timing { seconds, spread, .. }| (seconds, spread);
    assert_eq!(figures(Timing::of(vec![90.0, 4.0, 1.0, 3.0, 5.0])), (4.0, 0.5));
    assert_eq!(figures(Timing::of(vec![1.0, 3.0])), (2.0, 0.5));
}

#[test]
fn a_lead_survives_a_host_that_slows_down_within_a_round() {
    let (ours, theirs) = (Timing::of(vec![1.0, 2.0, 2.0]), Timing::of(vec![3.0, 3.0, 6.0]));
    assert_eq!(ours.lead_over(&theirs), 3.0);
}

fn comparison(workload: &str, seconds: &[(&'static str, f64)]) -> Comparison {
    let entry = |&(parser, seconds)| Entry {
        parser,
        timing: Timing::of(vec![seconds]),
        peak_bytes: None,
        first_file: None,
    };
    let entries = seconds.iter().map(entry).collect();
    Comparison { workload: workload.into(), bytes: 2_000_000, entries, ..Comparison::default() }
}

#[test]
fn a_lead_is_the_geometric_mean_without_the_small_input() {
    let comparisons = [
        comparison("json/a", &[("rdgen", 1.0), ("winnow", 1.0)]),
        comparison("json/b", &[("rdgen", 1.0), ("winnow", 4.0)]),
        comparison(SMALL, &[("rdgen", 1.0), ("limit", 2.0), ("winnow", 99.0)]),
    ];
    let targets = targets::of_speed(&comparisons);
    let found = Vec::from_iter(targets.iter().map(|it| (figure(it.measured), it.holds())));
    assert_eq!(found, [("2.00".into(), false), ("99.0".into(), true)]);
    assert_eq!(json::SMALL.len(), 100);
}

#[test]
fn rows_and_chart_name_the_workload() {
    let comparison = comparison("json/<a&b>", &[("rdgen", 0.5), ("peg", 4.0)]);
    assert_eq!(comparison.tsv(), "json/<a&b>\trdgen\t4.0\njson/<a&b>\tpeg\t0.5\n");
    assert!(chart::draw(&[comparison]).contains(">json/&lt;a&amp;b&gt;</text>"));
}

#[test]
fn a_table_takes_the_place_of_the_last_run() {
    let mut table = Table::new("T", &["Work"], &["ms"]);
    assert_eq!(table.to_string(), "");
    table.row(["a|b".into(), figure(1234.5)]);
    let text = "### T\n\n| Work |   ms |\n| ---- | ---: |\n| a\\|b | 1234 |\n\n";
    assert_eq!(table.to_string(), text);

    let page = include_str!("../../../docs/performance.md");
    let once = markdown::put_into(page, text).unwrap();
    assert!(once.contains(text) && once.contains("## Method"));
    assert_eq!(
        markdown::put_into(&markdown::put_into(page, "old\n").unwrap(), text).unwrap(),
        once
    );
    assert!(markdown::put_into("# No marks\n", text).is_err());
}

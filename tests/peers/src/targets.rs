//! What rdgen aims for, and whether the figures of this run meet it.

use crate::build_time::{self, Build};
use crate::generation::{self, Generation};
use crate::inputs::SMALL;
use crate::language::{ANTLR_RUST, COMPACT, FIRST_RELEASE, FROM_ANTLR, RDGEN};
use crate::markdown::{Table, figure};
use crate::scaling::{ARGUMENTS, Growth, ORDINARY, RESCANNING};
use crate::speed::{Comparison, megabytes};
use Bound::{AtLeast, AtMost};

/// How far a ratio of two equal things strays from run to run.
const NOISE: f64 = 0.05;

#[derive(Clone, Copy)]
enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

pub struct Target {
    work: String,
    bound: Bound,
    unit: &'static str,
    pub measured: f64,
}

impl Target {
    pub fn holds(&self) -> bool {
        match self.bound {
            AtLeast(least) => self.measured >= least,
            AtMost(most) => self.measured <= most,
        }
    }
}

/// Gives none if the run did not measure it.
fn ratio(work: impl Into<String>, bound: Bound, measured: Option<f64>) -> Option<Target> {
    Some(Target { work: work.into(), bound, unit: "×", measured: measured? })
}

fn geometric_mean(values: impl IntoIterator<Item = Option<f64>>) -> Option<f64> {
    let logarithms: Vec<f64> =
        values.into_iter().map(|it| Some(it?.ln())).collect::<Option<_>>()?;
    (!logarithms.is_empty())
        .then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

/// The name and the figure of the worst.
fn highest<'n>(figures: impl Iterator<Item = (&'n str, Option<f64>)>) -> Option<(&'n str, f64)> {
    figures.filter_map(|(name, it)| Some((name, it?))).max_by(|a, b| a.1.total_cmp(&b.1))
}

pub fn of_speed(comparisons: &[Comparison]) -> Vec<Target> {
    let named = |name: &str| comparisons.iter().find(|comparison| comparison.workload == name);
    let lead = |language: &str, peer: &str| {
        let is_of =
            |comparison: &&Comparison| comparison.workload.split('/').next() == Some(language);
        let comparisons =
            comparisons.iter().filter(is_of).filter(|comparison| comparison.workload != SMALL);
        geometric_mean(comparisons.map(|comparison| comparison.lead_over(peer)))
    };
    let against = |title: &str, language, peer, least| {
        ratio(format!("{title}, against {peer}"), AtLeast(least), lead(language, peer))
    };
    let antlr = FROM_ANTLR.map(|language| lead(language.name, "antlr"));
    let first_file = FROM_ANTLR.map(|language| {
        let seconds = |parser| named(language.name)?.entry(parser)?.first_file;
        Some(seconds("antlr")? / seconds(RDGEN)?)
    });
    let least =
        |leads: [Option<f64>; 4]| leads.into_iter().try_fold(f64::MAX, |a, b| Some(a.min(b?)));
    let small = named(SMALL).and_then(|comparison| {
        let fastest =
            comparison.entries.iter().find(|it| ![RDGEN, "limit"].contains(&it.parser))?;
        comparison.lead_over(fastest.parser)
    });
    let worst = |work: &str, most, figure: fn(&Comparison) -> Option<f64>| {
        let (name, figure) = highest(
            comparisons.iter().map(|comparison| (&*comparison.workload, figure(comparison))),
        )?;
        ratio(format!("{work}; the worst is `{name}`"), AtMost(most), Some(figure))
    };
    let looked_at = |title: &str, language: &str| {
        let work = format!("{title}: tokens that the recogniser looks at");
        Some(Target { work, bound: AtMost(1.0), unit: "%", measured: named(language)?.looked_at? })
    };
    let targets = [
        against("The JDK", "jdk", "javac", 5.0),
        against("The JDK", "jdk", ANTLR_RUST, 10.0),
        against("SQLite", "sqlite-tests", "sqlite3-parser", 1.5),
        against("SQLite", "sqlite-tests", "sqlparser", 1.5),
        against("SQLite", "sqlite-tests", ANTLR_RUST, 10.0),
        against("PostgreSQL", "postgresql", "sqlparser", 1.5),
        against("PostgreSQL", "postgresql", ANTLR_RUST, 10.0),
        against("Go", "go", "go/parser", 2.5),
        against("Go", "go", "tree-sitter", 10.0),
        looked_at("The JDK", "jdk"),
        looked_at("SQLite", "sqlite-tests"),
        looked_at("PostgreSQL", "postgresql"),
        looked_at("Go", "go"),
        against("Python", "python", "ruff", 1.5),
        against("Python", "python", "tree-sitter", 10.0),
        against("TOML", "toml", "toml", 1.0),
        ratio("Four ANTLR grammars, against ANTLR", AtLeast(20.0), geometric_mean(antlr)),
        ratio("The least of those leads", AtLeast(5.0), least(antlr)),
        ratio("Their first small file, the least lead", AtLeast(20.0), least(first_file)),
        against("JSON", "json", "winnow", 2.75),
        against("JSON", "json", "lelwel", 2.0),
        against("JSON", "json", "serde_json", 2.5),
        against("JSON", "json", "limit", 0.85),
        ratio("100 bytes of JSON, against the fastest peer", AtLeast(1.0), small),
        against("`script`", "script", "peg", 2.0),
        against("Lua", "lua", "full_moon", 5.0),
        against("`script`", "release-script", FIRST_RELEASE, 1.0),
        against("Lua", "release-lua", FIRST_RELEASE, 1.0),
        worst("Peak memory, against the leanest peer", 1.0, |it| memory(it, RDGEN)),
        worst("The same with a compact tree", 1.0, |it| memory(it, COMPACT)),
        worst("Time with a compact tree, against a plain one", 1.0, |it| it.lead_over(COMPACT)),
        worst("Time on two threads, against two processes", 1.0 + NOISE, |comparison| {
            comparison.threads
        }),
    ];
    targets.into_iter().flatten().collect()
}

/// The limit and the first release are no peers.
fn memory(comparison: &Comparison, parser: &str) -> Option<f64> {
    let peers = comparison
        .entries
        .iter()
        .filter(|it| ![RDGEN, COMPACT, "limit", FIRST_RELEASE].contains(&it.parser));
    let leanest = peers.filter_map(|entry| entry.peak_bytes).reduce(f64::min)?;
    Some(comparison.entry(parser)?.peak_bytes? / leanest).filter(|ratio| ratio.is_finite())
}

pub fn of_scaling(growths: &[Growth]) -> Vec<Target> {
    let worst = |what: &str, figure: fn(&Growth) -> Option<f64>| {
        let (name, figure) = highest(growths.iter().map(|it| (it.name, figure(it))))?;
        let work = format!("{what} for ten times the input; the worst is {name}");
        ratio(work, AtMost(10.0 * (1.0 + 4.0 * NOISE)), Some(figure))
    };
    let rescanning = |what: &str, figure: fn(&Growth) -> Option<f64>| {
        let of = |name| figure(growths.iter().find(|it| it.name == name)?);
        let work = format!("{what} for rescanning, against an ordinary list");
        ratio(work, AtMost(5.0), Some(of(RESCANNING)? / of(ORDINARY)?))
    };
    let targets = [
        worst("Time", |it| Some(it.of_time())),
        worst("Memory", Growth::of_memory),
        growths.iter().find(|it| it.name == ARGUMENTS).and_then(|it| {
            let (work, measured) =
                (format!("Peak memory for {ARGUMENTS}"), megabytes(it.large.peak_bytes?));
            Some(Target { work, bound: AtMost(80.0), unit: " MB", measured })
        }),
        rescanning("Time", |it| Some(it.large.seconds)),
        rescanning("Memory", |it| it.large.peak_bytes),
    ];
    targets.into_iter().flatten().collect()
}

pub fn of_generation(generations: &[Generation]) -> Vec<Target> {
    let target = |(name, title, most)| {
        let measured = generations.iter().find(|it| it.name == name)?.seconds * 1000.0;
        Some(Target {
            work: format!("Generating {title}"),
            bound: AtMost(most),
            unit: " ms",
            measured,
        })
    };
    let calls = |(name, title, most)| {
        let measured = generations.iter().find(|it| it.name == name)?.fits as f64;
        Some(Target {
            work: format!("Calls of `fits` for {title}"),
            bound: AtMost(most),
            unit: "",
            measured,
        })
    };
    let most_calls = [
        ("jdk", "Java", 37.0),
        ("sqlite-tests", "SQLite", 30.0),
        ("postgresql", "PostgreSQL", 127.0),
        ("go", "Go", 15.0),
    ];
    let large = generation::LARGE;
    [("lua", "Lua", 50.0), ("jdk", "Java", 1000.0), ("go", "Go", 300.0), (large, large, 2000.0)]
        .into_iter()
        .filter_map(target)
        .chain(most_calls.into_iter().filter_map(calls))
        .collect()
}

pub fn of_builds(builds: &[Build]) -> Option<Target> {
    let of = |name| Some(builds.iter().find(|build| build.name == name)?.seconds);
    let measured = of(build_time::FROM_BUILD_SCRIPT)? / of(build_time::FIRST_RELEASE)?;
    ratio("A clean build from `build.rs`, against the first release's", AtMost(1.0), Some(measured))
}

pub fn table<'t>(title: &'static str, targets: impl Iterator<Item = &'t Target>) -> Table {
    let mut table = Table::new(title, &["Work"], &["Target", "Measured"]);
    for target @ Target { work, unit, .. } in targets {
        let bound = match target.bound {
            AtLeast(least) => format!("≥ {least}{unit}"),
            AtMost(most) => format!("≤ {most}{unit}"),
        };
        let is_count = unit.is_empty();
        let measured =
            if is_count { target.measured.to_string() } else { figure(target.measured) + unit };
        let measured = if target.holds() { measured } else { format!("**{measured}, missed**") };
        table.row([work.clone(), bound, measured]);
    }
    table
}

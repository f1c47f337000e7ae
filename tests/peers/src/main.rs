//! Measures rdgen's parsers beside those of its peers. `--help` lists the suites.

mod build_time;
mod chart;
mod contender;
mod generation;
mod json;
mod lua;
mod options;
mod probe;
mod random;
mod scaling;
mod script;
mod speed;
mod targets;
#[cfg(test)]
mod tests;
mod timing;
mod workload;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use build_time::BuildTimes;
use generation::GenerationTimes;
use options::{Format, Options, Request, Suite};
use speed::Race;

fn main() -> ExitCode {
    let Err(error) = run(&mut io::stdout()) else { return ExitCode::SUCCESS };
    if error
        .downcast_ref()
        .is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

fn run(out: &mut impl Write) -> Result<()> {
    match Request::parse(lexopt::Parser::from_env())? {
        Request::Help => write!(out, "{}", options::HELP)?,
        Request::Once { parser, file } => writeln!(out, "{}", probe::once(&parser, &file)?)?,
        Request::Measure(options) => measure(&options, out)?,
    }
    Ok(())
}

fn measure(options: &Options, out: &mut impl Write) -> Result<()> {
    if cfg!(debug_assertions) {
        eprintln!("warning: these figures mean nothing without --release");
    }
    let wants = |suite| options.suites.contains(&suite);
    let races = if wants(Suite::Speed) { race(options, out)? } else { Vec::new() };
    if let Some(path) = &options.chart {
        std::fs::write(path, chart::draw(&races))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    if wants(Suite::Scaling) {
        writeln!(out, "{}", scaling::HEADING)?;
        for case in scaling::CASES {
            writeln!(out, "{}", case.measure()?)?;
        }
        writeln!(out)?;
    }
    let generation =
        wants(Suite::Generation).then(|| GenerationTimes::measure(options.rounds)).transpose()?;
    let builds = wants(Suite::BuildTime).then(BuildTimes::measure).transpose()?;
    if let Some(builds) = &builds {
        writeln!(out, "{builds}")?;
    }

    if options.format == Format::Tables {
        let mut targets = targets::of_speed(&races);
        targets.extend(generation.unwrap_or_default().targets());
        targets.push(build_time::target(builds.as_ref()));
        writeln!(out, "Targets; a lead in speed is the geometric mean over the workloads")?;
        for target in targets {
            writeln!(out, "{target}")?;
        }
    }
    Ok(())
}

/// Prints each race as soon as it is run.
fn race(options: &Options, out: &mut impl Write) -> Result<Vec<Race>> {
    let mut workloads = workload::collect(&options.files)?;
    workloads.retain(|workload| options.wants_workload(&workload.name));
    ensure!(!workloads.is_empty(), "no workload has such a name");
    if options.format == Format::Tables {
        writeln!(out, "Parse and drop, the median of {} shuffled rounds.", options.rounds)?;
        writeln!(out, "Spread is the interquartile range; peak is the rise in resident memory.\n")?;
    }
    let mut races = Vec::new();
    for workload in &workloads {
        let race = Race::run(workload, options)?;
        if race.entries.is_empty() {
            continue;
        }
        match options.format {
            Format::Tables => writeln!(out, "{race}")?,
            Format::Tsv => write!(out, "{}", race.tsv())?,
        }
        races.push(race);
    }
    Ok(races)
}

//! Measures rdgen's parsers beside those of its peers. `--help` lists the suites.
//!
//! This program holds no parser. It builds the workers that do, and tells them what to time.

mod agreement;
mod build_time;
mod chart;
mod generation;
mod inputs;
mod language;
mod markdown;
mod notes;
mod options;
mod places;
mod process;
mod programs;
mod scaling;
mod speed;
mod targets;
#[cfg(test)]
mod tests;
mod timing;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, ensure};

use generation::Generation;
use language::Language;
use notes::Notes;
use options::{Options, Suite};
use programs::Programs;
use scaling::Growth;
use speed::Comparison;

struct Run {
    options: Options,
    programs: Programs,
    notes: Notes,
    start: Instant,
}

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    let Some(options) = Options::parse(lexopt::Parser::from_env())? else {
        return print(options::HELP);
    };
    if let Some(page) = &options.page {
        markdown::put_into(&places::read(page)?, "")?;
    }
    let (programs, notes) = (Programs::default(), Notes::default());
    let mut run = Run { options, programs, notes, start: Instant::now() };
    let (comparisons, growths, generations) = (run.comparisons(), run.growths(), run.generations());
    let builds = match run.options.wants(Suite::BuildTime) {
        true => build_time::measure(&mut run.notes),
        false => Vec::new(),
    };
    run.announce("done");

    let mut targets = targets::of_speed(&comparisons);
    targets.extend(targets::of_scaling(&growths));
    targets.extend(targets::of_generation(&generations));
    targets.extend(targets::of_builds(&builds));
    let tables = [targets::table("Targets", targets.iter())]
        .into_iter()
        .chain(speed::tables(&comparisons))
        .chain([
            scaling::table(&growths),
            generation::table(&generations),
            build_time::table(&builds),
        ]);
    let report = tables.map(|table| table.to_string()).collect::<String>() + &run.notes.to_string();
    print(&if run.options.is_tsv {
        comparisons.iter().map(Comparison::tsv).collect()
    } else {
        report.clone()
    })?;
    ensure!(!report.is_empty(), "these options leave nothing to measure");
    if let Some(path) = run.options.chart {
        places::write(path, &chart::draw(&comparisons))?;
    }
    if let Some(path) = run.options.page {
        let missed = targets::table("Missed targets", targets.iter().filter(|it| !it.holds()));
        let tables = [speed::summary(&comparisons), missed, build_time::table(&builds)];
        let summary: String = tables.iter().map(|table| table.to_string()).collect();
        let page = markdown::put_into(&places::read(&path)?, &summary)?;
        places::write(path, &page)?;
    }
    ensure!(run.notes.failures == 0, "{} of the measurements failed", run.notes.failures);
    Ok(())
}

fn print(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

impl Run {
    fn announce(&self, what: &str) {
        eprintln!("[{} s] {what}", self.start.elapsed().as_secs());
    }

    fn languages(&self, suite: Suite) -> Vec<&'static Language> {
        let is_wanted =
            |it: &&Language| self.options.wants(suite) && self.options.wants_language(it);
        language::ALL.into_iter().filter(is_wanted).collect()
    }

    fn comparisons(&mut self) -> Vec<Comparison> {
        let mut comparisons = Vec::new();
        for language in self.languages(Suite::Speed) {
            let workloads = inputs::workloads(language, &self.options.files);
            let workloads = self.notes.attempt(&format!("`{}`", language.name), workloads);
            for workload in
                workloads.iter().flatten().filter(|it| self.options.wants_workload(&it.name))
            {
                self.announce(&workload.name);
                let comparison =
                    Comparison::run(workload, &self.options, &mut self.programs, &mut self.notes);
                comparisons.extend(
                    self.notes.attempt(&format!("`{}`", workload.name), comparison).flatten(),
                );
            }
        }
        comparisons
    }

    fn growths(&mut self) -> Vec<Growth> {
        let mut growths = Vec::new();
        for language in self.languages(Suite::Scaling) {
            for case in scaling::CASES.iter().filter(|case| case.language.name == language.name) {
                self.announce(case.name);
                growths.extend(self.notes.attempt(case.name, case.measure(&mut self.programs)));
            }
        }
        growths
    }

    fn generations(&mut self) -> Vec<Generation> {
        let mut generations = Vec::new();
        for language in self.languages(Suite::Generation).iter().filter(|it| it.grammar.is_some()) {
            let what = format!("Generating `{}`", language.name);
            self.announce(&what);
            let generation = Generation::of_language(language, &mut self.programs);
            generations.extend(self.notes.attempt(&what, generation));
        }
        if self.languages(Suite::Generation).len() == language::ALL.len() {
            let generation = Generation::of_large_grammar(&mut self.programs);
            generations.extend(self.notes.attempt(generation::LARGE, generation));
        }
        generations
    }
}

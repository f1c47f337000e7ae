//! The speed and peak memory of every parser on one workload.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::agreement::{self, Digests};
use crate::inputs::{MEGABYTE, SMALL, Workload, size};
use crate::language::{Program, RDGEN};
use crate::markdown::{Table, figure};
use crate::notes::Notes;
use crate::options::Options;
use crate::process::{self, Launch, Worker};
use crate::programs::Programs;
use crate::timing::{Timing, interleave, passes, warm_up};

/// The first file that a fresh process parses is the one nearest to this size.
const SMALL_FILE: usize = 1000;

#[derive(Default)]
pub struct Race {
    pub workload: String,
    pub files: usize,
    pub bytes: usize,
    /// The fastest comes first.
    pub entries: Vec<Entry>,
    /// How many times longer rdgen takes on two threads than in two processes.
    pub threads: Option<f64>,
    /// How many tokens the recogniser looks at, for each hundred that there are.
    pub looked_at: Option<f64>,
}

pub struct Entry {
    pub parser: &'static str,
    pub timing: Timing,
    /// On the workload's largest file.
    pub peak_bytes: Option<f64>,
    /// The seconds for a small file in a fresh process.
    pub first_file: Option<f64>,
}

struct Entrant {
    name: &'static str,
    /// As workers know it.
    address: String,
    program: Program,
    launch: Launch,
}

/// Entrants whose program is the same share a process.
struct Field<'f> {
    entrants: &'f [Entrant],
    list: PathBuf,
    workers: Vec<(Program, Worker)>,
}

impl<'f> Field<'f> {
    fn start(entrants: &'f [Entrant], workload: &str, files: &[PathBuf]) -> Result<Self> {
        let (list, mut workers) = (process::list(workload, files)?, Vec::new());
        for Entrant { program, launch, .. } in entrants {
            if workers.iter().all(|(started, _)| started != program) {
                workers.push((*program, launch.start(&list)?));
            }
        }
        Ok(Self { entrants, list, workers })
    }

    fn worker(&mut self, entrant: &Entrant) -> Result<&mut Worker> {
        let found = self.workers.iter_mut().find(|(program, _)| *program == entrant.program);
        found.map(|(_, worker)| worker).context("no worker")
    }

    fn digests(&mut self, files: usize) -> Result<Vec<Digests<'static>>> {
        let entrants = self.entrants;
        let digests = |entrant: &Entrant| {
            let worker = self.worker(entrant)?;
            worker.tell(&format!("digest {}", entrant.address))?;
            let digests = (0..files).map(|_| worker.answer()).collect::<Result<_>>();
            Ok((entrant.name, digests.context(entrant.name)?))
        };
        entrants.iter().map(digests).collect()
    }

    fn time(&mut self, index: usize, passes: u32) -> Result<f64> {
        let entrant = &self.entrants[index];
        // A generated parser may learn as it goes, and a user gets its first pass.
        if matches!(entrant.program, Program::Generated | Program::FirstRelease) {
            return entrant
                .launch
                .start(&self.list)?
                .time(&entrant.address, 1)
                .context(entrant.name);
        }
        self.worker(entrant)?.time(&entrant.address, passes).context(entrant.name)
    }
}

impl Race {
    pub fn run(
        workload: &Workload,
        options: &Options,
        programs: &mut Programs,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let Workload { name: work, language, files } = workload;
        let mut entrants = Vec::new();
        for &(name, program) in language.parsers.iter().filter(|it| options.wants_parser(it.0)) {
            let launch = programs.launch(program, language);
            let address = format!("{}/{name}", language.name);
            match notes.attempt(&format!("{name} on `{}`", language.name), launch) {
                Some(launch) => entrants.push(Entrant { name, address, program, launch }),
                None if name == RDGEN => return Ok(None),
                None => {}
            }
        }
        if entrants.is_empty() {
            return Ok(None);
        }

        let digests = Field::start(&entrants, work, files)?.digests(files.len())?;
        let agreement = agreement::check(files, &digests)?;
        notes.set_aside(work, &agreement.set_aside);
        let files = agreement.files;

        let mut field = Field::start(&entrants, work, &files)?;
        let in_java =
            entrants.iter().position(|it| matches!(it.program, Program::Antlr | Program::Javac));
        if let Some(index) = in_java {
            warm_up(|passes| field.time(index, passes))?;
        }
        let timings =
            interleave(entrants.len(), options.rounds, &mut |job, passes| field.time(job, passes))?;
        drop(field);

        let bytes = files.iter().map(|file| size(file)).sum();
        let mut race =
            Self { workload: work.clone(), files: files.len(), bytes, ..Self::default() };
        // Whole pages are too coarse a measure for the small input.
        let largest = files.iter().max_by_key(|file| size(file)).filter(|_| work != SMALL);
        let small = files.iter().min_by_key(|file| size(file).abs_diff(SMALL_FILE));
        let small = small.filter(|_| language.parsers.iter().any(|it| it.1 == Program::Antlr));
        for (entrant, timing) in entrants.iter().zip(timings) {
            let once = |file: Option<&PathBuf>, runs| {
                file.map(|file| entrant.launch.once(&entrant.address, file, runs)).transpose()
            };
            let peak_bytes = once(largest, 1)?.and_then(|cost| cost.peak_bytes);
            let first_file = once(small, 3)?.map(|cost| cost.seconds);
            let seconds = timing.seconds;
            race.entries.push(Entry { parser: entrant.name, timing, peak_bytes, first_file });
            if entrant.name == RDGEN && entrant.program == Program::Generated {
                let mut worker = entrant.launch.start(&process::list(work, &files)?)?;
                race.looked_at = Some(looked_at(&mut worker, language.name, files.len())?);
            }
            if entrant.name == RDGEN && options.wants_threads(language) {
                let list = process::list(work, &files)?;
                race.threads = Some(contention(entrant, &list, seconds)?);
            }
        }
        race.entries.sort_by(|a, b| a.timing.seconds.total_cmp(&b.timing.seconds));
        Ok(Some(race))
    }

    pub fn entry(&self, parser: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.parser == parser)
    }

    pub fn megabytes_per_second(&self, entry: &Entry) -> f64 {
        megabytes(self.bytes as f64) / entry.timing.seconds
    }

    /// How many times faster rdgen is than `parser`.
    pub fn lead_over(&self, parser: &str) -> Option<f64> {
        Some(self.entry(RDGEN)?.timing.lead_over(&self.entry(parser)?.timing))
    }

    pub fn tsv(&self) -> String {
        let row = |entry: &Entry| {
            format!(
                "{}\t{}\t{:.1}\n",
                self.workload,
                entry.parser,
                self.megabytes_per_second(entry)
            )
        };
        self.entries.iter().map(row).collect()
    }
}

fn looked_at(worker: &mut Worker, language: &str, files: usize) -> Result<f64> {
    worker.tell(&format!("digest {language}/counter"))?;
    let (mut looked_at, mut tokens) = (0.0, 0.0);
    for _ in 0..files {
        let answer = worker.answer()?;
        let counts = answer.split_once(' ').context("the counter gives two numbers")?;
        looked_at += counts.0.parse::<f64>()?;
        tokens += counts.1.parse::<f64>()?;
    }
    Ok(100.0 * looked_at / tokens)
}

/// Two processes share the cores and caches as two threads do, but nothing else. Waiting for a
/// lock takes no CPU time, so this goes by the clock.
fn contention(entrant: &Entrant, list: &std::path::Path, seconds: f64) -> Result<f64> {
    let mut workers = [entrant.launch.start(list)?, entrant.launch.start(list)?];
    let command =
        |threads| format!("threads {} {} {threads}", entrant.address, passes(seconds, 0.1));
    let ratio = |_| {
        let together: f64 = workers[0].ask(&command(2))?.parse()?;
        workers.iter_mut().try_for_each(|worker| worker.tell(&command(1)))?;
        let apart = [workers[0].answer()?.parse::<f64>()?, workers[1].answer()?.parse()?];
        Ok(together / apart[0].max(apart[1]))
    };
    Ok(Timing::of((0..7).map(ratio).collect::<Result<_>>()?).seconds)
}

pub fn megabytes(bytes: f64) -> f64 {
    bytes / MEGABYTE as f64
}

pub fn tables(races: &[Race]) -> [Table; 2] {
    let mut speed =
        Table::new("Speed", &["Work", "Parser"], &["MB/s", "Spread", "rdgen's lead", "Peak MB"]);
    let mut first = Table::new("The first small file", &["Work", "Parser"], &["Milliseconds"]);
    for race in races {
        let files = if race.files > 1 { format!("{} files, ", race.files) } else { String::new() };
        let size = match race.bytes {
            0..1000 => format!("{} B", race.bytes),
            bytes => format!("{} kB", bytes / 1000),
        };
        let mut work = format!("`{}`, {files}{size}", race.workload);
        for entry in &race.entries {
            let (is_ours, name) = (entry.parser == RDGEN, entry.parser);
            let parser = if is_ours { format!("**{name}**") } else { name.to_owned() };
            let lead = race.lead_over(name).filter(|_| !is_ours);
            speed.row([
                std::mem::take(&mut work),
                parser.clone(),
                figure(race.megabytes_per_second(entry)),
                format!("{:.0}%", entry.timing.spread * 100.0),
                lead.map(|lead| figure(lead) + "×").unwrap_or_default(),
                entry.peak_bytes.map(megabytes).map(figure).unwrap_or_default(),
            ]);
            if let Some(seconds) = entry.first_file {
                first.row([format!("`{}`", race.workload), parser, figure(seconds * 1000.0)]);
            }
        }
    }
    [speed, first]
}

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
pub struct Comparison {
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

struct Participant {
    name: &'static str,
    /// As workers know it.
    address: String,
    program: Program,
    launch: Launch,
}

/// Participants whose program is the same share a process.
struct Workers<'f> {
    participants: &'f [Participant],
    list: PathBuf,
    workers: Vec<(Program, Worker)>,
}

impl<'f> Workers<'f> {
    fn start(participants: &'f [Participant], workload: &str, files: &[PathBuf]) -> Result<Self> {
        let (list, mut workers) = (process::list(workload, files)?, Vec::new());
        for Participant { program, launch, .. } in participants {
            if workers.iter().all(|(started, _)| started != program) {
                workers.push((*program, launch.start(&list)?));
            }
        }
        Ok(Self { participants, list, workers })
    }

    fn worker(&mut self, participant: &Participant) -> Result<&mut Worker> {
        let found = self.workers.iter_mut().find(|(program, _)| *program == participant.program);
        found.map(|(_, worker)| worker).context("no worker")
    }

    fn digests(&mut self, files: usize) -> Result<Vec<Digests<'static>>> {
        let participants = self.participants;
        let digests = |participant: &Participant| {
            let worker = self.worker(participant)?;
            worker.tell(&format!("digest {}", participant.address))?;
            let digests = (0..files).map(|_| worker.answer()).collect::<Result<_>>();
            Ok((participant.name, digests.context(participant.name)?))
        };
        participants.iter().map(digests).collect()
    }

    fn time(&mut self, index: usize, passes: u32) -> Result<f64> {
        let participant = &self.participants[index];
        // A generated parser may learn as it goes, and a user gets its first pass.
        if matches!(
            participant.program,
            Program::Generated | Program::Compact | Program::FirstRelease
        ) {
            return participant
                .launch
                .start(&self.list)?
                .time(&participant.address, 1)
                .context(participant.name);
        }
        self.worker(participant)?.time(&participant.address, passes).context(participant.name)
    }
}

impl Comparison {
    pub fn run(
        workload: &Workload,
        options: &Options,
        programs: &mut Programs,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let Workload { name: work, language, files } = workload;
        let mut participants = Vec::new();
        for &(name, program) in language.parsers.iter().filter(|it| options.wants_parser(it.0)) {
            let launch = programs.launch(program, language);
            let address = format!("{}/{name}", language.name);
            match notes.attempt(&format!("{name} on `{}`", language.name), launch) {
                Some(launch) => participants.push(Participant { name, address, program, launch }),
                None if name == RDGEN => return Ok(None),
                None => {}
            }
        }
        if participants.is_empty() {
            return Ok(None);
        }

        let digests = Workers::start(&participants, work, files)?.digests(files.len())?;
        let agreement = agreement::check(files, &digests)?;
        notes.set_aside(work, &agreement.set_aside);
        let files = agreement.files;

        let mut field = Workers::start(&participants, work, &files)?;
        let in_java = participants
            .iter()
            .position(|it| matches!(it.program, Program::Antlr | Program::Javac));
        if let Some(index) = in_java {
            warm_up(|passes| field.time(index, passes))?;
        }
        let timings = interleave(participants.len(), options.rounds, &mut |job, passes| {
            field.time(job, passes)
        })?;
        drop(field);

        let bytes = files.iter().map(|file| size(file)).sum();
        let mut comparison =
            Self { workload: work.clone(), files: files.len(), bytes, ..Self::default() };
        // Whole pages are too coarse a measure for the small input.
        let largest = files.iter().max_by_key(|file| size(file)).filter(|_| work != SMALL);
        let small = files.iter().min_by_key(|file| size(file).abs_diff(SMALL_FILE));
        let small = small.filter(|_| language.parsers.iter().any(|it| it.1 == Program::Antlr));
        for (participant, timing) in participants.iter().zip(timings) {
            let once = |file: Option<&PathBuf>, runs| {
                file.map(|file| participant.launch.once(&participant.address, file, runs))
                    .transpose()
            };
            let peak_bytes = once(largest, 1)?.and_then(|cost| cost.peak_bytes);
            let first_file = once(small, 3)?.map(|cost| cost.seconds);
            let seconds = timing.seconds;
            comparison.entries.push(Entry {
                parser: participant.name,
                timing,
                peak_bytes,
                first_file,
            });
            if participant.name == RDGEN && participant.program == Program::Generated {
                let mut worker = participant.launch.start(&process::list(work, &files)?)?;
                comparison.looked_at = Some(looked_at(&mut worker, language.name, files.len())?);
            }
            if participant.name == RDGEN && options.wants_threads(language) {
                let list = process::list(work, &files)?;
                comparison.threads = Some(contention(participant, &list, seconds)?);
            }
        }
        comparison.entries.sort_by(|a, b| a.timing.seconds.total_cmp(&b.timing.seconds));
        Ok(Some(comparison))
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
fn contention(participant: &Participant, list: &std::path::Path, seconds: f64) -> Result<f64> {
    let mut workers = [participant.launch.start(list)?, participant.launch.start(list)?];
    let command =
        |threads| format!("threads {} {} {threads}", participant.address, passes(seconds, 0.1));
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

/// One row for each workload.
pub fn summary(comparisons: &[Comparison]) -> Table {
    let mut table = Table::new("Speed", &["Work", "rdgen's lead"], &["MB/s", "Peak MB"]);
    for comparison in comparisons {
        let Some(ours) = comparison.entry(RDGEN) else { continue };
        let peers = comparison.entries.iter().map(|entry| entry.parser).filter(|&it| it != RDGEN);
        let lead = |peer: &str| Some(format!("{}× {peer}", figure(comparison.lead_over(peer)?)));
        table.row([
            format!("`{}`", comparison.workload),
            Vec::from_iter(peers.filter_map(lead)).join(", "),
            figure(comparison.megabytes_per_second(ours)),
            ours.peak_bytes.map(megabytes).map(figure).unwrap_or_default(),
        ]);
    }
    table
}

pub fn tables(comparisons: &[Comparison]) -> [Table; 2] {
    let mut speed =
        Table::new("Speed", &["Work", "Parser"], &["MB/s", "Spread", "rdgen's lead", "Peak MB"]);
    let mut first = Table::new("The first small file", &["Work", "Parser"], &["Milliseconds"]);
    for comparison in comparisons {
        let files = if comparison.files > 1 {
            format!("{} files, ", comparison.files)
        } else {
            String::new()
        };
        let size = match comparison.bytes {
            0..1000 => format!("{} B", comparison.bytes),
            bytes => format!("{} kB", bytes / 1000),
        };
        let mut work = format!("`{}`, {files}{size}", comparison.workload);
        for entry in &comparison.entries {
            let (is_ours, name) = (entry.parser == RDGEN, entry.parser);
            let parser = if is_ours { format!("**{name}**") } else { name.to_owned() };
            let lead = comparison.lead_over(name).filter(|_| !is_ours);
            speed.row([
                std::mem::take(&mut work),
                parser.clone(),
                figure(comparison.megabytes_per_second(entry)),
                format!("{:.0}%", entry.timing.spread * 100.0),
                lead.map(|lead| figure(lead) + "×").unwrap_or_default(),
                entry.peak_bytes.map(megabytes).map(figure).unwrap_or_default(),
            ]);
            if let Some(seconds) = entry.first_file {
                first.row([format!("`{}`", comparison.workload), parser, figure(seconds * 1000.0)]);
            }
        }
    }
    [speed, first]
}

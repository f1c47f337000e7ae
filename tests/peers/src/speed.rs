//! The speed and peak memory of every parser on one workload.

use std::fmt;
use std::hint::black_box;

use anyhow::{Context, Result};

use crate::contender::{Contender, Goal, check_agreement};
use crate::lua::Luac;
use crate::options::Options;
use crate::probe;
use crate::timing::{Job, Timing, interleave};
use crate::workload::{Language, MEGABYTE, SMALL, Workload};

pub const RDGEN: &str = "rdgen";

pub struct Race {
    pub workload: String,
    pub language: Language,
    pub bytes: usize,
    /// The fastest comes first.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub parser: &'static str,
    pub timing: Timing,
    /// On the workload's largest source.
    pub peak_bytes: Option<usize>,
}

impl Race {
    pub fn run(workload: &Workload, options: &Options) -> Result<Self> {
        let contenders = workload.language.contenders().iter().copied();
        let contenders: Vec<_> = contenders.filter(|it| options.wants_parser(it.name)).collect();
        for source in &workload.sources {
            check_agreement(&contenders, &source.text).with_context(|| source.origin.clone())?;
        }

        let mut jobs: Vec<Job> = contenders.iter().map(|it| job(*it, workload)).collect();
        let mut parsers = Vec::new();
        for contender in &contenders {
            parsers.push((contender.name, peak_bytes(contender, workload)?));
        }
        if workload.language == Language::Lua
            && options.wants_parser(Luac::NAME)
            && Luac::is_installed()
        {
            let luac = Luac::new(workload)?;
            jobs.push(Box::new(move || luac.run()));
            parsers.push((Luac::NAME, None));
        }

        let timings = interleave(&jobs, options.rounds).with_context(|| workload.name.clone())?;
        let entry = |((parser, peak_bytes), timing)| Entry { parser, timing, peak_bytes };
        let mut entries: Vec<_> = parsers.into_iter().zip(timings).map(entry).collect();
        entries.sort_by(|a, b| a.timing.seconds.total_cmp(&b.timing.seconds));
        Ok(Self {
            workload: workload.name.clone(),
            language: workload.language,
            bytes: workload.bytes(),
            entries,
        })
    }

    pub fn entry(&self, parser: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.parser == parser)
    }

    pub fn megabytes_per_second(&self, entry: &Entry) -> f64 {
        megabytes(self.bytes) / entry.timing.seconds
    }

    /// How many times faster rdgen is than `parser`.
    pub fn lead_over(&self, parser: &str) -> Option<f64> {
        Some(self.entry(parser)?.timing.seconds / self.entry(RDGEN)?.timing.seconds)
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

fn job(contender: Contender, workload: &Workload) -> Job<'_> {
    Box::new(move || {
        for source in &workload.sources {
            (contender.run)(black_box(&source.text), Goal::Time)?;
        }
        Ok(())
    })
}

fn peak_bytes(contender: &Contender, workload: &Workload) -> Result<Option<usize>> {
    match workload.sources.iter().max_by_key(|source| source.text.len()) {
        // Whole pages are too coarse a measure for the small input.
        Some(largest) if workload.name != SMALL => {
            Ok(probe::measure(workload.language.name(), contender.name, &largest.text)?.peak_bytes)
        }
        _ => Ok(None),
    }
}

pub fn megabytes(bytes: usize) -> f64 {
    bytes as f64 / MEGABYTE as f64
}

/// A table cell for a figure that may be unknown.
pub fn cell(figure: Option<f64>) -> String {
    figure.map_or("-".into(), |figure| format!("{figure:.2}"))
}

impl fmt::Display for Race {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}, {} bytes", self.workload, self.bytes)?;
        writeln!(f, "  parser          MB/s   spread   rdgen's lead   peak MB")?;
        for entry in &self.entries {
            writeln!(
                f,
                "  {:<11} {:>8.1} {:>7.1}% {:>14} {:>9}",
                entry.parser,
                self.megabytes_per_second(entry),
                entry.timing.spread * 100.0,
                cell(self.lead_over(entry.parser)),
                cell(entry.peak_bytes.map(megabytes)),
            )?;
        }
        Ok(())
    }
}

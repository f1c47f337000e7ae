//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use lexopt::prelude::*;

use crate::lua::Luac;
use crate::workload::Language;

pub const HELP: &str = "\
Measures rdgen's parsers beside those of its peers.

Usage: cargo run --release --manifest-path tests/peers/Cargo.toml -- [OPTION]... [FILE]...

A FILE is a .json, .lua or .nse file, or a folder of them. A language with no FILE gets generated
inputs. Speed and generation time are measured unless other suites are named.

Suites:
  --speed          Parsing speed and peak memory
  --generation     Time to generate a parser; the Go grammar needs RDGEN_CORPUS
  --build-time     Clean release builds of a JSON crate; takes minutes
  --scaling        Time and memory at 10 MB and 100 MB; takes several GB
  --all            All four

Options:
  --tsv            Print only rows of workload, parser and MB/s, separated by tabs
  --chart FILE     Draw the speeds as SVG
  --rounds N       Samples for each median [default: 15]
  --workload TEXT  Only workloads whose name contains TEXT; may be repeated
  --parser NAME    Only this parser; may be repeated
  --once NAME      Parse one FILE once with a parser such as json/rdgen, for a profiler, and
                   print the seconds and the peak bytes
";

#[derive(Clone, Copy, PartialEq)]
pub enum Suite {
    Speed,
    Generation,
    BuildTime,
    Scaling,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Format {
    #[default]
    Tables,
    Tsv,
}

pub enum Request {
    Help,
    Once { parser: String, file: PathBuf },
    Measure(Options),
}

#[derive(Default)]
pub struct Options {
    pub files: Vec<PathBuf>,
    pub suites: Vec<Suite>,
    pub format: Format,
    pub chart: Option<PathBuf>,
    pub rounds: usize,
    workloads: Vec<String>,
    parsers: Vec<String>,
}

impl Request {
    pub fn parse(mut arguments: lexopt::Parser) -> Result<Self> {
        use Suite::{BuildTime, Generation, Scaling, Speed};
        let mut options = Options { rounds: 15, ..Options::default() };
        while let Some(argument) = arguments.next()? {
            match argument {
                Short('h') | Long("help") => return Ok(Self::Help),
                Long("once") => {
                    let parser = arguments.value()?.string()?;
                    return Ok(Self::Once { parser, file: arguments.value()?.into() });
                }
                Long("speed") => options.suites.push(Speed),
                Long("generation") => options.suites.push(Generation),
                Long("build-time") => options.suites.push(BuildTime),
                Long("scaling") => options.suites.push(Scaling),
                Long("all") => options.suites.extend([Speed, Generation, BuildTime, Scaling]),
                Long("tsv") => options.format = Format::Tsv,
                Long("chart") => options.chart = Some(arguments.value()?.into()),
                Long("rounds") => {
                    options.rounds = arguments.value()?.parse::<NonZeroUsize>()?.get()
                }
                Long("workload") => options.workloads.push(arguments.value()?.string()?),
                Long("parser") => options.parsers.push(known_parser(arguments.value()?.string()?)?),
                Value(file) => options.files.push(file.into()),
                _ => return Err(argument.unexpected().into()),
            }
        }
        if options.format == Format::Tsv {
            ensure!(options.suites.iter().all(|&suite| suite == Speed), "--tsv prints speeds only");
            options.suites.push(Speed);
        } else if options.suites.is_empty() {
            options.suites = vec![Speed, Generation];
        } else if options.chart.is_some() || !options.files.is_empty() {
            options.suites.push(Speed);
        }
        Ok(Self::Measure(options))
    }
}

impl Options {
    pub fn wants_workload(&self, name: &str) -> bool {
        self.workloads.is_empty() || self.workloads.iter().any(|text| name.contains(text))
    }

    pub fn wants_parser(&self, name: &str) -> bool {
        self.parsers.is_empty() || self.parsers.iter().any(|wanted| wanted == name)
    }
}

fn known_parser(name: String) -> Result<String> {
    let mut contenders = Language::ALL.into_iter().flat_map(Language::contenders);
    ensure!(
        name == Luac::NAME || contenders.any(|it| it.name == name),
        "there is no parser {name}"
    );
    Ok(name)
}

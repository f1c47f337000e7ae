//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use lexopt::prelude::*;

use crate::inputs;
use crate::language::{self, Language};

pub const HELP: &str = "\
Measures rdgen's parsers beside those of its peers, and prints the tables as Markdown.

Usage: cargo run --manifest-path tests/peers/Cargo.toml -- [OPTION]... [FILE]...

A FILE is an input or a folder of them, and goes to the languages with its extension. A language
with no FILE has inputs of its own. The languages are jdk, sqlite-tests, postgresql, go, python,
toml, java, kotlin, sqlite, tsql, json, script, lua, release-script and release-lua.

Suites:
  --speed          Speed, peak memory and the first small file; the default
  --threads        The same, and whether two threads slow each other
  --scaling        Time and memory at two sizes
  --generation     The times of rdgen and of rustc
  --build-time     Clean release builds of a JSON crate
  --all            All of them

Options:
  --workload NAME  Only this language, or one workload such as json/twitter; may be repeated
  --parser NAME    Only this parser; may be repeated
  --rounds N       Samples for each median [default: 15]
  --tsv            Print only rows of workload, parser and MB/s, separated by tabs
  --chart FILE     Draw the speeds as SVG
  --page FILE      Also put a summary into this page, between its two marks

Environment:
  RDGEN_CORPUS         The corpus, for the grammars of Go and TOML and for large JSON files
  RDGEN_GRAMMARS_V4    A copy of antlr/grammars-v4
  RDGEN_ANTLR_JAR      ANTLR 4.13's complete jar
  RDGEN_SQLITE_SOURCE  SQLite's source tree, for its tests
  RDGEN                An rdgen command to use, instead of building one for release
";

#[derive(Clone, Copy, PartialEq)]
pub enum Suite {
    Speed,
    Threads,
    Scaling,
    Generation,
    BuildTime,
}

#[derive(Default)]
pub struct Options {
    pub files: Vec<PathBuf>,
    pub is_tsv: bool,
    pub chart: Option<PathBuf>,
    pub page: Option<PathBuf>,
    pub rounds: usize,
    suites: Vec<Suite>,
    workloads: Vec<String>,
    parsers: Vec<String>,
}

impl Options {
    /// Gives none if help is asked for.
    pub fn parse(mut arguments: lexopt::Parser) -> Result<Option<Self>> {
        use Suite::{BuildTime, Generation, Scaling, Speed, Threads};
        let mut options = Self { rounds: 15, ..Self::default() };
        while let Some(argument) = arguments.next()? {
            match argument {
                Short('h') | Long("help") => return Ok(None),
                Long("speed") => options.suites.push(Speed),
                Long("threads") => options.suites.extend([Speed, Threads]),
                Long("scaling") => options.suites.push(Scaling),
                Long("generation") => options.suites.push(Generation),
                Long("build-time") => options.suites.push(BuildTime),
                Long("all") => {
                    options.suites.extend([Speed, Threads, Scaling, Generation, BuildTime])
                }
                Long("tsv") => options.is_tsv = true,
                Long("chart") => options.chart = Some(arguments.value()?.into()),
                Long("page") => options.page = Some(arguments.value()?.into()),
                Long("rounds") => {
                    options.rounds = arguments.value()?.parse::<NonZeroUsize>()?.get()
                }
                Long("workload") => {
                    options.workloads.push(known_workload(arguments.value()?.string()?)?)
                }
                Long("parser") => options.parsers.push(known_parser(arguments.value()?.string()?)?),
                Value(file) => options.files.push(known_input(file.into())?),
                _ => return Err(argument.unexpected().into()),
            }
        }
        let only_speed = options.suites.iter().all(|&suite| suite == Speed);
        ensure!(only_speed || !options.is_tsv, "--tsv prints speeds only");
        if only_speed || options.chart.is_some() || !options.files.is_empty() {
            options.suites.push(Speed);
        }
        Ok(Some(options))
    }

    pub fn wants(&self, suite: Suite) -> bool {
        self.suites.contains(&suite)
    }

    pub fn wants_language(&self, language: &Language) -> bool {
        self.workloads.is_empty()
            || self.workloads.iter().any(|it| language_of(it) == language.name)
    }

    pub fn wants_workload(&self, name: &str) -> bool {
        self.workloads.is_empty()
            || self.workloads.iter().any(|it| it == name || it == language_of(name))
    }

    pub fn wants_parser(&self, name: &str) -> bool {
        self.parsers.is_empty() || self.parsers.iter().any(|wanted| wanted == name)
    }

    /// Only the recogniser, which these languages need, keeps anything between parses.
    pub fn wants_threads(&self, language: &Language) -> bool {
        self.wants(Suite::Threads)
            && language.grammar.is_some()
            && !language.name.starts_with("release")
    }
}

fn language_of(workload: &str) -> &str {
    workload.split_once('/').map_or(workload, |(language, _)| language)
}

fn known_workload(name: String) -> Result<String> {
    let is_known = language::ALL.iter().any(|language| language.name == language_of(&name));
    ensure!(is_known, "there is no language {}", language_of(&name));
    Ok(name)
}

fn known_parser(name: String) -> Result<String> {
    let mut parsers = language::ALL.iter().flat_map(|language| language.parsers);
    ensure!(parsers.any(|(known, _)| *known == name), "there is no parser {name}");
    Ok(name)
}

fn known_input(path: PathBuf) -> Result<PathBuf> {
    let extensions = language::ALL.map(|language| language.extensions).concat();
    let files = inputs::search(std::slice::from_ref(&path), &extensions)?;
    ensure!(!files.is_empty(), "{} has no input of these languages", path.display());
    Ok(path)
}

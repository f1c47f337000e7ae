//! Measures errors and recovery on real files with one wrong token, beside each language's own
//! parser. `docs/performance.md` has the results.

mod driver;
mod language;
mod oracle;
mod score;
mod statements;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{fs, thread};

use language::{LANGUAGES, Language};
use oracle::Oracle;
use score::{Case, Report};

const USAGE: &str = "\
usage: errors [lua] [java] [go] [OPTION]...

  --mutants N  Try this many in each of the two samples (2000)
  --seed N     Take other mutants (0)
  --generate   Generate the parsers again. Missing ones are always generated.
  --quick      Compile the parsers at level 1, which is sooner done and spoils the times

RDGEN names the command that generates. Lua needs Debian's nmap-common and lua5.4; Java needs
openjdk-17-source and a copy of antlr/grammars-v4 in RDGEN_GRAMMARS_V4; Go needs golang-1.19-src,
golang-1.19-go and the folder RDGEN_CORPUS. Every miss is described in target/errors/misses.";

struct Options {
    languages: Vec<&'static Language>,
    mutants: u32,
    seed: u32,
    generate: bool,
    profile: &'static str,
}

fn options(mut words: impl Iterator<Item = String>) -> Option<Options> {
    let mut options =
        Options { languages: vec![], mutants: 2000, seed: 0, generate: false, profile: "release" };
    while let Some(word) = words.next() {
        match word.as_str() {
            "--mutants" => options.mutants = words.next()?.parse().ok()?,
            "--seed" => options.seed = words.next()?.parse().ok()?,
            "--generate" => options.generate = true,
            "--quick" => options.profile = "quick",
            name => options.languages.push(LANGUAGES.iter().find(|it| it.name == name)?),
        }
    }
    if options.languages.is_empty() {
        options.languages.extend(&LANGUAGES);
    }
    Some(options)
}

fn main() -> ExitCode {
    let Some(options) = options(std::env::args().skip(1)) else {
        eprintln!("{USAGE}");
        return ExitCode::FAILURE;
    };
    let drivers = driver::build(&options.languages, options.generate, options.profile);
    for (language, driver) in options.languages.iter().zip(drivers) {
        let (files, mut oracle) = (language.files(), Oracle::new(language));
        let seeds = || (0..options.mutants).map(|it| u64::from(options.seed) << 32 | u64::from(it));
        let syntax = &language.syntax;
        let changed = seeds().map(|seed| syntax.with_token_changed(&files, seed));
        let cut_short = seeds().map(|seed| syntax.with_line_cut_short(&files, seed));
        let mut report = Report::new(language);
        report.any_token(&Case::all(changed.collect(), &mut oracle, &driver), &driver);
        report.ends_of_lines(&Case::all(cut_short.collect(), &mut oracle, &driver));
        report.finish();
    }
    ExitCode::SUCCESS
}

/// A path in the benchmark's folder.
fn work(path: &str) -> PathBuf {
    rdgen_tests::workspace().join("target/errors").join(path)
}

/// A file of the benchmark's source.
fn source(name: &str) -> PathBuf {
    rdgen_tests::workspace().join("tests/errors").join(name)
}

/// Leaves a file that has this text alone, so that cargo does not compile it again.
fn write(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::create_dir_all(path.parent().expect("a folder"))
            .and_then(|()| fs::write(path, text))
            .expect("a writable target folder");
    }
}

/// Gives `texts` to a command, and returns those that it prints. Each ends with NUL.
fn exchange(command: &mut Command, texts: &[&str]) -> Vec<String> {
    use std::io::Write;
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut input = child.stdin.take().expect("a pipe");
    let output = thread::scope(|scope| {
        scope.spawn(move || texts.iter().try_for_each(|text| write!(input, "{text}\0")));
        child.wait_with_output().expect("the command ends")
    });
    assert!(output.status.success(), "{command:?}: {}", output.status);
    String::from_utf8_lossy(&output.stdout).split_terminator('\0').map(String::from).collect()
}

//! `rdgen test`.

mod cases;
mod coverage;
mod expectation;
mod released;

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Failure;
use super::args::Test;
use super::assume::Assumed;
use super::console::Console;
use super::difference::difference;
use super::grammar_file::{STDIN_NAME, is_dash, load, start_rule};
use super::text_file::TextFile;
use crate::advice::Shown;
use crate::analysis::Analysis;
use crate::diagnostic::visible;
use crate::generator::shown;
use crate::grammar::Lexing;
use crate::interpret::Interpreter;
use crate::report::counted;
use cases::{Case, FORMAT};
use coverage::Coverage;
use expectation::{Actual, Expectation};

pub const EXTENSION: &str = "tests";
/// A failure shows this much of its input.
const INPUT_LINES: usize = 12;

pub fn run(args: &Test, console: &mut Console) -> Result<(), Failure> {
    let paths = paths(args)?;
    let (analysis, findings) = load(&args.grammar, Shown::Count, console)?;
    // Nothing is rewritten unless every file can be read.
    let suites = paths.iter().map(|path| Suite::read(path, &analysis));
    let suites = suites.collect::<Result<Vec<Suite>, Failure>>()?;
    let assumed = Assumed::new((&analysis, &findings), &args.assume, console)?;
    let interpreter = |analysis| Interpreter::new(analysis).with_hooks(&assumed.hooks);
    let plain = assumed.analysis(&analysis);
    let mut test_run = TestRun {
        analysis: plain.shaped(),
        interpreter: interpreter(plain.shaped()).with_repairs(),
        plain: (args.coverage && plain.shaped().is_shaped).then(|| interpreter(plain)),
        args,
        coverage: args.coverage.then(|| Coverage::new(&analysis.grammar)),
        report: String::new(),
        passed: 0,
        failed: 0,
        updated: 0,
        outdated: 0,
    };
    suites.iter().try_for_each(|suite| test_run.run(suite, console))?;
    let TestRun { mut report, passed, failed, updated, outdated, coverage, .. } = test_run;
    if outdated > 0 {
        console.note(&format!(
            "{} passed with an error as an earlier release gave it, so the wording and what \
             follows the first error were not compared\nhelp: run with `--update`",
            counted(outdated, "test")
        ));
    }
    if let Some(coverage) = coverage {
        report += &coverage.report(&findings.sources);
    }
    report += &format!(
        "{}: {passed} passed, {failed} failed",
        counted(passed + failed + updated, "test")
    );
    report += &if args.update { format!(", {updated} updated\n") } else { "\n".into() };
    let verdict = if failed == 0 { Ok(()) } else { Err(Failure::Rejected) };
    verdict.and(console.out.write_all(report.as_bytes()).map_err(Failure::Output))
}

/// A file of tests that `inputs` pass as the grammar is now.
pub fn first_tests(analysis: &Analysis, inputs: &[(String, String)]) -> String {
    let analysis = analysis.shaped();
    let (interpreter, start) =
        (Interpreter::new(analysis).with_repairs(), analysis.grammar.starts[0]);
    let case = |(title, input): &(String, String)| {
        cases::written(title, input, &Actual::new(analysis, &interpreter, start, input).text)
    };
    inputs.iter().map(case).collect::<Vec<_>>().join("\n")
}

fn paths(args: &Test) -> Result<Vec<PathBuf>, Failure> {
    let (grammar, piped) = (&args.grammar.path, args.files.iter().filter(|file| is_dash(file)));
    let problem = match (piped.count(), is_dash(grammar)) {
        (0, true) if args.files.is_empty() => "a grammar on standard input needs a FILE of tests",
        (1.., true) | (2.., _) => "standard input can be read only once",
        (1, _) if args.update => "`--update` cannot rewrite standard input",
        _ if args.files.is_empty() => return Ok(vec![grammar.with_extension(EXTENSION)]),
        _ => return Ok(args.files.clone()),
    };
    Err(Failure::Unable(problem.into()))
}

struct Suite {
    path: PathBuf,
    file: TextFile,
    cases: Vec<Case>,
}

impl Suite {
    fn read(path: &Path, analysis: &Analysis) -> Result<Self, Failure> {
        let (path, bytes) = if is_dash(path) {
            let mut bytes = Vec::new();
            (Path::new(STDIN_NAME), io::copy(&mut io::stdin().lock(), &mut bytes).map(|_| bytes))
        } else {
            (path, fs::read(path))
        };
        let name = shown(path);
        let bytes = bytes.map_err(|error| match error.kind() {
            ErrorKind::NotFound => Failure::Unable(format!("there is no file {name}\n{FORMAT}")),
            _ => Failure::file("read", path, &error),
        })?;
        let file = TextFile::new(&bytes).map_err(|it| Failure::Unable(format!("{name}: {it}")))?;
        let start = |rule: Option<&str>| match start_rule(&analysis.grammar, rule) {
            Err(Failure::Unable(message)) => Err(message),
            found => found.map_err(|_| String::new()),
        };
        let cases = cases::read(&file.text, &start)
            .map_err(|(line, message)| Failure::Unable(format!("{name}:{line}: {message}")))?;
        if cases.is_empty() {
            return Err(Failure::Unable(format!("{name} has no tests\n{FORMAT}")));
        }
        Ok(Self { path: path.to_owned(), file, cases })
    }
}

struct TestRun<'a> {
    analysis: &'a Analysis,
    interpreter: Interpreter<'a>,
    /// For coverage, if the other's nodes do not tell their alternatives.
    plain: Option<Interpreter<'a>>,
    args: &'a Test,
    coverage: Option<Coverage<'a>>,
    report: String,
    passed: usize,
    failed: usize,
    updated: usize,
    /// Those that passed with an error as earlier releases gave it.
    outdated: usize,
}

impl TestRun<'_> {
    fn run(&mut self, suite: &Suite, console: &Console) -> Result<(), Failure> {
        let mut updates = Vec::new();
        for case in &suite.cases {
            let actual = Actual::new(self.analysis, &self.interpreter, case.start, &case.input);
            if let (Some(tree), Some(coverage)) = (&actual.accepted, &mut self.coverage) {
                let is_spelled = self.analysis.grammar.lexical.lexing == Lexing::Characters;
                let characters =
                    is_spelled.then(|| self.interpreter.tokenize(case.start, &case.input));
                let plain =
                    self.plain.as_ref().and_then(|it| it.parse(case.start, &case.input).ok());
                coverage.add(plain.as_ref().unwrap_or(tree), &characters.unwrap_or_default());
            }
            let expectation = Expectation::new(&case.expected);
            if expectation.is_met_by(&actual) {
                self.passed += 1;
                continue;
            }
            if !self.args.update
                && let (Expectation::Exactly(text), Some(error)) = (&expectation, &actual.error)
                && released::describes(text, error, &case.input, self.analysis)
            {
                (self.passed, self.outdated) = (self.passed + 1, self.outdated + 1);
                continue;
            }
            let is_updated = self.args.update && !matches!(expectation, Expectation::Verdict(_));
            let (name, title) = (shown(&suite.path), visible(&case.title));
            let word = if is_updated { "updated" } else { "failed" };
            self.report += format!("{word}: {name}:{}  {title}", case.line).trim_end();
            self.report += &format!("\n{}", excerpt(&case.input));
            self.report += &difference(&expectation.text(), &actual.text, console.out_colors());
            if is_updated {
                self.updated += 1;
                updates.push((case, actual.text));
            } else {
                self.failed += 1;
                self.report += expectation.help();
            }
            self.report.push('\n');
        }
        if updates.is_empty() {
            return Ok(());
        }
        let written = suite.file.rewrite(&suite.path, &cases::updated(&suite.file.text, &updates));
        written.map_err(|error| Failure::file("write", &suite.path, &error))
    }
}

fn excerpt(input: &str) -> String {
    let line = |line: &str| format!("> {}\n", visible(&line.replace('\t', "    ")));
    let more = input.lines().nth(INPUT_LINES).map(|_| "…");
    input.lines().take(INPUT_LINES).chain(more).map(line).collect()
}

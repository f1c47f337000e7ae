//! The passes after reading, and the checks of suggestions, in a process of their own.
//!
//! An edit ends that process at once, wherever it is, with no checks strewn over the passes. And a
//! grammar that exhausts its memory does not take the server along.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::snapshot::{Inputs, Snapshot};
use super::uri;
use crate::advice::{self, Shown};
use crate::diagnostic::Findings;
use crate::emit;
use crate::notation::{self, Files, Options};

#[derive(Serialize, Deserialize)]
struct Job {
    /// All that the server read, so that the worker finds the same text and the same errors.
    inputs: Inputs,
    notation: Option<String>,
    tree: Option<String>,
    lexer: Option<OsString>,
    external_lexer: bool,
    hooks: bool,
    shows_notes: bool,
}

/// They come in this order, one a line.
#[derive(Serialize, Deserialize)]
pub enum Report {
    /// As `rdgen check` prints them.
    Diagnostics(Value),
    /// The code of each rule.
    Functions(Vec<String>),
    /// The process has ended, whether or not it was done.
    End,
}

/// Dropping it ends the process.
pub struct Worker(Child);

impl Worker {
    /// `program` is this command.
    pub fn start(
        program: &Path,
        Snapshot { inputs, options, .. }: &Snapshot,
        shows_notes: bool,
        deliver: impl Fn(Report) + Send + 'static,
    ) -> io::Result<Self> {
        let job = Job {
            inputs: inputs.clone(),
            notation: options.notation.map(|notation| notation.to_string()),
            tree: options.tree.map(|shape| shape.to_string()),
            lexer: options.lexer.clone().map(Into::into),
            external_lexer: options.external_lexer,
            hooks: options.hooks,
            shows_notes,
        };
        let job = serde_json::to_vec(&job)?;
        let mut command = Command::new(program);
        command.args(["lsp", "--worker"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut worker = Self(command.spawn()?);
        let pipes = worker.0.stdin.take().zip(worker.0.stdout.take());
        let (mut input, output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        std::thread::Builder::new().spawn(move || {
            _ = input.write_all(&job);
            drop(input);
            let lines = BufReader::new(output).lines().map_while(Result::ok);
            lines.filter_map(|line| serde_json::from_str(&line).ok()).for_each(&deliver);
            deliver(Report::End);
        })?;
        Ok(worker)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Files for Job {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (_, held) =
            self.inputs.iter().find(|it| it.0 == path).ok_or(io::ErrorKind::NotFound)?;
        held.clone().map_err(io::Error::other)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        uri::identity(path)
    }
}

/// The worker's side: does the job on standard input.
pub fn work(output: &mut dyn Write) -> io::Result<()> {
    let job: Job = serde_json::from_reader(io::stdin().lock())?;
    let notation = job.notation.as_ref().and_then(|name| name.parse().ok());
    let tree = job.tree.as_ref().and_then(|name| name.parse().ok());
    let lexer = job.lexer.clone().map(Into::into);
    let Job { external_lexer, hooks, .. } = job;
    let options = Options { notation, tree, lexer, external_lexer, hooks, start: None };
    let path = Path::new(&job.inputs.first().ok_or(io::ErrorKind::InvalidInput)?.0);
    let (bytes, mut findings) = (job.read(path)?, Findings::default());
    let Findings { sources, diagnostics } = &mut findings;
    let reading = notation::read_from(&job, path, &bytes, &options, sources, diagnostics);
    let shown = if job.shows_notes { Shown::Notes } else { Shown::Warnings };
    let analysis = advice::review(reading.grammar, &options, shown, &mut findings);
    let mut send = |report: Report| {
        writeln!(output, "{}", serde_json::to_string(&report)?)?;
        output.flush()
    };
    send(Report::Diagnostics(findings.to_json()))?;
    let functions = analysis.and_then(|analysis| emit::functions(analysis.shaped()).ok());
    send(Report::Functions(functions.into_iter().flatten().map(|function| function.text).collect()))
}

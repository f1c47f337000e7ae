//! The passes after reading, and the checks of suggestions, in a process of their own.
//!
//! An edit ends that process at once, wherever it is, with no checks strewn over the passes. And a
//! grammar that exhausts its memory does not take the server along.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::uri;
use crate::advice::{self, Shown};
use crate::diagnostic::Findings;
use crate::emit;
use crate::notation::{self, Files, Options};
use crate::source::Sources;

#[derive(Serialize, Deserialize)]
struct Job {
    /// The path and the text of each, the root first.
    files: Vec<(String, String)>,
    notation: Option<String>,
    external_lexer: bool,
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
        sources: &Sources,
        options: &Options,
        shows_notes: bool,
        deliver: impl Fn(Report) + Send + 'static,
    ) -> io::Result<Self> {
        let files = sources.files.iter();
        let job = Job {
            files: files.map(|it| (it.path.to_string_lossy().into(), it.text.clone())).collect(),
            notation: options.notation.map(|notation| notation.to_string()),
            external_lexer: options.external_lexer,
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

struct Texts(HashMap<PathBuf, String>);

impl Files for Texts {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let text = self.0.get(&uri::identity(path)).ok_or(io::ErrorKind::NotFound)?;
        Ok(text.clone().into_bytes())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        uri::identity(path)
    }
}

/// The worker's side: does the job on standard input.
pub fn work(output: &mut dyn Write) -> io::Result<()> {
    let job: Job = serde_json::from_reader(io::stdin().lock())?;
    let notation = job.notation.and_then(|name| name.parse().ok());
    let options = Options { notation, external_lexer: job.external_lexer, start: None };
    let (path, text) = job.files.first().cloned().unwrap_or_default();
    let texts = job.files.into_iter().map(|(path, text)| (uri::identity(Path::new(&path)), text));
    let (texts, path, mut findings) =
        (Texts(texts.collect()), Path::new(&path), Findings::default());
    let Findings { sources, diagnostics } = &mut findings;
    let reading =
        notation::read_from(&texts, path, text.as_bytes(), &options, sources, diagnostics);
    let shown = if job.shows_notes { Shown::Notes } else { Shown::Warnings };
    let analysis = advice::review(reading.grammar, &options, shown, &mut findings);
    let mut send = |report: Report| {
        writeln!(output, "{}", serde_json::to_string(&report)?)?;
        output.flush()
    };
    send(Report::Diagnostics(findings.to_json()))?;
    let functions = analysis.and_then(|analysis| emit::functions(&analysis).ok());
    send(Report::Functions(functions.into_iter().flatten().map(|function| function.text).collect()))
}

//! The `rdgen` command. Public only for `main.rs`.

mod args;
mod assume;
mod check;
mod console;
mod convert;
mod difference;
mod doc;
mod explain;
mod fmt;
mod generate;
mod grammar_file;
mod inputs;
mod lsp;
mod new;
mod parse;
mod sample;
mod test;
mod text_file;
mod types;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::visible;
use crate::{Error, stack};
use args::{Cli, Command};
use console::Console;

/// Why a command did not succeed.
enum Failure {
    /// The grammar or an input was rejected, and the user has been told why.
    Rejected,
    /// Wrong usage, or a file that cannot be read or written.
    Unable(String),
    /// Standard output failed.
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Failure {
    fn file(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self::Unable(Error::io(verb, path, error).0)
    }
}

/// Runs the command with the arguments of this process.
#[must_use]
pub fn main() -> ExitCode {
    stack::with_room(|| {
        let mut console = Console::new();
        let result = run(&mut console);
        let complaint = match result.and(console.out.flush().map_err(Failure::Output)) {
            Ok(()) => return ExitCode::SUCCESS,
            Err(Failure::Rejected) => return ExitCode::from(1),
            Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Err(Failure::Output(error)) => format!("cannot write to standard output: {error}"),
            Err(Failure::Unable(message)) => message,
        };
        console.error(&complaint);
        ExitCode::from(2)
    })
}

fn run(console: &mut Console) -> Result<(), Failure> {
    refuse_unknown_command()?;
    let cli = Cli::parse();
    match cli.command {
        None => generate::run(&cli.grammar.unwrap_or_default(), &cli.generate, console),
        Some(Command::Check(args)) => check::run(&args, console),
        Some(Command::Parse(args)) => parse::run(&args, console),
        Some(Command::Types(args)) => types::run(&args, console),
        Some(Command::Test(args)) => test::run(&args, console),
        Some(Command::Fmt(args)) => fmt::run(&args, console),
        Some(Command::Convert(args)) => convert::run(&args, console),
        Some(Command::Lsp(args)) => lsp::run(&args, console),
        Some(Command::Explain(args)) => explain::run(&args, console),
        Some(Command::Doc(args)) => doc::run(&args, console),
        Some(Command::Sample(args)) => sample::run(&args, console),
        Some(Command::New(args)) => new::run(&args, console),
        Some(Command::Completions { shell }) => {
            // The generator panics if it cannot write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rdgen", &mut script);
            Ok(console.out.write_all(&script)?)
        }
    }
}

/// To clap, any first word that is no command is a grammar file.
fn refuse_unknown_command() -> Result<(), Failure> {
    let word = std::env::args_os().nth(1).and_then(|word| word.into_string().ok());
    let Some(word) = word.filter(|word| word.chars().all(char::is_alphabetic)) else {
        return Ok(());
    };
    let cli = Cli::command();
    let commands = || cli.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    if commands().any(|command| command == word) || Path::new(&word).is_file() {
        return Ok(());
    }
    let help = match nearest(&word, commands().chain(["--version"])) {
        Some(command) => format!("did you mean `rdgen {command}`?"),
        None => "`rdgen GRAMMAR -o FILE` generates a parser; `rdgen --help` lists the rest".into(),
    };
    Err(Failure::Unable(format!("`{}` is no command and no file\nhelp: {help}", visible(&word))))
}

/// The name that `word` may be a mistyping of.
fn nearest<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let distance = |name: &str| strsim::osa_distance(&word.to_lowercase(), &name.to_lowercase());
    let best = names.min_by_key(|name| distance(name))?;
    (distance(best) <= best.chars().count().div_ceil(3)).then_some(best)
}

#[cfg(test)]
#[test]
fn arguments_are_consistent() {
    Cli::command().debug_assert();
}

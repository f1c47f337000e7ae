//! `rdgen GRAMMAR`.

use std::io::ErrorKind;
use std::path::Path;

use super::Failure;
use super::args::Generate;
use super::console::Console;
use super::grammar_file::{GrammarFile, write_result};
use crate::diagnostic::{Findings, Severity};
use crate::generator::shown;

pub fn run(grammar: &Path, args: &Generate, console: &mut Console) -> Result<(), Failure> {
    let generator = (args.reading.generator())
        .visitor(args.visitor)
        .fold(args.fold)
        .compare(args.compare)
        .document(args.document)
        .serde(args.serde)
        .comments(args.comments)
        .tokens(args.tokens)
        .nodes(args.nodes)
        .recover(args.recover)
        .complete(args.complete)
        .prompt(args.prompt)
        .stream(args.stream)
        .external_lexer(args.external_lexer)
        .deny_warnings(args.deny_warnings);
    let (file, mut findings) = (GrammarFile::read(grammar)?, Findings::default());
    let code = generator.code(&file.path, &file.bytes, &mut findings);
    console.findings(&findings, ..=Severity::Warning);
    let code = code.ok_or(Failure::Rejected)?;
    match args.output.as_deref() {
        Some(target) if args.verify => verify(target, &code, console),
        target => write_result(target, &code, &findings, console),
    }
}

/// Line ends do not count, since git may have changed them on checkout.
fn verify(target: &Path, code: &str, console: &mut Console) -> Result<(), Failure> {
    let problem = match std::fs::read(target) {
        Ok(bytes) if String::from_utf8_lossy(&bytes).replace("\r\n", "\n") == code => return Ok(()),
        Ok(_) => "is stale",
        Err(error) if error.kind() == ErrorKind::NotFound => "is missing",
        Err(error) => return Err(Failure::file("read", target, &error)),
    };
    let help = "help: run the same command without `--verify`";
    console.error(&format!("{} {problem}\n{help}", shown(target)));
    Err(Failure::Rejected)
}

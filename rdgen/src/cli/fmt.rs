//! `rdgen fmt`.

use std::io::Write;
use std::path::Path;

use super::Failure;
use super::args::Fmt;
use super::console::Console;
use super::difference::difference;
use super::grammar_file::{GrammarFile, is_dash};
use super::text_file::TextFile;
use crate::diagnostic::{Findings, Severity};
use crate::format::{Refusal, format};
use crate::generator::shown;
use crate::notation::{self, Disk, Options};

/// A file that cannot be laid out is a failure, but only after the others have had their turn.
pub fn run(args: &Fmt, console: &mut Console) -> Result<(), Failure> {
    let mut result = Ok(());
    for path in &args.files {
        let done = GrammarFile::read(path).and_then(|file| deliver(path, &file, args, console));
        match (done, &result) {
            (Err(failure @ Failure::Output(_)), _) => return result.and(Err(failure)),
            (Err(Failure::Rejected), Err(_)) | (Ok(()), _) => {}
            (failure, earlier) => {
                if let Err(Failure::Unable(message)) = earlier {
                    console.error(message);
                }
                result = failure;
            }
        }
    }
    result
}

fn lay_out(file: &GrammarFile, args: &Fmt) -> Result<(TextFile, String), Refusal> {
    let old = TextFile::new(&file.bytes).map_err(|_| Refusal::Errors)?;
    format(&Disk, &file.path, &old.text, args.notation).map(|new| (old, new))
}

/// Reading stops before it resolves names, if the syntax has errors.
fn syntax_errors(file: &GrammarFile, args: &Fmt) -> Findings {
    let options = Options { notation: args.notation, ..Options::default() };
    let mut findings = Findings::default();
    let Findings { sources, diagnostics } = &mut findings;
    notation::read(&file.path, &file.bytes, &options, sources, diagnostics);
    findings
}

fn deliver(
    path: &Path,
    file: &GrammarFile,
    args: &Fmt,
    console: &mut Console,
) -> Result<(), Failure> {
    let (name, is_filter) = (shown(&file.path), is_dash(path) && !args.check);
    let (old, new) = match lay_out(file, args) {
        Ok(texts) => texts,
        Err(refusal) => {
            // An editor that pipes its buffer through the command must not lose it.
            if is_filter && file.bytes.len() <= notation::MAX_BYTES {
                console.out.write_all(&file.bytes)?;
            }
            let message = format!("{name} is left as it is: {refusal}");
            if refusal == Refusal::Errors {
                console.findings(&syntax_errors(file, args), ..=Severity::Error);
                console.error(&message);
                return Err(Failure::Rejected);
            }
            console.warning(&message);
            return Ok(());
        }
    };
    let unwritten = |error| Failure::file("write", &file.path, &error);
    if is_filter {
        return Ok(console.out.write_all(&old.encode(&new).map_err(unwritten)?)?);
    }
    if new == old.text {
        return Ok(());
    }
    if !args.check {
        return old.rewrite(path, &new).map_err(unwritten);
    }
    let changes = difference(&old.text, &new, console.out_colors());
    // The verdict stands even if nobody reads the difference.
    _ = write!(console.out, "{name}:\n{changes}");
    console.error(&format!("{name} is not laid out\nhelp: run the same command without `--check`"));
    Err(Failure::Rejected)
}

//! `rdgen convert`.

use std::path::Path;

use super::Failure;
use super::args::Convert;
use super::console::Console;
use super::grammar_file::{GrammarFile, write_result};
use crate::convert::convert;
use crate::diagnostic::Findings;

pub fn run(args: &Convert, console: &mut Console) -> Result<(), Failure> {
    let file = GrammarFile::read(&args.grammar.path)?;
    let (options, mut findings) =
        (args.grammar.generator().notation_options(), Findings::default());
    // The name of a file has a say in how it is read.
    let target = args.output.as_deref().unwrap_or(Path::new("-"));
    let converted = convert((&file.path, &file.bytes), &options, target, &mut findings);
    console.findings(&findings, ..);
    let converted = converted.ok_or(Failure::Rejected)?;
    write_result(args.output.as_deref(), &converted.text, &findings, console)?;
    converted.notes.iter().for_each(|note| console.note(note));
    Ok(())
}

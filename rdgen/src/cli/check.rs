//! `rdgen check`.

use std::io::Write;

use super::Failure;
use super::args::{Check, CheckFormat};
use super::console::Console;
use super::grammar_file::GrammarFile;
use crate::advice::Shown;
use crate::diagnostic::{Findings, Severity};
use crate::generator::shown;
use crate::report::{counted, decisions};

pub fn run(args: &Check, console: &mut Console) -> Result<(), Failure> {
    let generator =
        args.grammar.generator().showing(Shown::Notes).deny_warnings(args.deny_warnings);
    let (file, mut findings) = (GrammarFile::read(&args.grammar.path)?, Findings::default());
    let analysis = generator.analyze(&file.path, &file.bytes, &mut findings);
    let verdict = if analysis.is_some() { Ok(()) } else { Err(Failure::Rejected) };
    let notes = Vec::from_iter(analysis.iter().flat_map(decisions::notes));
    if args.format == CheckFormat::Json {
        findings.diagnostics.extend(notes);
        let written = writeln!(console.out, "{}", findings.to_json());
        return verdict.and(written.map_err(Failure::Output));
    }
    console.findings(&findings, ..);
    console.all_of(&findings, &notes);
    if let Some(analysis) = &analysis {
        console.say(&format!("{}: {}\n", shown(&file.path), decisions::summary(analysis)));
    }
    let errors = counted(findings.count(Severity::Error), "error");
    let warnings = counted(findings.count(Severity::Warning), "warning");
    console.say(&format!("{}: {errors}, {warnings}\n", shown(&file.path)));
    verdict
}

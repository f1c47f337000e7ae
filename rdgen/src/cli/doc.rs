//! `rdgen doc`.

use super::Failure;
use super::args::Doc;
use super::console::Console;
use super::grammar_file::{load, start_rule, write_result};
use crate::advice::Shown;
use crate::emit;
use crate::interpret::Interpreter;
use crate::report::page::stepper::MAX_STEPS;
use crate::report::page::{Page, Recording};

pub fn run(args: &Doc, console: &mut Console) -> Result<(), Failure> {
    let (analysis, findings) = load(&args.grammar, Shown::Warnings, console)?;
    let start = start_rule(&analysis.grammar, args.start.as_deref())?;
    let functions = emit::functions(analysis.shaped()).map_err(|error| {
        console.error(&format!("the generated code is invalid: {error}"));
        Failure::Rejected
    })?;
    let interpreter = Interpreter::new(analysis.shaped()).with_repairs();
    let recording = args.text.as_deref().map(|source| Recording::new(&interpreter, start, source));
    if recording.as_ref().is_some_and(Recording::is_cut_short) {
        console.warning(&format!("the page has only the first {MAX_STEPS} steps of this parse"));
    }
    let title = findings.sources.files[0].path.file_name().unwrap_or_default().to_string_lossy();
    let (analysis, findings, functions) = (&analysis, &findings, &functions);
    let page = Page { title: &title, analysis, findings, functions, recording };
    write_result(args.output.as_deref(), &page.to_html(), findings, console)
}

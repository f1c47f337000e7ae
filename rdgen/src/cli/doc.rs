//! `rdgen doc`.

use super::Failure;
use super::args::Doc;
use super::assume::Assumed;
use super::console::Console;
use super::grammar_file::{load, start_rule, write_result};
use crate::advice::Shown;
use crate::analysis::Analysis;
use crate::emit;
use crate::interpret::Interpreter;
use crate::report::page::stepper::{MAX_STEPS, section};
use crate::report::page::{Links, Page, Recording};

pub fn run(args: &Doc, console: &mut Console) -> Result<(), Failure> {
    let (analysis, findings) = load(&args.grammar, Shown::Warnings, console)?;
    let start = start_rule(&analysis.grammar, args.start.as_deref())?;
    let assumed =
        args.text.as_ref().map(|_| Assumed::new((&analysis, &findings), &args.assume, console));
    let assumed = assumed.transpose()?;
    let mut functions_of = |analysis: &Analysis| {
        emit::functions(analysis).map_err(|error| {
            console.error(&format!("the generated code is invalid: {error}"));
            Failure::Rejected
        })
    };
    let functions = functions_of(analysis.shaped())?;
    let mut stepper = None;
    if let Some((source, assumed)) = args.text.as_deref().zip(assumed.as_ref()) {
        let own = assumed.analysis(&analysis).shaped();
        let changed =
            (!std::ptr::eq(own, analysis.shaped())).then(|| functions_of(own)).transpose()?;
        let interpreter = Interpreter::new(own).with_hooks(&assumed.hooks).with_repairs();
        let note = assumed.hooks.note(&analysis.grammar);
        let recording = Recording::new(&interpreter, start, source).with_note(note);
        if recording.is_cut_short() {
            console
                .warning(&format!("the page has only the first {MAX_STEPS} steps of this parse"));
        }
        let shown = changed.as_ref().unwrap_or(&functions);
        stepper = Some(section(own, shown, &Links::new(&analysis), &recording));
    }
    let title = findings.sources.files[0].path.file_name().unwrap_or_default().to_string_lossy();
    let (analysis, findings, functions) = (&analysis, &findings, &functions);
    let page = Page { title: &title, analysis, findings, functions, stepper };
    write_result(args.output.as_deref(), &page.to_html(), findings, console)
}

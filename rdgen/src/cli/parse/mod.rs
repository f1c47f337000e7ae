//! `rdgen parse`.

mod complete;
mod decide;
mod json;
mod print;
mod stream;

use super::Failure;
use super::args::Parse;
use super::console::Console;
use super::grammar_file::{load_with_start, reject, start_rule};
use super::inputs::Inputs;
use crate::advice::Shown;
use crate::analysis::Analysis;
use decide::Decider;
use print::Printing;

pub fn run(args: &Parse, console: &mut Console) -> Result<(), Failure> {
    let inputs = Inputs::new(&args.grammar.path, &args.files, &args.text, args.lines)?;
    let (analysis, mut findings) =
        load_with_start(&args.grammar, args.start.clone(), Shown::Count, console)?;
    let start = start_rule(&analysis.grammar, args.start.as_deref())?;
    // These two are about the grammar, not about the types.
    let analysis = if args.exact || args.derivation { &analysis } else { analysis.shaped() };
    if let Some(place) = args.complete {
        return complete::run((analysis, start), (&inputs, place), args.format, console);
    }
    if args.stream {
        findings.diagnostics.clear();
        let streamed = analysis.for_streams(start, &mut findings.diagnostics);
        let Some(streamed @ Analysis { list: Some(list), .. }) = &streamed else {
            return Err(reject(&findings, console));
        };
        return stream::run((streamed, list), &inputs, args, console);
    }
    let decider = Decider::new(analysis, start, args);
    let printing = Printing { analysis, args, has_headings: inputs.are_several() };
    inputs.decide_each(console, |input, console| {
        let verdict = decider.decide(input.text);
        (verdict.is_accepted(), printing.print(input, &verdict, console))
    })
}

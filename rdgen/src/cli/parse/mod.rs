//! `rdgen parse`.

mod complete;
mod decide;
mod json;
mod print;
mod stream;

use super::Failure;
use super::args::Parse;
use super::assume::Assumed;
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
    let assumed = Assumed::new((&analysis, &findings), &args.assume, console)?;
    let (analysis, hooks) = (assumed.analysis(&analysis), &assumed.hooks);
    // These two are about the grammar, not about the types.
    let analysis = if args.exact || args.derivation { analysis } else { analysis.shaped() };
    if let Some(place) = args.complete {
        return complete::run((analysis, hooks, start), (&inputs, place), args.format, console);
    }
    if args.stream {
        findings.diagnostics.clear();
        let streamed = analysis.for_streams(start, &mut findings.diagnostics);
        let Some(streamed @ Analysis { list: Some(list), .. }) = &streamed else {
            return Err(reject(&findings, console));
        };
        return stream::run((streamed, hooks, list), &inputs, args, console);
    }
    let decider = Decider::new((analysis, hooks), start, args);
    let printing = Printing { analysis, args, has_headings: inputs.are_several() };
    inputs.decide_each(console, |input, console| {
        let verdict = decider.decide(input.text);
        (verdict.is_accepted(), printing.print(input, &verdict, console))
    })
}

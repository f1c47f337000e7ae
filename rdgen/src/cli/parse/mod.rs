//! `rdgen parse`.

mod decide;
mod inputs;
mod print;

use super::Failure;
use super::args::Parse;
use super::console::Console;
use super::grammar_file::{is_dash, load_with_start, start_rule};
use crate::advice::Shown;
use decide::Decider;
use inputs::Inputs;
use print::Printing;

pub fn run(args: &Parse, console: &mut Console) -> Result<(), Failure> {
    let inputs = Inputs::new(args);
    if is_dash(&args.grammar.path) && inputs.use_stdin() {
        let message = "standard input cannot be both grammar and input: give a FILE or `--text`";
        return Err(Failure::Unable(message.into()));
    }
    let (analysis, _) = load_with_start(&args.grammar, args.start.clone(), Shown::Count, console)?;
    let start = start_rule(&analysis.grammar, args.start.as_deref())?;
    let decider = Decider::new(&analysis, start, args);
    let printing = Printing { analysis: &analysis, args, has_headings: inputs.are_several() };
    let mut all_accepted = true;
    let finished = inputs.for_each(console, |input, console| {
        let verdict = decider.decide(input.text);
        all_accepted &= verdict.is_accepted();
        printing.print(input, &verdict, console)
    });
    match finished {
        Err(Failure::Unable(_)) => finished,
        _ if all_accepted || inputs.are_typed() => finished,
        _ => Err(Failure::Rejected),
    }
}

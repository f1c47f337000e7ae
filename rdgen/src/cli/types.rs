//! `rdgen types`.

use std::io::Write;

use super::Failure;
use super::args::Types;
use super::assume::Assumed;
use super::console::Console;
use super::grammar_file::{load_with_rule, start_rule};
use super::inputs::Inputs;
use crate::interpret::Interpreter;
use crate::report::{declarations, pattern};

pub fn run(args: &Types, console: &mut Console) -> Result<(), Failure> {
    let has_input = args.lines || !args.files.is_empty() || !args.text.is_empty();
    let inputs = || Inputs::new(&args.grammar.path, &args.files, &args.text, args.lines);
    let inputs = has_input.then(inputs).transpose()?;
    let (written, findings) = load_with_rule(&args.grammar, args.start.as_deref(), console)?;
    let analysis = written.shaped();
    let start = start_rule(&analysis.grammar, args.start.as_deref())?;
    let Some(inputs) = inputs else {
        let starts = if args.start.is_some() { &[start] } else { &analysis.grammar.starts[..] };
        return Ok(console.out.write_all(declarations::all(analysis, starts).as_bytes())?);
    };
    let assumed = Assumed::new((&written, &findings), &args.assume, console)?;
    let analysis = assumed.analysis(&written).shaped();
    let interpreter = Interpreter::new(analysis).with_hooks(&assumed.hooks).with_repairs();
    let interpreter = args.max_depth.into_iter().fold(interpreter, Interpreter::with_max_depth);
    inputs.decide_each(console, |input, console| match interpreter.value(start, input.text) {
        Ok((forest, root)) => {
            let heading = inputs.are_several().then(|| format!("// {}\n", input.heading()));
            let pattern = pattern::of(&analysis.tree, (&forest, root), input.text);
            (true, writeln!(console.out, "{}{pattern}", heading.unwrap_or_default()))
        }
        Err(error) => {
            input.report(&error, console);
            (false, Ok(()))
        }
    })
}

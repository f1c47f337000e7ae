//! `rdgen parse --stream`.

use std::io::{self, Read, Write};

use rdgen_runtime::stream::interpreted::OnError;

use super::decide::Verdict;
use super::json::{write_item, write_stream_error};
use super::print::Printing;
use crate::analysis::Analysis;
use crate::cli::Failure;
use crate::cli::args::{Parse, TreeFormat};
use crate::cli::console::Console;
use crate::cli::inputs::{Input, Inputs};
use crate::grammar::print::listing;
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
use crate::interpret::stream::Step;
use crate::list_rule::ListRule;
use crate::report::trees::Printer;

pub fn run(
    (analysis, hooks, list): (&Analysis, &Assumptions, &ListRule),
    inputs: &Inputs<'_>,
    args: &Parse,
    console: &mut Console,
) -> Result<(), Failure> {
    let wants_trees = args.format != TreeFormat::None;
    if wants_trees && !list.others.is_empty() {
        let others = Vec::from_iter(list.others.iter().map(|name| format!("`{name}`")));
        console.note(&format!(
            "a stream checks {}, but shows only the items",
            listing(&others, "and")
        ));
    }
    let interpreter = Interpreter::new(analysis).with_hooks(hooks).with_repairs();
    let interpreter = args.max_depth.into_iter().fold(interpreter, Interpreter::with_max_depth);
    let recovers = args.recover || !analysis.grammar.recover.is_empty();
    let on_error = OnError { recovers, is_live: args.live };
    let printing = Printing { analysis, args, has_headings: inputs.are_several() };
    let (mut is_accepted, mut is_read) = (true, true);
    inputs.read_each(console, |name: &str, reader: &mut dyn Read, console: &mut Console| {
        interpreter.stream(list, reader, (on_error, wants_trees), |step| {
            if let Step::Error(error) = &step {
                is_accepted = false;
                is_read &= error.io().is_none_or(|it| it.kind() == io::ErrorKind::InvalidData);
            }
            print(&printing, name, step, console)
        })
    })?;
    match (is_read, is_accepted) {
        (false, _) => Err(Failure::Unable("an input could not be read to its end".into())),
        (_, false) => Err(Failure::Rejected),
        _ => Ok(()),
    }
}

fn print(
    printing: &Printing<'_>,
    name: &str,
    step: Step<'_>,
    console: &mut Console,
) -> io::Result<()> {
    let (input, is_json) =
        (Input { name, line: None, text: "" }, printing.args.format == TreeFormat::Json);
    match step {
        Step::Item { tree: None, .. } => Ok(()),
        Step::Item { source, window, span, tree: Some(tree) } if is_json => {
            let printer = Printer { analysis: printing.analysis, source, tree: &tree };
            write_item(input, &printer, (window, span.start()), &mut console.out)
        }
        Step::Item { source, tree: Some(tree), .. } => {
            let verdict = Verdict { trees: vec![tree], ..Verdict::default() };
            printing.print(Input { text: source, ..input }, &verdict, console)
        }
        Step::Error(error) if is_json && error.syntax().is_some() => {
            write_stream_error(input, &error, &mut console.out)
        }
        Step::Error(error) => {
            let rendered = error.render_in(name);
            console.error(rendered.strip_prefix("error: ").unwrap_or(&rendered));
            Ok(())
        }
        Step::Pause => console.out.flush(),
    }
}

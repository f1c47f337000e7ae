//! `rdgen parse --complete`.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::analysis::Analysis;
use crate::cli::Failure;
use crate::cli::args::{Place, TreeFormat};
use crate::cli::console::Console;
use crate::cli::inputs::{Input, Inputs};
use crate::grammar::RuleId;
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
use crate::interpret::partial::{Completions, PartialInterpreter};
use crate::report::completions;

pub fn run(
    (analysis, hooks, start): (&Analysis, &Assumptions, RuleId),
    (inputs, place): (&Inputs<'_>, Place),
    format: TreeFormat,
    console: &mut Console,
) -> Result<(), Failure> {
    if !matches!(format, TreeFormat::Tree | TreeFormat::Json) {
        return Err(Failure::Unable("`--complete` prints a table, or `--format json`".into()));
    }
    let interpreter = Interpreter::without_helpers(analysis).with_hooks(hooks);
    let partial = PartialInterpreter::new(&interpreter, start);
    inputs.decide_each(console, |input, console| {
        let Some(offset) = offset_of(place, input.text) else {
            console.error(&format!("{} has no such place for `--complete`: it lies past the end, or inside a character", input.place()));
            return (false, Ok(()));
        };
        let written = partial.complete(input.text, offset, |found| {
            if format == TreeFormat::Json {
                return write_json(analysis, (input, offset), &found, &mut console.out);
            } else if inputs.are_several() {
                writeln!(console.out, "{}", input.heading())?;
            }
            if found.is_empty() {
                console.note("no token can be written here");
            }
            let mut lines = completions::table(analysis, input.text, &found).into_iter();
            lines.try_for_each(|line| writeln!(console.out, "{line}"))
        });
        (true, written)
    })
}

fn offset_of(place: Place, text: &str) -> Option<usize> {
    match place {
        Place::End => Some(text.len()),
        Place::Offset(offset) => text.is_char_boundary(offset).then_some(offset),
        Place::LineAndColumn(line, column) => {
            let first = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
            let later = text.match_indices('\n').map(|(end, _)| end + 1);
            let start = [first].into_iter().chain(later).nth(line - 1)?;
            let own = text[start..].lines().next().unwrap_or_default();
            let columns = own.char_indices().map(|(offset, _)| offset);
            Some(start + columns.chain([own.len()]).nth(column - 1)?)
        }
    }
}

fn write_json(
    analysis: &Analysis,
    (input, offset): (Input<'_>, usize),
    found: &Completions<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let each = found.iter().map(|one| {
        let rules = one.rules().iter().map(|rule| {
            json!({ "name": rule.name(), "label": rule.label(), "open": rule.is_open(), "depth": rule.depth() })
        });
        json!({
            "token": analysis.grammar.tokens[one.kind().0].name,
            "text": one.text(),
            "start": one.span().start(),
            "end": one.span().end(),
            "rules": rules.collect::<Value>(),
        })
    });
    let all: Value = each.collect();
    let line =
        json!({ "input": input.name, "line": input.line, "offset": offset, "completions": all });
    writeln!(out, "{line}")
}

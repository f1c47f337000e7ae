//! Telling the user the verdict on one input.

use std::io::{self, Write};

use rdgen_runtime::ParseError;

use super::decide::{EXACT_BUDGET, Remark, Verdict};
use super::json::write_json;
use crate::analysis::Analysis;
use crate::cli::args::{Parse, TreeFormat};
use crate::cli::console::Console;
use crate::cli::inputs::Input;
use crate::report::trace;
use crate::report::trees::{Printer, write_dot};

pub struct Printing<'a> {
    pub analysis: &'a Analysis,
    pub args: &'a Parse,
    /// Whether a drawing says which input it belongs to.
    pub has_headings: bool,
}

impl Printing<'_> {
    pub fn print(
        &self,
        input: Input<'_>,
        verdict: &Verdict,
        console: &mut Console,
    ) -> io::Result<()> {
        let printer = |tree| Printer { analysis: self.analysis, source: input.text, tree };
        let trees: Vec<Printer<'_>> = verdict.trees.iter().map(printer).collect();
        let out = &mut console.out;
        if let Some(trace) = &verdict.trace {
            trace::write_table(self.analysis, input.text, trace, out)?;
        }
        match self.args.format {
            TreeFormat::Json => return write_json(input, verdict, &trees, out),
            TreeFormat::Sexp if self.args.lines => return write_sexp_line(verdict, &trees, out),
            TreeFormat::Sexp => {
                trees.iter().try_for_each(|it| writeln!(out, "{}", it.sexp()))?;
            }
            TreeFormat::Tree => self.draw(input, &trees, out)?,
            TreeFormat::Dot if !trees.is_empty() => write_dot(&trees, out)?,
            TreeFormat::Dot | TreeFormat::None => {}
        }
        complain(input, verdict, console);
        Ok(())
    }

    fn draw(
        &self,
        input: Input<'_>,
        trees: &[Printer<'_>],
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.has_headings && !trees.is_empty() {
            writeln!(out, "{}", input.heading())?;
        }
        for (index, tree) in trees.iter().enumerate() {
            if index > 0 {
                writeln!(out, "or")?;
            }
            if self.args.derivation { tree.write_leftmost(out)? } else { tree.write_drawing(out)? }
        }
        Ok(())
    }
}

fn out_of_budget() -> String {
    format!("`--exact` cannot decide this input in {} million steps", EXACT_BUDGET / 1_000_000)
}

fn complain(input: Input<'_>, verdict: &Verdict, console: &mut Console) {
    verdict.errors.iter().for_each(|error| input.report(error, console));
    let is_reserved = |error: &&ParseError| error.message().ends_with("which is a reserved word");
    if let Some(word) = verdict.errors.iter().find(is_reserved).and_then(ParseError::found) {
        console.note(&format!("`%soft {word:?}` in the grammar would let that word be a name too"));
    }
    let place = || input.place();
    match verdict.remark {
        None => {}
        Some(Remark::Ambiguous) => console.note(&format!("{} is ambiguous", place())),
        Some(Remark::OutOfBudget) => console.error(&format!("{}: {}", place(), out_of_budget())),
        Some(Remark::Derivable) => console.note(
            "the grammar derives this input, but a directive rules it out\n\
             help: `--exact` shows its tree, and `rdgen check` says what each `%greedy` gives up",
        ),
    }
}

fn write_sexp_line(
    verdict: &Verdict,
    trees: &[Printer<'_>],
    out: &mut impl Write,
) -> io::Result<()> {
    let errors = verdict.errors.iter().map(|error| format!("error: {error}"));
    match &errors.chain(trees.iter().map(Printer::sexp)).collect::<Vec<String>>()[..] {
        [] => writeln!(out, "error: {}", out_of_budget()),
        fields => writeln!(out, "{}", fields.join("\t")),
    }
}

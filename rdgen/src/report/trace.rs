//! The steps of a parse, in words and as a table.

use std::io::{self, Write};

use super::grid::Grid;
use super::{counted, function_name, node_label, node_text};
use crate::analysis::Analysis;
use crate::grammar::TokenId;
use crate::interpret::trace::{Action, Trace, TraceStep};
use crate::json::steers_terminal;

/// After this many levels the indentation goes back to the margin, and says how many it leaves out.
const MAX_INDENT: usize = 20;
/// How many characters of the input a cell shows.
const EXCERPT: usize = 24;

pub fn describe(analysis: &Analysis, source: &str, step: &TraceStep) -> String {
    match &step.action {
        Action::Enter => "enter".into(),
        Action::Return(_) => "return".into(),
        Action::Fail => "fail".into(),
        Action::Read(span) => format!("read {}", excerpt(&source[span.range()])),
        Action::Decide(reason) => reason.clone(),
        Action::Ask { reading, helper, is_open, fits, seen, .. } => {
            let reach = match &source[seen.range()] {
                "" if seen.start() == source.len() => "the end".to_owned(),
                text => excerpt(text),
            };
            let reading = reading.as_deref().unwrap_or("ending here");
            let verdict =
                if *fits { "fits: take it" } else { "does not fit, or another is preferred" };
            let looks = helper.as_ref().map_or("looking".to_owned(), |it| format!("{it}, looking"));
            let shows = if *is_open { "cannot tell; the recogniser finds" } else { "shows" };
            let comma = if helper.is_some() { "," } else { "" };
            format!(
                "a hard decision: {looks} ahead to {reach}{comma} {shows} that {reading} {verdict}"
            )
        }
        &Action::Build { constructor, .. } if analysis.is_shaped => {
            let (rule, variant) = (analysis.tree.owner(constructor.of), constructor.variant);
            format!("build {}", node_label(analysis, rule, variant as u32))
        }
        Action::Build { constructor, .. } => format!("build {}", node_text(analysis, *constructor)),
    }
}

pub fn write_table(
    analysis: &Analysis,
    source: &str,
    trace: &Trace,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut grid = Grid::default();
    grid.push(["Function", "Next", "Remaining input", "Step"]);
    for step in &trace.steps {
        let (hidden, shown) = (step.depth / MAX_INDENT * MAX_INDENT, step.depth % MAX_INDENT);
        let margin = if hidden > 0 { format!("[+{hidden}] ") } else { String::new() };
        let function =
            format!("{margin}{}{}", "  ".repeat(shown), function_name(analysis, step.rule));
        let next = if step.token == TokenId::END {
            "$"
        } else {
            &analysis.grammar.tokens[step.token].name
        };
        grid.push([
            function,
            excerpt(next),
            excerpt(&source[step.offset..]),
            describe(analysis, source, step),
        ]);
    }
    grid.lines().try_for_each(|line| writeln!(out, "{line}"))?;
    match trace.count - trace.steps.len() {
        0 => writeln!(out),
        rest => writeln!(out, "… and {} more\n", counted(rest, "step")),
    }
}

/// The start of `text`, on one line.
fn excerpt(text: &str) -> String {
    let mut characters = text.chars().filter(|&it| it != '\r').map(|character| match character {
        '\n' => '↵',
        '\t' => ' ',
        _ if steers_terminal(character) => '\u{fffd}',
        _ => character,
    });
    let mut line: String = characters.by_ref().take(EXCERPT).collect();
    line.extend(characters.next().map(|_| '…'));
    line
}

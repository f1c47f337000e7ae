//! The explanation for a terminal.

use std::io::{self, Write};

use super::outline::Outline;
use super::{Explanation, History, Sheet, TOO_LARGE, file};
use crate::grammar::{Labels, TokenSet};
use crate::report::counted;
use crate::report::grid::{Grid, wrapped};
use crate::report::symbols::end_last;
use crate::report::textbook::table::Row;

/// A wider table is listed row by row.
const WIDTH: usize = 100;
const SET_WIDTH: usize = 36;
const CONFLICT: &str = "✗";

impl Explanation<'_> {
    pub fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let grammar = &self.analysis.grammar;
        writeln!(out, "The grammar as read\n")?;
        indented(out, file::as_read(grammar).lines())?;
        Sheet::new(grammar).write(out, "as written")?;

        let histories = self.histories();
        section(out, "Rewriting")?;
        match &self.rewritten {
            None => indented(out, [format!("Left out: {TOO_LARGE}.")])?,
            Some(rewritten) if rewritten.steps.is_empty() => {
                indented(out, ["None: there is no left recursion and no common prefix."])?;
            }
            Some(rewritten) => {
                write_histories(out, &histories)?;
                let sheet = Sheet::of_rewritten(rewritten);
                section(out, "The rewritten grammar")?;
                for rule in sheet.rules() {
                    let alternatives = &rewritten.primes.rules[rule].alternatives;
                    indented(out, sheet.symbols.rule(rule, alternatives).lines())?;
                }
                sheet.write(out, "rewritten")?;
            }
        }

        write!(out, "\nHow the parser decides\n")?;
        for rule in grammar.rule_ids() {
            let outline = Outline::new(self.analysis, rule);
            writeln!(out, "\n  {} {}", outline.function, outline.summary())?;
            indented(out, outline.lines.iter().map(|line| format!("  {line}")))?;
        }
        Ok(())
    }
}

fn write_histories(out: &mut impl Write, histories: &[History]) -> io::Result<()> {
    let mut gap = "";
    let mut write = |title: &str, rows: &[(&str, &str)]| {
        writeln!(out, "{}  {title}", std::mem::replace(&mut gap, "\n"))?;
        let mut grid = Grid::default();
        rows.iter().for_each(|(label, text)| grid.push(["", label, text]));
        indented(out, grid.lines())
    };
    for history in histories {
        for step in &history.steps {
            write(&step.title, &[("before", &step.before), ("after", &step.after.join("\n"))])?;
        }
        if let Some(loops) = &history.loops {
            let text = format!("{loops}\n{}", history.remark.as_deref().unwrap_or_default());
            write("The code uses brackets instead of new rules", &[("      ", &text)])?;
        }
    }
    Ok(())
}

impl Sheet<'_> {
    fn write(&self, out: &mut impl Write, which: &str) -> io::Result<()> {
        section(out, &format!("Sets, {which}"))?;
        let mut sets = Grid::default();
        sets.push(["", "nullable", "FIRST", "FOLLOW"]);
        for rule in self.rules() {
            let nullable = if self.table.sets.nullable(rule) { "yes" } else { "no" };
            let [first, follow] =
                [self.first(rule), self.follow(rule)].map(|it| wrapped(&it, SET_WIDTH));
            sets.push([&self.grammar.symbol(rule), nullable, &first, &follow]);
        }
        indented(out, sets.lines())?;
        if let Some(caveat) = self.caveat() {
            indented(out, [""].into_iter().chain(caveat.lines()))?;
        }

        let verdict = match self.table.conflicts() {
            0 => "no conflict".to_owned(),
            count => format!("{}, marked {CONFLICT}", counted(count, "conflict")),
        };
        section(out, &format!("LL(1) table, {which}: {verdict}"))?;
        match self.matrix() {
            Some(matrix) => indented(out, matrix.lines()),
            None => self.table.rows.iter().try_for_each(|row| self.write_row(out, row)),
        }
    }

    /// The table with a column for each token, if that fits.
    fn matrix(&self) -> Option<Grid> {
        let tokens: TokenSet = self.table.rows.iter().map(Row::tokens).sum();
        let mut grid = Grid::default();
        grid.push([""].into_iter().chain(self.symbols.tokens(&tokens)));
        for row in &self.table.rows {
            let cells = end_last(&tokens).map(|token| {
                let mark = if row.conflicts.contains(token) { CONFLICT } else { "→" };
                let lines =
                    row.cell(token).map(|terms| format!("{mark} {}\n", self.symbols.terms(terms)));
                lines.collect::<String>()
            });
            grid.push([self.heading(row)].into_iter().chain(cells));
            if grid.width() > WIDTH {
                return None;
            }
        }
        Some(grid)
    }

    fn write_row(&self, out: &mut impl Write, row: &Row<'_>) -> io::Result<()> {
        writeln!(out, "  {}", self.heading(row))?;
        let mut grid = Grid::default();
        for entry in &row.entries {
            let clear = entry.on.without(&row.conflicts);
            for (mark, tokens) in [("→", clear), (CONFLICT, entry.on.intersection(&row.conflicts))]
            {
                if !tokens.is_empty() {
                    let tokens = wrapped(&self.symbols.tokens(&tokens), SET_WIDTH);
                    grid.push([
                        "",
                        &tokens,
                        &format!("{mark} {}", self.symbols.terms(entry.terms)),
                    ]);
                }
            }
        }
        indented(out, grid.lines())
    }

    pub fn heading(&self, row: &Row<'_>) -> String {
        let name = self.grammar.symbol(row.rule);
        let group = row.group.map(|group| self.grammar.show_term(group, Labels::Hidden));
        group.map_or(name.clone(), |group| format!("{group} in {name}"))
    }
}

fn section(out: &mut impl Write, title: &str) -> io::Result<()> {
    writeln!(out, "\n{title}\n")
}

fn indented(out: &mut impl Write, lines: impl IntoIterator<Item: AsRef<str>>) -> io::Result<()> {
    lines
        .into_iter()
        .try_for_each(|line| writeln!(out, "{}", format!("  {}", line.as_ref()).trim_end()))
}

//! A tree drawn with box characters.

use std::io::{self, Write};

use super::{Printer, node_label};
use crate::interpret::derivation::Event;

/// After this many levels the drawing goes back to the margin, and says how many it leaves out.
const MAX_INDENT: usize = 40;

impl Printer<'_> {
    pub fn write_drawing(&self, out: &mut impl Write) -> io::Result<()> {
        let ends = self.ends();
        // For each open node, whether a sibling follows it.
        let mut open: Vec<bool> = Vec::new();
        for (index, &event) in self.tree.events.iter().enumerate() {
            let label = match event {
                Event::Enter { rule, alternative } => node_label(self.analysis, rule, alternative),
                Event::Token(token) => self.token_label(token),
                Event::Exit => {
                    open.pop();
                    continue;
                }
            };
            open.push(!self.is_exit(ends[index]));
            write_line(out, &open[1..], &label)?;
            if let Event::Token(_) = event {
                open.pop();
            } else if self.is_exit(index + 1) {
                open.push(false);
                write_line(out, &open[1..], "ε")?;
                open.pop();
            }
        }
        Ok(())
    }
}

fn write_line(out: &mut impl Write, levels: &[bool], label: &str) -> io::Result<()> {
    if let Some((&continues, outer)) = levels.split_last() {
        let hidden = outer.len() / MAX_INDENT * MAX_INDENT;
        if hidden > 0 {
            write!(out, "[+{hidden}] ")?;
        }
        for &continues in &outer[hidden..] {
            out.write_all(if continues { "│  " } else { "   " }.as_bytes())?;
        }
        out.write_all(if continues { "├─ " } else { "└─ " }.as_bytes())?;
    }
    writeln!(out, "{label}")
}

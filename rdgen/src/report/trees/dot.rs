//! Trees for Graphviz.

use std::io::{self, Write};

use super::{Printer, node_label};
use crate::diagnostic::visible;
use crate::interpret::derivation::Event;

/// One graph, with the `trees` side by side.
pub fn write_dot(trees: &[Printer<'_>], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;\n  node [shape=plaintext];")?;
    let mut nodes = 0;
    for printer in trees {
        let mut open = Vec::new();
        let mut write_node = |parent: Option<&usize>, label: &str, style: &str| {
            nodes += 1;
            writeln!(out, "  n{nodes} [label=\"{}\"{style}];", escape(label))?;
            parent.map_or(Ok(()), |parent| writeln!(out, "  n{parent} -> n{nodes};"))?;
            io::Result::Ok(nodes)
        };
        for (index, &event) in printer.tree.events.iter().enumerate() {
            match event {
                Event::Enter { rule, alternative } => {
                    let label = node_label(printer.analysis, rule, alternative);
                    open.push(write_node(open.last(), &label, "")?);
                    if printer.is_exit(index + 1) {
                        write_node(open.last(), "ε", "")?;
                    }
                }
                Event::Token(token) => {
                    let is_missing = printer.tree.is_missing(token);
                    let style =
                        if is_missing { ", shape=box, style=dashed" } else { ", shape=box" };
                    write_node(open.last(), &printer.token_label(token), style)?;
                }
                Event::Exit => _ = open.pop(),
            }
        }
    }
    writeln!(out, "}}")
}

/// Graphviz reads backslashes and HTML entities in a label, and refuses a very long one.
fn escape(label: &str) -> String {
    visible(label).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

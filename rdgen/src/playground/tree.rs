//! A finished tree, in the three forms that the page offers.

use std::io;

use serde_json::{Value, json};

use crate::diagnostic::visible;
use crate::interpret::derivation::Event;
use crate::report::node_label;
use crate::report::page::{Units, token_label};
use crate::report::trees::Printer;

/// A browser is slow to draw more, and nobody could read them.
const MAX_DRAWN_EVENTS: usize = 6000;
const MAX_TEXT_BYTES: usize = 100_000;

/// `plain` is the same tree with a node for each rule.
pub fn to_json(printer: Printer<'_>, plain: Printer<'_>) -> Value {
    json!({
        "nodes": (printer.tree.events.len() <= MAX_DRAWN_EVENTS).then(|| nodes(printer)),
        "outline": beginning(|mut out| printer.write_drawing(&mut out)),
        "derivation": beginning(|mut out| plain.write_leftmost(&mut out)),
    })
}

/// As `drawForest` takes them: each after its children. `range` is the input that a token covers.
fn nodes(Printer { analysis, source, tree }: Printer<'_>) -> Vec<Value> {
    let (units, mut nodes, mut open) = (Units::new(source), Vec::new(), Vec::new());
    for &event in &tree.events {
        match event {
            Event::Enter { rule, alternative } => {
                open.push((node_label(analysis, rule, alternative), Vec::new()));
                continue;
            }
            Event::Token(index) => {
                let (token, span) = tree.tokens[index as usize];
                let (label, kind) = match tree.missing_label(index, &analysis.grammar) {
                    Some(label) => (visible(&label), "missing"),
                    None => (token_label(&analysis.grammar, token, &source[span.range()]), "token"),
                };
                let range = units.range(span.range());
                nodes.push(json!({ "label": label, "kind": kind, "children": [], "range": range }));
            }
            Event::Exit => {
                let (label, mut children) = open.pop().expect("a node ends after it begins");
                if children.is_empty() {
                    children.push(nodes.len());
                    nodes.push(json!({ "label": "ε", "kind": "empty", "children": [] }));
                }
                let label = visible(&label);
                nodes.push(json!({ "label": label, "kind": "node", "children": children }));
            }
        }
        if let Some((_, siblings)) = open.last_mut() {
            siblings.push(nodes.len() - 1);
        }
    }
    nodes
}

/// The whole lines that `write` fits into [`MAX_TEXT_BYTES`].
fn beginning(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> String {
    let mut bytes = vec![0; MAX_TEXT_BYTES];
    let mut room = &mut bytes[..];
    let ending = if write(&mut room).is_ok() { "" } else { "… and more, which is left out\n" };
    let length = MAX_TEXT_BYTES - room.len();
    let length = bytes[..length].iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
    String::from_utf8_lossy(&bytes[..length]).into_owned() + ending
}

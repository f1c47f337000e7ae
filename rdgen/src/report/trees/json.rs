//! A tree as JSON. It is written as it is walked, since a serialiser would recurse.

use std::io::{self, Write};

use rdgen_runtime::stream::interpreted::Window;
use serde_json::json;

use super::Printer;
use crate::analysis::Analysis;
use crate::grammar::{Lexing, RuleId};
use crate::interpret::derivation::Event;
use crate::json::Quoted;
use crate::report::shown_constructor;

impl Printer<'_> {
    /// The source is a `window` of its input, in which the tree begins at the offset `from`.
    pub fn write_json(
        &self,
        (window, from): (Window, usize),
        out: &mut impl Write,
    ) -> io::Result<()> {
        // Where each open node starts. The innermost `unplaced` of them have no token yet.
        let (mut starts, mut unplaced, mut end) = (Vec::new(), 0, window.offset_of(from));
        for (index, &event) in self.tree.events.iter().enumerate() {
            match event {
                Event::Enter { rule, alternative } => {
                    self.open_node(rule, alternative, out)?;
                    starts.push(end);
                    unplaced += 1;
                    continue;
                }
                Event::Token(token) => {
                    let (kind, span) = self.tree.tokens[token as usize];
                    let is_missing = self.tree.is_missing(token);
                    let kind = Quoted(match self.analysis.grammar.lexical.lexing {
                        Lexing::Characters if !is_missing => "text",
                        _ => &self.analysis.grammar.tokens[kind].name,
                    });
                    let text = Quoted(self.tree.text(token, self.source));
                    let start = window.offset_of(span.start());
                    end = window.offset_of(span.end());
                    starts.iter_mut().rev().take(unplaced).for_each(|open| *open = start);
                    unplaced = 0;
                    write!(out, r#"{{"token":{kind},"text":{text},"start":{start},"end":{end}"#)?;
                    out.write_all(if is_missing { br#","missing":true}"# } else { b"}" })?;
                }
                Event::Exit => {
                    let start = starts.pop().unwrap_or(end);
                    unplaced = unplaced.saturating_sub(1);
                    write!(out, r#"],"start":{start},"end":{end}}}"#)?;
                }
            }
            if !self.is_exit(index + 1) {
                out.write_all(b",")?;
            }
        }
        Ok(())
    }

    fn open_node(&self, rule: RuleId, alternative: u32, out: &mut impl Write) -> io::Result<()> {
        let Analysis { grammar, tree, is_shaped, .. } = self.analysis;
        let place = if alternative == Event::NO_NODE { 0 } else { alternative };
        write!(out, r#"{{"rule":{},"alternative":{place},"#, Quoted(&grammar.symbol(rule)))?;
        if *is_shaped {
            let constructor = shown_constructor(self.analysis, rule, alternative);
            let name = json!(constructor.map(|it| &tree.types[it.of].name));
            let of_enum = constructor.filter(|it| tree.types[it.of].is_enum());
            let variant = json!(of_enum.map(|it| &tree.variant(it).name));
            write!(out, r#""type":{name},"variant":{variant},"#)?;
        }
        out.write_all(br#""children":["#)
    }
}

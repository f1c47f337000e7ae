//! A tree as JSON. It is written as it is walked, since a serialiser would recurse.

use std::io::{self, Write};

use super::Printer;
use crate::grammar::Lexing;
use crate::interpret::derivation::Event;
use crate::json::Quoted;

impl Printer<'_> {
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        // Where each open node starts. The innermost `unplaced` of them have no token yet.
        let (mut starts, mut unplaced, mut end) = (Vec::new(), 0, 0);
        for (index, &event) in self.tree.events.iter().enumerate() {
            match event {
                Event::Enter { rule, alternative } => {
                    let symbol = self.grammar.symbol(rule);
                    let name = Quoted(&symbol);
                    write!(out, r#"{{"rule":{name},"alternative":{alternative},"children":["#)?;
                    starts.push(end);
                    unplaced += 1;
                    continue;
                }
                Event::Token(token) => {
                    let (kind, span) = self.tree.tokens[token as usize];
                    let kind = Quoted(match self.grammar.lexical.lexing {
                        Lexing::Characters => "text",
                        _ => &self.grammar.tokens[kind].name,
                    });
                    let text = Quoted(self.tree.text(token, self.source));
                    let start = span.start();
                    end = span.end();
                    starts.iter_mut().rev().take(unplaced).for_each(|open| *open = start);
                    unplaced = 0;
                    write!(out, r#"{{"token":{kind},"text":{text},"start":{start},"end":{end}}}"#)?;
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
}

//! The leftmost derivation of a tree, one sentential form a line.

use std::collections::HashSet;
use std::io::{self, Write};

use super::Printer;
use crate::interpret::derivation::Event;
use crate::json::{Quoted, steers_terminal};

/// How many symbols a line shows on each side of the rule that is replaced next.
const CONTEXT: usize = 50;

impl Printer<'_> {
    pub fn write_leftmost(&self, out: &mut impl Write) -> io::Result<()> {
        let (events, ends) = (&self.tree.events, self.ends());
        let rules: Vec<String> =
            self.analysis.grammar.rule_ids().map(|it| self.analysis.grammar.symbol(it)).collect();
        let taken: HashSet<&str> = rules.iter().map(String::as_str).chain(["ε", "…"]).collect();
        let symbol = |&index: &usize| match events[index] {
            Event::Enter { rule, .. } => rules[rule].clone(),
            Event::Token(token) if self.tree.is_missing(token) => {
                format!("({})", self.token_label(token))
            }
            Event::Token(token) => {
                let text = self.tree.text(token, self.source);
                let unclear = |it: char| it.is_whitespace() || steers_terminal(it);
                let quoted = text.contains(unclear) || taken.contains(text);
                if quoted { Quoted(text).to_string() } else { text.to_owned() }
            }
            Event::Exit => unreachable!("a form holds only nodes and tokens"),
        };
        // The form is `read`, then `pending` backwards. Both hold indices of events.
        let (mut read, mut pending) = (Vec::new(), vec![0]);
        let mut arrow = " ";
        loop {
            while let Some(token) = pending.pop_if(|&mut it| matches!(events[it], Event::Token(_)))
            {
                read.push(token);
            }
            let hidden = read.len().saturating_sub(CONTEXT);
            let mut words = Vec::from_iter((hidden > 0).then(|| "…".to_owned()));
            words.extend(
                read[hidden..].iter().chain(pending.iter().rev().take(CONTEXT)).map(symbol),
            );
            words.extend((pending.len() > CONTEXT).then(|| "…".to_owned()));
            writeln!(out, "{arrow} {}", crate::grammar::print::sequence(words))?;
            arrow = "⇒";

            let Some(node) = pending.pop() else { return Ok(()) };
            let children = std::iter::successors(Some(node + 1), |&child| ends.get(child).copied());
            let first = pending.len();
            pending.extend(children.take_while(|&child| !self.is_exit(child)));
            pending[first..].reverse();
        }
    }
}

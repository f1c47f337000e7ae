//! Lists the rules of a grammar, and the names that each uses:
//! `cargo run -p notation -- examples/json/src/json.ebnf`.
//!
//! `parser.rs` is generated from `notation.ebnf`, with `--visitor`.

mod parser;

use std::process::ExitCode;

use parser::{Atom, Rule, Visitor};
use rdgen_runtime::{Arena, ParseError};

/// Each rule's name, and the names in its body.
#[derive(Default)]
struct Uses<'a>(Vec<(&'a str, Vec<&'a str>)>);

impl<'a> Visitor<'a> for Uses<'a> {
    fn visit_rule(&mut self, rule: &'a Rule<'a>) {
        self.0.push((rule.name.text(), Vec::new()));
        parser::walk_rule(self, rule);
    }

    fn visit_atom(&mut self, atom: &'a Atom<'a>) {
        if let (Atom::Name(name), Some((_, used))) = (atom, self.0.last_mut())
            && !used.contains(&name.text())
        {
            used.push(name.text());
        }
        parser::walk_atom(self, atom);
    }
}

fn outline(source: &str) -> Result<Vec<String>, ParseError> {
    let (arena, mut uses) = (Arena::new(), Uses::default());
    uses.visit_grammar(parser::parse(&arena, source)?);
    let line = |(name, used): &(&str, Vec<&str>)| format!("{name}: {}", used.join(" "));
    Ok(uses.0.iter().map(line).collect())
}

fn run() -> Result<Vec<String>, String> {
    let path = std::env::args().nth(1).ok_or("usage: notation GRAMMAR")?;
    let source = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
    outline(&source).map_err(|error| error.render_in(&path, &source))
}

fn main() -> ExitCode {
    let outcome = run().inspect_err(|message| eprintln!("{}", message.trim_end()));
    outcome.map_or(ExitCode::FAILURE, |lines| {
        println!("{}", lines.join("\n"));
        ExitCode::SUCCESS
    })
}

#[cfg(test)]
mod tests {
    use super::outline;

    #[test]
    fn it_reads_itself_and_the_other_examples_in_its_notation() {
        let grammars = [
            (include_str!("notation.ebnf"), 12, "rule: NAME choice"),
            (include_str!("../../calc/src/calc.ebnf"), 2, "expr: expr NUMBER"),
            (include_str!("../../indentation/src/blocks.ebnf"), 5, "value: value atom"),
            (include_str!("../../json/src/json.ebnf"), 6, "member: STRING value"),
            (include_str!("../../lua/src/lua.ebnf"), 25, "call: prefix NAME arguments"),
            (include_str!("../../pl0/src/pl0.ebnf"), 12, "procedure: NAME block"),
        ];
        for (source, rules, line) in grammars {
            let lines = outline(source).unwrap();
            assert_eq!((lines.len(), lines.contains(&line.to_owned())), (rules, true), "{lines:?}");
        }
    }

    #[test]
    fn it_rejects_an_unclosed_bracket() {
        assert_eq!(outline("a = [ b ;").unwrap_err().found(), Some(";"));
    }
}

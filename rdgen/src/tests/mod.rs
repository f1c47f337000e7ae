//! Tests of the whole pipeline, which need to see inside it.

mod conflicts;
mod corpus;
mod errors;
mod growth;
mod manual;
mod precedence;
mod properties;
mod published;
mod recovery;

use std::path::Path;

use crate::analysis::Analysis;
use crate::diagnostic::{Colors, Findings, Severity};
use crate::interpret::Interpreter;
use crate::{emit, notation};

struct Subject {
    analysis: Analysis,
    /// As the command prints them.
    warnings: Vec<String>,
}

impl Subject {
    fn new(grammar: &str) -> Self {
        Self::read(Path::new("g.ebnf"), grammar.as_bytes())
    }

    fn from_file(path: &Path) -> Self {
        Self::read(path, &std::fs::read(path).unwrap())
    }

    fn read(path: &Path, bytes: &[u8]) -> Self {
        let mut findings = Findings::default();
        let Findings { sources, diagnostics } = &mut findings;
        let analysis = crate::stack::with_room(|| {
            Analysis::new(path, bytes, &notation::Options::default(), sources, diagnostics)
        });
        let warnings = findings.render(..=Severity::Warning, Colors::Off);
        Self { analysis: analysis.unwrap_or_else(|| panic!("{}", warnings.join("\n"))), warnings }
    }

    fn interpreter(&self) -> Interpreter<'_> {
        Interpreter::new(&self.analysis)
    }

    /// The tree, or the error's message.
    fn parse(&self, input: &str) -> Result<String, String> {
        let tree = self.interpreter().parse(self.analysis.grammar.starts[0], input);
        tree.map(|tree| tree.sexp(&self.analysis.grammar, input)).map_err(|error| error.to_string())
    }

    /// The tree with brackets around each node of several tokens, and no names.
    fn grouped(&self, input: &str) -> Result<String, String> {
        let mut open: Vec<Vec<String>> = vec![Vec::new()];
        for word in self.parse(input)?.split(' ') {
            let closers = word.len() - word.trim_end_matches(')').len();
            if word.starts_with('(') {
                open.push(Vec::new());
            } else {
                open.last_mut()
                    .unwrap()
                    .push(word.trim_end_matches(')').trim_matches('"').to_owned());
            }
            for _ in 0..closers {
                let mut parts = open.pop().unwrap();
                let node = if parts.len() > 1 {
                    Some(format!("({})", parts.join(" ")))
                } else {
                    parts.pop()
                };
                open.last_mut().unwrap().extend(node);
            }
        }
        Ok(open.concat().concat())
    }

    fn code(&self) -> String {
        emit::emit(&self.analysis, "g.ebnf", &emit::Options { visitor: true, ..Default::default() })
            .unwrap()
    }

    fn backtracks(&self) -> bool {
        self.analysis.plan.rules.iter().any(|rule| rule.is_called && rule.backtracks())
    }

    /// What [`rdgen_tests::parse_compiled`] must give.
    fn outcome(&self, input: &str) -> String {
        let (interpreter, grammar) = (self.interpreter(), &self.analysis.grammar);
        let (tree, errors) = match interpreter.parse(grammar.starts[0], input) {
            Ok(tree) => (Some(tree), Vec::new()),
            Err(error) if grammar.recover.is_empty() => (None, vec![error]),
            Err(_) => interpreter.parse_recovering(grammar.starts[0], input),
        };
        let errors = errors.iter().map(|error| format!("error: {error} {:?}", error.expected()));
        tree.map(|tree| tree.sexp(grammar, input))
            .into_iter()
            .chain(errors)
            .collect::<Vec<_>>()
            .join("\t")
    }
}

/// Compiles all parsers in one crate, which must be free of warnings, and compares each one's
/// trees and errors with the interpreter's.
fn assert_compiled_agree(name: &str, subjects: &[(Subject, Vec<String>)]) {
    let parsers: Vec<_> =
        subjects.iter().map(|(subject, inputs)| (subject.code(), inputs.clone())).collect();
    let results = rdgen_tests::parse_compiled(name, &parsers);
    for (index, ((subject, inputs), compiled)) in subjects.iter().zip(results).enumerate() {
        assert_eq!(compiled.len(), inputs.len());
        for (input, compiled) in inputs.iter().zip(compiled) {
            assert_eq!(compiled, subject.outcome(input), "{input:?} with {name}/src/g{index}.rs");
        }
    }
}

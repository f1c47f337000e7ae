//! Tests of the whole pipeline, which need to see inside it.

mod abnf;
mod advice;
mod antlr;
mod blame;
mod characters;
mod compact;
mod conditions;
mod conflicts;
#[cfg(feature = "cli")]
mod convert;
mod corpus;
mod cycles;
mod declarations;
mod errors;
mod exactness;
mod externals;
mod flow;
mod growth;
mod helpers;
mod length;
mod lex;
mod lists;
mod manual;
mod mistakes;
mod operators;
mod partial;
mod patterns;
mod precedence;
mod properties;
mod published;
mod recovery;
mod renaming;
mod repairs;
mod reported;
mod shapes;
mod source_text;
mod standards;
mod streams;
mod tokens;
mod words;
mod yacc;

use std::ops::Range;
use std::path::Path;

use rdgen_tests::seeds;

use crate::advice::{Shown, analyze};
use crate::analysis::Analysis;
use crate::diagnostic::{Colors, Findings, Severity};
use crate::interpret::Interpreter;
use crate::interpret::derivation::Derivation;
use crate::interpret::derivation::Event;
use crate::{emit, notation};

struct Subject {
    analysis: Analysis,
    /// As the command prints them.
    warnings: Vec<String>,
}

impl Subject {
    fn new(grammar: &str) -> Self {
        Self::try_new(grammar).unwrap_or_else(|errors| panic!("{errors}"))
    }

    /// Without warnings, and without the time that their examples take.
    fn unexplained(grammar: &str) -> Self {
        let analysis = Analysis::of_grammar(notation::grammar_of(grammar), &mut Vec::new());
        Self { analysis: analysis.unwrap(), warnings: Vec::new() }
    }

    fn try_unexplained(grammar: &str) -> Result<Self, ()> {
        let mut findings = Findings::default();
        let Findings { sources, diagnostics } = &mut findings;
        let options = notation::Options::default();
        let read =
            notation::read(Path::new("g.ebnf"), grammar.as_bytes(), &options, sources, diagnostics);
        let analysis = read.and_then(|grammar| Analysis::of_grammar(grammar, diagnostics));
        Ok(Self { analysis: analysis.ok_or(())?, warnings: Vec::new() })
    }

    fn try_new(grammar: &str) -> Result<Self, String> {
        Self::try_read(Path::new("g.ebnf"), grammar.as_bytes())
    }

    fn from_file(path: &Path) -> Self {
        Self::read(path, &std::fs::read(path).unwrap())
    }

    fn read(path: &Path, bytes: &[u8]) -> Self {
        Self::try_read(path, bytes).unwrap_or_else(|errors| panic!("{errors}"))
    }

    fn try_read(path: &Path, bytes: &[u8]) -> Result<Self, String> {
        let mut findings = Findings::default();
        let analysis = crate::stack::with_room(|| {
            analyze(path, bytes, &notation::Options::default(), Shown::Count, &mut findings)
        });
        let warnings = findings.render(..=Severity::Warning, Colors::Off);
        Ok(Self { analysis: analysis.ok_or_else(|| warnings.join("\n"))?, warnings })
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
        self.bracketed(input, ['(', ')'])
    }

    fn bracketed(&self, input: &str, [opener, closer]: [char; 2]) -> Result<String, String> {
        let tree = self.interpreter().parse(self.analysis.grammar.starts[0], input);
        let tree = tree.map_err(|error| error.to_string())?;
        let mut open: Vec<Vec<String>> = vec![Vec::new()];
        for &event in &tree.events {
            let part = match event {
                Event::Enter { .. } => {
                    open.push(Vec::new());
                    continue;
                }
                Event::Token(index) => Some(tree.text(index, input).to_owned()),
                Event::Exit => match open.pop().unwrap() {
                    parts if parts.len() > 1 => {
                        Some(format!("{opener}{}{closer}", parts.join(" ")))
                    }
                    mut parts => parts.pop(),
                },
            };
            open.last_mut().unwrap().extend(part);
        }
        Ok(open.concat().concat())
    }

    fn code(&self) -> String {
        emit::emit(&self.analysis, "g.ebnf", &emit::Options { visitor: true, ..Default::default() })
            .unwrap()
    }

    fn backtracks(&self) -> bool {
        self.analysis.plan.rules.iter().any(|rule| rule.is_called && rule.body.asks())
    }

    /// The recovered tree, with a text in the place of each missing token, and the errors.
    fn repaired(&self, input: &str) -> (String, Vec<rdgen_runtime::ParseError>) {
        let (grammar, lexer) = (&self.analysis.grammar, &self.analysis.lexer);
        let (tree, errors) = self.interpreter().parse_recovering(grammar.starts[0], input);
        let fill = |sexp: String, token| {
            let text = lexer.spell_token(token, &mut |_| 0).unwrap_or_default();
            sexp.replace(&format!("(MISSING {})", grammar.tokens[token].name), &format!("{text:?}"))
        };
        let sexp = tree.map(|tree| tree.sexp(grammar, input)).unwrap_or_default();
        (grammar.token_ids().fold(sexp, fill), errors)
    }

    /// What [`rdgen_tests::parse_compiled`] must give.
    fn outcome(&self, input: &str) -> String {
        let (interpreter, grammar) = (self.interpreter().with_repairs(), &self.analysis.grammar);
        let (tree, errors) = match interpreter.parse(grammar.starts[0], input) {
            Ok(tree) => (Some(tree), Vec::new()),
            Err(error) if grammar.recover.is_empty() => (None, vec![error]),
            Err(_) => interpreter.parse_recovering(grammar.starts[0], input),
        };
        let errors = errors.iter().map(|error| format!("error: {error} {:?}", error.expected()));
        // Missing tokens are empty, and a compiled tree need not hold them.
        tree.map(|tree| Derivation { missing: Vec::new(), ..tree })
            .map(|tree| tree.sexp(grammar, input).replace(r#" """#, ""))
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

fn on_two_threads<T: Send>(seeds: Range<u64>, examine: impl Fn(u64) -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let half = |first| {
            let (seeds, examine) = (seeds.clone().skip(first).step_by(2), &examine);
            scope.spawn(move || Vec::from_iter(seeds.map(examine)))
        };
        [half(0), half(1)].into_iter().flat_map(|half| half.join().unwrap()).collect()
    })
}

/// Shows the shortest faults, which are the easiest to understand.
#[track_caller]
fn assert_no_faults(faults: impl Iterator<Item = String>) {
    const SHOWN: usize = 12;
    let mut faults: Vec<String> = faults.collect();
    faults.sort_by_key(String::len);
    let shown = faults[..faults.len().min(SHOWN)].join("\n\n");
    assert!(faults.is_empty(), "{} faults, the shortest first:\n\n{shown}", faults.len());
}

//! A stream gives the items and the error of a whole parse, however its reads are cut.

mod cases;
mod random;

use std::io::{self, Read};
use std::path::Path;

use rdgen_runtime::stream::interpreted::OnError;
use rdgen_runtime::{ParseError, Span};
use rdgen_tests::Batch;

use crate::analysis::Analysis;
use crate::diagnostic::Findings;
use crate::interpret::Interpreter;
use crate::interpret::derivation::{Derivation, Event};
use crate::interpret::forest::Slot;
use crate::interpret::stream::Step;
use crate::list_rule::{Item, ListRule};
use crate::{emit, notation};

/// The lengths of all reads, for each way to cut.
const CUTS: [usize; 5] = [usize::MAX, 1, 2, 5, 11];

/// Gives at most so many bytes at once.
struct Short<'s>(&'s [u8], usize);

impl Read for Short<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

struct Streamed {
    text: String,
    whole: Analysis,
    streamed: Analysis,
}

impl Streamed {
    fn new(grammar: &str) -> Result<Self, String> {
        Self::read(Path::new("g.ebnf"), grammar)
    }

    fn read(path: &Path, text: &str) -> Result<Self, String> {
        let Findings { sources, diagnostics } = &mut Findings::default();
        let grammar =
            notation::read(path, text.as_bytes(), &Default::default(), sources, diagnostics);
        let whole =
            grammar.and_then(|it| Analysis::of_grammar(it, diagnostics)?.with_shape(diagnostics));
        let streamed = whole
            .as_ref()
            .and_then(|it| it.shaped().for_streams(it.grammar.starts[0], diagnostics));
        let (whole, streamed) = whole.zip(streamed).ok_or_else(|| format!("{diagnostics:?}"))?;
        Ok(Self { text: text.to_owned(), whole, streamed })
    }

    fn list(&self) -> &ListRule {
        self.streamed.list.as_ref().unwrap()
    }

    /// Each item as `range tree`, and each error as `range message`.
    fn steps(&self, reader: &mut dyn Read, on_error: OnError) -> Vec<String> {
        let (mut steps, grammar) = (Vec::new(), &self.streamed.grammar);
        let interpreter = Interpreter::new(&self.streamed).with_repairs();
        let Ok(()) = interpreter.stream::<std::convert::Infallible>(
            self.list(),
            reader,
            (on_error, true),
            |step| {
                steps.extend(match step {
                    Step::Item { source, window, span, tree } => Some(format!(
                        "{:?} {}",
                        window.range_of(span),
                        tree.unwrap().sexp(grammar, source)
                    )),
                    Step::Error(error) => {
                        let expected = error.syntax().map(ParseError::expected).unwrap_or_default();
                        Some(format!("{:?} error {error} {expected:?}", error.range()))
                    }
                    Step::Pause => None,
                });
                Ok(())
            },
        );
        steps
    }

    /// The trees of the outermost items in a whole `tree`.
    fn items_in(&self, tree: &Derivation, source: &str) -> Vec<String> {
        let (mut items, mut open) = (Vec::new(), Vec::new());
        for (index, &event) in tree.events.iter().enumerate() {
            match event {
                Event::Enter { rule, .. } => open.push((rule, index)),
                Event::Token(_) => {}
                Event::Exit => {
                    let (rule, first) = open.pop().unwrap();
                    let is_outermost =
                        open.iter().all(|(rule, _)| self.list().rules.contains(rule));
                    if is_outermost && matches!(self.list().item, Item::Call(item) if item == rule)
                    {
                        let item = Derivation {
                            events: tree.events[first..=index].to_vec(),
                            ..tree.clone()
                        };
                        items.push(item.sexp(&self.whole.grammar, source));
                    }
                }
            }
        }
        items
    }

    /// The spans of what the list's slice holds in a whole parse.
    fn elements(&self, source: &str) -> Vec<Span> {
        let start = self.whole.grammar.starts[0];
        let (forest, root) =
            Interpreter::without_helpers(self.whole.shaped()).value(start, source).unwrap();
        let mut slots = vec![root];
        while let Some(slot) = slots.pop() {
            let is_other =
                forest.rule_node(slot).is_some_and(|(_, rule)| !self.list().rules.contains(&rule));
            let is_owner =
                forest.rule_node(slot).is_none_or(|(_, rule)| rule == self.list().owner());
            let mut inside = Vec::from_iter(forest.inside(slot).filter(|_| !is_other));
            if matches!(slot, Slot::List(_)) {
                return inside.into_iter().rev().map(|it| forest.span(it)).collect();
            }
            inside.retain(|it| is_owner || !matches!(it, Slot::List(_)));
            if let Item::Element { index, .. } = self.list().item
                && let Some(&list) =
                    inside.iter().rev().filter(|it| matches!(it, Slot::List(_))).nth(index)
            {
                inside = vec![list];
            }
            slots.extend(inside);
        }
        Vec::new()
    }

    /// Says what is wrong with the streams of `input`, and counts their items.
    fn examine(&self, input: &str, cuts: &[usize]) -> Result<usize, String> {
        let run = |cut: usize| self.steps(&mut Short(input.as_bytes(), cut), OnError::default());
        let (steps, start) = (run(cuts[0]), self.whole.grammar.starts[0]);
        let fault = |what: String| format!("{}\n{input:?}\n{steps:#?}\n{what}", self.text);
        for &cut in &cuts[1..] {
            let other = run(cut);
            (other == steps).then_some(()).ok_or_else(|| fault(format!("by {cut}: {other:#?}")))?;
        }
        let (ranges, trees): (Vec<&str>, Vec<&str>) =
            steps.iter().filter_map(|it| it.split_once(' ')).unzip();
        let is_call = matches!(self.list().item, Item::Call(_));
        let (is_same, wanted) = match Interpreter::without_helpers(self.whole.shaped())
            .with_repairs()
            .parse(start, input)
        {
            Err(error) => {
                let wanted = format!("{:?} error {error} {:?}", error.span(), error.expected());
                (steps.last() == Some(&wanted), vec![wanted])
            }
            Ok(tree) if is_call && !self.streamed.is_shaped => {
                let wanted = self.items_in(&tree, input);
                (trees == wanted, wanted)
            }
            // Compact trees have no node for some items.
            Ok(_) if is_call => {
                let wanted = self.items_in(
                    &Interpreter::without_helpers(&self.whole).parse(start, input).unwrap(),
                    input,
                );
                (
                    trees.len() == wanted.len() && !trees.iter().any(|it| it.starts_with("error")),
                    wanted,
                )
            }
            Ok(_) => {
                let wanted =
                    Vec::from_iter(self.elements(input).iter().map(|span| format!("{span:?}")));
                (ranges == wanted, wanted)
            }
        };
        is_same.then_some(steps.len()).ok_or_else(|| fault(format!("whole: {wanted:#?}")))
    }
}

/// Compiles all parsers in one crate, and compares the places of their items and their errors with
/// the interpreter's.
fn assert_compiled_agree(name: &str, subjects: &[(Streamed, Vec<String>)]) {
    const MAIN: &str = r#"
        struct Short<'s>(&'s [u8], usize);

        impl std::io::Read for Short<'_> {
            fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
                let length = buffer.len().min(self.1);
                self.0.read(&mut buffer[..length])
            }
        }

        fn run<L: rdgen_runtime::stream::ListRule>(inputs: &[&str]) {
            for (input, cut) in inputs.iter().flat_map(|it| [(it, usize::MAX), (it, 1), (it, 3)]) {
                for step in rdgen_runtime::stream::Stream::<L, _>::new(Short(input.as_bytes(), cut)) {
                    match step {
                        Ok(item) => print!("{:?};", item.range()),
                        Err(error) => print!("{:?} {:?};", error.range(), error.to_string()),
                    }
                }
                println!();
            }
        }
    "#;
    let (batch, mut main, mut calls) = (Batch::new(name), MAIN.to_owned(), String::new());
    for (index, (subject, inputs)) in subjects.iter().enumerate() {
        let code = emit::emit(&subject.streamed, "g.ebnf", &Default::default()).unwrap();
        let marker = code.split_once("stream::ListRule for ").unwrap().1.split(' ').next().unwrap();
        batch.write(&format!("src/g{index}.rs"), &code);
        main += &format!("mod g{index};\n");
        calls += &format!("run::<g{index}::{marker}>(&{inputs:?});\n");
    }
    batch.write("src/main.rs", &format!("{main}fn main() {{\n{calls}}}\n"));
    let output = batch.run();
    let mut lines = output.lines();
    for (index, (subject, inputs)) in subjects.iter().enumerate() {
        let interpreter = Interpreter::new(&subject.streamed).with_repairs();
        for input in inputs {
            let mut wanted = String::new();
            let (list, reader) = (subject.list(), &mut input.as_bytes());
            _ = interpreter.stream::<()>(list, reader, (OnError::default(), false), |step| {
                wanted += &match step {
                    Step::Item { window, span, .. } => format!("{:?};", window.range_of(span)),
                    Step::Error(error) => format!("{:?} {:?};", error.range(), error.to_string()),
                    Step::Pause => String::new(),
                };
                Ok(())
            });
            for found in [(); 3].map(|()| lines.next()) {
                assert_eq!(found, Some(&*wanted), "{input:?} with {name}/src/g{index}.rs");
            }
        }
    }
}

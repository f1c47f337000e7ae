//! Generated parsers with hooks do what the interpreter does, and have no warnings.

use std::cell::RefCell;
use std::fmt::Write;

use rdgen_tests::Batch;

use super::random::Sample;
use super::{Recorder, subject};
use crate::emit;
use crate::grammar::Grammar;
use crate::interpret::Interpreter;

const GRAMMARS: usize = 24;
/// Every so many inputs are tried.
const STRIDE: usize = 3;

/// The hooks of `random`, for the module with this `name`.
fn implementation(name: &str, grammar: &Grammar) -> String {
    let index = "here.next().span().start().div_ceil(2)";
    let method = |hook: &str| match hook {
        "is_x" => "(&self, token: Token<'a>) -> bool { token.text() == \"x\" }".to_owned(),
        "scan_n" => format!(
            "(&self, _: {name}::Here, rest: &str) -> Option<usize> {{ rest.starts_with(['x', 'y']).then_some(1) }}"
        ),
        "place0" => {
            format!("(&self, here: {name}::Here<'_, 'a>) -> bool {{ {index}.is_multiple_of(2) }}")
        }
        "place1" => format!(
            "(&self, here: {name}::Here<'_, 'a>) -> bool {{ matches!(here.next().text(), \"a\" | \"x\" | \"\") }}"
        ),
        _ => format!(
            "(&mut self, here: {name}::Here<'_, 'a>) -> Result<(), String> {{ self.0.push(({}, {index})); Ok(()) }}",
            &hook[3..]
        ),
    };
    let methods = grammar
        .semantics
        .hooks
        .iter()
        .map(|hook| format!("fn {}{}\n", hook.name, method(&hook.name)));
    format!("impl<'a> {name}::Hooks<'a> for Run {{\n{}}}\n", String::from_iter(methods))
}

#[test]
fn compiled_parsers_agree_with_the_interpreter() {
    let batch = Batch::new("conditions");
    let (mut items, mut main, mut expected) = (String::new(), String::new(), Vec::new());
    let sample = |seed| if seed % 3 == 0 { Sample::scanned(seed) } else { Sample::new(seed) };
    let samples = (0..).map(|seed| (seed, sample(seed)));
    let subjects = samples.filter_map(|(seed, sample)| Some((seed, subject(&sample)?, sample)));
    let subjects =
        subjects.filter(|(_, subject, _)| subject.analysis.grammar.semantics.conditions.len() > 1);
    for (seed, subject, sample) in subjects.take(GRAMMARS) {
        let (analysis, name) = (subject.analysis.shaped(), format!("g{seed}"));
        let (grammar, code) =
            (&analysis.grammar, emit::emit(analysis, "g.ebnf", &Default::default()));
        batch.write(&format!("src/{name}.rs"), &code.unwrap());
        writeln!(items, "mod {name};").unwrap();
        let has_hooks = !grammar.semantics.hooks.is_empty();
        items.extend(has_hooks.then(|| implementation(&name, grammar)));
        let inputs = Vec::from_iter(sample.inputs(seed).into_iter().step_by(STRIDE));
        let (run, hooks) = if has_hooks { ("run", ", run") } else { ("_", "") };
        let parse = format!("{name}::parse(&Arena::new(), text{hooks}).err()");
        writeln!(main, "report({name:?}, &{inputs:?}, |text, {run}| {parse});").unwrap();

        let recorder = Recorder { grammar, run: RefCell::default() };
        let interpreter = Interpreter::new(analysis).with_hooks(&recorder).with_repairs();
        for input in inputs {
            let error =
                interpreter.accepts(grammar.starts[0], &input).err().map(|it| it.to_string());
            expected.push(format!("{name} {input:?} {error:?} {:?}", recorder.run.take()));
        }
    }
    let program = format!(
        "use rdgen_runtime::{{Arena, ParseError, Token}};
        {items}
        struct Run(Vec<(usize, usize)>);
        fn report(name: &str, texts: &[&str], parse: fn(&str, &mut Run) -> Option<ParseError>) {{
            for text in texts {{
                let mut run = Run(Vec::new());
                let error = parse(text, &mut run).map(|it| it.to_string());
                println!(\"{{name}} {{text:?}} {{error:?}} {{:?}}\", run.0);
            }}
        }}
        fn main() {{ {main} }}"
    );
    batch.write("src/main.rs", &program);
    let printed = batch.run();
    assert_eq!(printed.lines().count(), expected.len());
    printed.lines().zip(expected).for_each(|(line, expected)| assert_eq!(line, expected));
}

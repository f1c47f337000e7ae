//! `--tokens` and `--nodes` in compiled parsers, against the interpreter.

mod grammars;

use std::fmt::Write;

use rdgen_tests::Batch;

use super::{Subject, assert_no_faults, seeds};
use crate::emit;
use crate::grammar::{Lexing, TokenId};
use crate::interpret::Interpreter;
use crate::interpret::derivation::{Derivation, Event};
use crate::tree::TypeId;

struct Case {
    subject: Subject,
    inputs: Vec<String>,
    /// The parser is given the interpreter's tokens.
    is_external: bool,
}

impl Case {
    fn new(subject: Subject, inputs: Vec<String>) -> Self {
        Self { subject, inputs, is_external: false }
    }

    fn is_over_characters(&self) -> bool {
        self.subject.analysis.grammar.lexical.lexing == Lexing::Characters
    }

    fn code(&self) -> String {
        let (comments, external_lexer) = (true, self.is_external);
        let options = emit::Options { comments, external_lexer, ..Default::default() };
        let options = emit::Options { tokens: true, nodes: true, recover: true, ..options };
        emit::emit(self.subject.analysis.shaped(), "g", &options).unwrap()
    }

    /// The function that reports on all inputs of the module `g`.
    fn driver(&self, g: &str, code: &str) -> String {
        let analysis = self.subject.analysis.shaped();
        let (tree, start) = (&analysis.tree, analysis.grammar.starts[0]);
        let rules = tree.node_type_ids().filter(|&id| tree.rule_of(id).is_some());
        let rules = Vec::from_iter(rules.map(|id| &tree.types[id].name));
        let root = tree.results[start].node_type().map_or("Token", |id| &tree.types[id].name);
        let comments = match code.contains("pub fn comments(") {
            true => format!("Some({g}::comments(source).collect())"),
            false => "None".to_owned(),
        };
        let (mut given, mut tokens) = (String::new(), "");
        if self.is_external {
            let token = |&(kind, span): &(TokenId, rdgen_runtime::Span)| {
                let variant = &tree.token_variants[kind.index()];
                format!("({g}::TokenKind::{variant}, Span::from({span:?})),")
            };
            let list = |input: &String| {
                let tokens = Interpreter::new(analysis).tokenize(start, input);
                format!("vec![{}],", String::from_iter(tokens.iter().map(token)))
            };
            given = format!("let given = [{}];", String::from_iter(self.inputs.iter().map(list)));
            tokens = ", given[index].clone()";
        }
        format!(
            "mod {g};
            #[allow(clippy::useless_vec)]
            fn run_{g}() {{
                {given}
                for (index, source) in inputs(include_str!(\"{g}.txt\")).enumerate() {{
                    CURRENT.set(format!(\"{g}, input {{index}}: {{source:.300?}}\"));
                    let (arena, root) = (Arena::new(), {g}::AnyNode::{root});
                    let (plain, list) = {g}::parse_keeping_tokens(&arena, source {tokens});
                    let (recovered, repaired) = {g}::parse_recovering_keeping_tokens(&arena, source {tokens});
                    assert_eq!(plain.as_ref().err(), {g}::parse(&arena, source {tokens}).err().as_ref());
                    report((source, &{rules:?}), (plain.map(root), list), (recovered.map(root), repaired), {comments});
                }}
            }}\n"
        )
    }

    /// The lines that the program must print. None stands for any.
    fn expected(&self, interpreter: &Interpreter<'_>, input: &str) -> [Option<String>; 4] {
        let start = self.subject.analysis.grammar.starts[0];
        let (tokens, plain) = (interpreter.tokenize(start, input), interpreter.parse(start, input));
        let lexed = Derivation { tokens, events: Vec::new(), missing: Vec::new() };
        let recovered = interpreter.recover(start, input).tree;
        let nodes = |tree: Option<&Derivation>| tree.map_or(String::new(), |it| self.nodes(it));
        // A derivation joins characters into texts, and an external lexer gives no hints for repairs.
        let repaired = (!self.is_over_characters() && !self.is_external)
            .then(|| tokens_of(recovered.as_ref().unwrap_or(&lexed)));
        let recovered = repaired.is_some().then(|| nodes(recovered.as_ref()));
        [Some(tokens_of(&lexed)), Some(nodes(plain.as_ref().ok())), repaired, recovered]
    }

    /// Each node after its children, with the span of its tokens.
    fn nodes(&self, derivation: &Derivation) -> String {
        let tree = &self.subject.analysis.shaped().tree;
        let (mut text, mut open, mut read) = (String::new(), Vec::new(), Vec::new());
        for &event in &derivation.events {
            match event {
                Event::Enter { rule, alternative } => open.push((rule, alternative, read.len())),
                Event::Token(index) => {
                    let span = derivation.tokens[index as usize].1;
                    read.extend((!span.is_empty()).then_some(span));
                }
                Event::Exit => {
                    let (rule, alternative, first) = open.pop().unwrap();
                    let id = TypeId::from(rule);
                    if let Some((first, last)) = read.get(first).zip(read.last())
                        && alternative != Event::NO_NODE
                        && tree.is_declared(id)
                    {
                        _ = write!(
                            text,
                            "{}@{}..{} ",
                            tree.types[id].name,
                            first.start(),
                            last.end()
                        );
                    }
                }
            }
        }
        text
    }
}

fn tokens_of(derivation: &Derivation) -> String {
    let token =
        |(index, &(kind, span)): (usize, &(TokenId, rdgen_runtime::Span))| match kind.index() {
            kind if derivation.is_missing(index as u32) => format!("missing {kind} "),
            kind if span.is_empty() => format!("{kind} "),
            kind => format!("{kind}@{span:?} "),
        };
    derivation.tokens.iter().enumerate().filter(|(_, it)| it.0 != TokenId::END).map(token).collect()
}

/// Gives what the program has printed.
fn assert_agree(name: &str, cases: &[Case]) -> String {
    let batch = Batch::new(name);
    let (mut program, mut calls) = (include_str!("program.txt").to_owned(), String::new());
    for (index, case) in cases.iter().enumerate() {
        let (module, code) = (format!("g{index}"), case.code());
        let inputs = case.inputs.iter().map(|input| format!("{} {input}", input.len()));
        batch.write(&format!("src/{module}.txt"), &inputs.collect::<String>());
        batch.write(&format!("src/{module}.rs"), &code);
        program += &case.driver(&module, &code);
        calls += &format!("run_{module}();\n");
    }
    batch.write("src/main.rs", &format!("{program}\nfn run_all() {{\n{calls}}}\n"));
    let (output, mut faults) = (batch.run(), Vec::new());
    let mut lines = output.lines();
    for (index, case) in cases.iter().enumerate() {
        let interpreter = Interpreter::new(case.subject.analysis.shaped()).with_repairs();
        for input in &case.inputs {
            for (line, expected) in case.expected(&interpreter, input).into_iter().enumerate() {
                let found = lines.next().unwrap();
                faults.extend(expected.filter(|expected| expected != found).map(|expected| {
                    format!(
                        "{name}/g{index}, line {line}, {input:.300?}\n{found:.600}\n{expected:.600}"
                    )
                }));
            }
        }
    }
    assert_no_faults(faults.into_iter());
    output
}

#[test]
fn tokens_add_up_and_agree_with_the_interpreter_as_nodes_do() {
    let cases = Vec::from_iter(seeds(0..2).flat_map(grammars::of_each_kind));
    let output = assert_agree("source-text", &cases);
    let trees = output.lines().skip(1).step_by(4);
    let (all, valid) = (trees.clone().count(), trees.filter(|tree| !tree.is_empty()).count());
    assert!(
        (all / 8..all * 7 / 8).contains(&valid) && output.contains("missing"),
        "{valid} of {all}"
    );
}

/// These take minutes to compile, so even `--ignored` leaves them out unless they are asked for.
fn is_asked_for() -> bool {
    std::env::var_os("RDGEN_SOURCE_TEXT").is_some()
}

#[test]
#[ignore = "needs RDGEN_SOURCE_TEXT"]
fn the_written_cases_of_lexers_agree() {
    if is_asked_for() {
        assert_agree("source-text-written", &grammars::written());
    }
}

#[test]
#[ignore = "needs RDGEN_SOURCE_TEXT, the corpus and RDGEN_GRAMMARS_V4"]
fn published_grammars_agree() {
    const BATCH: usize = 20;
    if !is_asked_for() {
        return;
    }
    let mut cases = grammars::published().peekable();
    while cases.peek().is_some() {
        let batch = Vec::from_iter(cases.by_ref().take(BATCH));
        let inputs = crate::stack::with_room(|| assert_agree("source-text-published", &batch));
        println!("{} grammars agree on {} inputs", batch.len(), inputs.lines().count() / 4);
    }
}

//! What the tools print and sample for random grammars with conditions.

use std::path::Path;

use super::oracle;
use super::random::{Choice, Item, NameTest, Sample};
use super::subject;
use super::warnings::Fixed;
use crate::advice::{Shown, analyze};
use crate::analysis::Analysis;
use crate::format::format;
use crate::interpret::Interpreter;
use crate::interpret::assumptions::Assumptions;
use crate::notation::Disk;
use crate::playground::Playground;
use crate::report::explain::{Explanation, file};
use crate::report::sample::Sampler;
use crate::report::{decisions, declarations};
use crate::tests::{Subject, assert_no_faults, on_two_threads, seeds};

fn verdicts(analysis: &Analysis, inputs: &[String]) -> Vec<bool> {
    let hooks = Fixed(&analysis.grammar);
    let parser = Interpreter::without_helpers(analysis).with_hooks(&hooks);
    inputs.iter().map(|input| parser.accepts(analysis.grammar.starts[0], input).is_ok()).collect()
}

#[test]
fn printed_grammars_have_the_same_sentences() {
    let examine = |seed: u64| {
        let sample = Sample::new(seed);
        let (analysis, text) = (subject(&sample)?.analysis, sample.text());
        let (grammar, explanation) = (&analysis.grammar, Explanation::new(&analysis));
        let inputs = Vec::from_iter(sample.inputs(seed).into_iter().step_by(3));
        let laid_out = format(&Disk, Path::new("g.ebnf"), &text, None).unwrap();
        let as_read = format!("%notation ebnf\n%token none\n{}", file::as_read(grammar));
        let rewritten =
            explanation.rewritten.iter().flat_map(|it| [it.to_ebnf(grammar), it.to_bnf(grammar)]);
        let expected = verdicts(&analysis, &inputs);
        let differs = |printed: &String| {
            !Subject::try_unexplained(printed)
                .is_ok_and(|it| verdicts(&it.analysis, &inputs) == expected)
        };
        let wrong = [laid_out, as_read].into_iter().chain(rewritten).find(differs)?;
        Some(format!("{text}is not\n{wrong}"))
    };
    assert_no_faults(on_two_threads(seeds(0..150), examine).into_iter().flatten());
}

fn remove_hooks(choice: &mut Choice) {
    choice
        .iter_mut()
        .for_each(|items| items.retain(|it| !matches!(it, Item::If(..) | Item::Do(_))));
    for item in choice.iter_mut().flatten() {
        match item {
            Item::Name { test: test @ Some((NameTest::Hook, _)), .. } => *test = None,
            Item::Group(.., inner) | Item::Ahead(inner, _) => remove_hooks(inner),
            _ => {}
        }
    }
}

#[test]
fn assuming_keeps_the_types_and_samples_are_sentences() {
    let examine = |seed: u64| {
        let mut sample = Sample::new(seed);
        let (written, text) = (subject(&sample)?.analysis, sample.text());
        let (hooks, start) =
            (Assumptions::new(&written.grammar, Vec::new()), written.grammar.starts[0]);
        let assumed = hooks.applied_to(&written, &mut Vec::new());
        let analysis = assumed.as_ref().unwrap_or(&written);
        let types = |analysis: &Analysis| {
            let all = declarations::all(analysis.shaped(), &[start]);
            let code = all.lines().filter_map(|line| line.split("//").next()).map(str::trim);
            Vec::from_iter(code.filter(|line| !line.is_empty())).join("\n")
        };
        if types(analysis) != types(&written) {
            return Some(format!("{text}{}\n{}", types(&written), types(analysis)));
        }
        sample.rules.iter_mut().for_each(remove_hooks);
        let is_sentence = |input: &String| {
            !oracle::runs(&sample, &Vec::from_iter(input.split_whitespace())).is_empty()
        };
        let short = sample.inputs(seed).into_iter().filter(|it| it.len() <= 3).find(is_sentence)?;
        let sentences =
            Vec::from_iter(Sampler::new(analysis, start, 5, seed).assuming(&hooks).take(3));
        let is_right = !sentences.is_empty() && sentences.iter().all(is_sentence);
        (!is_right).then(|| format!("{text}has {short:?}, and gives {sentences:?}"))
    };
    assert_no_faults(on_two_threads(seeds(0..150), examine).into_iter().flatten());
}

#[test]
fn no_view_fails() {
    const VIEWS: [&str; 9] = [
        "parse",
        "sample",
        "tree",
        "completion",
        "steps",
        "tables",
        "rewriting",
        "diagrams",
        "rust",
    ];
    let examine = |seed: u64| {
        let (sample, mut playground) = (Sample::new(seed), Playground::default());
        let (text, input) =
            (sample.text(), sample.inputs(seed).into_iter().max_by_key(String::len));
        let (path, options) = (Path::new("g.ebnf"), Default::default());
        let analysis =
            analyze(path, text.as_bytes(), &options, Shown::Notes, &mut Default::default())?;
        decisions::notes(&analysis);
        Explanation::new(&analysis).write_text(&mut Vec::new()).unwrap();
        VIEWS.iter().find_map(|view| {
            let request = serde_json::json!({ "ask": view, "grammar": text, "input": input });
            playground.answer(request.to_string().as_bytes()).err().map(|it| format!("{text}{it}"))
        })
    };
    assert_no_faults(on_two_threads(seeds(0..40), examine).into_iter().flatten());
}

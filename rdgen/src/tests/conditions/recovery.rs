//! A parse that goes on after errors runs the actions of its tree, and each once.

use std::cell::RefCell;

use super::random::Sample;
use super::{OnSource, Recorder, oracle, subject};
use crate::interpret::Interpreter;
use crate::tests::{assert_no_faults, on_two_threads, seeds};

/// Every so many inputs are tried.
const STRIDE: usize = 7;

/// For each invalid input, whether the actions were those of the tree.
fn examine(seed: u64, has_conditions: bool) -> Result<Vec<bool>, String> {
    let plain = Sample::new(seed).without_conditions();
    let sample = if has_conditions { &Sample::new(seed) } else { &plain };
    let Some(subject) = subject(sample) else { return Ok(Vec::new()) };
    let (analysis, mut outcomes) = (subject.analysis.shaped(), Vec::new());
    let (grammar, start) = (&analysis.grammar, analysis.grammar.starts[0]);
    let recorder = Recorder { grammar, run: RefCell::default() };
    let interpreter = Interpreter::new(analysis).with_hooks(&recorder).with_repairs();
    let inputs = sample.inputs(seed);
    if !inputs.iter().any(|input| interpreter.accepts(start, input).is_ok()) {
        return Ok(outcomes);
    }
    for input in inputs.iter().step_by(STRIDE) {
        let first = interpreter.accepts(start, input).err().map(|error| error.span());
        recorder.run.take();
        let hooks = OnSource(&recorder, input);
        let (tree, errors) =
            Interpreter::new(analysis).with_hooks(&hooks).parse_recovering(start, input);
        let run = Vec::from_iter(recorder.run.take().into_iter().map(|(hook, _)| hook));
        let tokens = tree.iter().flat_map(|tree| &tree.tokens);
        let tokens = tokens.map(|&(token, _)| grammar.tokens[token].name.trim_matches('"'));
        let tokens = Vec::from_iter(tokens.map(|name| if name == "N" { "x" } else { name }));
        let is_own = |own: &Vec<(usize, usize)>| own.iter().map(|it| &it.0).eq(&run);
        let runs = oracle::runs(&plain, &tokens);
        let is_exact = tree.is_some() && runs.iter().any(|own| own.as_ref().is_none_or(is_own));
        let is_right = errors.is_empty() == first.is_none()
            && errors.is_sorted_by_key(|error| error.span().start())
            && (has_conditions || is_exact && errors.first().map(|it| it.span()) == first);
        if !is_right {
            let text = sample.text();
            return Err(format!("seed {seed}\n{text}{input:?}: {tokens:?} {run:?} {errors:?}"));
        }
        outcomes.extend(first.map(|_| is_exact));
    }
    Ok(outcomes)
}

/// The share of exact runs.
fn share(has_conditions: bool) -> f64 {
    let outcomes = on_two_threads(seeds(0..100), |seed| examine(seed, has_conditions));
    let all = Vec::from_iter(outcomes.iter().flatten().flatten().copied());
    assert_no_faults(outcomes.into_iter().filter_map(Result::err));
    all.iter().filter(|&&is_exact| is_exact).count() as f64 / all.len() as f64
}

#[test]
fn actions_wait_for_the_repair() {
    assert_eq!(share(false), 1.0);
}

/// It can fail only at a condition that was asked before the last action, or at several at once.
#[test]
fn overruling_a_condition_mostly_leads_to_a_whole_tree() {
    let share = share(true);
    assert!(share > 0.99, "{share}");
}

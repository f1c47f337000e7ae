//! Conditions and actions: on random grammars against an oracle, and compiled.

mod cases;
mod compiled;
mod entry_points;
mod oracle;
mod random;
mod recovery;
mod views;
mod warnings;

use std::cell::RefCell;

use rdgen_runtime::Here;

use super::{Subject, assert_no_faults, on_two_threads, seeds};
use crate::grammar::{ActionId, Condition, ConditionId, Grammar, HookCall};
use crate::interpret::hooks::Hooks;
use crate::interpret::{Interpreter, Kind};
use random::Sample;

/// The hooks of the random grammars. It notes the actions, as the oracle does.
struct Recorder<'g> {
    grammar: &'g Grammar,
    run: RefCell<Vec<(usize, usize)>>,
}

impl Recorder<'_> {
    fn number(&self, call: &HookCall) -> Option<usize> {
        let name = &self.grammar.semantics.hooks[call.hook].name;
        name[name.len() - 1..].parse().ok()
    }
}

/// Tokens are one letter long, and a space apart.
fn index(here: Here<'_, '_, Kind>) -> usize {
    here.next().span().start().div_ceil(2)
}

impl Hooks for Recorder<'_> {
    fn holds(&self, condition: ConditionId, here: Here<'_, '_, Kind>) -> bool {
        let Condition::Hook(call) = &self.grammar.semantics.conditions[condition] else { panic!() };
        let next = here.next().text();
        let Some(hook) = self.number(call) else {
            let is_name = matches!(next, "x" | "y") || here.next().is_missing();
            assert!(is_name, "a hook on `N` was asked about {next:?}");
            return random::name_holds(next);
        };
        random::place_holds(hook, index(here), next)
    }

    fn act(&self, action: ActionId, here: Here<'_, '_, Kind>) -> Result<(), String> {
        let hook = self.number(&self.grammar.semantics.actions[action]).unwrap();
        self.run.borrow_mut().push((hook, index(here)));
        Ok(())
    }
}

/// After a repair, the interpreter parses a copy of the source to lay the tree out. This runs no
/// actions there.
struct OnSource<'h>(&'h dyn Hooks, &'h str);

impl Hooks for OnSource<'_> {
    fn holds(&self, condition: ConditionId, here: Here<'_, '_, Kind>) -> bool {
        std::ptr::eq(here.source(), self.1) && self.0.holds(condition, here)
    }

    fn act(&self, action: ActionId, here: Here<'_, '_, Kind>) -> Result<(), String> {
        if std::ptr::eq(here.source(), self.1) { self.0.act(action, here) } else { Ok(()) }
    }
}

/// None if the grammar is refused, as it is for a condition before left recursion.
fn subject(sample: &Sample) -> Option<Subject> {
    let Subject { analysis, warnings } = Subject::try_unexplained(&sample.text()).ok()?;
    Some(Subject { analysis: analysis.with_shape(&mut Vec::new())?, warnings })
}

/// How many inputs were accepted, or the first fault.
fn examine(seed: u64) -> Result<usize, String> {
    examine_sample(Sample::new(seed), seed)
}

fn examine_sample(sample: Sample, seed: u64) -> Result<usize, String> {
    let mut accepted = 0;
    let Some(subject) = subject(&sample) else { return Ok(0) };
    let analysis = subject.analysis.shaped();
    let recorder = Recorder { grammar: &analysis.grammar, run: RefCell::default() };
    let interpreters = [Interpreter::new(analysis), Interpreter::without_helpers(analysis)]
        .map(|interpreter| interpreter.with_hooks(&recorder));
    for input in sample.inputs(seed) {
        let runs = oracle::runs(&sample, &Vec::from_iter(input.split_whitespace()));
        accepted += usize::from(!runs.is_empty());
        for (interpreter, how) in interpreters.iter().zip(["with", "without"]) {
            let verdict = interpreter
                .accepts(analysis.grammar.starts[0], &input)
                .map_err(|it| it.to_string());
            let run = recorder.run.take();
            let is_right = match verdict {
                Ok(()) => runs.iter().any(|own| own.as_ref().is_none_or(|own| *own == run)),
                Err(_) => runs.is_empty() && run.is_sorted_by_key(|&(_, index)| index),
            };
            if !is_right {
                let text = sample.text();
                return Err(format!(
                    "seed {seed}, {how} helpers\n{text}{input:?}: {verdict:?} after {run:?}, not {runs:?}"
                ));
            }
        }
    }
    Ok(accepted)
}

#[test]
fn verdicts_and_actions_are_those_of_the_oracle() {
    let outcomes = on_two_threads(seeds(0..1000), examine);
    let fruitful = outcomes.iter().filter(|outcome| matches!(outcome, Ok(2..))).count();
    let total = outcomes.len();
    assert_no_faults(outcomes.into_iter().filter_map(Result::err));
    assert!(4 * fruitful > total, "only {fruitful} of {total} grammars accept several inputs");
}

#[test]
fn a_scanned_token_changes_neither() {
    let outcomes =
        on_two_threads(seeds(0..100), |seed| examine_sample(Sample::scanned(seed), seed));
    assert_no_faults(outcomes.into_iter().filter_map(Result::err));
}

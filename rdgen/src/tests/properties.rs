//! The promises, on random grammars and all short inputs.

use std::ops::Range;

use rdgen_tests::RandomGrammar;

use super::{Subject, assert_compiled_agree};
use crate::interpret::earley::{Earley, Outcome};
use crate::plan::program::End;

/// `RDGEN_SEEDS=2000..50000` tries other grammars.
fn seeds(default: Range<u64>) -> Range<u64> {
    let chosen = std::env::var("RDGEN_SEEDS").ok();
    chosen
        .as_ref()
        .and_then(|seeds| seeds.split_once(".."))
        .map_or(default, |(from, to)| from.parse().unwrap()..to.parse().unwrap())
}

#[derive(Default, Debug)]
struct Tally {
    grammars: usize,
    ambiguous: usize,
    unwarned: usize,
    unambiguous_unwarned: usize,
    exact: usize,
    errors_compared: usize,
}

#[test]
fn random_grammars_keep_the_promises() {
    let mut tally = Tally::default();
    for seed in seeds(0..2000) {
        let grammar = RandomGrammar::new(seed);
        let subject = Subject::new(&grammar.to_string());
        let earley = Earley::new(&subject.analysis.grammar, &[]);
        let (mut is_exact, mut is_ambiguous) = (true, false);
        for (input, is_sentence) in grammar.short_inputs() {
            let context = || format!("seed {seed}, input {input:?}:\n{grammar}");
            match subject.parse(&input) {
                Ok(tree) => assert!(
                    is_sentence && grammar.is_derivation(&tree, &input),
                    "{tree} for {}",
                    context()
                ),
                Err(error) if is_sentence => {
                    assert!(!subject.warnings.is_empty(), "{error} for {}", context());
                    is_exact = false;
                }
                Err(_) if subject.warnings.is_empty() => {
                    tally.errors_compared +=
                        usize::from(compare_error(&subject, &earley, &input, &context));
                }
                Err(_) => {}
            }
            is_ambiguous = is_ambiguous
                || (is_sentence
                    && matches!(
                        exactly(&subject, &earley, &input),
                        Outcome::Accepted { other: Some(_), .. }
                    ));
        }
        assert!(
            !is_ambiguous || !subject.warnings.is_empty(),
            "seed {seed} is ambiguous:\n{grammar}"
        );
        tally.grammars += 1;
        tally.ambiguous += usize::from(is_ambiguous);
        tally.unwarned += usize::from(subject.warnings.is_empty());
        tally.exact += usize::from(is_exact);
        if std::env::var("RDGEN_SHOW").is_ok()
            && (!is_exact || !subject.warnings.is_empty())
            && !is_ambiguous
        {
            println!("{seed} exact={is_exact}\n{grammar}");
        }
    }
    println!("{tally:?}");
}

fn exactly(subject: &Subject, earley: &Earley, input: &str) -> Outcome {
    earley.parse(
        subject.analysis.grammar.starts[0],
        &subject.analysis.lexer.tokenize(input),
        usize::MAX,
    )
}

/// Checks the error's place and, if one token decides everything, what it expects. Says whether
/// it checked both.
fn compare_error(
    subject: &Subject,
    earley: &Earley,
    input: &str,
    context: &dyn Fn() -> String,
) -> bool {
    let (grammar, plan) = (&subject.analysis.grammar, &subject.analysis.plan);
    let looks_ahead = |end: &End| matches!(end, End::Choose { arms, .. } if arms.iter().any(|arm| arm.guard.depth() > 1));
    let is_one_token =
        !plan.rules.iter().any(|rule| rule.is_called && rule.body.has_end(looks_ahead));
    let Outcome::Rejected { at, expected } = exactly(subject, earley, input) else {
        panic!("{}", context())
    };
    let error = subject.interpreter().accepts(grammar.starts[0], input).unwrap_err();
    if is_one_token {
        assert_eq!(error.span().start(), input.len().min(2 * at), "{error} for {}", context());
        let mut listed = error.expected().to_vec();
        let mut possible: Vec<String> =
            expected.iter().map(|token| grammar.tokens[token].name.clone()).collect();
        listed.sort();
        possible.sort();
        assert_eq!(listed, possible, "{}", context());
    }
    is_one_token
}

#[test]
fn compiled_random_parsers_agree_with_the_interpreter() {
    let subject = |seed| {
        let grammar = RandomGrammar::new(seed);
        (
            Subject::new(&grammar.to_string()),
            grammar.short_inputs().into_iter().map(|(input, _)| input).collect(),
        )
    };
    assert_compiled_agree("random", &seeds(0..200).map(subject).collect::<Vec<_>>());
}

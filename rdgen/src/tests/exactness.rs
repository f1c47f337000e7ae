//! Verdicts, errors and trees of random grammars, against oracles that share no code with rdgen.

use rdgen_tests::{Preference, RandomGrammar, Rejection, Released};

use super::{Subject, assert_no_faults, on_two_threads, seeds};
use crate::interpret::earley::{Earley, Outcome};

#[test]
fn random_grammars_are_exact_and_give_the_preferred_tree() {
    let examine = |seed: u64| {
        let grammar = RandomGrammar::new(seed);
        let subject = Subject::unexplained(&grammar.to_string());
        let released = Released::of_seed(seed);
        let (mut ambiguous, mut fault) = (0, first_inexact_input(&grammar, &subject));
        if !released.as_ref().is_some_and(|released| released.departs) {
            ambiguous = count_preferred(&grammar, &subject, Preference::Longest, &mut fault);
        }
        if !grammar.has_idle_loop() && grammar.has_plain_recursion() {
            let subject = Subject::unexplained(&format!("{grammar}%prefer first\n"));
            fault = fault.or_else(|| first_inexact_input(&grammar, &subject));
            ambiguous += count_preferred(&grammar, &subject, Preference::First, &mut fault);
        }
        let is_kept = released.map(|released| {
            let sentences = grammar.short_sentences();
            let trees = sentences.iter().map(|input| subject.parse(input).unwrap_or_default());
            (released.is_kept_by(trees), subject.backtracks())
        });
        // Backtracking could back out of the preferred reading and settle for another.
        if is_kept == Some((false, false)) {
            fault = fault.or(Some("a tree is not the first release's".to_owned()));
        }
        (ambiguous, is_kept, fault.map(|fault| format!("{grammar}seed {seed}: {fault}")))
    };
    let results = on_two_threads(seeds(0..1200), examine);
    let ambiguous: usize = results.iter().map(|(count, ..)| count).sum();
    let kept = |wanted| results.iter().filter(|it| it.1.is_some_and(|it| it.0 == wanted)).count();
    println!(
        "{ambiguous} ambiguous inputs; {} grammars keep all trees, {} not",
        kept(true),
        kept(false)
    );
    // Most ambiguous inputs come from a few grammars, which a short run may not meet.
    let least = if results.len() < 250 { results.len() / 10 } else { results.len() };
    assert!(ambiguous > least, "{ambiguous}");
    assert_no_faults(results.into_iter().filter_map(|(.., fault)| fault));
}

fn first_inexact_input(grammar: &RandomGrammar, subject: &Subject) -> Option<String> {
    let (interpreter, start) = (subject.interpreter(), subject.analysis.grammar.starts[0]);
    grammar.verdicts().into_iter().find_map(|(input, wanted)| {
        let tree = interpreter.parse(start, &input);
        let verdict = tree.as_ref().map(drop).map_err(|error| {
            let mut expected = error.expected().to_vec();
            expected.sort();
            Rejection { at: input[..error.span().start()].split_whitespace().count(), expected }
        });
        let tree = tree.ok().map(|tree| tree.sexp(&subject.analysis.grammar, &input));
        let fault = match tree {
            _ if verdict != wanted => format!("{verdict:?}, not {wanted:?}"),
            Some(tree) if !grammar.is_derivation(&tree, &input) => format!("{tree} is no tree"),
            _ => return None,
        };
        Some(format!("{input:?}: {fault}"))
    })
}

/// Checks the tree of each ambiguous sentence, if the preference defines one, and counts them.
fn count_preferred(
    grammar: &RandomGrammar,
    subject: &Subject,
    preference: Preference,
    fault: &mut Option<String>,
) -> usize {
    let is_defined = grammar.has_plain_recursion()
        && (preference == Preference::First || !grammar.parts_a_shared_beginning());
    let sentences = if is_defined { ambiguous_sentences(grammar, subject) } else { Vec::new() };
    for input in &sentences {
        let (tree, wanted) = (subject.parse(input), grammar.preferred_tree(preference, input));
        assert!(grammar.is_derivation(&wanted, input), "the oracle gave {wanted}\n{grammar}");
        if tree.as_ref() != Ok(&wanted) {
            fault.get_or_insert(format!("{preference:?}, {input:?}:\n  {tree:?}, not\n  {wanted}"));
        }
    }
    sentences.len()
}

fn ambiguous_sentences(grammar: &RandomGrammar, subject: &Subject) -> Vec<String> {
    let (earley, start) =
        (Earley::new(&subject.analysis.grammar, &[]), subject.analysis.grammar.starts[0]);
    let has_two_trees = |input: &String| {
        let outcome = earley.parse(start, &subject.analysis.lexer.tokenize(input), usize::MAX);
        matches!(outcome, Outcome::Accepted { other: Some(_), .. })
    };
    grammar.short_sentences().into_iter().filter(has_two_trees).collect()
}

//! Random grammars of operators, against a filter over all their trees, and against bison.

use rdgen_tests::{Grouping, OperatorGrammar};

use super::{Subject, assert_compiled_agree, assert_no_faults, on_two_threads, seeds};

const SENTENCES: usize = 40;

fn first_misgrouped(
    grammar: &OperatorGrammar,
    sentences: &[String],
    groupings: &[Grouping],
) -> Option<String> {
    let subject = Subject::unexplained(&grammar.to_string());
    sentences.iter().zip(groupings).find_map(|(input, wanted)| {
        let tree = subject.grouped(input);
        let is_right = match wanted {
            Grouping::Tree(wanted) => tree.as_ref() == Ok(wanted),
            Grouping::Refused => tree.is_err(),
            Grouping::Unspecified => true,
        };
        (!is_right).then(|| format!("{grammar}{input:?}:\n  {tree:?}, not\n  {wanted:?}"))
    })
}

#[test]
fn a_declared_level_holds_wherever_its_operator_stands() {
    let examine = |seed: u64| {
        let grammar = OperatorGrammar::new(seed);
        let sentences = grammar.sentences(seed, SENTENCES);
        let groupings = Vec::from_iter(sentences.iter().map(|input| grammar.grouping(input)));
        let trees = groupings.iter().filter(|it| matches!(it, Grouping::Tree(_))).count();
        (trees, first_misgrouped(&grammar, &sentences, &groupings))
    };
    let (trees, faults): (Vec<usize>, Vec<_>) =
        on_two_threads(seeds(0..1000), examine).into_iter().unzip();
    assert_no_faults(faults.into_iter().flatten());
    assert!(trees.iter().sum::<usize>() > 10 * trees.len());
}

#[test]
fn compiled_operator_grammars_agree_with_the_interpreter() {
    let subject = |seed| {
        let grammar = OperatorGrammar::new(seed);
        (Subject::unexplained(&grammar.to_string()), grammar.sentences(seed, SENTENCES))
    };
    assert_compiled_agree("operators", &Vec::from_iter(seeds(0..30).map(subject)));
}

#[test]
#[ignore = "needs bison and cc"]
fn bison_groups_alike() {
    let (mut compared, mut faults) = (0, Vec::new());
    for seed in seeds(0..300) {
        let grammar = OperatorGrammar::new(seed);
        let sentences = grammar.sentences(seed, SENTENCES);
        let Some(mut groupings) = grammar.groupings_by_bison(&sentences) else { continue };
        let filtered = Vec::from_iter(sentences.iter().map(|input| grammar.grouping(input)));
        let open = groupings.iter_mut().zip(&filtered).filter(|it| *it.1 == Grouping::Unspecified);
        open.for_each(|(grouping, _)| *grouping = Grouping::Unspecified);
        assert_eq!(filtered, groupings, "the two oracles differ on\n{grammar}");
        faults.extend(first_misgrouped(&grammar, &sentences, &groupings));
        compared += sentences.len();
    }
    println!("{compared} sentences");
    assert_no_faults(faults.into_iter());
    assert!(compared > 0);
}

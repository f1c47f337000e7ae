//! Directives, recovery and compiled code, on random grammars and all short inputs.

use rdgen_tests::RandomGrammar;

use super::{Subject, assert_compiled_agree, seeds};

/// Directives rule readings out, so sentences may be lost, but nothing false may come of them.
#[test]
fn directives_and_recovery_keep_trees_sound() {
    for seed in seeds(2000..2300) {
        let grammar = RandomGrammar::new(seed);
        let text = format!("{}{grammar}", grammar.directives(seed));
        let subject = Subject::unexplained(&text);
        for (input, is_sentence) in grammar.short_inputs() {
            let (tree, errors) = match subject.parse(&input) {
                Ok(tree) => (tree, 0),
                Err(_) if !text.contains("%recover") => continue,
                Err(_) => {
                    let (tree, errors) = subject.repaired(&input);
                    (tree, errors.len())
                }
            };
            let kept = Vec::from_iter(tree.split('"').skip(1).step_by(2)).join(" ");
            let is_sound =
                if tree.is_empty() { errors > 0 } else { grammar.is_derivation(&tree, &kept) };
            let is_whole = errors > 0 || (is_sentence && kept == input);
            assert!(is_sound && is_whole, "{tree} for seed {seed}, input {input:?}:\n{text}");
        }
    }
}

#[test]
fn compiled_random_parsers_agree_with_the_interpreter() {
    let subject = |seed| {
        let grammar = RandomGrammar::new(seed);
        let directives = if seed % 6 == 0 { grammar.directives(seed) } else { String::new() };
        let inputs = grammar.short_inputs().into_iter().map(|(input, _)| input);
        (Subject::unexplained(&format!("{directives}{grammar}")), inputs.collect())
    };
    assert_compiled_agree("random", &seeds(0..240).map(subject).collect::<Vec<_>>());
}

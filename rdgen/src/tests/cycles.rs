//! Many rules that begin with each other.

use fastrand::Rng;

use super::{Subject, assert_compiled_agree, assert_no_faults, on_two_threads, seeds};
use crate::interpret::Interpreter;
use crate::interpret::earley::{Earley, Outcome};
use crate::plan::Rewriting;
use crate::report::sample::Sampler;

/// Each of the rules begins with each.
fn complete(count: usize) -> Subject {
    let alternatives: String = (0..count).map(|to| format!("r{to} \"t{to}\" | ")).collect();
    let rules = (0..count).map(|from| format!("r{from} = {alternatives}\"x\" ;\n"));
    Subject::unexplained(&rules.collect::<String>())
}

/// Seven rules that begin with most of the others, in all the ways in which a rule can.
fn dense(seed: u64) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
    for from in 0..7 {
        text += &format!("r{from} = ");
        for to in 0..7 {
            let word = format!("\"t{}_{to}\"", if rng.u8(..16) == 0 { 0 } else { from });
            text += &match rng.u8(..24) {
                0..4 if to != (from + 1) % 7 => continue,
                4 if from < to => format!("r{to} [ {word} ] | "),
                5 => format!("[ r{to} ] {word} | "),
                6 => format!("_:r{to} {word} {{ X }} | "),
                7 => format!("r{to} {word} r{} \")\" | ", rng.u8(..7)),
                8 => format!("( r{to} X | X ) {word} | "),
                _ => format!("r{to} {word} | "),
            };
        }
        text += &format!("\"b{from}\" {} ;\n", if rng.u8(..16) == 0 { "| ε" } else { "" });
    }
    text + "X = /x/ ;"
}

fn has_corners(subject: &Subject) -> bool {
    let mut rewritings = subject.analysis.plan.rules.iter().map(|rule| &rule.rewriting);
    rewritings.any(|rewriting| matches!(rewriting, Some(Rewriting::LeftCorners)))
}

/// Sentences, each also with a token left out.
fn inputs(subject: &Subject) -> Vec<String> {
    let (analysis, mut rng) = (&subject.analysis, Rng::with_seed(1));
    let broken = |sentence: String| {
        let mut words = Vec::from_iter(sentence.split_whitespace());
        if !words.is_empty() {
            words.remove(rng.usize(..words.len()));
        }
        [words.join(" "), sentence]
    };
    Sampler::new(analysis, analysis.grammar.starts[0], 12, 1).take(30).flat_map(broken).collect()
}

#[test]
fn each_function_is_as_long_as_the_cycle() {
    let [five, ten] = [5, 10].map(complete);
    let [few, many] = [&five, &ten].map(|subject| subject.code().lines().count());
    assert!(few < 1500 && many < 8 * few && !ten.backtracks(), "{few} {many}");
    assert_eq!(ten.parse("x t7 t3").unwrap(), r#"(r0 (r3 (r7 "x") "t7") "t3")"#);
    assert!(!has_corners(&complete(3)));
}

#[test]
fn verdicts_and_trees_are_those_of_an_earley_parser() {
    let examine = |seed: u64| {
        // An Earley parser drops no node.
        let subject = Subject::unexplained(&dense(seed).replace("_:", ""));
        let (analysis, grammar) = (&subject.analysis, &subject.analysis.grammar);
        let (earley, start) = (Earley::new(grammar, &[]), grammar.starts[0]);
        let interpreter = Interpreter::without_helpers(analysis);
        let differs = |input: &String| {
            let found = interpreter.parse(start, input).map(|tree| tree.sexp(grammar, input));
            match earley.parse(start, &analysis.lexer.tokenize(input), usize::MAX) {
                Outcome::Accepted { tree, other: None } => found != Ok(tree.sexp(grammar, input)),
                Outcome::Accepted { .. } => found.is_err(),
                _ => found.is_ok(),
            }
        };
        let fault = inputs(&subject).into_iter().find(differs);
        (has_corners(&subject), fault.map(|input| format!("{}\n{input:?}", dense(seed))))
    };
    let (used, faults): (Vec<bool>, Vec<_>) =
        on_two_threads(seeds(0..64), examine).into_iter().unzip();
    assert_no_faults(faults.into_iter().flatten());
    assert!(2 * used.iter().filter(|&&it| it).count() >= used.len());
}

#[test]
fn compiled_cycles_agree_with_the_interpreter() {
    let random = seeds(0..4).map(|seed| Subject::unexplained(&dense(seed)));
    let subjects = random.chain([complete(5)]).map(|subject| {
        let inputs = inputs(&subject);
        (subject, inputs)
    });
    assert_compiled_agree("cycles", &Vec::from_iter(subjects));
}

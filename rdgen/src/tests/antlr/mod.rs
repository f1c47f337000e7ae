//! ANTLR grammars give ANTLR's trees. The trees in the two files of cases are ANTLR's own, which an
//! opt-in test checks; with `RDGEN_UPDATE=1` it writes them.

mod hooks;
mod lexer_hooks;
mod reading;

use std::path::Path;

use rdgen_tests::AntlrCase;

use super::{Subject, assert_compiled_agree, assert_no_faults, on_two_threads, seeds};
use crate::interpret::derivation::Event;

const FEATURES: &str = include_str!("features.cases");
const SEEDED: &str = include_str!("seeded.cases");

impl Subject {
    /// The tree as ANTLR prints it.
    fn antlr_tree(&self, input: &str) -> String {
        let grammar = &self.analysis.grammar;
        let start = grammar.rule_ids().find(|&rule| grammar.rules[rule].name == "s").unwrap();
        let Ok(tree) = self.interpreter().parse(start, input) else {
            return AntlrCase::REJECTED.to_owned();
        };
        let mut open: Vec<Vec<String>> = vec![Vec::new()];
        for &event in &tree.events {
            let part = match event {
                Event::Enter { rule, .. } => {
                    open.push(vec![grammar.rules[rule].name.clone()]);
                    continue;
                }
                Event::Token(index) => tree.text(index, input).replace('\n', "\\n"),
                Event::Exit => match &open.pop().unwrap()[..] {
                    [name] => name.clone(),
                    parts => format!("({})", parts.join(" ")),
                },
            };
            open.last_mut().unwrap().push(part);
        }
        open.concat().concat()
    }
}

fn fault(suite: &str, case: &AntlrCase) -> Option<String> {
    let grammar = AntlrCase { inputs: Vec::new(), ..case.clone() };
    let path = case.write(suite);
    let subject = match Subject::try_read(&path, case.files[0].1.as_bytes()) {
        Ok(subject) => subject,
        Err(errors) => return Some(format!("{grammar}{errors}")),
    };
    case.inputs.iter().find_map(|(input, expected)| {
        let found = subject.antlr_tree(input);
        (found != *expected).then(|| format!("{grammar}> {input} => {expected}\nnot {found}"))
    })
}

fn assert_compiled(suite: &str, cases: &[AntlrCase]) {
    let subject = |case: &AntlrCase| {
        let inputs = case.inputs.iter().map(|(input, _)| input.clone());
        (Subject::from_file(&case.write(suite)), inputs.collect())
    };
    assert_compiled_agree(&format!("{suite}-compiled"), &Vec::from_iter(cases.iter().map(subject)));
}

#[test]
fn trees_are_antlrs() {
    let cases = AntlrCase::read_all(&format!("{FEATURES}{SEEDED}"));
    assert!(cases.len() > 50);
    assert_no_faults(cases.iter().filter_map(|case| fault("antlr", case)));
}

#[test]
fn compiled_parsers_agree() {
    assert_compiled("antlr-features", &AntlrCase::read_all(FEATURES));
}

#[test]
#[ignore = "needs the corpus, Java and pip"]
fn the_expected_trees_come_from_antlr() {
    let written = AntlrCase::read_all(FEATURES);
    let count = written.len();
    let features = AntlrCase::judged_by_antlr("antlr-written", written);
    assert_eq!(features.len(), count, "ANTLR takes every grammar");
    let mut seeded =
        AntlrCase::judged_by_antlr("antlr-seeded", (0..40).map(AntlrCase::random).collect());
    for case in &mut seeded {
        // The longest inputs tell the most.
        case.inputs.drain(..case.inputs.len().saturating_sub(5));
    }
    for (file, known, cases) in [("features", FEATURES, features), ("seeded", SEEDED, seeded)] {
        let text = Vec::from_iter(cases.iter().map(AntlrCase::to_string)).join("\n");
        if std::env::var_os("RDGEN_UPDATE").is_some() {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/antlr");
            std::fs::write(folder.join(file).with_extension("cases"), text).unwrap();
        } else {
            assert_eq!(text, known, "`RDGEN_UPDATE=1` writes {file}.cases again");
        }
    }
}

#[test]
#[ignore = "needs the corpus, Java and pip"]
fn random_grammars_give_antlrs_trees() {
    let cases: Vec<_> = seeds(40..280).map(AntlrCase::random).collect();
    let (asked, cases) = (cases.len(), AntlrCase::judged_by_antlr("antlr-random", cases));
    let trees = || cases.iter().flat_map(|case| &case.inputs).map(|(_, tree)| tree);
    let accepted = trees().filter(|tree| *tree != AntlrCase::REJECTED).count();
    println!("{} grammars, {} inputs, {accepted} accepted", cases.len(), trees().count());
    assert!(2 * cases.len() > asked && 2 * accepted > trees().count());
    let examine = |index: u64| fault("antlr-random", &cases[index as usize]);
    assert_no_faults(on_two_threads(0..cases.len() as u64, examine).into_iter().flatten());
    assert_compiled("antlr-random", &cases[..cases.len() / 8]);
}

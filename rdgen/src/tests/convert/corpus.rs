//! Other people's grammars, converted and then judged by verdicts that are not rdgen's.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use rdgen_tests::{cases, corpus, files, published};
use serde_json::Value;

use super::converted;
use crate::interpret::Interpreter;
use crate::notation::Options;
use crate::stack::with_room;
use crate::tests::published::PINNED;
use crate::tests::{Subject, assert_no_faults};

/// A start rule if it is not the first, an input, and whether that is a sentence.
type Verdict = (Option<String>, String, bool);

/// The slow ones are left to a run with `RDGEN_CONVERT=all`.
fn is_full_run() -> bool {
    std::env::var("RDGEN_CONVERT").is_ok_and(|it| it == "all")
}

fn faults(path: &Path, verdicts: &[Verdict]) -> Vec<String> {
    let text = match converted(path, &fs::read(path).unwrap(), &Options::default(), is_full_run()) {
        Ok(text) => text,
        Err(error) => return vec![format!("{}: {error}", path.display())],
    };
    let subject = Subject::new(&text);
    let (grammar, interpreter) =
        (&subject.analysis.grammar, Interpreter::without_helpers(&subject.analysis));
    let wrong = verdicts.iter().filter(|(start, input, is_sentence)| {
        let named = |name: &String| {
            grammar.rule_ids().find(|&it| grammar.rules[it].name.eq_ignore_ascii_case(name))
        };
        let start = start.as_ref().map_or(Some(grammar.starts[0]), named);
        start.is_none_or(|start| interpreter.accepts(start, input).is_ok() != *is_sentence)
    });
    wrong.map(|it| format!("{}: {it:?}", path.display())).collect()
}

fn run(grammars: BTreeMap<std::path::PathBuf, Vec<Verdict>>) {
    let verdicts: usize = grammars.values().map(Vec::len).sum();
    println!("{} grammars with {verdicts} verdicts", grammars.len());
    assert!(verdicts > 0);
    assert_no_faults(
        grammars.iter().flat_map(|(path, verdicts)| with_room(|| faults(path, verdicts))),
    );
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn printed_grammars_keep_their_verdicts() {
    let mut grammars = BTreeMap::new();
    for path in ["textbook", "hard"].map(|folder| files(&corpus(folder), &["ebnf"])).concat() {
        let verdicts = cases(&path).into_iter().map(|it| (None, it.input, !it.trees.is_empty()));
        grammars.insert(path, verdicts.collect());
    }
    for (name, _, good, bad) in PINNED.into_iter().filter(|it| it.1 < 20 || is_full_run()) {
        grammars
            .insert(published(name), vec![(None, good.into(), true), (None, bad.into(), false)]);
    }
    run(grammars);
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn abnf_keeps_its_verdicts() {
    let mut paths = files(&corpus("abnf"), &["jsonl"]);
    paths.retain(|it| it.ends_with("rfc3339-datetime.jsonl") || is_full_run());
    let verdict = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| case[key].as_str().unwrap().to_owned();
        (Some(text("rule")), text("input"), case["derived"] == true)
    };
    let verdicts = |path: &Path| fs::read_to_string(path).unwrap().lines().map(verdict).collect();
    run(paths.iter().map(|path| (path.with_extension("abnf"), verdicts(path))).collect());
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS, and antlr/grammars-v4 in RDGEN_GRAMMARS_V4"]
fn antlr_grammars_keep_their_verdicts() {
    let Some(root) = std::env::var_os("RDGEN_GRAMMARS_V4") else { return };
    let (root, mut grammars) = (Path::new(&root), BTreeMap::<_, Vec<Verdict>>::new());
    for line in fs::read_to_string(corpus("antlr/cases.tsv")).unwrap().lines().skip(1) {
        let [grammar, start, input, tree] = Vec::from_iter(line.split('\t'))[..] else { continue };
        let (path, most) = (root.join(grammar), if is_full_run() { 4_000 } else { 2_000 });
        let is_small =
            path.metadata().is_ok_and(|it| it.len() < most) && !grammar.ends_with("Parser.g4");
        if let Some(text) =
            fs::read_to_string(root.join(input)).ok().filter(|it| is_small && it.len() < 5_000)
        {
            grammars.entry(path).or_default().push((
                Some(start.to_owned()),
                text,
                tree != "reject",
            ));
        }
    }
    run(grammars);
}

//! Small grammars for each kind of fault that was reported, interpreted and compiled.

use std::path::Path;

use rdgen_tests::{Reported, corpus, reported, workspace};

use super::advice::Checked;
use super::{Subject, assert_compiled_agree, assert_no_faults};

fn check(name: &str, path: &Path) {
    let (mut faults, mut subjects) = (Vec::new(), Vec::new());
    for case in reported(path) {
        let fault = |what: String| format!("{}: {what}", case.name);
        match (Subject::try_new(&case.grammar), &case.refuses) {
            (Err(errors), Some(word)) if errors.contains(word) => {}
            (Err(errors), _) => faults.push(fault(errors)),
            (Ok(_), Some(_)) => faults.push(fault("the grammar is not refused".to_owned())),
            (Ok(subject), None) => {
                faults.extend(wrong_results(&case, &subject).into_iter().map(fault));
                let grouped = case.groups.iter().map(|(input, _)| input);
                let inputs = case.accept.iter().chain(&case.reject).chain(grouped).cloned();
                subjects.push((subject, inputs.collect()));
            }
        }
    }
    assert_no_faults(faults.into_iter());
    assert!(!subjects.is_empty());
    assert_compiled_agree(name, &subjects);
}

fn wrong_results(case: &Reported, subject: &Subject) -> Vec<String> {
    let has_mend = |warning: &String| warning.contains("is grouped as") || warning.contains("CRLF");
    if case.or_warns && subject.warnings.iter().any(has_mend) {
        // Then the advice must lead to what was meant.
        let advised = Subject::new(&Checked::new(&case.grammar).with_first_suggestion());
        assert_eq!(advised.warnings, [""; 0], "{}", case.name);
        return wrong_results(case, &advised);
    }
    let mut wrong = Vec::new();
    for input in &case.accept {
        wrong.extend(subject.parse(input).err().map(|error| format!("{input:?}: {error}")));
    }
    for input in &case.reject {
        wrong.extend(subject.parse(input).ok().map(|tree| format!("{input:?} gives {tree}")));
    }
    let is_excused = case.or_warns && !subject.warnings.is_empty();
    for (input, wanted) in case.groups.iter().filter(|_| !is_excused) {
        let tree = subject.bracketed(input, ['[', ']']).unwrap_or_else(|error| error);
        wrong.extend((tree != *wanted).then(|| format!("{input:?} gives {tree}, not {wanted}")));
    }
    wrong
}

#[test]
fn no_reported_fault_is_back() {
    check("regressions", &workspace().join("tests/regressions.toml"));
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS"]
fn nor_is_one_of_the_corpus() {
    check("reported", &corpus("reported.toml"));
    check("faults", &corpus("faults.toml"));
}

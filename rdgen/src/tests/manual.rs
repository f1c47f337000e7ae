//! The samples of `docs/notation.md`.

use super::Subject;

const PAGE: &str = include_str!("../../../docs/notation.md");

/// The fenced blocks of the page: the word after each fence, and the text.
fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
        .map(|(kind, text)| (kind.trim(), text))
}

/// A block of `accept` and `reject` lines belongs to the grammar before it.
#[test]
fn each_sample_is_clean_and_decides_its_sentences() {
    let folder = tempfile::tempdir().unwrap();
    let (mut subject, mut sentences) = (None::<Subject>, 0);
    for (kind, text) in blocks() {
        if kind != "ebnf" {
            for (verdict, sentence) in text.lines().map(|line| line.split_once("  ").unwrap()) {
                let is_accepted = subject.as_ref().unwrap().parse(sentence).is_ok();
                assert_eq!(if is_accepted { "accept" } else { "reject" }, verdict, "{sentence}");
                sentences += 1;
            }
        } else if let Some(name) =
            text.lines().next().and_then(|line| line.strip_prefix("// file: "))
        {
            std::fs::write(folder.path().join(name), text).unwrap();
        } else {
            let read =
                subject.insert(Subject::read(&folder.path().join("sample"), text.as_bytes()));
            assert_eq!(read.warnings, [""; 0]);
        }
    }
    assert_eq!(sentences, PAGE.matches("\naccept  ").count() + PAGE.matches("\nreject  ").count());
}

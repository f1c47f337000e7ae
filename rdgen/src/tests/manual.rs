//! The samples of the pages about notation.

use super::Subject;

const PAGES: [&str; 6] = [
    include_str!("../../../docs/yacc.md"),
    include_str!("../../../docs/notation.md"),
    include_str!("../../../docs/pasted-grammars.md"),
    include_str!("../../../docs/abnf.md"),
    include_str!("../../../docs/tokens.md"),
    include_str!("../../../docs/lex.md"),
];

/// The fenced blocks of the pages: the word after each fence, and the text.
fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES
        .iter()
        .flat_map(|page| page.split("```").skip(1).step_by(2))
        .map(|block| block.split_once('\n').unwrap())
        .map(|(kind, text)| (kind.trim(), text))
}

/// A block of `accept` and `reject` lines belongs to the grammar before it.
#[test]
fn each_sample_is_clean_and_decides_its_sentences() {
    let folder = tempfile::tempdir().unwrap();
    let (mut subject, mut sentences) = (None::<Subject>, 0);
    for (kind, text) in blocks() {
        if ["sh", "rust"].contains(&kind) {
            continue;
        } else if kind == "text" {
            for (verdict, sentence) in text.lines().map(|line| line.split_once("  ").unwrap()) {
                let is_accepted =
                    subject.as_ref().unwrap().parse(&sentence.replace('⏎', "\n")).is_ok();
                assert_eq!(if is_accepted { "accept" } else { "reject" }, verdict, "{sentence}");
                sentences += 1;
            }
        } else if let Some(name) =
            text.lines().next().and_then(|line| line.split_once(" file: ")).map(|(_, name)| name)
        {
            std::fs::write(folder.path().join(name), text).unwrap();
        } else {
            let read =
                subject.insert(Subject::read(&folder.path().join("sample"), text.as_bytes()));
            assert_eq!(read.warnings, [""; 0]);
        }
    }
    let pages = PAGES.concat();
    assert_eq!(
        sentences,
        pages.matches("\naccept  ").count() + pages.matches("\nreject  ").count()
    );
}

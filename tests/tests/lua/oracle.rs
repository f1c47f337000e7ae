//! The example's parser, and the one from the manual's own grammar, against `luac5.4 -p`.

use std::io::Write;
use std::process::{Command, Stdio};

use rdgen_runtime::Arena;
use rdgen_tests::{published, verdicts};

use crate::mutation::mutant;
use crate::real_files;

/// What luac checks although the grammar does not.
const BEYOND_THE_GRAMMAR: [&str; 7] = [
    "break outside a loop",
    "no visible label",
    "jumps into the scope",
    "already defined",
    "outside a vararg function",
    "unknown attribute",
    "to const variable",
];

/// `None` if luac stops at something that is no matter of grammar.
fn luac_accepts(text: &str) -> Option<bool> {
    let mut luac = Command::new("luac5.4");
    let mut luac =
        luac.args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It stops reading at the first error.
    _ = luac.stdin.take().unwrap().write_all(text.as_bytes());
    let output = luac.wait_with_output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    (!BEYOND_THE_GRAMMAR.iter().any(|words| complaint.contains(words)))
        .then_some(output.status.success())
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS, and Debian's nmap-common and lua5.4"]
fn both_parsers_agree_with_luac() {
    let files = real_files();
    let mutants = (0..2000).map(|seed| mutant(&files, seed).text);
    let judged = mutants.filter_map(|text| luac_accepts(&text).map(|verdict| (text, verdict)));
    let (texts, expected): (Vec<String>, Vec<bool>) =
        files.iter().map(|file| (file.clone(), true)).chain(judged).unzip();
    let valid = expected[files.len()..].iter().filter(|&&verdict| verdict).count();
    println!(
        "{} files; {} mutants compared, {valid} valid",
        files.len(),
        texts.len() - files.len()
    );
    assert!(texts.len() > files.len() + 1950 && valid > 50);

    let generated =
        rdgen::Generator::new().deny_warnings(true).generate(published("lua.ebnf")).unwrap();
    assert!(!generated.code().contains("p.attempt") && !generated.code().contains("p.longest"));
    let manual = verdicts("lua-manual", generated.code(), &texts);
    for (index, text) in texts.iter().enumerate() {
        let own = lua::parse(&Arena::new(), text).map(drop);
        assert_eq!([own.is_ok(), manual[index]], [expected[index]; 2], "text {index}: {own:?}");
    }
}

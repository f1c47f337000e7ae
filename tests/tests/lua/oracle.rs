//! The example's parser, and the one from the manual's own grammar, against `luac5.4 -p`.

use rdgen_runtime::Arena;
use rdgen_tests::{Syntax, complaint_of_luac, published, verdicts};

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
    let Some(complaint) = complaint_of_luac(text) else { return Some(true) };
    (!BEYOND_THE_GRAMMAR.iter().any(|words| complaint.contains(words))).then_some(false)
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS, and Debian's nmap-common and lua5.4"]
fn both_parsers_agree_with_luac() {
    let files = real_files();
    let mutants = (0..2000).map(|seed| Syntax::LUA.with_token_changed(&files, seed).text);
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

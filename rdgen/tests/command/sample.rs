use crate::{CALC, Folder};

#[test]
fn sentences_are_accepted_and_bounded() {
    let grammars = [
        CALC,
        "%nonassoc \"<\"\ne = e \"<\" e | \"a\" ;",
        r#"s = "a" s "a" | "a" "a" ;"#,
        r#"s = s s | < [ s ] > | "x" ;"#,
        "%skip none\ns = < WORD \",\" > ; WORD = /[a-z]+/ ;",
    ];
    for grammar in grammars {
        let folder = Folder::new(grammar);
        let out = folder.run("sample g.ebnf -n 40 --max-tokens 12").succeeds();
        assert_eq!(out.lines().count(), 40);
        let trees = folder.feed("parse g.ebnf --lines --format json", &out).succeeds();
        let longest = trees.lines().map(|tree| tree.matches("\"token\"").count()).max().unwrap();
        assert!((3..=12).contains(&longest), "{grammar}\n{out}");
    }
}

#[test]
fn the_seed_decides() {
    let folder = Folder::new(CALC);
    let sample = |flags| folder.run(&format!("sample g.ebnf {flags}")).succeeds();
    assert!(sample("--seed 1 -n 20").starts_with(&sample("--seed 1")));
    assert_ne!(sample("--seed 1"), sample("--seed 2"));
}

#[test]
fn rare_alternatives_come_early() {
    let chain: String =
        (0..20).map(|n| format!("r{n} = \"k{n}\" | \"(\" r{} ;\n", n + 1)).collect();
    let folder = Folder::new(&format!("{chain}r20 = \"k20\" [ \"k21\" ( \"k22\" | \"k23\" ) ] ;"));
    let out = folder.run("sample g.ebnf -n 22").succeeds();
    for word in (0..24).map(|n| format!("k{n}")) {
        assert!(out.split_whitespace().any(|found| found == word), "{word}\n{out}");
    }
}

#[test]
fn a_sentence_of_several_lines_is_quoted() {
    let out = Folder::new(r#"s = "a" "\n" "b" ;"#).run("sample g.ebnf -n 1").ends(0, "JSON string");
    assert_eq!(serde_json::from_str::<String>(&out).unwrap().replace(' ', ""), "a\nb");
}

use std::fs;

use crate::{Folder, MISTYPED};

const UNTIDY: &str = "sum=sum'+'n|n;\nn='1'; // é\n";
const TIDY: &str = "sum = sum '+' n | n ;\nn   = '1' ;  // é\n";

#[test]
fn check_tells_the_difference_and_writes_nothing() {
    let folder = Folder::new(UNTIDY);
    let difference = folder.run("fmt --check g.ebnf").ends(1, "g.ebnf is not laid out");
    assert!(difference.contains("- n='1'; // é\n+ sum = sum '+' n | n ;\n"), "{difference}");
    assert_eq!(folder.read("g.ebnf"), UNTIDY);
    assert_eq!(folder.run("fmt g.ebnf").succeeds(), "");
    assert_eq!(folder.read("g.ebnf"), TIDY);
    assert_eq!(folder.run("fmt --check g.ebnf").succeeds(), "");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_file_keeps_its_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for encode in encodings {
        let folder = Folder::new("");
        folder.write("g.ebnf", encode(UNTIDY));
        folder.run("fmt g.ebnf").succeeds();
        assert_eq!(fs::read(folder.path("g.ebnf")).unwrap(), encode(TIDY));
    }
}

#[test]
fn a_file_that_is_left_does_not_stop_the_others() {
    let folder = Folder::new(UNTIDY);
    let (antlr, broken) = ("grammar G;\na:'x';\n", "a=('x';\n");
    folder.write("G.g4", antlr);
    folder.write("bad.ebnf", broken);
    folder.run("fmt G.g4").ends(0, "G.g4 is left as it is: rdgen does not lay out its notation");
    folder.run("fmt bad.ebnf").ends(1, "bad.ebnf:1:");
    folder.run("fmt none.ebnf bad.ebnf g.ebnf G.g4").ends(2, "cannot read none.ebnf");
    assert_eq!([folder.read("G.g4"), folder.read("bad.ebnf")], [antlr, broken]);
    assert_eq!(folder.read("g.ebnf"), TIDY);
}

#[test]
fn only_the_syntax_must_be_sound() {
    let folder = Folder::new("a = ( ;");
    let laid_out = [
        MISTYPED,
        "call = NAME '()' ;\n",
        "a = 'x' a ;\n",
        "%start none\n",
        "%include 'none.ebnf'\na = b ;\n",
        "%include 'g.ebnf'\nb = a ;\n",
    ];
    for text in laid_out {
        folder.write("part.ebnf", text.replace(' ', "  "));
        folder.run("fmt part.ebnf").succeeds();
        assert_eq!(folder.read("part.ebnf"), text);
    }
}

#[test]
fn a_filter_never_loses_its_input() {
    let folder = Folder::new("");
    assert_eq!(folder.feed("fmt -", UNTIDY).succeeds(), TIDY);
    assert_eq!(folder.feed("fmt -", "a=(;").ends(1, "<stdin> is left as it is"), "a=(;");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new(UNTIDY);
    let permit =
        |mode| fs::set_permissions(folder.path("g.ebnf"), fs::Permissions::from_mode(mode));
    symlink("g.ebnf", folder.path("link.ebnf")).unwrap();
    permit(0o444).unwrap();
    folder.run("fmt link.ebnf").ends(2, "read-only");
    assert_eq!(folder.read("g.ebnf"), UNTIDY);
    permit(0o640).unwrap();
    folder.run("fmt link.ebnf").succeeds();
    assert_eq!(folder.read("g.ebnf"), TIDY);
    assert!(folder.path("link.ebnf").is_symlink());
    assert_eq!(folder.path("g.ebnf").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_sample_of_the_manual_is_true() {
    let section = include_str!("../../../docs/commands.md").split("## `fmt`").nth(1).unwrap();
    let mut blocks = section.split("```ebnf\n").skip(1).map(|it| it.split("```").next().unwrap());
    let laid_out = Folder::new("").feed("fmt -", blocks.next().unwrap()).succeeds();
    assert_eq!(Some(laid_out.as_str()), blocks.next());
}

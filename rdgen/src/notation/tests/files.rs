use super::*;
use crate::notation::limits;

/// Reads the first of `files`.
fn read_folder(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> (Option<Grammar>, Findings) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    read_file(&folder.path().join(&files[0].0), files[0].1.as_ref(), &Options::default())
}

fn only_error(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> String {
    let [error] = told(&read_folder(files).1, Severity::Error).try_into().unwrap();
    error
}

#[test]
fn an_including_file_replaces_rules_and_defines_tokens() {
    let (grammar, findings) = read_folder(&[
        ("main", "%include 'sub/book'\nT = id | '(' E ')' ;\nid = /[a-z]+/ ;"),
        ("sub/book", "%include 'more'\nE -> E + T | T\nT -> F\nF -> <x\n%start E"),
        ("sub/more", "T = ( broken ;"),
    ]);
    let expected = r#"T = id | "(" E ")" ; E = E "+" T | T ; id = /[a-z]+/ ;"#;
    assert_eq!(printed(&grammar.unwrap()), expected);
    assert_eq!((findings.count(Severity::Warning), findings.sources.files.len()), (0, 3));
}

#[test]
fn a_file_included_twice_is_read_once() {
    let (grammar, _) = read_folder(&[
        ("main", "s = a b ;\n%include 'a'\n%include 'b'"),
        ("a", "a = c ;\n%include 'c'"),
        ("b", "b = c ;\n%include 'sub/../c'"),
        ("c", "c = 'x' ;"),
    ]);
    assert_eq!(printed(&grammar.unwrap()), r#"s = a b ; a = c ; c = "x" ; b = c ;"#);
}

#[test]
fn bad_includes_are_located_errors() {
    assert!(only_error(&[("main", "%include 'gone'")]).starts_with("'gone': cannot read"));
    assert!(only_error(&[("main", "%include 'sub'")]).ends_with("it is not a regular file"));
    let cycle = only_error(&[("a", "%include 'b'"), ("b", "%include 'a'")]);
    assert!(cycle.starts_with("'a': ") && cycle.ends_with("includes itself"));
    let clash = [("main", "%include 'a'\n%include 'b'"), ("a", "s = 'a' ;"), ("b", "s = 'b' ;")];
    assert_eq!(only_error(&clash), "s: two included files define `s`");
    let chain =
        (0..=limits::INCLUDE_DEPTH).map(|n| (n.to_string(), format!("%include '{}'", n + 1)));
    assert_eq!(only_error(&chain.collect::<Vec<_>>()), "'17': includes nest more than 16 deep");
}

#[test]
fn however_a_file_is_saved_it_reads_the_same() {
    let clean = "// é\n%skip /#.*/\ns = ‘é’ t\n  | ‘b’\nt = ‘c’\n";
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants: [Vec<u8>; 8] = [
        format!("\u{feff}{clean}").into(),
        utf16,
        encoding_rs::WINDOWS_1252.encode(clean).0.into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").into(),
        clean.replace(' ', "\u{a0}").into(),
        clean.trim_end().into(),
    ];
    for bytes in variants {
        let grammar = read_file(Path::new("g"), &bytes, &Options::default()).0.unwrap();
        assert_eq!(printed(&grammar), r#"s = "é" t | "b" ; t = "c" ;"#);
    }
    assert_eq!(only_error(&[("g", b"\x7fELF\0\x01\x02\x03\x04")]), ": this is not a text file");
    assert_eq!(only_error(&[("g", b"\xC3\xA9\n\xFF")]), ": line 2 is not valid UTF-8");
}

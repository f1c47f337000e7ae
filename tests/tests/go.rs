//! The grammar of Go's specification against `gofmt -e`, on Debian's `golang-1.19-src`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use rdgen_tests::{Batch, Syntax, batches, files, published};

const MUTANTS: u64 = 2000;
/// Mutants come from files below this size, which keeps the suite short.
const SMALL: usize = 20_000;

/// What gofmt rejects although the grammar allows it.
const BEYOND_THE_GRAMMAR: [&str; 1] = ["mixed named and unnamed parameters"];

const DRIVER: &str = r#"mod parser;
fn main() {
    for path in std::fs::read_to_string("paths").unwrap().lines() {
        let source = std::fs::read_to_string(path).unwrap();
        let error = parser::parse(&rdgen_runtime::Arena::new(), &source).err();
        println!("{}", error.map(|error| error.to_string()).unwrap_or_default());
    }
}"#;

/// For each file, its error or nothing.
fn errors(paths: &[PathBuf]) -> Vec<String> {
    let batch = Batch::new("go");
    let generated = rdgen::Generator::new().generate(published("go.ebnf")).unwrap();
    batch.write("src/parser.rs", generated.code());
    batch.write("src/main.rs", DRIVER);
    batch.write("paths", &String::from_iter(paths.iter().map(|it| format!("{}\n", it.display()))));
    let output = batch.cargo("run --quiet --config profile.dev.package.go.opt-level=1");
    assert_eq!(output.lines().count(), paths.len());
    output.lines().map(String::from).collect()
}

/// The first complaint about each file of `folder`, by the number that is its name.
fn complaints_of_gofmt(folder: &Path) -> BTreeMap<usize, String> {
    let mut gofmt = Command::new("/usr/lib/go-1.19/bin/gofmt");
    let output = gofmt.args(["-e", "-l", "."]).current_dir(folder).output().unwrap();
    let complaint = |line: &str| {
        let (number, rest) = line.split_once(".go:")?;
        Some((number.parse().ok()?, rest.to_owned()))
    };
    String::from_utf8_lossy(&output.stderr).lines().rev().filter_map(complaint).collect()
}

#[test]
#[ignore = "needs the folder RDGEN_CORPUS, and Debian's golang-1.19-src and golang-1.19-go"]
fn the_specification_reads_the_library_and_agrees_with_gofmt() {
    let mut paths = files(Path::new("/usr/share/go-1.19/src"), &["go"]);
    paths.retain(|path| !path.iter().any(|part| part == "testdata"));
    let (count, texts) = (paths.len(), paths.iter().map(|it| std::fs::read_to_string(it).unwrap()));
    let small = Vec::from_iter(texts.filter(|text| text.len() < SMALL));
    let (folder, mut lines) = (batches().join("go-mutants"), Vec::new());
    std::fs::create_dir_all(&folder).unwrap();
    for seed in 0..MUTANTS {
        let mutant = Syntax::GO.with_token_changed(&small, seed);
        let path = folder.join(format!("{seed}.go"));
        std::fs::write(&path, &mutant.text).unwrap();
        paths.push(path);
        lines.push(mutant.changed_line().to_owned());
    }

    let (errors, complaints) = (errors(&paths), complaints_of_gofmt(&folder));
    let refused = Vec::from_iter(paths.iter().zip(&errors[..count]).filter(|it| !it.1.is_empty()));
    assert!(count > 4000 && refused.is_empty(), "{refused:#?}");
    let (mut excused, mut faults) = (BTreeMap::<&str, usize>::new(), Vec::new());
    for (index, (error, line)) in errors[count..].iter().zip(&lines).enumerate() {
        let complaint = complaints.get(&index).map_or("", String::as_str);
        if error.is_empty() != complaint.is_empty() {
            match BEYOND_THE_GRAMMAR.iter().find(|&words| complaint.contains(words)) {
                Some(kind) => *excused.entry(kind).or_default() += 1,
                None => faults
                    .push(format!("{index}.go, `{line}`: ours {error:?}, gofmt {complaint:?}")),
            }
        }
    }
    println!("{count} files; gofmt rejects {} mutants; excused: {excused:#?}", complaints.len());
    assert!(complaints.len() > 1000 && faults.is_empty(), "{}", faults.join("\n"));
}

//! Compares the compiled parsers of two grammars of antlr/grammars-v4, with hooks in Rust, and the
//! Java that ANTLR generates from them, with its base classes. `docs/performance.md` has the results.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use rdgen_tests::{batches, output_of, parse_compiled_with_hooks};

const USAGE: &str = "\
usage: hooks RDGEN CHECKOUT JAR [FOLDER]...

Takes the command, a copy of antlr/grammars-v4, and the complete jar of ANTLR 4.13. It parses the
examples of each grammar, and the .js and .go files in the folders.";

struct Language {
    /// What the names of its two grammars begin with.
    name: &'static str,
    folder: &'static str,
    start: &'static str,
    extension: &'static str,
    hooks: &'static str,
}

const LANGUAGES: [Language; 2] = [
    Language {
        name: "JavaScript",
        folder: "javascript/javascript",
        start: "program",
        extension: "js",
        hooks: include_str!("javascript.rs"),
    },
    Language {
        name: "Go",
        folder: "golang",
        start: "sourceFile",
        extension: "go",
        hooks: include_str!("go.rs"),
    },
];

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from));
    let [rdgen, checkout, jar, folders @ ..] = &arguments[..] else {
        eprintln!("{USAGE}");
        return ExitCode::FAILURE;
    };
    let mut all_agree = true;
    for language in &LANGUAGES {
        let (home, mut files) = (checkout.join(language.folder), Vec::new());
        for folder in [&home.join("examples")].into_iter().chain(folders) {
            add_files(folder, language.extension, &mut files);
        }
        let grammar = home.join(format!("{}Parser.g4", language.name));
        let code =
            output_of(Command::new(rdgen).arg(grammar).args(["--hooks", "--visitor", "-o", "-"]));
        let texts = Vec::from_iter(files.iter().filter_map(|file| text_of(file)));
        let name = format!("hooks-{}", language.extension);
        let found = parse_compiled_with_hooks(&name, &code, language.hooks, &texts);
        let expected = trees_of_antlr(language, &home, jar, &files);
        assert_eq!((found.len(), expected.len()), (files.len(), files.len()));
        let (mut same, mut rejected) = (0, 0);
        for ((file, found), expected) in files.iter().zip(found).zip(expected) {
            match expected {
                None if found.starts_with("error: ") => rejected += 1,
                Some(tree) if tree == found => same += 1,
                _ => describe(file, &found, expected.as_deref().unwrap_or("an error")),
            }
        }
        let (name, all) = (language.name, files.len());
        println!("{name}: of {all} files, {same} have ANTLR's tree, and both reject {rejected}");
        all_agree &= same + rejected == all;
    }
    if all_agree { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// None for a file that the batch cannot take.
fn text_of(file: &Path) -> Option<String> {
    fs::read_to_string(file).ok().filter(|text| !text.contains('\0'))
}

fn add_files(folder: &Path, extension: &str, files: &mut Vec<PathBuf>) {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.sort();
    for path in paths {
        if path.is_dir() {
            add_files(&path, extension, files);
        } else if path.extension().is_some_and(|own| own == extension) && text_of(&path).is_some() {
            files.push(path);
        }
    }
}

/// As the compiled parser prints them. None for a file with an error.
fn trees_of_antlr(
    &Language { name, start, .. }: &Language,
    home: &Path,
    jar: &Path,
    files: &[PathBuf],
) -> Vec<Option<String>> {
    let built = batches().join(format!("hooks-in-java-{name}"));
    let java = |class_path: &[&Path]| {
        let mut java = Command::new("java");
        java.args(["-Xss512m", "-cp"]).arg(std::env::join_paths(class_path).expect("plain paths"));
        java
    };
    let grammars = ["Lexer", "Parser"].map(|part| home.join(format!("{name}{part}.g4")));
    let tool =
        ["org.antlr.v4.Tool", "-encoding", "UTF-8", "-no-listener", "-Xexact-output-dir", "-o"];
    output_of(java(&[jar]).args(tool).arg(&built).args(grammars));
    fs::write(built.join("Trees.java"), include_str!("Trees.java")).expect("a writable folder");
    let mut sources = Vec::new();
    [&built, &home.join("Java")].iter().for_each(|folder| add_files(folder, "java", &mut sources));
    let mut javac = Command::new("javac");
    output_of(
        javac.args(["-encoding", "UTF-8", "-cp"]).arg(jar).arg("-d").arg(&built).args(sources),
    );

    let printed = output_of(java(&[jar, &built]).args(["Trees", name, start]).args(files));
    let (mut trees, mut tree) = (Vec::new(), String::new());
    for line in printed.split_terminator('\n') {
        match line.strip_prefix('"') {
            Some(token) => tree += &format!(" {:?}", token.replace('\0', "\n")),
            None if line == ")" => tree += line,
            None if line.starts_with('(') => tree += &format!(" {line}"),
            None => {
                let whole = std::mem::take(&mut tree).trim_start().to_owned();
                trees.push((line == "accepted").then_some(whole));
            }
        }
    }
    trees
}

/// Shows where two trees part.
fn describe(file: &Path, found: &str, expected: &str) {
    let same = found.chars().zip(expected.chars()).take_while(|(one, other)| one == other).count();
    let around =
        |tree: &str| String::from_iter(tree.chars().skip(same.saturating_sub(120)).take(320));
    println!("{}\n  rdgen: {}\n  ANTLR: {}", file.display(), around(found), around(expected));
}

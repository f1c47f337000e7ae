//! `rdgen new`.

mod hooks;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use super::args::New;
use super::console::Console;
use super::grammar_file::{GrammarFile, is_dash};
use super::{Failure, test};
use crate::diagnostic::{Findings, Severity, visible};
use crate::generator::shown;
use crate::interpret::assumptions::Assumptions;
use crate::report::sample::Sampler;
use crate::source::Sources;

/// Names that cargo or rustc refuses for a program, or that the crate has already.
const TAKEN_NAMES: [&str; 6] =
    ["build", "deps", "examples", "incremental", "rdgen-runtime", "rdgen_runtime"];

/// The titles and inputs of the tests of the example grammar.
const LIST_TESTS: [(&str, &str); 3] =
    [("a number", "1"), ("nested lists", "[1, [two, 3], []]"), ("a missing comma", "[1 2]")];
/// Any other grammar gets so many random sentences, each little longer than its shortest.
const SAMPLES: usize = 3;
const SPARE_TOKENS: usize = 12;
const MAX_SAMPLE_TOKENS: usize = 200;

pub fn run(args: &New, console: &mut Console) -> Result<(), Failure> {
    let file = match &args.grammar {
        None => GrammarFile {
            path: "list.ebnf".into(),
            bytes: include_bytes!("template/list.ebnf").into(),
        },
        Some(path) if is_dash(path) => {
            GrammarFile { path: "grammar.ebnf".into(), ..GrammarFile::read(path)? }
        }
        Some(path) => GrammarFile::read(path)?,
    };
    let mut findings = Findings::default();
    let code = args.reading.generator().code(&file.path, &file.bytes, &mut findings);
    console.findings(&findings, ..=Severity::Warning);
    let code = code.ok_or(Failure::Rejected)?;

    let mut files = grammar_copies(&findings.sources);
    let notation = args.reading.notation.map(|it| format!(" --notation {it}")).unwrap_or_default();
    let tree = args.reading.tree.map(|it| format!(" --tree {it}")).unwrap_or_default();
    let lexer = args.reading.lexer.as_ref().and_then(|path| {
        let index = findings
            .sources
            .files
            .iter()
            .position(|it| normalized(&it.path) == normalized(path))?;
        Some(format!(" --lexer {}", shell_word(&files.get(index)?.0)))
    });
    let grammar = shell_word(&files[0].0) + &lexer.unwrap_or_default() + &notation + &tree;
    let tests = files[0].0.with_extension(test::EXTENSION);
    if files.iter().all(|(path, _)| *path != tests) {
        files.extend(first_tests(args, &file).map(|text| (tests, text)));
    }
    let name = package_name(&args.folder);
    let fill = |text: &str| text.replace("{name}", &name).replace("{grammar}", &grammar);
    let (mut main, mut readme) =
        (include_str!("template/main.rs").to_owned(), fill(include_str!("template/README.md")));
    if let Some(hooks) = hooks::implementation(&code) {
        files.push(("src/hooks.rs".into(), hooks));
        main = main.replace("mod outline;", "mod hooks;\nmod outline;");
        main = main.replace("(&arena, &source)", "(&arena, &source, &mut hooks::State::default())");
        readme += "\n`src/hooks.rs` implements the grammar's hooks, and is yours to fill in. `rdgen test` cannot run it.\n";
    }
    let own = [
        ("Cargo.toml", fill(include_str!("template/Cargo.toml.in"))),
        ("README.md", readme),
        (".gitignore", "/target\n".into()),
        ("src/main.rs", main),
        ("src/outline.rs", include_str!("template/outline.rs").into()),
        ("src/parser.rs", code),
    ];
    files.extend(own.map(|(path, text)| (path.into(), text)));
    files.extend(runtime_copy());
    create(&args.folder, &files)?;

    let (folder, word) = (shown(&args.folder), shell_word(&args.folder));
    console
        .say(&format!("Made {folder}. To parse a file:\n\n    cd {word}\n    cargo run -- FILE\n"));
    Ok(())
}

fn first_tests(args: &New, file: &GrammarFile) -> Option<String> {
    let analysis =
        args.reading.generator().analyze(&file.path, &file.bytes, &mut Findings::default())?;
    let hooks = Assumptions::new(&analysis.grammar, Vec::new());
    let analysis = hooks.applied_to(&analysis, &mut Vec::new()).unwrap_or(analysis);
    let start = analysis.grammar.starts[0];
    let mut inputs: Vec<(String, String)> = Vec::new();
    if args.grammar.is_none() {
        inputs.extend(LIST_TESTS.map(|(title, input)| (title.into(), input.into())));
    } else {
        let shortest = analysis.sets.shortest[start];
        if shortest <= MAX_SAMPLE_TOKENS {
            for sentence in Sampler::new(&analysis, start, shortest + SPARE_TOKENS, 0).take(SAMPLES)
            {
                if !sentence.is_empty() && inputs.iter().all(|(_, known)| *known != sentence) {
                    inputs.push((format!("sample {}", inputs.len() + 1), sentence));
                }
            }
        }
        inputs.push(("no input".into(), String::new()));
    }
    Some(format!(
        "{}\n{}",
        include_str!("template/preface.tests"),
        test::first_tests(&analysis, &inputs)
    ))
}

/// Writes nothing unless none of the files exists.
fn create(folder: &Path, files: &[(PathBuf, String)]) -> Result<(), Failure> {
    let paths = || files.iter().map(|(path, _)| folder.join(path));
    if let Some(path) = paths().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Failure::Unable(format!("{} exists already", shown(&path))));
    }
    paths().zip(files).try_for_each(|(path, (_, text))| {
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| File::create_new(&path)?.write_all(text.as_bytes()))
            .map_err(|error| Failure::file("write", &path, &error))
    })
}

/// The grammar and its includes under `grammar/`, laid out so that they still find each other.
fn grammar_copies(sources: &Sources) -> Vec<(PathBuf, String)> {
    let paths: Vec<PathBuf> = sources.files.iter().map(|file| normalized(&file.path)).collect();
    let holds_all = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    let shared = paths[0].ancestors().skip(1).find(holds_all).map_or(0, |it| it.iter().count());
    let mut copies: Vec<(PathBuf, String)> = Vec::new();
    for (path, file) in paths.iter().zip(&sources.files) {
        let names = path.components().skip(shared).filter(|it| matches!(it, Component::Normal(_)));
        let copy = Path::new("grammar").join(names.collect::<PathBuf>());
        if copies.iter().all(|(known, _)| *known != copy) {
            copies.push((copy, file.text.clone()));
        }
    }
    copies
}

/// Absolute, and without `..`.
fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}

fn package_name(folder: &Path) -> String {
    let name = normalized(folder).file_name().unwrap_or_default().to_string_lossy().into_owned();
    let words = name.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-").to_lowercase();
    if name.starts_with(char::is_alphabetic) && !TAKEN_NAMES.contains(&name.as_str()) {
        name
    } else {
        format!("parse-{name}").trim_end_matches('-').to_owned()
    }
}

fn shell_word(path: &Path) -> String {
    let word = visible(&path.to_string_lossy());
    let is_plain = word.chars().all(|it| it.is_alphanumeric() || "/._-".contains(it));
    if is_plain { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The runtime goes with the crate, so that it builds without knowing where rdgen came from.
fn runtime_copy() -> Vec<(PathBuf, String)> {
    let (root, (manifest, sources)) = (Path::new("rdgen-runtime"), &rdgen_runtime::SOURCES);
    let mut files = vec![(root.join("Cargo.toml"), runtime_manifest(manifest))];
    let mut folders = vec![sources];
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(folder.files().filter_map(|file| {
            Some((root.join("src").join(file.path()), file.contents_utf8()?.to_owned()))
        }));
    }
    files
}

/// Keeps features and dependencies. The rest of `manifest` leans on a workspace, or in a package
/// names files that are not copied. Both crates have the same version and licence.
fn runtime_manifest(manifest: &str) -> String {
    let mut text = format!(
        "[package]\nname = \"rdgen-runtime\"\nversion = {:?}\nedition = \"2024\"\nlicense = {:?}\n\n",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_LICENSE"),
    );
    let mut is_kept = false;
    for line in manifest.lines() {
        if let Some(table) = line.strip_prefix('[') {
            is_kept =
                ["features", "dependencies", "target."].iter().any(|it| table.starts_with(it));
        }
        if is_kept {
            text.extend([line, "\n"]);
        }
    }
    text
}

#[cfg(test)]
#[test]
fn any_folder_gives_a_package_name() {
    let cases = [
        ("a/calc", "calc"),
        ("calc/sub/..", "calc"),
        ("My \"Lang\"", "my-lang"),
        ("2d", "parse-2d"),
        ("build", "parse-build"),
        ("語", "parse"),
    ];
    for (folder, name) in cases {
        assert_eq!(package_name(Path::new(folder)), name);
    }
}

//! Workers for rdgen's parsers of whole languages.
//!
//! Each parser is a crate of its own, so that one can be rebuilt and timed without the others, and
//! so that nobody else's grammar has to be in the project.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::language::{COMPACT, Grammar, Landmark, Origin, RDGEN};
use crate::places::{self, PEERS, project, work};
use crate::process::{cargo_build, run, run_timed};

/// A generator and the runtime that goes with it.
#[derive(Clone)]
pub struct Toolchain {
    pub name: &'static str,
    pub command: PathBuf,
    pub source: PathBuf,
}

pub fn grammar_file(grammar: &Grammar) -> Result<PathBuf> {
    let corpus = |path| places::named_by("RDGEN_CORPUS").map(|corpus| corpus.join(path));
    let copy = |from: &Path| {
        let name = from.file_name().context("no file")?;
        places::write(work("grammars").join(name), &places::read(from)?)
    };
    match grammar.origin {
        Origin::Project(path) => Ok(project().join(path)),
        Origin::Corpus(path) => corpus(path),
        Origin::Completed(own, published) => {
            copy(&corpus(published)?)?;
            copy(&project().join(own))
        }
        Origin::Antlr(folder, name) => {
            Ok(places::named_by("RDGEN_GRAMMARS_V4")?.join(format!("{folder}/{name}Parser.g4")))
        }
    }
}

/// The CPU seconds that rustc took when it last compiled this language's parser.
pub fn compile_seconds(language: &str) -> Result<f64> {
    Ok(places::read(&work(&format!("rdgen/{language}/seconds")))?.parse()?)
}

impl Toolchain {
    /// Generates and builds the worker, as far as it is out of date.
    pub fn worker(&self, language: &str, file: &Path, grammar: &Grammar) -> Result<PathBuf> {
        let (folder, target) = (work(self.name).join(language), work(self.name).join("target"));
        let library = format!("{language}-parser");
        let shape: &[&str] = if self.name == COMPACT { &["--tree", "compact"] } else { &[] };
        let code = run(Command::new(&self.command).arg(file).arg("--visitor").args(shape))?.stdout;
        let runtime = format!("rdgen-runtime.path = {:?}", self.source.join("rdgen-runtime"));
        let package = |name: &str| {
            format!("[package]\nname = {name:?}\nedition = \"2024\"\n\n[dependencies]\n{runtime}\n")
        };
        let manifest = format!(
            "{}parser = {{ package = {library:?}, path = \"parser\" }}\nworker.path = {:?}\n\n[workspace]\n",
            package(language),
            Path::new(PEERS).join("worker"),
        );
        let files = [
            ("Cargo.toml", manifest),
            ("src/main.rs", main_file(language, self.name, grammar)),
            ("parser/Cargo.toml", package(&library)),
            ("parser/src/lib.rs", String::from_utf8(code)?),
        ];
        for (name, text) in files {
            places::write(folder.join(name), &text)?;
        }
        if !folder.join("Cargo.lock").exists() {
            std::fs::copy(Path::new(PEERS).join("Cargo.lock"), folder.join("Cargo.lock"))?;
        }

        let build = |package: &str| {
            run_timed(cargo_build(&folder, &target).args(["--release", "-p", package]))
        };
        build("rdgen-runtime")?;
        let (output, seconds) = build(&library)?;
        if String::from_utf8_lossy(&output.stderr).contains(&format!("Compiling {library}")) {
            places::write(folder.join("seconds"), &seconds.to_string())?;
        }
        build(language)?;
        Ok(target.join("release").join(language))
    }
}

/// Its digest is how many tokens the recogniser has looked at, and how many the lexer finds.
const COUNTER: &str = r#"
const COUNTER: worker::Contender = worker::Contender::new("counter", |source, _| {
    use rdgen_runtime::{Arena, Cache, Lexicon, Scanner};
    let so_far = || Cache::of_thread(Cache::tokens_looked_at).unwrap_or(0);
    let (before, mut scanner) = (so_far(), Scanner::new(source));
    parse(&Arena::new(), source)?;
    let kinds = std::iter::repeat_with(|| TokenKind::lex(&mut scanner));
    let tokens = kinds.take_while(|&kind| kind != TokenKind::END).count();
    Ok(format!("{} {tokens}", so_far() - before))
});
"#;

fn main_file(language: &str, name: &str, grammar: &Grammar) -> String {
    let mut landmarks = grammar.landmarks.to_vec();
    for landmark in landmarks.iter_mut().filter(|_| name == COMPACT) {
        (landmark.rule, landmark.pattern) = landmark.compact;
    }
    let by_rule = landmarks.chunk_by(|one, next| one.rule == next.rule);
    let (visits, start) = (by_rule.map(visit).collect::<String>(), grammar.start.to_snake_case());
    let (counter, more) = if name == RDGEN { (COUNTER, ", COUNTER") } else { ("", "") };
    format!(
        r#"use parser::*;

#[derive(Default)]
struct Found(worker::Landmarks);

impl<'a> Visitor<'a> for Found {{
{visits}}}
{counter}
fn main() -> worker::Result<()> {{
    let contender = worker::Contender::new({name:?}, |source, goal| {{
        goal.finish(&parse(&rdgen_runtime::Arena::new(), source)?, |tree| {{
            let mut found = Found::default();
            found.visit_{start}(tree);
            found.0.digest()
        }})
    }});
    worker::serve(&[({language:?}, &[contender{more}])])
}}
"#
    )
}

/// The visitor's method for landmarks of one rule.
fn visit(landmarks: &[Landmark]) -> String {
    let note = |Landmark { kind, pattern, has_place, .. }: &Landmark| {
        let offset = if *has_place { "node.span().start()" } else { "0" };
        format!("        if matches!(node, {pattern}) {{ self.0.note({kind:?}, {offset}) }}\n")
    };
    let (stem, node) = (landmarks[0].rule.to_snake_case(), landmarks[0].rule.to_upper_camel_case());
    let notes: String = landmarks.iter().map(note).collect();
    format!(
        "    fn visit_{stem}(&mut self, node: &'a {node}<'a>) {{\n{notes}        walk_{stem}(self, node);\n    }}\n"
    )
}

//! Builds each worker when it is first needed.

mod antlr_rust;
mod generated;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::language::{COMPACT, Grammar, Language, Origin, Program};
use crate::places::{self, Missing, PEERS, project, work};
use crate::process::{Launch, cargo_build, run};
pub use generated::{Toolchain, compile_seconds, grammar_file};

const FIRST_RELEASE_COMMIT: &str = "26f24f1";

#[derive(Default)]
pub struct Programs {
    built: HashMap<(Program, &'static str), Launch>,
    current: Option<Toolchain>,
}

impl Programs {
    pub fn launch(&mut self, program: Program, language: &Language) -> Result<Launch> {
        let is_shared = matches!(program, Program::Toolkits | Program::Specialist(_));
        let key = (program, if is_shared { "" } else { language.name });
        if !self.built.contains_key(&key) {
            let launch = self.build(program, language)?;
            self.built.insert(key, Launch(launch));
        }
        Ok(self.built[&key].clone())
    }

    /// The generator that `RDGEN` names, or else a release build of the project's.
    pub fn current(&mut self) -> Result<Toolchain> {
        if self.current.is_none() {
            let command = match std::env::var_os("RDGEN") {
                Some(_) => places::named_by("RDGEN")?,
                None => {
                    let target = work("generator");
                    run(cargo_build(project(), &target).args(["--release", "-p", "rdgen"]))?;
                    target.join("release/rdgen")
                }
            };
            self.current = Some(Toolchain { name: "rdgen", command, source: project().into() });
        }
        self.current.clone().context("no generator")
    }

    fn build(&mut self, program: Program, language: &Language) -> Result<Vec<PathBuf>> {
        let grammar = || language.grammar.as_ref().context("the language has no grammar");
        let foreign = Path::new(PEERS).join("foreign");
        Ok(match program {
            Program::Toolkits => vec![member(&["-p", "toolkits"], "toolkits")?],
            Program::Specialist(feature) => {
                let name = format!("with-{feature}");
                vec![member(&["-p", "specialists", "--features", feature, "--bin", &name], &name)?]
            }
            Program::Generated => {
                let file = grammar_file(grammar()?)?;
                vec![self.current()?.worker(language.name, &file, grammar()?)?]
            }
            Program::Compact => {
                let compact = Toolchain { name: COMPACT, ..self.current()? };
                vec![compact.worker(language.name, &grammar_file(grammar()?)?, grammar()?)?]
            }
            Program::FirstRelease => {
                let source = first_release()?;
                run(cargo_build(&source, &source.join("target")).args(["-p", "rdgen"]))?;
                let command = source.join("target/debug/rdgen");
                // Each release parses its own version of an example.
                let ours = grammar_file(grammar()?)?;
                let theirs = source.join(ours.strip_prefix(project())?);
                let file = if theirs.exists() { theirs } else { ours };
                let release = Toolchain { name: "first-release", command, source };
                vec![release.worker(language.name, &file, grammar()?)?]
            }
            Program::Go => {
                let (mut go, worker) = (Command::new("go"), work("go-parser"));
                run(go.args(["build", "-o"]).arg(&worker).arg(foreign.join("worker.go")))?;
                vec![worker]
            }
            Program::Lua => {
                run(Command::new("lua5.4").arg("-v"))?;
                vec!["lua5.4".into(), foreign.join("worker.lua")]
            }
            Program::AntlrRust => vec![antlr_rust::worker(language.name, grammar()?)?],
            Program::Javac => {
                let export = |package: &str| {
                    format!("--add-exports=jdk.compiler/com.sun.tools.javac.{package}=ALL-UNNAMED")
                };
                run(Command::new("java").arg("-version"))?;
                let options = ["java", "-XX:+UseSerialGC", "-Xms1g"].map(str::to_owned);
                let options = options.into_iter().chain(["file", "parser", "util"].map(export));
                options.map(PathBuf::from).chain([foreign.join("Javac.java")]).collect()
            }
            Program::Antlr => antlr(grammar()?, &foreign.join("Worker.java"))?,
        })
    }
}

/// Builds a worker of this workspace.
fn member(arguments: &[&str], name: &str) -> Result<PathBuf> {
    let target = Path::new(PEERS).join("target");
    run(cargo_build(PEERS.as_ref(), &target).arg("--release").args(arguments))?;
    Ok(target.join("release").join(name))
}

/// The source of the first release, from the project's history.
pub fn first_release() -> Result<PathBuf> {
    let (folder, archive) = (work("first-release-source"), work("first-release.tar"));
    if !folder.join("tests/peers/Cargo.toml").exists() {
        std::fs::create_dir_all(&folder)?;
        let mut git = Command::new("git");
        git.current_dir(project()).args(["archive", FIRST_RELEASE_COMMIT, "-o"]).arg(&archive);
        run(&mut git).map_err(|_| Missing(format!("git has no commit {FIRST_RELEASE_COMMIT}")))?;
        run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder))?;
    }
    Ok(folder)
}

fn antlr(grammar: &Grammar, worker: &Path) -> Result<Vec<PathBuf>> {
    let Origin::Antlr(folder, name) = grammar.origin else { bail!("not an ANTLR grammar") };
    let (jar, classes) = (places::named_by("RDGEN_ANTLR_JAR")?, work("antlr").join(name));
    let folder = places::named_by("RDGEN_GRAMMARS_V4")?.join(folder);
    let parts = ["Lexer", "Parser"].map(|part| format!("{name}{part}"));
    let grammars = parts.each_ref().map(|part| folder.join(format!("{part}.g4")));
    let changed = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
    let mut inputs = grammars.iter().map(PathBuf::as_path).chain([worker, &jar]);
    if inputs.any(|input| changed(input) > changed(&classes.join("Worker.class"))) {
        let mut tool = Command::new("java");
        tool.current_dir(&folder).arg("-cp").arg(&jar);
        tool.args(["org.antlr.v4.Tool", "-encoding", "UTF-8", "-no-listener", "-o"]).arg(&classes);
        run(tool.args(parts.each_ref().map(|part| format!("{part}.g4"))))?;
        let mut javac = Command::new("javac");
        javac.args(["-encoding", "UTF-8", "-cp"]).arg(&jar).arg("-d").arg(&classes).arg(worker);
        run(javac.args(parts.map(|part| classes.join(format!("{part}.java")))))?;
    }
    let rules = Vec::from_iter(grammar.landmarks.iter().map(|landmark| landmark.rule)).join(",");
    let options = [
        "java",
        "-XX:+UseSerialGC",
        "-XX:MarkSweepDeadRatio=0",
        "-Xms1g",
        "-Xmx4g",
        "-Xss256m",
        "-cp",
    ];
    let path = std::env::join_paths([&jar, &classes])?.into();
    let arguments = ["Worker", name, grammar.start, &rules].map(PathBuf::from);
    Ok(options.map(PathBuf::from).into_iter().chain([path]).chain(arguments).collect())
}

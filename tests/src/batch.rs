//! Compiles generated parsers, many in one crate.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A crate under `target`, which depends on the runtime.
pub struct Batch {
    root: PathBuf,
}

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in the workspace")
}

pub fn batches() -> PathBuf {
    workspace().join("target/batches")
}

/// The environment in which cargo finds the runtime's dependencies built for the batches.
pub fn shared_build() -> [(&'static str, PathBuf); 2] {
    [("CARGO_TARGET_DIR", batches().join("target")), ("CARGO_PROFILE_DEV_DEBUG", "false".into())]
}

/// # Panics
///
/// If `command` fails.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

impl Batch {
    pub fn new(name: &str) -> Self {
        Self::with(name, "2024", "", "")
    }

    /// `runtime` is added to the runtime's dependency, and `dependencies` after it.
    pub fn with(name: &str, edition: &str, runtime: &str, dependencies: &str) -> Self {
        let root = batches().join(name);
        _ = fs::remove_dir_all(&root);
        // Without code for unwinding, parsers compile a sixth sooner.
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = {edition:?}\n\n[dependencies]\n\
             rdgen-runtime = {{ path = \"../../../rdgen-runtime\"{runtime} }}\n{dependencies}\n\n\
             [profile.dev]\ndebug = false\nincremental = false\npanic = \"abort\"\n\n[workspace]\n"
        );
        let batch = Self { root };
        batch.write("Cargo.toml", &manifest);
        // The same versions as the workspace, which are downloaded already.
        batch.write(
            "Cargo.lock",
            &fs::read_to_string(workspace().join("Cargo.lock")).expect("a lock file"),
        );
        batch
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().expect("a folder"))
            .and_then(|()| fs::write(&path, text))
            .expect("a writable target folder");
    }

    /// Runs cargo in the crate, and gives its output.
    ///
    /// # Panics
    ///
    /// If cargo fails.
    pub fn cargo(&self, arguments: &str) -> String {
        // Cargo locks its target folder, so checks get their own and can run beside builds.
        let is_build = ["build", "run", "test"].iter().any(|verb| arguments.starts_with(verb));
        let target = batches().join(if is_build { "target" } else { "checked" });
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.root).env("CARGO_TARGET_DIR", target).args(arguments.split(' '));
        let output = cargo.output().expect("cargo runs");
        let (out, errors) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let excerpt = |text: &str| text.chars().take(20_000).collect::<String>();
        assert!(
            output.status.success(),
            "cargo {arguments} in {}:\n{}\n{}",
            self.root.display(),
            excerpt(&errors),
            excerpt(&out)
        );
        out.into_owned()
    }

    /// Runs a subcommand that a minimal installation of Rust lacks, and says whether it could.
    pub fn cargo_if_installed(&self, arguments: &str) -> bool {
        let mut version = Command::new(env!("CARGO"));
        version.args(arguments.split(' ').take(1)).arg("--version");
        let is_installed = version.output().is_ok_and(|output| output.status.success());
        is_installed.then(|| self.cargo(arguments)).is_some()
    }

    /// Fails on any warning: Clippy's if it is installed, and else the compiler's.
    pub fn lint(&self) {
        if !self.cargo_if_installed("clippy --quiet -- -D warnings") {
            self.cargo("rustc --quiet -- -D warnings");
        }
    }

    /// Lints and runs the crate.
    pub fn run(&self) -> String {
        std::thread::scope(|scope| {
            scope.spawn(|| self.lint());
            self.cargo("run --quiet")
        })
    }
}

/// Compiles the parser in `code`, and says which of `texts` it accepts.
pub fn verdicts(name: &str, code: &str, texts: &[String]) -> Vec<bool> {
    let batch = Batch::new(name);
    batch.write("src/parser.rs", code);
    batch.write(
        "texts",
        &texts.iter().map(|text| format!("{} {text}", text.len())).collect::<String>(),
    );
    batch.write(
        "src/main.rs",
        r#"mod parser;
        fn main() {
            let mut rest = &std::fs::read_to_string("texts").unwrap()[..];
            while let Some((length, after)) = rest.split_once(' ') {
                let text;
                (text, rest) = after.split_at(length.parse().unwrap());
                println!("{}", parser::parse(&rdgen_runtime::Arena::new(), text).is_ok());
            }
        }"#,
    );
    let verdicts: Vec<bool> = batch.run().lines().map(|line| line == "true").collect();
    assert_eq!(verdicts.len(), texts.len());
    verdicts
}

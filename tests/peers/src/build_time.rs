//! Clean release builds of the JSON crates under `crates/`, each with all its dependencies.

use std::fmt;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::targets::{Bound, Target};

pub struct BuildTimes {
    rdgen: f64,
    rdgen_checked_in: f64,
    lalrpop: f64,
    lalrpop_with_logos: f64,
}

impl BuildTimes {
    /// Builds each crate once.
    pub fn measure() -> Result<Self> {
        // Downloading is not building.
        cargo(&["fetch"], None)?;
        Ok(Self {
            rdgen: build("json-rdgen")?,
            rdgen_checked_in: build("json-rdgen-checked-in")?,
            lalrpop: build("json-lalrpop")?,
            lalrpop_with_logos: build("json-lalrpop-logos")?,
        })
    }
}

pub fn target(times: Option<&BuildTimes>) -> Target {
    let ratio = times.map(|times| times.rdgen / times.lalrpop.min(times.lalrpop_with_logos));
    Target::ratio(
        "Clean build, against the quicker LALRPOP (--build-time)",
        Bound::AtMost(0.5),
        ratio,
    )
}

fn build(package: &str) -> Result<f64> {
    let empty = tempfile::tempdir()?;
    let start = Instant::now();
    cargo(&["build", "--release", "--offline", "--package", package], Some(empty.path()))?;
    Ok(start.elapsed().as_secs_f64())
}

fn cargo(arguments: &[&str], target_dir: Option<&std::path::Path>) -> Result<()> {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    if let Some(folder) = target_dir {
        // A shared build folder or a compiler cache would make the build less than clean.
        command.env("CARGO_TARGET_DIR", folder).env("CARGO_BUILD_BUILD_DIR", folder);
        command.env("RUSTC_WRAPPER", "");
    }
    let output = command.output()?;
    ensure!(output.status.success(), "cargo failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}

impl fmt::Display for BuildTimes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Clean release build of a JSON crate")?;
        writeln!(f, "  rdgen from build.rs         {:>6.1} s", self.rdgen)?;
        writeln!(f, "  rdgen, file checked in      {:>6.1} s", self.rdgen_checked_in)?;
        writeln!(f, "  LALRPOP with its own lexer  {:>6.1} s", self.lalrpop)?;
        writeln!(f, "  LALRPOP with logos          {:>6.1} s", self.lalrpop_with_logos)
    }
}

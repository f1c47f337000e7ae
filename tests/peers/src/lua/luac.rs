//! Lua's own compiler, as a reference. It builds no tree but does generate bytecode, and its time
//! includes starting a process and reading a file.

use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::NamedTempFile;

use crate::workload::Workload;

const PROGRAM: &str = "luac5.4";

/// All the files of a workload as one, so that one process checks them.
pub struct Luac(NamedTempFile);

impl Luac {
    pub const NAME: &str = "luac";

    pub fn is_installed() -> bool {
        Command::new(PROGRAM).arg("-v").output().is_ok()
    }

    pub fn new(workload: &Workload) -> Result<Self> {
        let functions = workload.sources.iter().map(|source| {
            // `#!` is allowed on the first line of a file only.
            let comment = if source.text.starts_with('#') { "--" } else { "" };
            format!("_ = function(...) {comment}{}\nend\n", source.text)
        });
        let file = NamedTempFile::new()?;
        std::fs::write(&file, functions.collect::<String>())?;
        Ok(Self(file))
    }

    pub fn run(&self) -> Result<()> {
        let output = Command::new(PROGRAM).arg("-p").arg(self.0.path()).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(())
    }
}

//! One parse in a process of its own, for its peak memory.
//!
//! Memory is the rise in the process's peak resident set over the parse, as Linux reports it. It
//! counts the allocator's overhead and the stack, but not the source, nor space that was reserved
//! and never touched. A counting allocator would have slowed the parsers that allocate most.

use std::hint::black_box;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::contender::Goal;
use crate::scaling;
use crate::workload::Language;

const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Unknown where there is no `/proc`.
    pub peak_bytes: Option<usize>,
}

/// Has a child process parse `source`. `group` is the name of a language, or [`scaling::GROUP`].
pub fn measure(group: &str, parser: &str, source: &str) -> Result<Cost> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, source)?;
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--once").arg(format!("{group}/{parser}")).arg(file.path());
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let start = Instant::now();
    while child.try_wait()?.is_none() {
        if start.elapsed() > PATIENCE {
            child.kill()?;
            child.wait()?;
            bail!("{group}/{parser} did not finish in {PATIENCE:?}");
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "{group}/{parser} ended with {}", output.status);
    let line = String::from_utf8(output.stdout)?;
    let (seconds, bytes) = line.split_once('\t').context("the child printed no figures")?;
    Ok(Cost { seconds: seconds.parse()?, peak_bytes: bytes.trim().parse().ok() })
}

/// The child's side: returns the seconds and the bytes, with a tab between them.
pub fn once(name: &str, file: &Path) -> Result<String> {
    let languages = Language::ALL.into_iter().flat_map(|language| {
        language.contenders().iter().map(move |contender| (language.name(), contender))
    });
    let cases = scaling::CASES.iter().map(|case| (scaling::GROUP, &case.contender));
    let (_, contender) = languages
        .chain(cases)
        .find(|(group, contender)| name.split_once('/') == Some((group, contender.name)))
        .with_context(|| format!("there is no parser {name}; try json/rdgen"))?;
    let source =
        std::fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;

    let before = resident_bytes("VmRSS:");
    let start = Instant::now();
    (contender.run)(black_box(&source), Goal::Time)?;
    let seconds = start.elapsed().as_secs_f64();
    let rise =
        resident_bytes("VmHWM:").zip(before).map(|(peak, before)| peak.saturating_sub(before));
    Ok(format!("{seconds}\t{}", rise.map_or("-".into(), |bytes| bytes.to_string())))
}

/// A figure of `/proc/self/status`, less the pages that hold the program's code.
fn resident_bytes(key: &str) -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = |key: &str| -> Option<usize> {
        status
            .lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    Some(kilobytes(key)?.saturating_sub(kilobytes("RssFile:").unwrap_or(0)) * 1024)
}

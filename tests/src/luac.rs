//! Lua's own compiler, from Debian's `lua5.4`.

use std::io::Write;
use std::process::{Command, Stdio};

/// What `luac5.4 -p` says if it rejects `text`, as `line: message`.
///
/// # Panics
///
/// If it is not installed.
pub fn complaint_of_luac(text: &str) -> Option<String> {
    let mut luac = Command::new("luac5.4");
    luac.args(["-p", "-"]).stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut luac = luac.spawn().expect("luac5.4 is installed");
    // It stops reading at the first error.
    _ = luac.stdin.take().expect("a pipe").write_all(text.as_bytes());
    let output = luac.wait_with_output().expect("luac5.4 ends");
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint = complaint.trim().trim_start_matches("luac5.4: ").trim_start_matches("stdin:");
    (!output.status.success()).then(|| complaint.to_owned())
}

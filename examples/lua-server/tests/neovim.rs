//! The server, as an editor uses it.

use std::process::{Command, Stdio};

#[test]
#[ignore = "needs neovim"]
fn neovim_edits_lua() {
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "NONE", "-S", "tests/neovim.lua"])
        .env("LUA_SERVER", env!("CARGO_BIN_EXE_lua-server"))
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|it| (it, env!("CARGO_TARGET_TMPDIR"))))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

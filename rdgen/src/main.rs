//! The `rdgen` command.

fn main() -> std::process::ExitCode {
    rdgen::cli::main()
}

//! Lists the names that a C file declares: `cc -E -P FILE.c | cargo run -p c`.

use std::io::Write;
use std::process::ExitCode;

use rdgen_runtime::Arena;

fn main() -> std::io::Result<ExitCode> {
    let (arena, source): (Arena, String) =
        (Arena::new(), std::io::read_to_string(std::io::stdin())?);
    match c::parse(&arena, &source) {
        Ok(unit) => {
            let mut out = std::io::BufWriter::new(std::io::stdout().lock());
            for (sort, name) in c::declarations(unit) {
                writeln!(out, "{sort:?} {}", name.text())?;
            }
            out.flush().map(|()| ExitCode::SUCCESS)
        }
        Err(error) => {
            eprint!("{}", error.render(&source));
            Ok(ExitCode::FAILURE)
        }
    }
}

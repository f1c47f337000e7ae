//! Checks JSON files and counts their values: `cargo run -p json -- FILE...`.

use std::process::ExitCode;

use json::Value;
use rdgen_runtime::Arena;

fn count(value: &Value<'_>) -> usize {
    1 + match value {
        Value::Object(object) => {
            object.members.unwrap_or_default().iter().map(|member| count(member.value)).sum()
        }
        Value::Array(array) => array.values.unwrap_or_default().iter().copied().map(count).sum(),
        _ => 0,
    }
}

fn check(path: &str) -> Result<usize, String> {
    let source = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}\n"))?;
    json::parse(&Arena::new(), &source).map(count).map_err(|error| error.render_in(path, &source))
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        match check(&path) {
            Ok(values) => println!("{path}: {values} values"),
            Err(message) => {
                eprint!("{message}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

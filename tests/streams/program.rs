// The program around the generated parsers. `main.rs` compiles it, and reads what it prints.

use std::fs::File;
use std::hint::black_box;
use std::time::Instant;

use rdgen_runtime::Arena;
use rdgen_runtime::stream::{ListRule, Stream};

mod json;
mod log;
mod sql;

/// The bytes in all items, which both ways must agree on.
fn streamed<L: ListRule>(stream: Stream<L, File>, length: impl Fn(L::Tree<'_>) -> usize) -> usize {
    stream.map(|item| length(black_box(item.unwrap().tree()))).sum()
}

fn main() {
    let [_, language, way, path] = &Vec::from_iter(std::env::args())[..] else { return };
    let (start, file) = (Instant::now(), File::open(path).unwrap());
    let (arena, text);
    let bytes = if way == "stream" {
        match &**language {
            "sql" => streamed(sql::stream(file), |tree| tree.span().len()),
            "json" => streamed(json::stream(file), |tree| tree.span().len()),
            _ => streamed(log::stream(file), |tree| tree.span().len()),
        }
    } else {
        (arena, text) = (Arena::new(), std::io::read_to_string(file).unwrap());
        match &**language {
            "sql" => {
                let statements = sql::parse(&arena, &text).unwrap().statements.iter().flatten();
                statements.map(|tree| tree.span().len()).sum()
            }
            "json" => json::parse(&arena, &text).unwrap().values.iter().map(|it| it.span().len()).sum(),
            _ => log::parse(&arena, &text).unwrap().entries.iter().map(|it| it.span().len()).sum(),
        }
    };
    let (seconds, status) = (start.elapsed().as_secs_f64(), std::fs::read_to_string("/proc/self/status"));
    let status = status.unwrap_or_default();
    let peak = status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next());
    println!("{seconds} {} {bytes}", peak.unwrap_or("NaN"));
}

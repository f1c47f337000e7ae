//! Measures streams beside whole parses. `docs/performance.md` has the results.

mod inputs;

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitCode};

use fastrand::Rng;
use rdgen_tests::{Batch, batches, output_of, workspace};

const USAGE: &str = "\
usage: streams [MEGABYTES]

Parses so much (1000) of each language. A whole parse needs about ten times that in memory.
RDGEN names the command that generates.";
const RUNS: usize = 3;

type Line = fn(&mut Rng) -> String;

const LANGUAGES: [(&str, &str, Line); 3] = [
    ("sql", "examples/tables/src/sql.ebnf", inputs::sql),
    ("json", "tests/streams/json.ebnf", inputs::json),
    ("log", "tests/streams/log.ebnf", inputs::log),
];

fn write_input(path: &Path, line: Line, bytes: usize) -> std::io::Result<()> {
    let (mut file, mut random, mut written) =
        (BufWriter::new(File::create(path)?), Rng::with_seed(0), 0);
    while written < bytes {
        let text = line(&mut random);
        file.write_all(text.as_bytes())?;
        written += text.len();
    }
    file.flush()
}

/// The seconds, the peak of memory in KiB and the checksum of a fresh process.
fn measure(language: &str, way: &str, input: &Path) -> Vec<f64> {
    let mut program = Command::new(batches().join("target/release/stream_speed"));
    let figures = output_of(program.args([language, way]).arg(input));
    figures.split_whitespace().map(|figure| figure.parse().expect("a number")).collect()
}

fn main() -> ExitCode {
    let Ok(megabytes) = std::env::args().nth(1).map_or(Ok(1000), |it| it.parse::<usize>()) else {
        eprintln!("{USAGE}");
        return ExitCode::FAILURE;
    };
    let (batch, rdgen) =
        (Batch::new("stream_speed"), std::env::var_os("RDGEN").unwrap_or("rdgen".into()));
    batch.write("src/main.rs", include_str!("program.rs"));
    for (name, grammar, _) in LANGUAGES {
        let code = output_of(Command::new(&rdgen).arg(workspace().join(grammar)).arg("--stream"));
        batch.write(&format!("src/{name}.rs"), &code);
    }
    batch.cargo("build --release --quiet");

    println!("| | Stream | Whole parse | Stream's memory | Whole parse's |\n|---|---|---|---|---|");
    for (name, _, line) in LANGUAGES {
        let input = batches().join("stream_speed/input");
        write_input(&input, line, megabytes * 1_000_000).expect("room for the input");
        let runs = [(); RUNS].map(|()| ["stream", "whole"].map(|way| measure(name, way, &input)));
        assert!(runs.iter().all(|[stream, whole]| stream[2] == whole[2]), "the items differ");
        let [stream, whole] = [0, 1].map(|way| {
            let speed = runs.iter().map(|run| megabytes as f64 / run[way][0]).fold(0.0, f64::max);
            let memory = runs.iter().map(|run| run[way][1] * 1024.0 / 1e6).fold(0.0, f64::max);
            (speed, memory)
        });
        println!(
            "| {name} | {:.0} MB/s | {:.0} MB/s | {:.1} MB | {:.0} MB |",
            stream.0, whole.0, stream.1, whole.1
        );
        fs::remove_file(input).expect("the input is there");
    }
    ExitCode::SUCCESS
}

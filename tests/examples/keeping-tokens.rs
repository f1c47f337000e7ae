//! Measures what it costs to keep all tokens.
//!
//! `cargo run -p rdgen-tests --example keeping-tokens -- GRAMMAR EXTENSION FOLDER` parses the valid
//! files with that extension, with an optimised build of the parser.

use std::path::Path;
use std::process::ExitCode;

use rdgen::Generator;
use rdgen_tests::{Batch, files};

/// `plain` is generated without `--tokens`, and `keeping` with it.
const PROGRAM: &str = r#"
mod keeping;
mod plain;

use std::hint::black_box;
use std::time::{Duration, Instant};

use rdgen_runtime::Arena;

const WAYS: [(&str, fn(&Arena, &str)); 4] = [
    ("without the flag", |arena, text| _ = black_box(plain::parse(arena, text))),
    ("parse", |arena, text| _ = black_box(keeping::parse(arena, text))),
    ("keeping", |arena, text| _ = black_box(keeping::parse_keeping_tokens(arena, text))),
    ("keeping and reading", |arena, text| {
        let (tree, tokens) = keeping::parse_keeping_tokens(arena, text);
        _ = black_box(tree);
        tokens.iter().for_each(|piece| _ = black_box((piece.kind(), piece.span())));
    }),
];

fn main() {
    let texts = include_str!("files").lines().flat_map(std::fs::read_to_string);
    let texts = Vec::from_iter(texts.filter(|text| plain::parse(&Arena::new(), text).is_ok()));
    let bytes: usize = texts.iter().map(String::len).sum();
    let mut best = WAYS.map(|_| vec![Duration::MAX; texts.len()]);
    let (begun, mut turns) = (Instant::now(), 0);
    while turns < 30 * WAYS.len() || begun.elapsed() < Duration::from_secs(5) {
        let way = turns % WAYS.len();
        for (text, best) in texts.iter().zip(&mut best[way]) {
            let start = Instant::now();
            WAYS[way].1(&Arena::new(), text);
            *best = start.elapsed().min(*best);
        }
        turns += 1;
    }
    let seconds = best.map(|times| times.iter().sum::<Duration>().as_secs_f64());
    println!("{} files, {bytes} bytes, {:.0} MB/s", texts.len(), bytes as f64 / seconds[0] / 1e6);
    for ((name, _), own) in WAYS.iter().zip(seconds).skip(1) {
        println!("{name}: {:.2}", own / seconds[0]);
    }
}
"#;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [grammar, extension, folder] = &arguments[..] else {
        eprintln!("usage: keeping-tokens GRAMMAR EXTENSION FOLDER");
        return ExitCode::FAILURE;
    };
    let batch = Batch::new("keeping-tokens");
    for (module, keeps) in [("plain", false), ("keeping", true)] {
        let generated = Generator::new().tokens(keeps).generate(grammar).expect("a sound grammar");
        batch.write(&format!("src/{module}.rs"), generated.code());
    }
    let folder = Path::new(folder).canonicalize().expect("a folder");
    let paths = files(&folder, &[extension]).into_iter().map(|it| format!("{}\n", it.display()));
    batch.write("src/files", &paths.collect::<String>());
    batch.write("src/main.rs", PROGRAM);
    print!("{}", batch.cargo("run --quiet --release"));
    ExitCode::SUCCESS
}

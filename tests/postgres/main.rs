//! Compares the parser of PostgreSQL's `gram.y` with the crate pg_query, on the regression scripts.
//! `docs/performance.md` has the results.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, ExitCode};

use rdgen_tests::{Batch, batches, files, output_of};

const USAGE: &str = "\
usage: postgres SOURCE

SOURCE is the folder of PostgreSQL 17. pg_query needs libclang to build.
RDGEN names the command that generates.";
const RUNS: usize = 5;
const WAYS: [&str; 4] = ["rdgen", "rdgen_without_repairs", "pg_query", "pg_query_without_tree"];
/// `tokens.ebnf` defines these itself.
const LOOKING_AHEAD: [&str; 5] = ["FORMAT", "NOT", "NULLS_P", "WITH", "WITHOUT"];

/// `ABORT_P = "abort" ;` for `PG_KEYWORD("abort", ABORT_P, …)`.
fn keyword(line: &str) -> Option<String> {
    let mut fields = line.strip_prefix("PG_KEYWORD(")?.split(", ");
    let (text, name) = (fields.next()?, fields.next()?);
    (!LOOKING_AHEAD.contains(&name)).then(|| format!("{name} = {text} ;\n"))
}

fn main() -> ExitCode {
    let Some(source) = std::env::args_os().nth(1) else {
        eprintln!("{USAGE}");
        return ExitCode::FAILURE;
    };
    let (source, folder) = (Path::new(&source).join("src"), batches().join("postgres"));
    let read = |path: &str| fs::read_to_string(source.join(path)).expect("PostgreSQL's source");
    let batch = Batch::with("postgres", "2024", "", "pg_query = \"6\"");
    batch.write("gram.y", &read("backend/parser/gram.y"));
    batch.write(
        "keywords.ebnf",
        &String::from_iter(read("include/parser/kwlist.h").lines().filter_map(keyword)),
    );
    batch.write("tokens.ebnf", include_str!("tokens.ebnf"));
    batch.write("src/main.rs", include_str!("program.rs"));
    let mut rdgen = Command::new(std::env::var_os("RDGEN").unwrap_or("rdgen".into()));
    batch.write("src/sql.rs", &output_of(rdgen.arg(folder.join("tokens.ebnf"))));
    batch.cargo("rustc --release --quiet -- -D warnings");

    let program = || Command::new(batches().join("checked/release/postgres"));
    let scripts = files(&source.join("test/regress/sql"), &["sql"]);
    batch.write("all", &output_of(program().arg("split").args(scripts)));
    let run = |way: &str, statements: &str| {
        let statements = File::open(folder.join(statements)).expect("the statements");
        let log = File::create(folder.join(format!("{way}.log"))).expect("a writable folder");
        output_of(program().arg(way).stdin(statements).stderr(log))
    };
    println!(
        "{}The differences are in {}\n",
        run("agree", "all"),
        folder.join("agree.log").display()
    );
    batch.write("valid", &run("valid", "all"));
    for statements in ["valid", "all"] {
        let speed = |way: &str| run(way, statements).trim().parse().expect("a speed");
        let runs: [[f64; 4]; RUNS] = [(); RUNS].map(|()| WAYS.map(speed));
        for (index, way) in WAYS.iter().enumerate() {
            let mut speeds = runs.map(|run| run[index]);
            speeds.sort_by(f64::total_cmp);
            println!("{:>6.1} MB/s  {way}, on {statements} statements", speeds[RUNS / 2]);
        }
    }
    ExitCode::SUCCESS
}

//! `postgres split FILE…` writes the statements of scripts, each with a NUL after it. The other
//! commands read such statements: `valid` filters them, `agree` compares, and the rest give a speed.

mod sql;

use std::collections::BTreeMap;
use std::io::Read;
use std::time::Instant;

use rdgen_runtime::Arena;

/// Lines for psql are left out, and so is the data after `COPY … FROM stdin`.
fn statements(script: &str) -> Vec<String> {
    let (mut text, mut is_data, mut found) = (String::new(), false, Vec::new());
    for line in script.lines() {
        if is_data || line.starts_with('\\') {
            is_data &= line != "\\.";
            continue;
        }
        text += line;
        text.push('\n');
        is_data = line.to_lowercase().contains("from stdin") && line.trim_end().ends_with(';');
        // The scanner fails inside a string, and leaves out what it has no end for.
        if line.contains(';')
            && let Ok(parts) = pg_query::split_with_scanner(&text)
            && !parts.is_empty()
            && !(text.to_lowercase().contains("begin atomic") && !line.to_lowercase().contains("end;"))
        {
            match text.to_lowercase().contains("begin atomic") {
                true => found.push(text.clone()),
                false => found.extend(parts.into_iter().map(str::to_owned)),
            }
            text.clear();
        }
    }
    found
}

fn agree(statements: &[&str]) {
    let mut counts = BTreeMap::<&str, usize>::new();
    for &statement in statements {
        let (own, theirs) = (sql::parse(&Arena::new(), statement).is_ok(), pg_query::parse(statement));
        let kind = match (own, &theirs) {
            (true, Ok(_)) => "both accept",
            (false, Err(_)) => "both reject",
            (false, Ok(_)) => "only pg_query accepts",
            (true, Err(error)) if error.to_string().contains("syntax error") => "only rdgen accepts",
            (true, Err(_)) => "only rdgen accepts, and an action of PostgreSQL's rejects",
        };
        *counts.entry(kind).or_default() += 1;
        if kind.starts_with("only") {
            eprintln!("{kind}: {:?}\n{}\n", theirs.err(), statement.trim());
        }
    }
    counts.iter().for_each(|(kind, count)| println!("{count:>6}  {kind}"));
}

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    if arguments[0] == "split" {
        // A few scripts are in other encodings.
        let scripts = arguments[1..].iter().filter_map(|path| std::fs::read_to_string(path).ok());
        return scripts.flat_map(|script| statements(&script)).for_each(|it| print!("{it}\0"));
    }
    let mut all = String::new();
    std::io::stdin().read_to_string(&mut all).unwrap();
    let (statements, start) = (Vec::from_iter(all.split_terminator('\0')), Instant::now());
    let accepts: fn(&str) -> bool = match &*arguments[0] {
        "agree" => return agree(&statements),
        "valid" => {
            let valid = statements.iter().filter(|text| pg_query::parse(text).is_ok());
            return valid.for_each(|text| print!("{text}\0"));
        }
        "rdgen_without_repairs" => |text| {
            let arena = Arena::new();
            sql::Parser::new(&arena, text).without_repairs().parse(sql::parse_parse_toplevel).is_ok()
        },
        "rdgen" => |text| sql::parse(&Arena::new(), text).is_ok(),
        "pg_query" => |text| pg_query::parse(text).is_ok(),
        // It parses in C, and hands no tree to Rust.
        _ => |text| pg_query::split_with_parser(text).is_ok(),
    };
    std::hint::black_box(statements.iter().filter(|text| accepts(text)).count());
    println!("{}", all.len() as f64 / 1e6 / start.elapsed().as_secs_f64());
}

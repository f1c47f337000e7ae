//! Workers for the parsers that the crate antlr-rust-codegen generates.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::language::{ANTLR_RUST, Grammar, Origin};
use crate::places::{self, PEERS, work};
use crate::process::{cargo_build, run};

const VERSION: &str = "=0.34.0";
/// That of its lock file. Its dependency rustpython-vm does not compile with the latest.
const LIBC: &str = "=0.2.186";

/// Generates and builds the worker, as far as it is out of date.
pub fn worker(language: &str, grammar: &Grammar) -> Result<PathBuf> {
    let Origin::Antlr(folder, name) = grammar.origin else { bail!("not an ANTLR grammar") };
    let source = places::named_by("RDGEN_GRAMMARS_V4")?.join(folder);
    let files = ["Lexer", "Parser"].map(|part| source.join(format!("{name}{part}.g4")));
    let manifest = format!(
        "[package]\nname = {language:?}\nedition = \"2024\"\n\n\
         [dependencies]\nantlr-rust-runtime = {VERSION:?}\nworker.path = {:?}\n\n\
         [build-dependencies]\nantlr-rust-codegen = {VERSION:?}\nlibc = {LIBC:?}\n\n[workspace]\n",
        Path::new(PEERS).join("worker"),
    );
    let build = format!(
        r#"fn main() {{
    let builder = antlr_rust_codegen::Builder::new().grammars({files:?});
    let builder = builder.allow_unsupported_lexer_actions(true).generate_listener(false);
    builder.out_dir(std::env::var("OUT_DIR").unwrap()).generate().unwrap().emit_rerun_if_changed();
}}
"#
    );
    let (folder, target) = (work(ANTLR_RUST).join(language), work(ANTLR_RUST).join("target"));
    let main = main_file(language, name, grammar.start);
    for (name, text) in [("Cargo.toml", manifest), ("build.rs", build), ("src/main.rs", main)] {
        places::write(folder.join(name), &text)?;
    }
    run(cargo_build(&folder, &target).arg("--release"))?;
    Ok(target.join("release").join(language))
}

/// Its digest is empty: it only has to accept.
fn main_file(language: &str, name: &str, start: &str) -> String {
    let [lexer, parser] =
        ["Lexer", "Parser"].map(|part| format!("{name}{part}").to_upper_camel_case());
    let [lexer_file, parser_file, start] = [&lexer, &parser, start].map(|it| it.to_snake_case());
    format!(
        r#"#![allow(warnings)]
mod lexer {{ include!(concat!(env!("OUT_DIR"), "/{lexer_file}.rs")); }}
mod parser {{ include!(concat!(env!("OUT_DIR"), "/{parser_file}.rs")); }}
use antlr4_runtime::Parser;

fn main() -> worker::Result<()> {{
    let contender = worker::Contender::new({ANTLR_RUST:?}, |source, goal| {{
        let output = parser::parse_with_parser(source, lexer::{lexer}::new, parser::{parser}::{start})?;
        if output.parser.number_of_syntax_errors() > 0 {{
            return Err(std::io::Error::other("a syntax error").into());
        }}
        goal.finish(&output, |_| Ok(String::new()))
    }});
    worker::serve(&[({language:?}, &[contender])])
}}
"#
    )
}

//! Checks that examples/c and lang-c find the same declarations in preprocessed files, and times both.
//!
//! `cargo run --release --manifest-path tests/peers/Cargo.toml -p c-peers -- FILE…`

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use c::Sort;
use lang_c::ast::{
    Declaration, DeclarationSpecifier, Declarator, DeclaratorKind, FunctionDefinition,
    StorageClassSpecifier, TranslationUnit,
};
use lang_c::driver::{Config, parse_preprocessed};
use lang_c::span::Span;
use lang_c::visit::{self, Visit};
use rdgen_runtime::Arena;

const ROUNDS: usize = 11;
/// Names the parser that a fresh process is to time.
const TIMED: &str = "RDGEN_TIMED_PARSER";

/// Each with the offset of its name.
struct Declarations(Vec<(Sort, usize)>);

impl<'t> Visit<'t> for Declarations {
    fn visit_function_definition(&mut self, function: &'t FunctionDefinition, span: &'t Span) {
        self.0.push((Sort::Definition, name_of(&function.declarator.node)));
        visit::visit_function_definition(self, function, span);
    }

    fn visit_declaration(&mut self, declaration: &'t Declaration, span: &'t Span) {
        let is_typedef: bool = declaration.specifiers.iter().any(|specifier| {
            matches!(&specifier.node, DeclarationSpecifier::StorageClass(it) if it.node == StorageClassSpecifier::Typedef)
        });
        let sort: Sort = if is_typedef { Sort::Typedef } else { Sort::Object };
        self.0.extend(
            declaration.declarators.iter().map(|it| (sort, name_of(&it.node.declarator.node))),
        );
        visit::visit_declaration(self, declaration, span);
    }
}

fn name_of(declarator: &Declarator) -> usize {
    match &declarator.kind.node {
        DeclaratorKind::Declarator(inner) => name_of(&inner.node),
        DeclaratorKind::Identifier(_) | DeclaratorKind::Abstract => declarator.kind.span.start,
    }
}

fn with_lang_c(source: String) -> Result<TranslationUnit> {
    let parsed = parse_preprocessed(&Config::with_gcc(), source);
    Ok(parsed.map_err(|error| anyhow!("lang-c: {error}"))?.unit)
}

/// How many declarations both find.
fn compare(source: &str) -> Result<usize> {
    let arena = Arena::new();
    let own = c::declarations(c::parse(&arena, source)?).into_iter();
    let own = Vec::from_iter(own.map(|(sort, name)| (sort, name.span().start())));
    let mut theirs = Declarations(Vec::new());
    theirs.visit_translation_unit(&with_lang_c(source.to_owned())?);
    theirs.0.sort_by_key(|&(_, offset)| offset);
    ensure!(
        own == theirs.0,
        "they differ at {:?}",
        own.iter().zip(&theirs.0).find(|it| it.0 != it.1)
    );
    Ok(own.len())
}

/// The seconds that it takes to parse all `sources` once, and to drop the trees.
fn time(parser: &str, sources: Vec<String>) -> Result<f64> {
    let start = Instant::now();
    for source in sources {
        match parser {
            "rdgen" => _ = c::parse(&Arena::new(), &source)?,
            _ => _ = with_lang_c(source)?,
        }
    }
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Result<()> {
    let files: Vec<String> = std::env::args().skip(1).collect();
    let sources: Vec<String> =
        files.iter().map(std::fs::read_to_string).collect::<Result<_, _>>()?;
    if let Ok(parser) = std::env::var(TIMED) {
        println!("{}", time(&parser, sources)?);
        return Ok(());
    }
    let counts =
        files.iter().zip(&sources).map(|(file, source)| compare(source).context(file.clone()));
    let (count, bytes): (usize, usize) =
        (counts.sum::<Result<_>>()?, sources.iter().map(String::len).sum());
    println!("{} files, {bytes} bytes, the same {count} declarations", files.len());
    let mut seconds: [Vec<f64>; 2] = Default::default();
    for _ in 0..ROUNDS {
        for (parser, own) in ["rdgen", "lang-c"].into_iter().zip(&mut seconds) {
            let output =
                Command::new(std::env::current_exe()?).args(&files).env(TIMED, parser).output()?;
            own.push(String::from_utf8(output.stdout)?.trim().parse()?);
        }
    }
    let [own, theirs] = seconds.map(|mut all| {
        all.sort_by(f64::total_cmp);
        bytes as f64 / all[ROUNDS / 2] / 1e6
    });
    println!("rdgen {own:.1} MB/s, lang-c {theirs:.1} MB/s: {:.1} times as fast", own / theirs);
    Ok(())
}

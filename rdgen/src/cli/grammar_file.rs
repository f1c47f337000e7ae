//! The grammar that a command was given.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::GrammarArgs;
use super::console::Console;
use super::{Failure, nearest};
use crate::advice::{self, Shown};
use crate::analysis::Analysis;
use crate::diagnostic::{Findings, Severity, visible};
use crate::generator::{read_grammar, shown};
use crate::grammar::{Grammar, Lexing, RuleId};
use crate::notation::{self, Options};
use crate::output;
use crate::report::counted;

pub const STDIN_NAME: &str = "<stdin>";

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub struct GrammarFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl GrammarFile {
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let (path, bytes) = if is_dash(path) {
            (Path::new(STDIN_NAME), read_grammar(io::stdin().lock()))
        } else {
            (path, File::open(path).and_then(read_grammar))
        };
        let bytes = bytes.map_err(|error| Failure::file("read", path, &error))?;
        Ok(Self { path: path.to_owned(), bytes })
    }
}

/// For a command that only uses the grammar: shows errors in full, and warnings by their number.
pub fn load(
    args: &GrammarArgs,
    told: Shown,
    console: &mut Console,
) -> Result<(Analysis, Findings), Failure> {
    load_with_start(args, None, told, console)
}

/// Like [`load`]. `start` may name a token, or an included rule that nothing uses.
pub fn load_with_start(
    args: &GrammarArgs,
    start: Option<String>,
    told: Shown,
    console: &mut Console,
) -> Result<(Analysis, Findings), Failure> {
    let options = Options { start, ..args.generator().notation_options() };
    analyze(&GrammarFile::read(&args.path)?, &options, told, console)
}

/// Like [`load_with_start`], but leaves the grammar as it is if that has the rule. Over characters,
/// making a start rule of a token would give it a type.
pub fn load_with_rule(
    args: &GrammarArgs,
    rule: Option<&str>,
    console: &mut Console,
) -> Result<(Analysis, Findings), Failure> {
    let (file, options) = (GrammarFile::read(&args.path)?, args.generator().notation_options());
    let is_missing = |rule: &&str| {
        let (mut sources, mut diagnostics) = Default::default();
        notation::read(&file.path, &file.bytes, &options, &mut sources, &mut diagnostics)
            .is_none_or(|grammar| start_rule(&grammar, Some(rule)).is_err())
    };
    let start = rule.filter(is_missing).map(str::to_owned);
    analyze(&file, &Options { start, ..options }, Shown::Count, console)
}

fn analyze(
    file: &GrammarFile,
    options: &Options,
    told: Shown,
    console: &mut Console,
) -> Result<(Analysis, Findings), Failure> {
    let mut findings = Findings::default();
    let analysis = advice::analyze(&file.path, &file.bytes, options, told, &mut findings);
    let analysis = analysis.ok_or_else(|| reject(&findings, console))?;
    if let count @ 1.. = findings.count(Severity::Warning) {
        let (name, warnings) = (shown(&file.path), counted(count, "warning"));
        console.warning(&format!("{name} has {warnings}; see `rdgen check`"));
    }
    Ok((analysis, findings))
}

/// Shows why a grammar cannot be used.
pub fn reject(findings: &Findings, console: &mut Console) -> Failure {
    console.findings(findings, ..=Severity::Warning);
    Failure::Rejected
}

/// The rule that `--start` names, or else the grammar's own.
pub fn start_rule(grammar: &Grammar, name: Option<&str>) -> Result<RuleId, Failure> {
    let Some(name) = name else { return Ok(grammar.starts[0]) };
    let bare = name.strip_prefix('<').and_then(|name| name.strip_suffix('>')).unwrap_or(name);
    let written = grammar.rule_ids().find(|&rule| grammar.rules[rule].name == bare);
    let written = written.or_else(|| grammar.rule_ids().find(|&rule| grammar.symbol(rule) == bare));
    // ABNF's names have no case.
    let any_case = |&rule: &RuleId| grammar.rules[rule].name.eq_ignore_ascii_case(bare);
    let is_over_characters = grammar.lexical.lexing == Lexing::Characters;
    let mut all = grammar.starts.iter().copied().chain(grammar.rule_ids());
    written.or_else(|| all.find(any_case).filter(|_| is_over_characters)).ok_or_else(|| {
        let near = nearest(bare, grammar.rules.iter().map(|rule| rule.name.as_str()));
        let help = near.map(|near| format!("\nhelp: did you mean `{}`?", visible(near)));
        let (name, help) = (visible(name), help.unwrap_or_default());
        Failure::Unable(format!("the grammar has no rule `{name}`{help}"))
    })
}

/// Writes what was made from the grammar in `findings` to the file of `-o`, or to standard output.
pub fn write_result(
    target: Option<&Path>,
    text: &str,
    findings: &Findings,
    console: &mut Console,
) -> Result<(), Failure> {
    let Some(target) = target.filter(|&it| !is_dash(it) && it != Path::new("/dev/stdout")) else {
        return Ok(console.out.write_all(text.as_bytes())?);
    };
    // Standard input may be redirected from the very file.
    let inputs = findings.sources.files.iter().map(|file| {
        if file.path.as_os_str() == STDIN_NAME { Path::new("/dev/stdin") } else { &file.path }
    });
    output::write(target, text, inputs).map_err(|error| Failure::file("write", target, &error))
}

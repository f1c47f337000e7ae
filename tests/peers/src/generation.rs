//! How long rdgen takes from a grammar file to formatted Rust, and rustc from there.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::inputs;
use crate::language::{Language, Program};
use crate::markdown::{Table, figure};
use crate::process::run_timed;
use crate::programs::{Programs, compile_seconds, grammar_file};
use crate::timing::Timing;

pub const LARGE: &str = "1,000 rules";

pub struct Generation {
    pub name: &'static str,
    pub seconds: f64,
    lines: usize,
    /// How many calls of the recogniser the parser has.
    pub fits: usize,
    compile_seconds: Option<f64>,
}

impl Generation {
    pub fn of_language(language: &Language, programs: &mut Programs) -> Result<Self> {
        let file = grammar_file(language.grammar.as_ref().context("it has no grammar")?)?;
        programs.launch(Program::Generated, language)?;
        let name = language.name.trim_start_matches("release-");
        let compile_seconds = Some(compile_seconds(language.name)?);
        Ok(Self { compile_seconds, ..Self::measure(name, &file, programs)? })
    }

    pub fn of_large_grammar(programs: &mut Programs) -> Result<Self> {
        Self::measure(LARGE, &inputs::generated("large.ebnf", &large_grammar(1000))?, programs)
    }

    fn measure(name: &'static str, file: &Path, programs: &mut Programs) -> Result<Self> {
        let (mut command, mut samples) = (Command::new(programs.current()?.command), Vec::new());
        command.arg(file);
        loop {
            let (output, seconds) = run_timed(&mut command)?;
            samples.push(seconds);
            if samples.len() == 5 || samples.iter().sum::<f64>() > 3.0 {
                let lines = output.stdout.iter().filter(|&&byte| byte == b'\n').count();
                let fits = String::from_utf8_lossy(&output.stdout).matches("p.fits(").count();
                let seconds = Timing::of(samples).seconds;
                return Ok(Self { name, seconds, lines, fits, compile_seconds: None });
            }
        }
    }
}

pub fn table(generations: &[Generation]) -> Table {
    let heads = ["rdgen, ms", "Lines of Rust", "Calls of `fits`", "rustc, s"];
    let mut table = Table::new("Generating and compiling", &["Grammar"], &heads);
    for Generation { name, seconds, lines, fits, compile_seconds } in generations {
        let compiling = compile_seconds.map(figure).unwrap_or_default();
        let [lines, fits] = [lines, fits].map(usize::to_string);
        table.row([name.to_string(), figure(seconds * 1000.0), lines, fits, compiling]);
    }
    table
}

/// A language of `rules` rules, four to each kind of statement: a keyword with an option, a list,
/// a left-recursive rule, and alternatives with a common prefix that lead back to the top.
fn large_grammar(rules: usize) -> String {
    let kinds = rules / 4 - 1;
    let statements: Vec<_> = (0..kinds).map(|n| format!("statement{n}")).collect();
    let mut grammar = format!(
        r#"program = < statement > ;
block = "{{" < statement > "}}" ;
statement = {} ;
atom = NAME | NUMBER ;
NAME = /[a-z_][a-z0-9_]*/ ;
NUMBER = /[0-9]+/ ;
"#,
        statements.join(" | "),
    );
    for n in 0..kinds {
        grammar += &format!(
            r#"statement{n} = "keyword{n}" NAME [ ":" list{n} ] ";" ;
list{n} = sum{n} < "," sum{n} > ;
sum{n} = sum{n} "+" term{n} | sum{n} "-" term{n} | term{n} ;
term{n} = atom | atom "(" list{n} ")" | "[" list{next} "]" | block ;
"#,
            next = (n + 1) % kinds,
        );
    }
    grammar
}

//! How long rdgen takes from a grammar file to formatted Rust, within the process.

use std::hint::black_box;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::targets::{Bound, Target};
use crate::timing::{Job, interleave};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// The median milliseconds for each grammar.
#[derive(Default)]
pub struct GenerationTimes {
    lua: Option<f64>,
    go: Option<f64>,
    large: Option<f64>,
}

impl GenerationTimes {
    pub fn measure(rounds: usize) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let large = folder.path().join("large.ebnf");
        std::fs::write(&large, large_grammar(1000))?;
        let time = |grammar: &Path| milliseconds(grammar, rounds);
        Ok(Self {
            lua: Some(time(&Path::new(ROOT).join("examples/lua/src/lua.ebnf"))?),
            go: go_grammar(folder.path())?.as_deref().map(time).transpose()?,
            large: Some(time(&large)?),
        })
    }

    pub fn targets(&self) -> [Target; 3] {
        let target = |work, most, measured| Target {
            work,
            bound: Bound::AtMost(most),
            unit: " ms",
            measured,
        };
        [
            target("Generating Lua", 50.0, self.lua),
            target("Generating Go (RDGEN_CORPUS)", 300.0, self.go),
            target("Generating 1,000 rules", 2000.0, self.large),
        ]
    }
}

fn milliseconds(grammar: &Path, rounds: usize) -> Result<f64> {
    let job: Job = Box::new(|| {
        black_box(rdgen::Generator::new().generate(grammar)?);
        Ok(())
    });
    let timings = interleave(&[job], rounds).with_context(|| grammar.display().to_string())?;
    Ok(timings[0].seconds * 1000.0)
}

/// Puts the published grammar beside the file that includes it.
fn go_grammar(folder: &Path) -> Result<Option<PathBuf>> {
    let Some(corpus) = std::env::var_os("RDGEN_CORPUS") else { return Ok(None) };
    let published = Path::new(&corpus).join("published/go119.ebnf");
    let including = Path::new(ROOT).join("tests/published/go.ebnf");
    for (from, name) in [(published, "go119.ebnf"), (including, "go.ebnf")] {
        std::fs::copy(&from, folder.join(name)).with_context(|| from.display().to_string())?;
    }
    Ok(Some(folder.join("go.ebnf")))
}

/// A language of `rules` rules, four to each kind of statement: a keyword with an option, a list,
/// a left-recursive rule, and alternatives with a common prefix that lead back to the top.
pub fn large_grammar(rules: usize) -> String {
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

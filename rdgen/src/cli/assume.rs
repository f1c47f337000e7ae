//! `--assume`, and the note on what is assumed without it.

use super::args::Assume;
use super::console::Console;
use super::grammar_file::reject;
use super::{Failure, nearest};
use crate::analysis::Analysis;
use crate::diagnostic::{Findings, has_errors, visible};
use crate::grammar::{Grammar, HookId, HookKind};
use crate::interpret::assumptions::{Assumption, Assumptions, is_condition};

/// What stands in for the hooks of a command that parses.
pub struct Assumed {
    pub hooks: Assumptions,
    changed: Option<Analysis>,
}

impl Assumed {
    /// Says what it assumes.
    pub fn new(
        (analysis, findings): (&Analysis, &Findings),
        args: &Assume,
        console: &mut Console,
    ) -> Result<Self, Failure> {
        let grammar = &analysis.grammar;
        let given = args.assume.iter().map(|text| assumption(grammar, text));
        let given = given.collect::<Result<_, _>>().map_err(Failure::Unable)?;
        let (hooks, mut diagnostics) = (Assumptions::new(grammar, given), Vec::new());
        let changed = hooks.applied_to(analysis, &mut diagnostics);
        if has_errors(&diagnostics) {
            return Err(reject(
                &Findings { sources: findings.sources.clone(), diagnostics },
                console,
            ));
        }
        let help =
            "\nhelp: `--assume NAME=true`, `NAME=false` or `NAME=text,text` answers a condition";
        if let Some(note) = hooks.note(grammar) {
            console.note(&(note + if hooks.leave_open(grammar) { help } else { "" }));
        }
        Ok(Self { hooks, changed })
    }

    /// What to parse with, instead of the analysis as `written`.
    pub fn analysis<'a>(&'a self, written: &'a Analysis) -> &'a Analysis {
        self.changed.as_ref().unwrap_or(written)
    }
}

fn assumption(grammar: &Grammar, text: &str) -> Result<(HookId, Assumption), String> {
    let Some((name, value)) = text.split_once('=') else {
        let text = visible(text);
        return Err(format!(
            "`--assume {text}` lacks an answer\nhelp: write `--assume {text}=true`"
        ));
    };
    let hooks = &grammar.semantics.hooks;
    let Some(index) = hooks.iter().position(|hook| hook.name == name) else {
        let near = nearest(name, hooks.iter().map(|hook| hook.name.as_str()));
        let help = near.map(|near| format!("\nhelp: did you mean `{}`?", visible(near)));
        return Err(format!(
            "the grammar has no hook `{}`{}",
            visible(name),
            help.unwrap_or_default()
        ));
    };
    let assumption = match value.parse() {
        _ if !is_condition(&hooks[index]) => {
            return Err(format!("`{name}` is no condition of a rule, so it takes no answer"));
        }
        Ok(answer) => Assumption::Always(answer),
        Err(_) if hooks[index].kind == HookKind::TokenCondition => {
            Assumption::Texts(value.split_terminator(',').map(str::to_owned).collect())
        }
        Err(_) => {
            return Err(format!("`{name}` is about no token, so its answer is `true` or `false`"));
        }
    };
    Ok((HookId::new(index), assumption))
}

//! The warnings about code that gets no hook.

use std::collections::{BTreeMap, HashSet};

use crate::diagnostic::{Diagnostic, Severity};
use crate::grammar::print::listing;
use crate::notation::load::Project;
use crate::notation::symbol_table::SymbolTable;
use crate::notation::syntax::Code;
use crate::source::Location;

const SHOWN: usize = 8;
/// Longer code is not repeated in the advice.
const MAX_QUOTED: usize = 60;
const FLAG: &str = "with `--hooks`, code that is one call becomes a method for you to write";

/// `calls` has the places of the code that is one call.
pub fn add(
    project: &Project,
    table: &SymbolTable,
    calls: &HashSet<Location>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let all = table.definitions.iter().flat_map(|rule| rule.code());
    let dropped = Vec::from_iter(all.filter(|code| !table.hooked.contains_key(&code.at)));
    let (predicates, actions): (Vec<&Code>, Vec<&Code>) =
        dropped.into_iter().partition(|code| code.is_predicate);
    for code in &predicates {
        let mut warning = Diagnostic::warning("this predicate is assumed to hold")
            .with_label(code.at, "rdgen does not run this code")
            .with_note("the parser may accept more than ANTLR's, or read a text differently");
        warning.help.push(if calls.contains(&code.at) { FLAG.to_owned() } else { naming(code) });
        diagnostics.push(warning);
    }
    if let Some(mut warning) = dropped_actions(project, table) {
        let (simple, others): (Vec<&Code>, Vec<&Code>) =
            actions.into_iter().partition(|code| calls.contains(&code.at));
        warning.help.extend(simple.first().map(|_| FLAG.to_owned()));
        let other = others.into_iter().find(|code| !code.text.trim().is_empty());
        warning.help.extend(other.map(naming));
        diagnostics.push(warning);
    }
    if !table.hooked.is_empty() {
        // The hooks take the place of the base class.
        let is_base = |at: Location| {
            let option = project.trees.get(&at.file).and_then(|tree| tree.option_at(at));
            option.is_some_and(|option| option.starts_with("superClass"))
        };
        let told = diagnostics.iter_mut().filter(|it| it.message.ends_with("change nothing"));
        let of_base = told.filter(|it| it.labels.iter().any(|label| is_base(label.0)));
        of_base.for_each(|warning| warning.severity = Severity::Note);
    }
}

/// For a `%hook` whose code stands nowhere.
pub fn idle(at: Location) -> Diagnostic {
    Diagnostic::warning("this has no effect")
        .with_label(at, "no predicate or action that can run has this code")
        .with_help("write all that stands between the braces; white space does not count")
}

fn naming(code: &Code) -> String {
    let text = Vec::from_iter(code.text.split_whitespace()).join(" ");
    let text = if text.len() > MAX_QUOTED { "CODE" } else { &text };
    format!("to make it a hook, add `%hook NAME {text:?}` to a file that includes this one")
}

/// The one warning about all actions. Those of a rule that has been replaced do not count.
fn dropped_actions(project: &Project, table: &SymbolTable) -> Option<Diagnostic> {
    let kept: HashSet<Location> = table.definitions.iter().map(|rule| rule.at).collect();
    let (mut actions, mut owners) = (Vec::new(), Vec::new());
    for tree in project.trees.values() {
        let rules: BTreeMap<_, _> = tree.definitions().map(|it| (it.whole.start, it)).collect();
        for &action in tree.actions.iter().filter(|at| !table.hooked.contains_key(at)) {
            let before = rules.range(..action.start).next_back().map(|(_, rule)| rule);
            let owner = before.filter(|rule| action.end <= rule.whole.end);
            if owner.is_none_or(|rule| kept.contains(&rule.at)) {
                actions.push(Location { end: action.start + 1, ..action });
                owners.extend(owner.map(|rule| format!("`{}`", rule.name)));
            }
        }
    }
    owners.dedup();
    let mut warning = Diagnostic::warning(match actions.len() {
        0 => return None,
        1 => "an embedded action is dropped".to_owned(),
        count => format!("{count} embedded actions are dropped"),
    });
    warning.labels.extend(actions.iter().take(SHOWN).map(|&at| (at, String::new())));
    let all = format!("the rules that have some are {}", listing(&owners, "and"));
    warning.notes.extend((actions.len() > SHOWN && !owners.is_empty()).then_some(all));
    Some(warning.with_help("do their work in a walk over the tree"))
}

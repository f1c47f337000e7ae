//! Reports directives that change nothing in the plan.

use std::collections::HashSet;

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Edit, Suggestion};
use crate::grammar::{RuleId, TokenId};
use crate::source::Location;

pub fn report(Analysis { grammar, plan, conflicts, .. }: &Analysis) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let owners: HashSet<RuleId> = conflicts.all.iter().flat_map(|it| &it.owners).copied().collect();
    let greedy = grammar.greedy.iter().map(|greedy| (greedy.rule, greedy.at)).collect();
    for (directive, rules) in [("%greedy", &greedy), ("%backtrack", &grammar.backtrack)] {
        for &(rule, at) in rules.iter().filter(|(rule, _)| !owners.contains(rule)) {
            let name = &grammar.rules[rule].name;
            let warning = Diagnostic::warning(format!("`{directive} {name}` has no effect"))
                .with_label(at, "this rule has no conflict");
            // Tokens that were left behind would limit the rule before.
            let is_limited = grammar.greedy.iter().any(|it| it.at == at && !it.tokens.is_empty());
            diagnostics.push(match is_limited {
                true => warning.with_help("remove it"),
                false => with_removal(warning, at),
            });
        }
    }
    let tables = plan.rules.iter().filter_map(|rule| rule.operators());
    let used: HashSet<(TokenId, u8)> =
        tables.flat_map(|table| table.used.iter().copied()).collect();
    // In a yacc file, such lines are a habit and do no harm.
    for (line, level) in grammar.precedence.iter().zip(1..).filter(|_| grammar.bottom_up.is_none())
    {
        let mut unused =
            line.operators.iter().filter(|&&(token, _)| !used.contains(&(token, level)));
        if let Some(&(token, at)) = unused.next() {
            let warning = Diagnostic::warning(format!("the precedence of {} has no effect", grammar.tokens[token].name))
                .with_label(at, "")
                .with_note("precedence orders the operators of a rule such as `e = e \"+\" e | \"-\" e`, and no such rule uses this one");
            diagnostics.push(
                unused.fold(warning, |warning, &(_, at)| warning.with_label(at, "nor has this")),
            );
        }
    }
    diagnostics
}

/// The word alone can go only if its line has others, so the whole line is the second choice.
fn with_removal(warning: Diagnostic, at: Location) -> Diagnostic {
    let edits = [Edit::Replace(at, String::new()), Edit::RemoveLines(at)];
    let suggestions = edits.map(|edit| Suggestion::new("remove it", [edit])).into();
    Diagnostic { suggestions, ..warning }
}

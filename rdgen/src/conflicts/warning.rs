//! The words of one conflict's warning.

use super::example::Example;
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::plan::conflict::{Cause, Conflict};
use crate::plan::{MAX_LOOKAHEAD, Rules};
use crate::source::Location;

pub fn word(
    Analysis { grammar, .. }: &Analysis,
    rules: &Rules<'_>,
    conflict: &Conflict,
    at: &[Location],
    examples: &[Example],
) -> Diagnostic {
    let (name, tokens) =
        (&grammar.rules[conflict.rule].name, grammar.show_choice_of(&conflict.tokens));
    let warning = match (conflict.cause, examples.first()) {
        (Cause::Undeclared, _) => Diagnostic::warning(format!(
            "{tokens} has no precedence, unlike other operators of `{name}`"
        )),
        (_, Some(Example::Ambiguous { .. })) => {
            Diagnostic::warning(format!("`{name}` is ambiguous"))
        }
        (_, Some(Example::Lost(_))) => Diagnostic::warning(format!(
            "the parser of `{name}` rejects some sentences of the grammar"
        )),
        // No sentence is lost, and no two trees that print differently were found.
        (Cause::Ambiguous | Cause::Idles, _) => {
            Diagnostic::note(format!("`{name}` can match the same text in two ways"))
        }
        (Cause::Greedy, _) => {
            Diagnostic::warning(format!("{tokens} can both continue `{name}` and follow it"))
        }
        (Cause::Attempt | Cause::Longest, _) => {
            Diagnostic::warning(format!("`{name}` needs backtracking"))
        }
    };
    let label = |index: usize| match (conflict.cause, index) {
        (Cause::Undeclared, _) => String::new(),
        (Cause::Idles, 0) => "this can go round without reading anything".to_owned(),
        (Cause::Ambiguous, 0) if at.len() == 1 => {
            "this has two readings of the same text".to_owned()
        }
        (Cause::Ambiguous, 0) => "this can match the same text".to_owned(),
        (Cause::Ambiguous, _) => "as this".to_owned(),
        (Cause::Greedy | Cause::Attempt, 0) => {
            format!("{tokens} can belong here, or to what follows")
        }
        (Cause::Longest, 0) if at.len() == 1 => {
            format!("two readings of this can go on with {tokens}")
        }
        (Cause::Longest, 0) => format!("this can go on with {tokens}"),
        _ => "and so can this".to_owned(),
    };
    let mut warning = at
        .iter()
        .enumerate()
        .fold(warning, |warning, (index, &at)| warning.with_label(at, label(index)));
    warning.notes.extend(examples.iter().map(shown));
    warning.with_note(consequence(conflict.cause, &tokens)).with_help(remedy(
        grammar,
        rules,
        conflict,
        examples.first(),
    ))
}

fn shown(example: &Example) -> String {
    let quoted = |input: &str| {
        if input.is_empty() {
            "the empty input".to_owned()
        } else {
            format!("`{}`", input.replace('\n', "\\n"))
        }
    };
    match example {
        Example::Ambiguous { input, trees: [one, other], are_cut } => {
            let cut = if *are_cut { ", here cut down to where they differ" } else { "" };
            format!("{} has two trees{cut}:\n  {one}\n  {other}", quoted(input))
        }
        Example::Lost(input) => {
            format!("the grammar derives {}, but the parser rejects it", quoted(input))
        }
        Example::Prefix(input) => format!(
            "after {} both are possible, and neither factoring nor {MAX_LOOKAHEAD} tokens of lookahead tell them apart",
            quoted(input)
        ),
    }
}

fn consequence(cause: Cause, tokens: &str) -> String {
    match cause {
        Cause::Ambiguous => "the parser takes the earlier reading".to_owned(),
        Cause::Idles => "the parser goes round only where that reads something".to_owned(),
        Cause::Undeclared => "the parser binds it tightest, leaning left".to_owned(),
        Cause::Greedy => {
            format!("the parser gives {tokens} to the innermost rule that can take it")
        }
        Cause::Attempt => "the parser tries to read on, and backtracks if that fails".to_owned(),
        Cause::Longest => {
            "the parser tries each, and takes the longest match, the earlier on a tie".to_owned()
        }
    }
}

fn remedy(
    grammar: &Grammar,
    rules: &Rules<'_>,
    conflict: &Conflict,
    example: Option<&Example>,
) -> String {
    let rule = directive_name(grammar, conflict.rule);
    let line = |tokens: &TokenSet| {
        let named = tokens.iter().filter(|&token| token != TokenId::END).take(6);
        named.map(|token| grammar.tokens[token].name.as_str()).collect::<Vec<_>>().join(" ")
    };
    let (has_levels, prefixes) = match rules.operator_table(conflict.rule) {
        Some(_) => (true, rules.prefixes_without_level(conflict.rule)),
        None => (false, TokenSet::default()),
    };
    let is_ambiguous = matches!(example, Some(Example::Ambiguous { .. }));
    match conflict.cause {
        Cause::Undeclared => format!(
            "add it to a `%left`, `%right`, `%nonassoc` or `%postfix` line: `%left {}`",
            line(&conflict.tokens)
        ),
        Cause::Greedy | Cause::Attempt if is_ambiguous && !prefixes.is_empty() => format!(
            "say how far these forms reach, as with `%prefix {}` above the other levels; or accept this with `%greedy {rule}`",
            line(&prefixes)
        ),
        Cause::Greedy | Cause::Attempt
            if is_ambiguous
                && !has_levels
                && rules.is_wrapping_loop(conflict.group)
                && rules.ends_in_itself(conflict.rule) =>
        {
            format!(
                "declare the precedence of the operators, the loosest first, as in `%left {}`; or accept this with `%greedy {rule}`",
                line(&conflict.tokens)
            )
        }
        Cause::Ambiguous | Cause::Idles => {
            format!("remove one of the readings, or accept this with `%greedy {rule}`")
        }
        Cause::Greedy => format!("if that is what you mean, add `%greedy {rule}`"),
        Cause::Attempt if is_ambiguous => {
            format!("accept this with `%backtrack {rule}`, or always read on with `%greedy {rule}`")
        }
        Cause::Attempt | Cause::Longest => {
            format!("let the readings differ sooner, or accept this with `%backtrack {rule}`")
        }
    }
}

fn directive_name(grammar: &Grammar, rule: RuleId) -> String {
    let name = &grammar.rules[rule].name;
    if name.contains(char::is_whitespace) { format!("<{name}>") } else { name.clone() }
}

//! What the author is told about yacc's conflicts.

use super::differences::Difference;
use crate::analysis::Analysis;
use crate::conflicts::{Examples, quoted};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId};
use crate::lr::Loss;
use crate::source::Location;

const MAX_TOLD: usize = 20;

/// One for each alternative.
pub fn warnings(analysis: &Analysis, differences: &[Difference]) -> Vec<Diagnostic> {
    let alike = differences.chunk_by(|one, next| one.alternative == next.alternative);
    let shortest = alike.filter_map(|all| all.iter().min_by_key(|it| it.sentence.len()));
    shortest.take(MAX_TOLD).map(|it| warning(analysis, it)).collect()
}

fn warning(
    analysis: &Analysis,
    Difference { sentence, is_forbidden, alternative, .. }: &Difference,
) -> Diagnostic {
    let (grammar, input) = (&analysis.grammar, quoted(&Examples::new(analysis).text_of(sentence)));
    let at = |(rule, index): (RuleId, usize)| grammar.rules[rule].alternatives[index].at;
    let message = match is_forbidden {
        true => format!("`%nonassoc` cannot be honoured here: the parser accepts {input}"),
        false => {
            format!("a conflict cannot be settled as yacc does: {input} does not get yacc's tree")
        }
    };
    Diagnostic::warning(message)
        .with_label(
            alternative.map_or(grammar.rules[grammar.starts[0]].at, at),
            "they differ in where this ends",
        )
        .with_help("write the rule so that the input has only one tree")
}

pub fn notes(grammar: &Grammar, losses: &[Loss], useless: &[Location]) -> Vec<Diagnostic> {
    let loss = |Loss { at, tokens, winner }: &Loss| {
        let label = format!("this does not end before {}", grammar.show_choice_of(tokens));
        match winner {
            Some(winner) => {
                Diagnostic::note("as in yacc, the earlier rule wins a reduce/reduce conflict")
                    .with_label(*at, label)
                    .with_label(*winner, "where this can")
            }
            None => Diagnostic::note("as in yacc, the shift wins a shift/reduce conflict")
                .with_label(*at, format!("{label}, where that can be read instead")),
        }
    };
    let useless = useless.iter().take(MAX_TOLD).map(|&at| {
        Diagnostic::note("as in yacc, conflicts leave no input to this alternative")
            .with_label(at, "")
    });
    let hidden = losses.len().checked_sub(MAX_TOLD + 1).map(|it| it + 1);
    let hidden = hidden.map(|it| Diagnostic::note(format!("{it} more conflicts are not shown")));
    useless.chain(losses.iter().take(MAX_TOLD).map(loss)).chain(hidden).collect()
}

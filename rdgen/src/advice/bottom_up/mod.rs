//! Analyses a grammar with `%prefer shift`, so that its parser agrees with the LR table.
//!
//! A restriction that holds only in some contexts needs copies of rules, though the parser's own
//! preference mostly gives the same tree. So it is left out until an input shows a difference. The
//! first remedy is to prefer another alternative, and copies are the last.

mod differences;
mod messages;

use std::collections::BTreeSet;

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Rule, RuleId};
use crate::lr::{LrParser, Remedies, Restricted, StateId};
use differences::Difference;

/// How often the grammar is planned again.
const ROUNDS: usize = 5;
/// Copies of this many symbols are made all at once, which leaves nothing to search for.
const FEW_SYMBOLS: usize = 150;

/// Gives `None` after an error.
pub fn analyse(written: &Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Analysis> {
    let (parser, mut remedies) = (LrParser::new(written, diagnostics)?, Remedies::default());
    let plan = |Restricted { grammar, unenforced, .. }: Restricted,
                reported: &mut Vec<Diagnostic>| {
        let analysis = Analysis::of_grammar(grammar, reported)?;
        let differences = differences::find(&parser, &analysis, &unenforced);
        Some((analysis, differences))
    };
    let plain = parser.restrict(written, &remedies);
    diagnostics.extend(messages::notes(written, &parser.losses(), &plain.useless));
    let (mut analysis, mut differences) = plan(plain, diagnostics)?;
    let size = |grammar: &Grammar| grammar.rules.iter().map(Rule::symbols).sum::<usize>();
    let mut swapped = BTreeSet::new();
    for round in 1..=ROUNDS {
        if differences.is_empty() {
            break;
        }
        let (earlier, mut states) = (swapped.clone(), Vec::<StateId>::new());
        for Difference { choice, states: own, .. } in &differences {
            let is_new = |&(rule, pair): &(RuleId, [usize; 2])| {
                !earlier.contains(&(rule, pair)) && prefer(written, &mut remedies, rule, pair)
            };
            match choice.filter(is_new) {
                Some((rule, pair)) => swapped.extend([(rule, pair), (rule, [pair[1], pair[0]])]),
                None => states.extend(own),
            }
        }
        // One input may have several causes, so the first new order may mend the others too.
        if swapped.len() == earlier.len() || round > 1 {
            remedies.states.extend(&states);
        }
        let needs_copies = !remedies.states.is_empty() || round == ROUNDS;
        let full = needs_copies.then(|| parser.restrict_fully(written));
        let full =
            full.filter(|it| round == ROUNDS || size(&it.grammar) <= size(written) + FEW_SYMBOLS);
        let (is_last, next) =
            (full.is_some(), full.unwrap_or_else(|| parser.restrict(written, &remedies)));
        let is_affordable = size(&next.grammar) <= 3 * size(written) + 10 * FEW_SYMBOLS;
        let Some(planned) = is_affordable.then(|| plan(next, &mut Vec::new())).flatten() else {
            break;
        };
        (analysis, differences) = planned;
        if is_last {
            break;
        }
    }
    diagnostics.extend(messages::warnings(&analysis, &differences));
    Some(analysis)
}

/// Moves the `wanted` alternative of `rule` before the one that is `taken`, unless it is there.
fn prefer(
    grammar: &Grammar,
    remedies: &mut Remedies,
    rule: RuleId,
    [wanted, taken]: [usize; 2],
) -> bool {
    let order = remedies
        .orders
        .entry(rule)
        .or_insert_with(|| (0..grammar.rules[rule].alternatives.len()).collect());
    let [from, to] = [wanted, taken].map(|one| order.iter().position(|&it| it == one).unwrap_or(0));
    (to < from).then(|| order[to..=from].rotate_right(1)).is_some()
}

//! Warns of a `&x` or a `!x` that the next token always rules out.

use std::collections::HashSet;

use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Condition, Repetition, Semantic, Term, TermKind, TokenSet};

pub fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    let Analysis { grammar, sets, wording, plan, .. } = analysis;
    if grammar.semantics.lookaheads().next().is_none() {
        return Vec::new();
    }
    let (follow, is_looked_for) = (sets.follow(grammar), grammar.rules_looked_for());
    // A rule with parameters has a copy of its terms for each use.
    let (mut warnings, mut may_hold) = (Vec::new(), HashSet::new());
    for rule in grammar.rule_ids().filter(|&it| plan.rules[it].is_called || is_looked_for[it]) {
        for (term, next) in sets.next_after_terms(&grammar.rules[rule]) {
            let Some(own) = term.required() else { continue };
            let Condition::Ahead(inner, _) = &grammar.semantics.conditions[own.condition] else {
                continue;
            };
            // Anything can follow what a lookahead has matched.
            let next =
                (!next.can_end || !is_looked_for[rule]).then(|| next.with_follow(&follow[rule]));
            let wide = |tokens: &TokenSet| wording.widen(tokens.clone());
            let never = |next: &TokenSet| match own.holds {
                true => {
                    inner.iter().all(|one| sets.length_of(&one.terms) > 0)
                        && !wide(&sets.first_of_any(inner)).intersects(&wide(next))
                }
                false => grammar
                    .one_token_ahead(own.condition)
                    .is_some_and(|tokens| wide(next).is_subset(&wide(&tokens))),
            };
            let reason = match next.filter(|next| !next.is_empty() && never(next)) {
                _ if !own.holds && always_matches(inner) => "this also matches nothing".to_owned(),
                Some(next) => format!("only {} can come here", grammar.show_choice_of(&next)),
                None => {
                    may_hold.insert(term.at);
                    continue;
                }
            };
            let shown = grammar.show_semantic(Semantic::Require(own));
            let warning = Diagnostic::warning(format!("`{shown}` can never hold"));
            warnings.push((term.at, warning.with_label(term.at, reason)));
        }
    }
    warnings.into_iter().filter(|(at, _)| may_hold.insert(*at)).map(|it| it.1).collect()
}

fn always_matches(alternatives: &[Alternative]) -> bool {
    let may_be_left_out = |term: &Term| match &term.kind {
        TermKind::Group(Repetition::Optional | Repetition::ZeroOrMore, _) => true,
        TermKind::Group(_, inner) => always_matches(inner),
        _ => false,
    };
    alternatives.iter().any(|alternative| alternative.terms.iter().all(may_be_left_out))
}

//! What a plain tree calls each alternative.

use super::terms::{are_literals, is_operator, keyword, literal};
use super::words::{Namer, camel};
use super::{rule_words, token_words};
use crate::grammar::{Alternative, Grammar, RuleId, Term, TermKind};

/// One distinct name for each of `alternatives`, which stand in `rule`.
pub fn of_all(grammar: &Grammar, rule: RuleId, alternatives: &[Alternative]) -> Vec<String> {
    let candidates: Vec<Vec<String>> =
        alternatives.iter().map(|alternative| candidates(grammar, rule, alternative)).collect();
    // Labels choose first and lone symbols next, for they have no second choice.
    let mut order: Vec<usize> = (0..alternatives.len()).collect();
    order.sort_by_key(|&index| {
        (alternatives[index].label.is_none(), alternatives[index].symbols().count() != 1)
    });

    let mut namer = Namer::default();
    let mut names: Vec<Option<String>> = vec![None; alternatives.len()];
    for choice in 0..2 {
        for &index in &order {
            let free = candidates[index].get(choice).filter(|name| !namer.is_taken(name));
            if let (None, Some(name)) = (&names[index], free) {
                names[index] = Some(namer.unique(name));
            }
        }
    }
    let numbered = |(name, candidates): (Option<String>, Vec<String>)| {
        name.unwrap_or_else(|| namer.unique(&candidates[0]))
    };
    names.into_iter().zip(candidates).map(numbered).collect()
}

/// The best name, and for `"local" "function" ..` a longer one in case that is taken.
fn candidates(grammar: &Grammar, rule: RuleId, alternative: &Alternative) -> Vec<String> {
    let best = words(grammar, rule, alternative);
    let keywords: Vec<String> =
        alternative.symbols().map_while(|term| keyword(grammar, term)).collect();
    let longer =
        (keywords.len() > 1 && alternative.label.is_none()).then(|| keywords[..2].join(" "));
    [best].into_iter().chain(longer).map(|words| camel(&words)).collect()
}

/// Its label, else its only symbol, its leading keyword, its operator or its first rule.
fn words(grammar: &Grammar, rule: RuleId, alternative: &Alternative) -> String {
    let mut symbols = Vec::new();
    alternative.walk(&mut |term| {
        if matches!(term.kind, TermKind::Token(_) | TermKind::Rule(_)) {
            symbols.push(term);
        }
    });
    let name = |term: &Term| match term.kind {
        TermKind::Token(token) => Some(token_words(grammar, token)),
        TermKind::Rule(rule) => Some(rule_words(grammar, rule)),
        TermKind::Group(..) | TermKind::Semantic(_) => None,
    };
    let first = |test: &dyn Fn(&Term) -> bool| {
        symbols.iter().find(|term| test(term)).and_then(|term| name(term))
    };
    let terms = &alternative.terms;
    (alternative.label.clone())
        .or_else(|| first(&|_| symbols.len() == 1))
        .or_else(|| keyword(grammar, alternative.symbols().next()?))
        .or_else(|| {
            name(terms.iter().find(|term| literal(grammar, term).is_some_and(is_operator))?)
        })
        .or_else(|| first(&|term| matches!(term.kind, TermKind::Rule(other) if other != rule && !grammar.is_nameless(other))))
        .or_else(|| first(&|term| literal(grammar, term).is_none()))
        .or_else(|| first(&|_| true))
        .unwrap_or_else(|| "empty".to_owned())
}

/// What to call a group without a label.
pub fn of_group(grammar: &Grammar, rule: RuleId, alternatives: &[Alternative]) -> String {
    let words = |alternative: &Alternative| words(grammar, rule, alternative);
    let is_keyword = |one: &Alternative| keyword(grammar, &one.terms[0]).is_some();
    match (alternatives, are_literals(grammar, alternatives)) {
        ([only], _) => words(only),
        (_, true) if alternatives.iter().all(is_keyword) => "keyword".into(),
        (_, true) => "op".into(),
        ([first, second], _) => format!("{} or {}", words(first), words(second)),
        _ => "choice".into(),
    }
}

//! What a term is to the tree.

use crate::grammar::{
    Alternative, Grammar, Labels, Repetition, Role, RuleId, Term, TermKind, Text, TokenId,
};
use crate::source::Location;

pub fn literal<'g>(grammar: &'g Grammar, term: &Term) -> Option<&'g str> {
    if let Some(Text::Literal(text)) = rule(term).and_then(|rule| grammar.text(rule)) {
        return Some(text);
    }
    grammar.tokens[token(term)?].literal().map(|literal| literal.text.as_str())
}

pub fn token(term: &Term) -> Option<TokenId> {
    if let TermKind::Token(token) = term.kind { Some(token) } else { None }
}

pub fn rule(term: &Term) -> Option<RuleId> {
    if let TermKind::Rule(rule) = term.kind { Some(rule) } else { None }
}

/// `terms` without conditions and actions.
pub fn symbols(terms: &[Term]) -> impl Iterator<Item = &Term> {
    terms.iter().filter(|term| term.semantic().is_none())
}

/// The rule that is all of `alternative`.
pub fn only_rule(alternative: &Alternative) -> Option<RuleId> {
    let [only] = &alternative.terms[..] else { return None };
    rule(only).filter(|_| !is_dropped(only))
}

/// The words of a literal that has a letter.
pub fn keyword(grammar: &Grammar, term: &Term) -> Option<String> {
    literal(grammar, term)
        .filter(|text| text.contains(char::is_alphabetic))
        .map(super::words::literal_words)
}

pub fn is_bare_literal(grammar: &Grammar, term: &Term) -> bool {
    term.label.is_none() && literal(grammar, term).is_some()
}

pub fn are_literals(grammar: &Grammar, alternatives: &[Alternative]) -> bool {
    let is_literal =
        |one: &Alternative| matches!(&one.terms[..], [term] if is_bare_literal(grammar, term));
    alternatives.iter().all(is_literal)
}

/// Whether `term` is in no type: `_:x`, the end of the input, a condition, an action, or a
/// group of nothing else.
pub fn is_dropped(term: &Term) -> bool {
    match (&term.kind, term.as_list()) {
        _ if term.role == Role::Dropped => true,
        (_, Some(list)) => is_dropped(list.item),
        (TermKind::Token(token), _) => *token == TokenId::END,
        (TermKind::Rule(_), _) => false,
        (TermKind::Semantic(_), _) => true,
        (TermKind::Group(_, inner), _) => inner.iter().all(is_all_dropped),
    }
}

/// The dropped terms at the start, those that follow, and the dropped ones at the end.
pub fn between_dropped(terms: &[Term]) -> [&[Term]; 3] {
    let first = terms.iter().take_while(|term| is_dropped(term)).count();
    let end = terms.iter().rposition(|term| !is_dropped(term)).map_or(first, |last| last + 1);
    [&terms[..first], &terms[first..end], &terms[end..]]
}

pub fn is_all_dropped(alternative: &Alternative) -> bool {
    !alternative.terms.is_empty() && alternative.terms.iter().all(is_dropped)
}

/// Whether `term` is an option, or a loop that may have no round.
pub fn is_optional(term: &Term) -> bool {
    matches!(term.kind, TermKind::Group(Repetition::Optional | Repetition::ZeroOrMore, _))
}

pub fn is_option(term: &Term) -> bool {
    matches!(term.kind, TermKind::Group(Repetition::Optional, _))
}

/// Whether the literal `text` is neither a bracket nor a separator.
pub fn is_operator(text: &str) -> bool {
    !matches!(text, "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | "\n")
}

/// The alternatives in round brackets.
pub fn choice(term: &Term) -> Option<&[Alternative]> {
    match &term.kind {
        TermKind::Group(Repetition::Once, inner) if term.role == Role::Plain => Some(inner),
        _ => None,
    }
}

/// How often a repeated group must come; `None` if it is not repeated.
pub fn min_rounds(repetition: Repetition) -> Option<usize> {
    match repetition {
        Repetition::Once | Repetition::Optional => None,
        Repetition::ZeroOrMore => Some(0),
        Repetition::OneOrMore => Some(1),
    }
}

pub fn are_separators(grammar: &Grammar, terms: &[Term]) -> bool {
    terms.iter().all(|term| is_bare_literal(grammar, term) || is_dropped(term))
}

pub fn are_alike(grammar: &Grammar, one: &[Term], other: &[Term]) -> bool {
    let show = |term: &Term| grammar.show_term(term, Labels::Shown);
    one.iter().map(show).eq(other.iter().map(show))
}

/// An item beside a loop of separators and the same item, which together are one slice.
pub struct SpelledList<'t> {
    pub item: &'t Term,
    pub repeat: &'t Term,
    pub round: &'t Alternative,
    pub separators: &'t [Term],
    pub min_rounds: usize,
    /// True for `< x "," > x`, and false for `x < "," x >`.
    pub ends_in_item: bool,
}

impl<'t> SpelledList<'t> {
    /// The list of the first two of `terms`.
    pub fn at_start(grammar: &Grammar, terms: &'t [Term]) -> Option<Self> {
        let [first, second, ..] = terms else { return None };
        Self::new(grammar, first, second, false).or_else(|| Self::new(grammar, second, first, true))
    }

    fn new(grammar: &Grammar, item: &'t Term, repeat: &'t Term, is_last: bool) -> Option<Self> {
        let TermKind::Group(repetition, rounds) = &repeat.kind else { return None };
        let ([round], Some(min_rounds)) = (&rounds[..], min_rounds(*repetition)) else {
            return None;
        };
        let (again, separators) =
            if is_last { round.terms.split_first() } else { round.terms.split_last() }?;
        let is_list = repeat.label.is_none()
            && round.label.is_none()
            && !is_dropped(repeat)
            && are_separators(grammar, separators)
            && are_alike(grammar, std::slice::from_ref(again), std::slice::from_ref(item));
        is_list.then_some(Self {
            item,
            repeat,
            round,
            separators,
            min_rounds,
            ends_in_item: is_last,
        })
    }
}

pub fn alternative(terms: Vec<Term>, at: Location) -> Alternative {
    Alternative { label: None, terms, precedence: None, at }
}

/// One term for `terms`.
pub fn bracketed(terms: &[Term]) -> Term {
    match terms {
        [only] => only.clone(),
        _ => {
            let (at, only) = (terms[0].at, alternative(terms.to_vec(), terms[0].at));
            Term::plain(
                TermKind::Group(Repetition::Once, vec![only]),
                Location { end: at.start, ..at },
            )
        }
    }
}

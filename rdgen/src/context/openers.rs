//! Guesses the tokens that open nested parts. A wrong guess only costs speed.

use crate::grammar::{Alternative, Grammar, Term, TermKind, TokenSet};

/// Each stands before rules or groups, and another token closes those and the alternative.
pub fn find(grammar: &Grammar) -> TokenSet {
    let token = |term: &Term| if let TermKind::Token(it) = term.kind { Some(it) } else { None };
    let mut openers = TokenSet::default();
    let mut note = |Alternative { terms, .. }: &Alternative| {
        let Some((_, before)) = terms.split_last().filter(|(last, _)| token(last).is_some()) else {
            return;
        };
        let opener = before.iter().rev().find_map(token);
        if let Some(opener) = opener.filter(|_| before.last().and_then(token).is_none()) {
            openers.insert(opener);
        }
    };
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        note(alternative);
        alternative.walk(&mut |term| {
            if let TermKind::Group(_, inner) = &term.kind {
                inner.iter().for_each(&mut note);
            }
        });
    }
    openers
}

//! What tools ask about the conditions of a grammar.

use super::{
    Alternative, Condition, ConditionId, Grammar, RuleId, Semantic, Term, TermKind, TokenSet,
};
use crate::graph;

impl Grammar {
    /// The kinds of token whose texts some `%same` compares.
    pub fn compared_tokens(&self) -> TokenSet {
        let is_same = |id: ConditionId| matches!(self.semantics.conditions[id], Condition::Same(_));
        let (mut compared, mut last, mut is_awaited) = (TokenSet::default(), None, false);
        let rules = self.rules.iter().map(|rule| &rule.alternatives[..]);
        for alternative in rules.chain(self.semantics.lookaheads().map(|it| it.1)).flatten() {
            alternative.walk(&mut |term| match term.kind {
                TermKind::Token(token) => {
                    last = Some(token);
                    std::mem::take(&mut is_awaited).then(|| compared.insert(token));
                }
                TermKind::Semantic(Semantic::Require(own)) => is_awaited |= is_same(own.condition),
                TermKind::Semantic(Semantic::Remember(_)) => {
                    last.into_iter().for_each(|token| compared.insert(token));
                }
                _ => {}
            });
        }
        compared
    }

    /// For each rule, whether some `&` or `!` leads to it.
    pub fn rules_looked_for(&self) -> Vec<bool> {
        let named = self.semantics.lookaheads().flat_map(|(_, inner)| self.rules_named_in(inner));
        let calls: Vec<Vec<RuleId>> = self.rules.iter().map(|rule| rule.calls()).collect();
        graph::reachable(&calls, &Vec::from_iter(named))
    }

    /// Lets the `waived` conditions be met however they are written. Their terms stay, since the
    /// types of the tree can depend on them.
    pub fn waive_conditions(&mut self, waived: &dyn Fn(ConditionId) -> bool) {
        self.semantics.waived = self.semantics.condition_ids().filter(|&id| waived(id)).collect();
    }

    /// Makes the rules fit a lexer whose predicates all pass.
    pub fn use_plain_aliases(&mut self) {
        for (own, plain) in std::mem::take(&mut self.semantics.plain_aliases) {
            let name = self.tokens[own].name.clone();
            self.tokens[own].name = std::mem::replace(&mut self.tokens[plain].name, name);
            self.edit_sequences(|terms| {
                let uses = terms
                    .iter_mut()
                    .filter(|it| matches!(it.kind, TermKind::Token(used) if used == own));
                uses.for_each(|term| term.kind = TermKind::Token(plain));
            });
        }
    }

    fn edit_sequences(&mut self, edit: impl Fn(&mut Vec<Term>)) {
        let rules = self.rules.iter_mut().map(|rule| &mut rule.alternatives);
        let mut pending = Vec::from_iter(rules.chain(self.semantics.lookaheads_mut()).flatten());
        while let Some(Alternative { terms, .. }) = pending.pop() {
            edit(terms);
            for term in terms {
                if let TermKind::Group(_, inner) = &mut term.kind {
                    pending.extend(inner);
                }
            }
        }
    }
}

impl Term {
    /// What it requires, if it is a condition.
    pub fn required(&self) -> Option<super::Requirement> {
        if let Some(Semantic::Require(own)) = self.semantic() { Some(own) } else { None }
    }
}

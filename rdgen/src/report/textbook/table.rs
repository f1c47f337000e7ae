//! FOLLOW, and the LL(1) table.

use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Sets, Term, TermKind};
use crate::grammar::{TokenId, TokenSet};

pub struct Table<'g> {
    pub sets: Sets,
    pub follow: Vec<TokenSet>,
    /// Each rule, followed by those of its groups that have a choice to make.
    pub rows: Vec<Row<'g>>,
}

pub struct Row<'g> {
    pub rule: RuleId,
    pub group: Option<&'g Term>,
    pub entries: Vec<Entry<'g>>,
    /// The tokens that predict more than one entry.
    pub conflicts: TokenSet,
}

pub struct Entry<'g> {
    /// Empty also for leaving out an option, or leaving a loop.
    pub terms: &'g [Term],
    /// The tokens that predict it.
    pub on: TokenSet,
}

impl<'g> Table<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let (sets, count) = (Sets::new(grammar), grammar.rules.len());
        let mut follow = vec![TokenSet::default(); count];
        grammar.starts.iter().for_each(|&start| follow[start].insert(TokenId::END));
        let mut rows: Vec<Vec<Row<'g>>> = grammar.rule_ids().map(|_| Vec::new()).collect();
        let (mut pending, mut is_pending) =
            (Vec::from_iter(grammar.rule_ids().rev()), vec![true; count]);
        while let Some(rule) = pending.pop() {
            is_pending[rule] = false;
            let mut walk = Walk { sets: &sets, rule, rows: Vec::new(), uses: Vec::new() };
            walk.choice(None, &grammar.rules[rule].alternatives, &follow[rule]);
            for (used, after) in walk.uses {
                if follow[used].add(&after) && !std::mem::replace(&mut is_pending[used], true) {
                    pending.push(used);
                }
            }
            rows[rule] = walk.rows;
        }
        Self { sets, follow, rows: rows.into_iter().flatten().collect() }
    }

    /// The number of cells with more than one entry.
    pub fn conflicts(&self) -> usize {
        self.rows.iter().map(|row| row.conflicts.len()).sum()
    }
}

impl Row<'_> {
    /// The tokens whose cells are not empty.
    pub fn tokens(&self) -> TokenSet {
        self.entries.iter().map(|entry| &entry.on).sum()
    }

    pub fn cell(&self, token: TokenId) -> impl Iterator<Item = &[Term]> {
        self.entries.iter().filter(move |entry| entry.on.contains(token)).map(|entry| entry.terms)
    }
}

/// One pass over a rule, given what can follow it.
struct Walk<'s, 'g> {
    sets: &'s Sets,
    rule: RuleId,
    rows: Vec<Row<'g>>,
    /// Each use of a rule, with what can follow it there.
    uses: Vec<(RuleId, TokenSet)>,
}

impl<'g> Walk<'_, 'g> {
    fn choice(
        &mut self,
        group: Option<&'g Term>,
        alternatives: &'g [Alternative],
        after: &TokenSet,
    ) {
        let repetition = match group {
            Some(Term { kind: TermKind::Group(repetition, _), .. }) => *repetition,
            _ => Repetition::Once,
        };
        let mut after_round = after.clone();
        if matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore) {
            alternatives
                .iter()
                .for_each(|one| _ = after_round.add(&self.sets.first_of(&one.terms)));
        }
        let entry = |terms| Entry { terms, on: self.first(terms, &after_round) };
        let mut entries: Vec<Entry<'g>> =
            alternatives.iter().map(|one| entry(&one.terms)).collect();
        if repetition != Repetition::Once {
            entries.push(Entry { terms: &[], on: after.clone() });
        }
        let (mut seen, mut conflicts) = (TokenSet::default(), TokenSet::default());
        for entry in &entries {
            conflicts.add(&seen.intersection(&entry.on));
            seen.add(&entry.on);
        }
        if group.is_none() || entries.len() > 1 {
            self.rows.push(Row { rule: self.rule, group, entries, conflicts });
        }
        alternatives.iter().for_each(|one| self.sequence(&one.terms, &after_round));
    }

    fn sequence(&mut self, terms: &'g [Term], after: &TokenSet) {
        let mut follows = vec![after.clone()];
        for term in terms.chunks(1).skip(1).rev() {
            follows.push(self.first(term, &follows[follows.len() - 1]));
        }
        for (term, after) in terms.iter().zip(follows.into_iter().rev()) {
            match &term.kind {
                TermKind::Token(_) => {}
                TermKind::Rule(rule) => self.uses.push((*rule, after)),
                TermKind::Group(_, inner) => self.choice(Some(term), inner, &after),
            }
        }
    }

    /// FIRST of `terms` followed by one of `after`.
    fn first(&self, terms: &[Term], after: &TokenSet) -> TokenSet {
        let mut first = self.sets.first_of(terms);
        if self.sets.length_of(terms) == 0 {
            first.add(after);
        }
        first
    }
}

//! The LL(1) table.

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
        let sets = Sets::new(grammar);
        let mut table = Self { follow: sets.follow(grammar), sets, rows: Vec::new() };
        for id in grammar.rule_ids() {
            let (rule, follow) = (&grammar.rules[id], table.follow[id].clone());
            table.add_row(id, None, table.entries(grammar, &rule.alternatives, &follow));
            for (term, next) in table.sets.next_after_terms(rule) {
                let TermKind::Group(repetition, inner) = &term.kind else { continue };
                let after = next.with_follow(&follow);
                let mut after_round = after.clone();
                if matches!(repetition, Repetition::ZeroOrMore | Repetition::OneOrMore) {
                    after_round.add(&table.sets.first_of_any(inner));
                }
                let mut entries = table.entries(grammar, inner, &after_round);
                if *repetition != Repetition::Once {
                    entries.push(Entry { terms: &[], on: after });
                }
                if entries.len() > 1 {
                    table.add_row(id, Some(term), entries);
                }
            }
        }
        table
    }

    fn entries(
        &self,
        grammar: &Grammar,
        alternatives: &'g [Alternative],
        after: &TokenSet,
    ) -> Vec<Entry<'g>> {
        let entry = |Alternative { terms, .. }: &'g Alternative| {
            let mut on = self.sets.first_of(terms);
            if self.sets.length_of(terms) == 0 {
                on.add(after);
            }
            // A lookahead of one token is what the table itself tests.
            for own in terms.iter().map_while(Term::required) {
                on = match grammar.one_token_ahead(own.condition) {
                    Some(tokens) if own.holds => on.intersection(&tokens),
                    Some(tokens) => on.without(&tokens),
                    None => on,
                };
            }
            Entry { terms, on }
        };
        alternatives.iter().map(entry).collect()
    }

    fn add_row(&mut self, rule: RuleId, group: Option<&'g Term>, entries: Vec<Entry<'g>>) {
        let conflicts = TokenSet::overlap(entries.iter().map(|entry| &entry.on));
        self.rows.push(Row { rule, group, entries, conflicts });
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

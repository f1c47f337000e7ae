//! What a compiler course does to a grammar, beside what the generated code does.

mod factor;
mod primes;
mod recursion;
pub mod table;
#[cfg(test)]
mod tests;

use crate::grammar::{Alternative, Grammar, Repetition, RuleId, Sets, Term, TermKind};
use crate::plan;
use crate::tree::Tree;
use primes::Primed;

/// A grammar without left recursion and common prefixes, in two forms. In both, the rules that
/// were written keep their ids.
pub struct Rewritten {
    /// With loops and options, as in the generated code.
    pub loops: Grammar,
    /// Plain BNF, with primed rules instead.
    pub primes: Grammar,
    /// For each rule of `primes`, the written rule that it came from.
    pub origins: Vec<RuleId>,
    pub steps: Vec<Step>,
}

/// One rewriting. Its rules use the ids of [`Rewritten::primes`].
pub struct Step {
    pub kind: StepKind,
    pub before: (RuleId, Vec<Alternative>),
    /// The same rule, and the new ones.
    pub after: Vec<(RuleId, Vec<Alternative>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StepKind {
    /// This rule was replaced by its alternatives at the left edge.
    Substitution(RuleId),
    DirectRecursion,
    /// What the textbook's algorithm cannot do, such as recursion behind an empty prefix.
    GeneralRecursion,
    Brackets,
    Factoring,
}

impl Rewritten {
    /// `None` if the result would be too large.
    pub fn new(grammar: &Grammar, sets: &Sets, tree: &Tree) -> Option<Self> {
        let mut loops = plan::without_left_recursion(grammar, sets, tree).ok()?;
        let mut primed = recursion::by_substitution(grammar, sets)
            .unwrap_or_else(|| recursion::from_loops(grammar, &loops));
        for rule in primed.grammar.rule_ids() {
            let factored = factor::factored(grammar, &primed.grammar.rules[rule].alternatives);
            primed.rewrite_plain(StepKind::Factoring, rule, &factored);
        }
        for rule in &mut loops.rules {
            rule.alternatives = factor::factored(grammar, &rule.alternatives);
        }
        let Primed { grammar: primes, origins, steps, .. } = primed;
        Some(Self { loops, primes, origins, steps })
    }

    /// The rules of `primes`, each written one before those that came from it.
    pub fn in_order(&self) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = self.primes.rule_ids().collect();
        rules.sort_by_key(|&rule| self.origins[rule]);
        rules
    }
}

/// Whether two terms read the same, whatever their labels.
fn same_term(one: &Term, other: &Term) -> bool {
    match (&one.kind, &other.kind) {
        (TermKind::Token(one), TermKind::Token(other)) => one == other,
        (TermKind::Rule(one), TermKind::Rule(other)) => one == other,
        (TermKind::Semantic(one), TermKind::Semantic(other)) => one == other,
        (TermKind::Group(repetition, one), TermKind::Group(other_repetition, other)) => {
            repetition == other_repetition && same_alternatives(one, other)
        }
        _ => false,
    }
}

pub fn same_alternatives(one: &[Alternative], other: &[Alternative]) -> bool {
    let same = |(one, other): (&Alternative, &Alternative)| {
        one.terms.len() == other.terms.len() && shared_prefix(one, other) == one.terms.len()
    };
    one.len() == other.len() && one.iter().zip(other).all(same)
}

fn shared_prefix(one: &Alternative, other: &Alternative) -> usize {
    one.terms.iter().zip(&other.terms).take_while(|(one, other)| same_term(one, other)).count()
}

/// An alternative of these `terms`, in the place of `like`.
fn with_terms(like: &Alternative, terms: &[&[Term]]) -> Alternative {
    Alternative { label: None, terms: terms.concat(), precedence: None, at: like.at }
}

fn group(repetition: Repetition, alternatives: Vec<Alternative>) -> Term {
    let at = alternatives[0].at;
    Term::plain(TermKind::Group(repetition, alternatives), at)
}

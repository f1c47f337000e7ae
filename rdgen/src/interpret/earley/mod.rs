//! The exact parser: Earley's algorithm over the grammar as written, blind to directives.
//!
//! The right side of each rule is a deterministic automaton over symbols. Two ways through it
//! therefore read different children, so groups cause no ambiguity that a tree could not show.
//! Leo's shortcut keeps right-recursive lists linear. Conditions are tested as a state comes to a
//! position, so the automaton stays deterministic.

mod automaton;
mod chart;
mod conditions;
mod network;
#[cfg(test)]
pub mod tests;
mod trees;

use rdgen_runtime::Span;

use super::derivation::Derivation;
use super::hooks::Answers;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::lexer::Identifier;
use automaton::{Judge, Test};
use chart::Chart;
use conditions::Conditions;
use network::Network;

pub struct Earley {
    network: Network,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    Accepted {
        tree: Derivation,
        /// A tree that prints differently, if there is one.
        other: Option<Derivation>,
    },
    Rejected {
        /// The first token that cannot continue a sentence, or the number of tokens.
        at: usize,
        /// All that could have stood there, with `END` if what came before is a sentence.
        expected: TokenSet,
    },
    OutOfBudget,
}

impl Earley {
    pub fn new(grammar: &Grammar, identifiers: &[Identifier]) -> Self {
        Self { network: Network::new(grammar, identifiers) }
    }

    /// Decides `tokens`, which have no end marker, in at most `budget` steps. A step takes about
    /// constant time and memory; a token of an unambiguous grammar takes some tens of them.
    ///
    /// No condition is met.
    pub fn parse(&self, start: RuleId, tokens: &[(TokenId, Span)], budget: usize) -> Outcome {
        self.decide(start, tokens, &NeverMet, budget).unwrap_or(Outcome::OutOfBudget)
    }

    /// The same for the tokens of `source`, with every condition tested. It also says whether one was.
    pub fn parse_with(
        &self,
        start: RuleId,
        (source, tokens): (&str, &[(TokenId, Span)]),
        hooks: &dyn Answers,
        budget: usize,
    ) -> (Outcome, bool) {
        let conditions = Conditions::new(&self.network, (source, tokens), hooks);
        let outcome = self.decide(start, tokens, &conditions, budget);
        (outcome.unwrap_or(Outcome::OutOfBudget), conditions.were_tested.get())
    }

    fn decide(
        &self,
        start: RuleId,
        tokens: &[(TokenId, Span)],
        judge: &dyn Judge,
        budget: usize,
    ) -> Result<Outcome, Spent> {
        // The chart numbers its entries in 32 bits, and makes at most one a step.
        let budget = Budget(budget.min(u32::MAX as usize));
        let mut chart = Chart::new((&self.network, judge), start, 0..tokens.len(), budget)?;
        for (at, &(token, _)) in tokens.iter().enumerate() {
            if !chart.read(token, gap_follows(tokens, at))? {
                return Ok(Outcome::Rejected { at, expected: chart.expected() });
            }
        }
        let Some(root) = chart.root() else {
            return Ok(Outcome::Rejected { at: tokens.len(), expected: chart.expected() });
        };
        let (tree, other) = trees::read(&mut chart, root, tokens.len())?;
        let derivation =
            |events| Derivation { tokens: tokens.to_vec(), events, missing: Vec::new() };
        Ok(Outcome::Accepted { tree: derivation(tree), other: other.map(derivation) })
    }
}

fn gap_follows(tokens: &[(TokenId, Span)], at: usize) -> bool {
    tokens.get(at + 1).is_some_and(|(_, next)| tokens[at].1.end() < next.start())
}

struct NeverMet;

impl Judge for NeverMet {
    fn is_met(&self, _: Test, _: &mut Budget) -> Result<bool, Spent> {
        Ok(false)
    }
}

/// The steps that are left.
struct Budget(usize);

/// The budget ran out.
struct Spent;

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        self.0 = self.0.checked_sub(steps).ok_or(Spent)?;
        Ok(())
    }
}

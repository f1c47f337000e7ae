//! The exact parser: Earley's algorithm over the grammar as written, blind to directives.
//!
//! The right side of each rule is a deterministic automaton over symbols. Two ways through it
//! therefore read different children, so groups cause no ambiguity that a tree could not show.
//! Leo's shortcut keeps right-recursive lists linear.

mod automaton;
mod chart;
mod network;
#[cfg(test)]
pub mod tests;
mod trees;

use rdgen_runtime::Span;

use super::derivation::Derivation;
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};
use crate::lexer::Identifier;
use chart::Chart;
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
    pub fn parse(&self, start: RuleId, tokens: &[(TokenId, Span)], budget: usize) -> Outcome {
        // The chart numbers its entries in 32 bits, and makes at most one a step.
        let budget = Budget(budget.min(u32::MAX as usize));
        self.decide(start, tokens, budget).unwrap_or(Outcome::OutOfBudget)
    }

    fn decide(
        &self,
        start: RuleId,
        tokens: &[(TokenId, Span)],
        budget: Budget,
    ) -> Result<Outcome, Spent> {
        let mut chart = Chart::new(&self.network, start, tokens.len(), budget)?;
        for (at, &(token, span)) in tokens.iter().enumerate() {
            let gap_follows = tokens.get(at + 1).is_some_and(|(_, next)| span.end() < next.start());
            if !chart.read(token, gap_follows)? {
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

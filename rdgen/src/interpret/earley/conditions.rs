//! Tests conditions on one input. A lookahead gets a chart of its own.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use rdgen_runtime::{Span, descend};

use super::automaton::{Judge, Test};
use super::chart::Chart;
use super::network::{Form, Network};
use super::{Budget, Spent, gap_follows};
use crate::grammar::{RuleId, TokenId};
use crate::interpret::hooks::Answers;

/// How deep lookaheads may nest. In a browser the stack cannot grow.
const MAX_DEPTH: usize = if cfg!(target_family = "wasm") { 64 } else { 2_000 };

pub struct Conditions<'c> {
    network: &'c Network,
    source: &'c str,
    tokens: &'c [(TokenId, Span)],
    hooks: &'c dyn Answers,
    /// By the entry of a lookahead and its position.
    known: RefCell<HashMap<(RuleId, usize), bool>>,
    depth: Cell<usize>,
    pub were_tested: Cell<bool>,
}

impl<'c> Conditions<'c> {
    pub fn new(
        network: &'c Network,
        (source, tokens): (&'c str, &'c [(TokenId, Span)]),
        hooks: &'c dyn Answers,
    ) -> Self {
        let (known, depth, were_tested) = Default::default();
        Self { network, source, tokens, hooks, known, depth, were_tested }
    }

    fn token(&self, index: usize) -> (TokenId, Span) {
        self.tokens.get(index).copied().unwrap_or((TokenId::END, Span::empty(self.source.len())))
    }

    fn text(&self, index: usize) -> &str {
        &self.source[self.token(index).1.range()]
    }

    fn begins_with(&self, entry: RuleId, from: usize, budget: &mut Budget) -> Result<bool, Spent> {
        if let Some(&known) = self.known.borrow().get(&(entry, from)) {
            return Ok(known);
        } else if self.depth.replace(self.depth.get() + 1) == MAX_DEPTH {
            return Err(Spent);
        }
        let mut unread = from..self.tokens.len();
        let mut chart = Chart::new((self.network, self), entry, unread.clone(), Budget(budget.0))?;
        while chart.root().is_none()
            && let Some(at) = unread.next()
            && chart.read(self.tokens[at].0, gap_follows(self.tokens, at))?
        {}
        let answer = chart.root().is_some();
        *budget = chart.budget;
        self.depth.set(self.depth.get() - 1);
        self.known.borrow_mut().insert((entry, from), answer);
        Ok(answer)
    }
}

impl Judge for Conditions<'_> {
    fn is_met(&self, test: Test, budget: &mut Budget) -> Result<bool, Spent> {
        let Test { requirement, position, earlier, next } = test;
        let (token, span) = self.token(position);
        // No hook is asked in vain, and an error lists what could have come.
        if !self.network.may_go_on(next, token) {
            return Ok(true);
        }
        self.were_tested.set(true);
        let holds = match self.network.forms[requirement.condition] {
            Form::Hook => self.hooks.answer(requirement.condition, self.source, span),
            Form::Ahead(entry) => descend(|| self.begins_with(entry, position, budget))?,
            Form::Same => earlier.is_some_and(|earlier| self.text(earlier) == self.text(position)),
        };
        Ok(holds == requirement.holds)
    }
}

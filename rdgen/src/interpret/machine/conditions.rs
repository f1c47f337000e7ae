//! Tests of the tokens ahead, and of conditions.

use rdgen_runtime::Failed;

use super::{Frame, Machine};
use crate::grammar::{ActionId, ConditionId, Requirement, Semantic, TokenSet};
use crate::interpret::trace::Action;
use crate::interpret::{Kind, Parser, kinds};
use crate::plan::program::{Guard, Test, Var};

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn holds(
        &self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        guard: &Guard,
        distance: usize,
    ) -> bool {
        guard.cases.is_empty()
            || guard.cases.iter().any(|(tokens, then)| {
                (if distance == 0 { at_any(p, tokens) } else { p.ahead(distance, &kinds(tokens)) })
                    && then.requires.iter().all(|&it| self.is_met(p, frame, it, distance))
                    && self.holds(p, frame, then, distance + 1)
            })
    }

    pub(super) fn is_met(
        &self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        own: Requirement,
        distance: usize,
    ) -> bool {
        let answer =
            match self.remembered.iter().rfind(|it| (it.0, it.1) == (frame.depth, own.condition)) {
                Some(&(.., span)) => p.is_same_at(distance, p.text_at(span)),
                None => p.holds_at(distance, own.condition.index() as u32),
            };
        answer == own.holds
    }

    #[inline(never)]
    pub(super) fn require(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        test: &Test,
    ) -> Result<(), Failed> {
        let is_met = match test {
            Test::Next { tokens, holds: true } => at_any(p, tokens),
            Test::Next { tokens, holds: false } => !tokens.contains(p.peek().0),
            Test::Holds { at, requirement } => {
                at.as_ref().is_none_or(|it| at_any(p, it)) && self.is_met(p, frame, *requirement, 0)
            }
        };
        let (grammar, verdict) =
            (&self.analysis.grammar, if is_met { "is met" } else { "is not met" });
        self.note(p, frame, || Action::Decide(format!("{} {verdict}", test.describe(grammar))));
        match test.restriction(grammar) {
            Some((tokens, true)) => p.forbid_chain(&kinds(tokens)[..]),
            Some((tokens, false)) => p.forbid(&kinds(tokens)[..]),
            None if is_met => Ok(()),
            None => Err(p.rejected()),
        }
    }

    #[inline(never)]
    pub(super) fn act(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        action: ActionId,
    ) -> Result<(), Failed> {
        let grammar = &self.analysis.grammar;
        self.note(p, frame, || Action::Decide(grammar.show_semantic(Semantic::Act(action))));
        p.act(action.index() as u32)
    }

    pub(super) fn remember(&mut self, frame: Frame, condition: ConditionId, token: Var) {
        let own = self.remembered.partition_point(|it| it.0 < frame.depth);
        let earlier = self.remembered[own..].iter().position(|it| it.1 == condition);
        earlier.into_iter().for_each(|at| _ = self.remembered.remove(own + at));
        self.remembered.push((frame.depth, condition, self.span(frame, token)));
    }
}

fn at_any(p: &mut Parser<'_, '_>, tokens: &TokenSet) -> bool {
    tokens.contains(p.peek().0) || tokens.iter().any(|token| p.at(Kind(token)))
}

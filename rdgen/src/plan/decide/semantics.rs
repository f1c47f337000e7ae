//! Moves threads past conditions and actions, which read nothing and leave no value.

use super::simulate::Simulator;
use super::state::{State, Thread};
use crate::grammar::{ConditionId, Requirement, Semantic, TokenSet};
use crate::plan::lookahead::Lookahead;
use crate::plan::program::{Step, Test};
use crate::plan::rewrite::ConditionForm;

impl Thread {
    /// Its next item, if that is a condition or an action.
    pub fn semantic(&self, look: &Lookahead<'_>) -> Option<Semantic> {
        look.semantic(self.head(look)?)
    }

    /// Its next item, if that is a condition which the current token alone does not settle.
    pub fn requirement(&self, look: &Lookahead<'_>) -> Option<Requirement> {
        let Semantic::Require(own) = self.semantic(look)? else { return None };
        (!matches!(look.rules.conditions[own.condition], ConditionForm::Next(_))).then_some(own)
    }

    pub fn skip_head(&mut self, look: &Lookahead<'_>) {
        self.rest = look.split(self.rest).map_or(self.rest, |(_, next)| next);
    }
}

impl State {
    /// Whether the condition that `thread` has next is met, if the tests so far tell.
    pub fn verdict(&self, look: &Lookahead<'_>, thread: &Thread) -> Option<bool> {
        let Semantic::Require(own) = thread.semantic(look)? else { return None };
        let holds = match &look.rules.conditions[own.condition] {
            ConditionForm::Next(tokens) => {
                let tokens = look.widen(tokens.clone());
                let is_known =
                    self.possible.is_subset(&tokens) || !self.possible.intersects(&tokens);
                is_known.then(|| self.possible.intersects(&tokens))?
            }
            _ => self.known.iter().find(|it| it.condition == own.condition)?.holds,
        };
        Some(holds == own.holds)
    }

    /// Moves the threads past their wish to keep the last token, and gives a condition that needs it.
    pub fn take_remembered(&mut self, look: &Lookahead<'_>) -> Option<ConditionId> {
        let wish = |thread: &Thread| match thread.semantic(look)? {
            Semantic::Remember(condition) => Some(condition),
            _ => None,
        };
        let condition = self.threads.iter().find_map(wish)?;
        let wishing = self.threads.iter_mut().filter(|thread| wish(thread) == Some(condition));
        wishing.for_each(|thread| thread.skip_head(look));
        Some(condition)
    }
}

impl Simulator<'_, '_> {
    /// Moves every thread past the condition or the action that they share, and gives its step.
    pub fn pass_semantic(&mut self, state: &mut State, semantic: Semantic) -> Step {
        let look = &*self.look;
        state.threads.iter_mut().for_each(|thread| thread.skip_head(look));
        let requirement = match semantic {
            Semantic::Require(requirement) => requirement,
            Semantic::Remember(condition) => {
                return Step::Remember { condition, token: state.last_token };
            }
            Semantic::Act(action) => {
                state.known.clear();
                // No mark is needed: in such a grammar, `Parser::start` follows a token that moves.
                if self.task.grammar.semantics.actions_change_tokens() {
                    state.possible = self.task.all_tokens.clone();
                }
                return Step::Act(action);
            }
        };
        let Requirement { condition, holds } = requirement;
        if let ConditionForm::Next(tokens) = &look.rules.conditions[condition] {
            let (tokens, possible) = (look.widen(tokens.clone()), &state.possible);
            state.possible =
                if holds { possible.intersection(&tokens) } else { possible.without(&tokens) };
            return Step::Require(Test::Next { tokens, holds });
        }
        // A condition on a token is asked only of that token.
        let own: TokenSet = state.threads.iter().map(|thread| look.first(thread.rest)).sum();
        let is_of_token = self.task.grammar.semantics.is_of_token(condition);
        let at = Some(own).filter(|own| is_of_token && !state.possible.is_subset(own));
        at.iter().for_each(|tokens| state.possible = state.possible.intersection(tokens));
        state.known.push(requirement);
        Step::Require(Test::Holds { at, requirement })
    }
}

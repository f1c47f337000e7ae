//! What stands in for the user's hooks when a grammar is interpreted.

use rdgen_runtime::{Dispatch, Here, Span};

use super::Kind;
use crate::grammar::{ActionId, ConditionId};

pub trait Hooks {
    fn holds(&self, condition: ConditionId, here: Here<'_, '_, Kind>) -> bool;

    fn act(&self, action: ActionId, here: Here<'_, '_, Kind>) -> Result<(), String>;
}

/// Hooks that have no state, and whose actions do nothing. The Earley parser can ask these too.
pub trait Answers {
    /// Whether `condition` holds before the token at `next`.
    fn answer(&self, condition: ConditionId, source: &str, next: Span) -> bool;
}

impl<A: Answers> Hooks for A {
    fn holds(&self, condition: ConditionId, here: Here<'_, '_, Kind>) -> bool {
        self.answer(condition, here.source(), here.next().span())
    }

    fn act(&self, _: ActionId, _: Here<'_, '_, Kind>) -> Result<(), String> {
        Ok(())
    }
}

/// Without hooks, no condition of one holds, and actions do nothing.
pub struct Calls<'h>(pub Option<&'h dyn Hooks>);

impl<'a> Dispatch<'a, Kind> for Calls<'_> {
    fn holds(&self, condition: u32, here: Here<'_, 'a, Kind>) -> bool {
        self.0.is_some_and(|hooks| hooks.holds(ConditionId::new(condition as usize), here))
    }

    fn act(&mut self, action: u32, here: Here<'_, 'a, Kind>) -> Result<(), String> {
        self.0.map_or(Ok(()), |hooks| hooks.act(ActionId::new(action as usize), here))
    }
}

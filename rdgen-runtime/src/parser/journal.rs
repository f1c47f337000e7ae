//! What hooks have answered and done in a parse that goes on after errors.
//!
//! Such a parse may read its input again, but the hooks cannot go back. So up to the last action
//! that has run, the journal answers for them.

use alloc::string::String;
use alloc::vec::Vec;

use crate::Span;
use crate::hash::Map;

/// How many of the last questions may be the cause of a failure.
const SUSPECTS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Condition(u32),
    /// Whether the token has the text of this one.
    Same(Span),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Question {
    /// How many actions come before it.
    actions: usize,
    pub token: Span,
    subject: Subject,
}

#[derive(Default)]
pub(super) struct Journal {
    /// Those that have run, each with the end of the token before it.
    actions: Vec<(u32, usize)>,
    answers: Map<Question, bool>,
    /// The parse goes on as if these had the other answer.
    pub overruled: Vec<Question>,
    /// The messages of the actions that have failed.
    pub failures: Vec<(Span, String)>,
    pub pass: Pass,
}

/// One reading of the input.
#[derive(Default)]
pub(super) struct Pass {
    actions: usize,
    /// The questions since the last action, the latest last.
    pub suspects: Vec<Question>,
    /// It is on trial, and runs no action, until it has read the token at this position.
    trial: Option<usize>,
    /// Whether it has left an action out. It then runs no other, and hooks answer from an old state.
    pub is_dry: bool,
}

impl Pass {
    pub fn new(trial: Option<usize>, is_dry: bool) -> Self {
        Self { trial, is_dry, ..Self::default() }
    }
}

impl Journal {
    /// What the parse takes for the answer, where the hooks say `own`.
    #[inline(never)]
    pub fn answer(&mut self, subject: Subject, token: Span, own: bool) -> bool {
        let Pass { actions, suspects, is_dry, .. } = &mut self.pass;
        let question = Question { actions: *actions, token, subject };
        let mut answer = own;
        if *actions < self.actions.len() {
            answer = self.answers.get(&question).copied().unwrap_or(own);
        } else if !*is_dry {
            self.answers.insert(question, own);
        }
        if !suspects.contains(&question) {
            if suspects.len() == SUSPECTS {
                suspects.remove(0);
            }
            suspects.push(question);
        }
        answer != self.overruled.contains(&question)
    }

    /// Whether `action` is to run now, at `position` and after the offset `end`.
    #[inline(never)]
    pub fn admits(&mut self, action: u32, position: usize, end: usize) -> bool {
        let (earlier, pass) = (self.actions.get(self.pass.actions), &mut self.pass);
        pass.actions += 1;
        pass.suspects.clear();
        pass.is_dry |= match earlier {
            Some(&earlier) => earlier != (action, end),
            None => pass.trial.is_some_and(|last| position <= last),
        };
        let runs = earlier.is_none() && !pass.is_dry;
        self.actions.extend(runs.then_some((action, end)));
        runs
    }

    pub fn has_acted(&self) -> bool {
        !self.actions.is_empty()
    }
}

//! Tries the answers that hooks could give on one input, where nothing is known of them.

use std::cell::{Cell, RefCell};

use rdgen_runtime::Span;

use super::Interpreter;
use super::hooks::Answers;
use crate::grammar::{ConditionId, Requirement, RuleId};

const MAX_ATTEMPTS: usize = 96;

/// One combination of answers after another, depth first. Only what is asked gets an answer, so a
/// condition that ends the parse costs one attempt, and does not double their number.
#[derive(Default)]
pub struct Guesses {
    /// In the order in which they were first asked, each with its place.
    given: RefCell<Vec<(Requirement, usize)>>,
    attempts: Cell<usize>,
}

impl Guesses {
    /// The first result of `attempt`, which must ask the same whenever it gets the same answers.
    pub fn find<T>(&self, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
        while self.attempts.get() < MAX_ATTEMPTS {
            self.attempts.set(self.attempts.get() + 1);
            if let Some(found) = attempt() {
                return Some(found);
            }
            let mut given = self.given.borrow_mut();
            while given.pop_if(|(last, _)| !last.holds).is_some() {}
            given.last_mut()?.0.holds = false;
        }
        None
    }

    pub fn attempts(&self) -> usize {
        self.attempts.get()
    }

    /// After a search without a result, whether that tried every combination.
    pub fn are_exhausted(&self) -> bool {
        self.given.borrow().is_empty()
    }

    /// The answers of the current attempt.
    pub fn given(&self) -> Vec<Requirement> {
        self.given.borrow().iter().map(|&(answer, _)| answer).collect()
    }
}

impl Answers for Guesses {
    fn answer(&self, condition: ConditionId, source: &str, next: Span) -> bool {
        // The interpreter may put blanks in for empty tokens.
        let place = source.bytes().take(next.start()).filter(|&byte| byte != b' ').count();
        let mut given = self.given.borrow_mut();
        let known = given.iter().find(|it| (it.0.condition, it.1) == (condition, place));
        known.map(|it| it.0.holds).unwrap_or_else(|| {
            given.push((Requirement { condition, holds: true }, place));
            true
        })
    }
}

impl Interpreter<'_> {
    /// Calls `run` with this interpreter, whose hooks are now `guesses`.
    pub fn guessing<T>(&self, guesses: &Guesses, run: impl FnOnce(&Interpreter<'_>) -> T) -> T {
        if self.analysis.grammar.semantics.hooks.is_empty() {
            return run(self);
        }
        let (examples, cache) = (self.examples.clone(), rdgen_runtime::Cache::new());
        run(&Interpreter { hooks: Some(guesses), examples, cache, ..*self })
    }

    /// The first result that `run` has with some answers of the hooks.
    pub fn with_some_answers<T>(&self, run: impl Fn(&Interpreter<'_>) -> Option<T>) -> Option<T> {
        let guesses = Guesses::default();
        guesses.find(|| self.guessing(&guesses, &run))
    }

    /// Whether hooks could make it accept `source`.
    pub fn may_accept(&self, start: RuleId, source: &str) -> bool {
        self.with_some_answers(|parser| parser.accepts(start, source).ok()).is_some()
    }
}

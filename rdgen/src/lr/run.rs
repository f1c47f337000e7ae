//! Parses a sentence with the table, as yacc's parser would.

use super::automaton::StateId;
use super::table::{Action, Table};
use crate::grammar::{RuleId, Symbol, TokenId};

/// A grammar with cycles can make the parser reduce for ever.
const STEPS_PER_TOKEN: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Verdict {
    Accepted,
    Rejected,
    /// By `%nonassoc`.
    Forbidden,
    /// It has met an open conflict or production.
    Unknown,
}

/// A shift, or the end of a rule's alternative.
pub type Step = Option<(RuleId, usize)>;

pub struct Run {
    pub verdict: Verdict,
    /// The tree in postorder.
    pub steps: Vec<Step>,
    /// Each state with a conflict in which it has acted, after how many of those steps.
    pub conflicts: Vec<(usize, StateId)>,
}

impl Run {
    pub(super) fn new(table: &Table, start: usize, sentence: &[TokenId]) -> Self {
        let mut run = Self { verdict: Verdict::Rejected, steps: Vec::new(), conflicts: Vec::new() };
        let (mut stack, mut read) = (vec![StateId::new(start)], 0);
        for _ in 0..STEPS_PER_TOKEN * (sentence.len() + 1) {
            let (state, token) = (stack[stack.len() - 1], sentence.get(read).copied());
            let mut kernel = table.automaton.states[state].kernel.iter();
            if kernel.any(|it| it.production == table.bnf.starts[start] && it.dot == 2) {
                return Self { verdict: Verdict::Accepted, ..run };
            }
            run.conflicts
                .extend(table.conflicts.contains_key(&state).then_some((run.steps.len(), state)));
            match table.action(state, token.unwrap_or(TokenId::END)) {
                Action::Shift(next) => {
                    stack.push(next);
                    read += 1;
                    run.steps.extend(token.map(|_| None));
                }
                Action::Reduce(production) if !table.bnf.productions[production].is_open => {
                    let own = &table.bnf.productions[production];
                    stack.truncate(stack.len() - own.body.len());
                    stack.extend(
                        table.automaton.states[stack[stack.len() - 1]].goto(Symbol::Rule(own.head)),
                    );
                    run.steps.extend(own.alternative.map(|it| Some((own.head, it))));
                }
                Action::Reduce(_) | Action::Open => {
                    return Self { verdict: Verdict::Unknown, ..run };
                }
                Action::Forbidden => return Self { verdict: Verdict::Forbidden, ..run },
                Action::Error => break,
            }
        }
        run
    }
}

//! State machines, for the patterns that reading from left to right cannot decide.

use core::any::TypeId;

use super::Scanner;
use super::rescan::{Loop, Visited};

/// What a state machine makes of a character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Go to this state, in which the text so far is a match.
    Accept(u32),
    /// Go to this state, which needs more text.
    Continue(u32),
    /// No match goes on this way.
    Stop,
}

impl Scanner<'_> {
    /// Reads the longest text that takes `step` from state 0 to an accepting one.
    #[inline]
    pub fn run_machine<F: Fn(u32, char) -> Step + 'static>(&mut self, step: F) -> bool {
        let from = self.end;
        let (mut state, mut accepted) = (0, from);
        // Only checkpoints after the last match are noted, so to meet one means that no match
        // follows.
        let mut visited = None;
        while let Some(character) = self.eat_char() {
            match step(state, character) {
                Step::Accept(next) => (state, accepted, visited) = (next, self.end, None),
                Step::Continue(next) => {
                    state = next;
                    if self.is_rescanning() {
                        let visited = visited.get_or_insert_with(|| Visited::new(accepted));
                        if visited.pass(self, Loop::Machine(TypeId::of::<F>(), state)).is_some() {
                            break;
                        }
                    }
                }
                Step::Stop => break,
            }
        }
        if let Some(visited) = visited {
            visited.finish(self);
        }
        self.fall_back(accepted);
        accepted != from
    }
}

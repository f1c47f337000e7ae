//! The generated functions without their trees: a network of states, stored as numbers.
//!
//! # Format
//!
//! The numbers are part of generated files, so every format stays readable. They are, in order:
//!
//! | Numbers | Hold |
//! |---|---|
//! | 2 | The mark: 0, then [`FORMAT`] |
//! | 4 | How many kinds of token, rules, levels of precedence and states there are |
//! | 1 for each rule | Its first state. The states of a rule lie together, after those of the rule before. |
//! | 1 for each rule | One more than the set of tokens that can follow it; or 0, if it has operators or no `Ask`; or all ones, if it is [flat](Parts::flat_rules) |
//! | 2 for each level | The floor of a right operand, and a bit of its own if the level does not chain |
//! | 3 for each state | Its kind plus 16 times its argument, and two more numbers; see `State::encode` |
//! | The rest | Sets of tokens: how many ranges, then the first and last kind of each |
//!
//! | Format | Since revision | Change |
//! |---|---|---|
//! | 1 | 2 | It has no mark. It begins with the number of kinds, which is never 0. |
//! | 2 | 3 | The mark, flat rules, and the states for conditions and actions |
//!
//! To change the format, raise [`FORMAT`] and the revision of generated code together.

mod reader;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

pub(crate) use reader::{Action, Network, ProgramPoint, Query};

/// The format that [`Parts::encode`] writes, and the newest that this runtime reads.
pub const FORMAT: u32 = 2;

/// The number of a state.
pub type StateId = u32;
/// Where a set of tokens begins among the sets.
pub type SetId = u32;

/// The kinds of an opening bracket and of its closer.
pub(crate) type Pair = (usize, usize);

/// The most kinds of state that the format has room for.
const STATE_KINDS: u32 = 16;
const FLAT: u32 = u32::MAX;

/// One step of a generated function.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "`then` is the next state, and `otherwise` that of a failed test")]
pub enum State {
    Fail,
    Return,
    Jump {
        then: StateId,
    },
    /// Consumes a token of the set.
    Read {
        set: SetId,
        then: StateId,
    },
    /// `floor` is the lowest level of operator that the callee takes, or [`State::OPERAND`].
    Call {
        rule: u32,
        then: StateId,
        floor: u32,
        /// Whether it counts towards the limit on nesting.
        nests: bool,
    },
    /// Fails if the call before it has read nothing.
    Progress {
        then: StateId,
    },
    /// Whether the current token is in the set.
    Test {
        set: SetId,
        then: StateId,
        otherwise: StateId,
    },
    /// Whether the token after it is. Only a directive decides so; other lookahead is an `Ask`.
    TestNext {
        set: SetId,
        then: StateId,
        otherwise: StateId,
    },
    /// Whether an operator of this level may come here.
    Level {
        level: u32,
        then: StateId,
        otherwise: StateId,
    },
    /// Ends the operation that the last `Level` began.
    EndOperation {
        then: StateId,
    },
    /// A hard decision. `then` is preferred, unless the two meet at a state `join` other than
    /// [`State::FAIL`] and `otherwise` can read more before it.
    Ask {
        join: StateId,
        then: StateId,
        otherwise: StateId,
    },
    /// Whether a hook or a lookahead says yes at the current token.
    Holds {
        condition: u32,
        then: StateId,
        otherwise: StateId,
    },
    /// Whether the current token has the text that was kept for the condition.
    Same {
        condition: u32,
        then: StateId,
        otherwise: StateId,
    },
    /// Keeps the text of the token that was just read, until the function returns.
    Remember {
        condition: u32,
        then: StateId,
    },
    /// The function runs an action. Whatever looks ahead passes it.
    Act {
        then: StateId,
    },
}

impl State {
    /// The number of [`State::Fail`].
    pub const FAIL: StateId = 0;
    /// The number of [`State::Return`].
    pub const RETURN: StateId = 1;
    /// What follows the start rule.
    pub const FINISH: StateId = 2;
    pub(crate) const FINISHED: StateId = 3;
    /// The states with which every network begins. Its first set holds only the end of the input.
    pub const COMMON: [Self; 4] = [
        Self::Fail,
        Self::Return,
        Self::Read { set: 0, then: Self::FINISHED },
        Self::Read { set: 0, then: Self::FINISHED },
    ];
    /// The floor of a right operand, which its operator gives.
    pub const OPERAND: u32 = 256;

    fn encode(self) -> [u32; 3] {
        let (kind, argument, first, second) = match self {
            Self::Fail => (0, 0, 0, 0),
            Self::Return => (1, 0, 0, 0),
            Self::Jump { then } => (2, 0, then, 0),
            Self::Read { set, then } => (3, set, then, 0),
            Self::Call { rule, then, floor, nests } => {
                (4, rule, then, 2 * floor + u32::from(nests))
            }
            Self::Progress { then } => (5, 0, then, 0),
            Self::Test { set, then, otherwise } => (6, set, then, otherwise),
            Self::TestNext { set, then, otherwise } => (7, set, then, otherwise),
            Self::Level { level, then, otherwise } => (8, level, then, otherwise),
            Self::EndOperation { then } => (9, 0, then, 0),
            Self::Ask { join, then, otherwise } => (10, join, then, otherwise),
            Self::Holds { condition, then, otherwise } => (11, condition, then, otherwise),
            Self::Same { condition, then, otherwise } => (12, condition, then, otherwise),
            Self::Remember { condition, then } => (13, condition, then, 0),
            Self::Act { then } => (14, 0, then, 0),
        };
        [kind + STATE_KINDS * argument, first, second]
    }

    #[inline]
    fn decode([head, then, otherwise]: [u32; 3]) -> Self {
        let argument = head / STATE_KINDS;
        match head % STATE_KINDS {
            1 => Self::Return,
            2 => Self::Jump { then },
            3 => Self::Read { set: argument, then },
            4 => {
                Self::Call { rule: argument, then, floor: otherwise / 2, nests: otherwise % 2 == 1 }
            }
            5 => Self::Progress { then },
            6 => Self::Test { set: argument, then, otherwise },
            7 => Self::TestNext { set: argument, then, otherwise },
            8 => Self::Level { level: argument, then, otherwise },
            9 => Self::EndOperation { then },
            10 => Self::Ask { join: argument, then, otherwise },
            11 => Self::Holds { condition: argument, then, otherwise },
            12 => Self::Same { condition: argument, then, otherwise },
            13 => Self::Remember { condition: argument, then },
            14 => Self::Act { then },
            _ => Self::Fail,
        }
    }
}

/// A network before it is stored.
#[derive(Debug, Default)]
#[allow(missing_docs, reason = "the module describes them")]
pub struct Parts {
    pub kinds: usize,
    pub rules: Vec<(StateId, Option<SetId>)>,
    /// The *flat* rules, in order: their precedence levels shape the tree, and rule out no input.
    pub flat_rules: Vec<u32>,
    pub levels: Vec<[u32; 2]>,
    pub states: Vec<State>,
    pub sets: Vec<u32>,
}

impl Parts {
    /// The numbers that stand in a generated file.
    #[inline] // Only rdgen calls it, so no other crate should compile it.
    #[must_use]
    pub fn encode(&self) -> Vec<u32> {
        let counts = [self.kinds, self.rules.len(), self.levels.len(), self.states.len()];
        let mut numbers: Vec<u32> = Vec::from([0, FORMAT]);
        numbers.extend(counts.map(|count| count as u32));
        numbers.extend(self.rules.iter().map(|(entry, _)| entry));
        numbers.extend(self.rules.iter().zip(0..).map(|((_, follow), rule)| {
            let is_flat = self.flat_rules.binary_search(&rule).is_ok();
            if is_flat { FLAT } else { follow.map_or(0, |set| set + 1) }
        }));
        numbers.extend(self.levels.iter().flatten());
        numbers.extend(self.states.iter().flat_map(|state| state.encode()));
        numbers.extend(&self.sets);
        numbers
    }
}

/// The numbers after the mark. Format 2 only adds to format 1, so one reader serves both.
fn without_mark(numbers: &[u32]) -> &[u32] {
    let [0, format, rest @ ..] = numbers else { return numbers };
    assert!(
        *format <= FORMAT,
        "this parser was generated by a newer rdgen: its network has format {format}, and this \
         runtime reads up to {FORMAT}; run `cargo update rdgen-runtime`"
    );
    rest
}

//! The generated functions without their trees: a network of states, stored as numbers.
//!
//! The numbers are part of generated files, so their format only grows:
//!
//! | Numbers | Hold |
//! |---|---|
//! | 4 | How many kinds of token, rules, levels of precedence and states there are |
//! | 1 for each rule | Its first state. The states of a rule lie together, after those of the rule before. |
//! | 1 for each rule | One more than the set of tokens that can follow it; or 0, if it has operators or no `Ask`; or all ones, if it is flat |
//! | 2 for each level | The floor of a right operand, and a bit of its own if the level does not chain |
//! | 3 for each state | Its kind plus 16 times its argument, and two more numbers; see [`State`] |
//! | The rest | Sets of tokens: how many ranges, then the first and last kind of each |

use alloc::vec::Vec;

/// The number of a state.
pub type StateId = u32;
/// Where a set of tokens begins among the sets.
pub type SetId = u32;

/// The kinds of an opening bracket and of its closer.
pub(crate) type Pair = (usize, usize);

const HEADER: usize = 4;
const KINDS: u32 = 16;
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
        };
        [kind + KINDS * argument, first, second]
    }

    #[inline]
    fn decode([head, then, otherwise]: [u32; 3]) -> Self {
        let argument = head / KINDS;
        match head % KINDS {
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
    /// The rules whose levels only shape the tree, in order.
    pub flat_rules: Vec<u32>,
    pub levels: Vec<[u32; 2]>,
    pub states: Vec<State>,
    pub sets: Vec<u32>,
}

impl Parts {
    /// The numbers that stand in a generated file.
    #[must_use]
    pub fn encode(&self) -> Vec<u32> {
        let counts = [self.kinds, self.rules.len(), self.levels.len(), self.states.len()];
        let mut numbers: Vec<u32> = counts.iter().map(|&count| count as u32).collect();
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

/// A state, with what its function knows there about precedence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub state: StateId,
    floor: u8,
    /// The level of the operator at hand.
    operator: u8,
    /// The levels that do not chain, and whose operations end at the current token.
    pub ended: u16,
}

impl Place {
    pub const fn at(state: StateId) -> Self {
        Self { state, floor: 0, operator: 0, ended: 0 }
    }

    /// Another state of the same function.
    #[inline]
    pub fn to(self, state: StateId) -> Self {
        match state {
            State::RETURN => Self { ended: self.ended, ..Self::at(state) },
            _ => Self { state, ..self },
        }
    }

    /// The same, once a token has been read.
    #[inline]
    pub fn past_token(self, state: StateId) -> Self {
        Self { ended: 0, ..self.to(state) }
    }
}

/// What a function does at a place, when it sees a token.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    Fail,
    Go(Place),
    Read(Place),
    Call {
        entry: Place,
        back: Place,
    },
    Return,
    TestNext {
        set: SetId,
        then: Place,
        otherwise: Place,
    },
    Ask {
        join: StateId,
        then: Place,
        otherwise: Place,
    },
    /// The place stands for whichever function has called this rule.
    AnyCaller(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Network<'n> {
    pub kinds: usize,
    entries: &'n [StateId],
    follows: &'n [u32],
    levels: &'n [[u32; 2]],
    states: &'n [[u32; 3]],
    sets: &'n [u32],
}

impl<'n> Network<'n> {
    pub fn new(numbers: &'n [u32]) -> Self {
        let [kinds, rules, levels, states] = [0, 1, 2, 3].map(|index| numbers[index] as usize);
        let (entries, rest) = numbers[HEADER..].split_at(rules);
        let (follows, rest) = rest.split_at(rules);
        let (levels, rest) = rest.split_at(2 * levels);
        let (states, sets) = rest.split_at(3 * states);
        Self {
            kinds,
            entries,
            follows,
            levels: levels.as_chunks().0,
            states: states.as_chunks().0,
            sets,
        }
    }

    pub fn entry(&self, rule: u32) -> Place {
        Place::at(self.entries[rule as usize])
    }

    pub fn rules(&self) -> core::ops::Range<u32> {
        0..self.entries.len() as u32
    }

    pub fn rule_of(&self, state: StateId) -> u32 {
        self.entries.partition_point(|&entry| entry <= state).saturating_sub(1) as u32
    }

    /// What can follow the rule of the `Ask` state `question`, unless that has operators.
    pub fn follow(&self, question: StateId) -> Option<SetId> {
        self.follows[self.rule_of(question) as usize].checked_sub(1).filter(|&set| set != FLAT - 1)
    }

    /// Whether every level of precedence chains.
    pub fn chains(&self) -> bool {
        self.levels.iter().all(|&[_, bit]| bit == 0)
    }

    /// Where `rule` returns to, if its caller is unknown.
    pub fn any_caller(&self, rule: u32) -> Place {
        Place::at(self.states.len() as u32 + rule)
    }

    /// The states of the rules.
    pub fn states(&self) -> impl Iterator<Item = (StateId, State)> + use<'n> {
        (0..).zip(self.states.iter().map(|&state| State::decode(state))).skip(State::COMMON.len())
    }

    pub fn needs_progress(&self, place: Place) -> bool {
        let state = self.states.get(place.state as usize);
        state.is_some_and(|&state| matches!(State::decode(state), State::Progress { .. }))
    }

    #[inline]
    pub fn contains(&self, set: SetId, token: usize) -> bool {
        let (start, token) = (set as usize + 1, token as u32);
        let (ranges, _) = self.sets[start..][..2 * self.sets[set as usize] as usize].as_chunks();
        let index = ranges.partition_point(|&[_, last]| last < token);
        ranges.get(index).is_some_and(|&[first, _]| first <= token)
    }

    /// The state after the closer of `pair`, which is open at `from`. None if there are several, or
    /// if a level of precedence or the state `join` lies on the way.
    #[cold]
    pub fn past_closer(&self, from: StateId, pair: Pair, join: StateId) -> Option<StateId> {
        let (mut pending, mut seen, mut end) = (Vec::from([(from, 0_u32)]), Vec::new(), None);
        while let Some((state, depth)) = pending.pop() {
            if state == State::FAIL || seen.contains(&state) {
                continue;
            } else if state == join {
                return None;
            }
            seen.push(state);
            match State::decode(self.states[state as usize]) {
                State::Read { set, then } if self.contains(set, pair.1) => match depth {
                    0 if *end.get_or_insert(then) != then => return None,
                    0 => {}
                    _ => pending.push((then, depth - 1)),
                },
                State::Read { set, then } => {
                    pending.push((then, depth + u32::from(self.contains(set, pair.0))));
                }
                State::Jump { then } | State::Progress { then } | State::Call { then, .. } => {
                    pending.push((then, depth));
                }
                State::Test { then, otherwise, .. }
                | State::TestNext { then, otherwise, .. }
                | State::Ask { then, otherwise, .. } => {
                    pending.extend([(then, depth), (otherwise, depth)]);
                }
                State::Fail => {}
                State::Return | State::Level { .. } | State::EndOperation { .. } => return None,
            }
        }
        end
    }

    /// An action that leads to the same sentences, but heeds no levels in a flat rule.
    #[inline]
    pub fn flat_action(&self, place: Place, token: usize) -> Action {
        let is_flat = |rule: u32| self.follows[rule as usize] == FLAT;
        match self.states.get(place.state as usize).map(|&state| State::decode(state)) {
            Some(State::Level { then, .. }) if is_flat(self.rule_of(place.state)) => {
                Action::Go(Place::at(then))
            }
            Some(State::Call { rule, floor: 1.., .. }) if is_flat(rule) => {
                Action::Go(self.entry(rule))
            }
            _ => self.action(place, token),
        }
    }

    #[inline]
    pub fn action(&self, place: Place, token: usize) -> Action {
        let Some(&state) = self.states.get(place.state as usize) else {
            return Action::AnyCaller(place.state - self.states.len() as u32);
        };
        match State::decode(state) {
            State::Return => Action::Return,
            State::Jump { then } | State::Progress { then } => Action::Go(place.to(then)),
            State::Read { set, then } if self.contains(set, token) => {
                Action::Read(place.past_token(then))
            }
            State::Fail | State::Read { .. } => Action::Fail,
            State::Call { rule, then, floor, .. } => {
                let floor = match floor {
                    State::OPERAND => self.levels[usize::from(place.operator)][0],
                    floor => floor,
                };
                let entry = Place { floor: floor as u8, ..self.entry(rule) };
                Action::Call { entry, back: place.past_token(then) }
            }
            State::Test { set, then, otherwise } => {
                Action::Go(place.to(if self.contains(set, token) { then } else { otherwise }))
            }
            State::TestNext { set, then, otherwise } => {
                Action::TestNext { set, then: place.to(then), otherwise: place.to(otherwise) }
            }
            State::Level { level, then, otherwise } => {
                let chains = u32::from(place.ended) & self.levels[level as usize][1] == 0;
                Action::Go(match chains && level >= u32::from(place.floor) {
                    true => Place { operator: level as u8, ..place }.to(then),
                    false => place.to(otherwise),
                })
            }
            State::EndOperation { then } => {
                let ended = place.ended | self.levels[usize::from(place.operator)][1] as u16;
                Action::Go(Place { operator: 0, ended, ..place }.to(then))
            }
            State::Ask { join, then, otherwise } => {
                Action::Ask { join, then: place.to(then), otherwise: place.to(otherwise) }
            }
        }
    }
}

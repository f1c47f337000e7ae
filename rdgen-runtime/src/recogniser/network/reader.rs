//! Reads a stored network, and says what a function does at each point of it.

use alloc::vec::Vec;

use super::{FLAT, Pair, SetId, State, StateId, without_mark};

/// A state, with what its function knows there about precedence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ProgramPoint {
    pub state: StateId,
    floor: u8,
    /// The level of the operator at hand.
    operator: u8,
    /// The levels that do not chain, and whose operations end at the current token.
    pub ended: u16,
    /// The texts that the function has kept for `%same`.
    kept: u32,
}

impl ProgramPoint {
    pub const fn at(state: StateId) -> Self {
        Self { state, floor: 0, operator: 0, ended: 0, kept: 0 }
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
        self.to(state).with_ended(0)
    }

    #[inline]
    pub fn with_ended(self, ended: u16) -> Self {
        Self { ended, ..self }
    }

    pub fn with_kept(self, kept: u32) -> Self {
        Self { kept, ..self }
    }
}

/// What a step depends on, besides its token.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Query {
    /// The frame of the parser's stack that has so many others above it.
    Frame(u32),
    /// The kind of the token after the current one.
    NextToken,
    /// 1 if this condition holds, and else 0.
    Holds(u32),
    /// The same for a `%same`.
    Same { kept: u32, condition: u32 },
    /// The texts that are kept once the last token is among them.
    Keep { kept: u32, condition: u32 },
}

/// What a function does at a program point, when it sees a token.
#[derive(Clone, Copy)]
pub(crate) enum Action {
    Fail,
    Go(ProgramPoint),
    Read(ProgramPoint),
    Call {
        entry: ProgramPoint,
        back: ProgramPoint,
    },
    Return,
    TestNext {
        set: SetId,
        then: ProgramPoint,
        otherwise: ProgramPoint,
    },
    Ask {
        join: StateId,
        then: ProgramPoint,
        otherwise: ProgramPoint,
    },
    Check {
        query: Query,
        then: ProgramPoint,
        otherwise: ProgramPoint,
    },
    /// Goes on with the texts that the query gives.
    Keep(Query, ProgramPoint),
    Act(ProgramPoint),
    /// The point stands for whichever function has called this rule.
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
        let numbers = without_mark(numbers);
        let [kinds, rules, levels, states] = [0, 1, 2, 3].map(|index| numbers[index] as usize);
        let (entries, rest) = numbers[4..].split_at(rules);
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

    pub fn entry(&self, rule: u32) -> ProgramPoint {
        ProgramPoint::at(self.entries[rule as usize])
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

    /// Whether some function keeps a text for `%same`.
    pub fn keeps_texts(&self) -> bool {
        self.states().any(|(_, state)| matches!(state, State::Remember { .. }))
    }

    /// Whether every level of precedence chains.
    pub fn chains(&self) -> bool {
        self.levels.iter().all(|&[_, bit]| bit == 0)
    }

    /// Where `rule` returns to, if its caller is unknown.
    pub fn any_caller(&self, rule: u32) -> ProgramPoint {
        ProgramPoint::at(self.states.len() as u32 + rule)
    }

    /// The states of the rules.
    pub fn states(&self) -> impl Iterator<Item = (StateId, State)> + use<'n> {
        (0..).zip(self.states.iter().map(|&state| State::decode(state))).skip(State::COMMON.len())
    }

    pub fn needs_progress(&self, point: ProgramPoint) -> bool {
        let state = self.states.get(point.state as usize);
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
    /// if a level of precedence, a `%same` or the state `join` lies on the way.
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
                State::Jump { then }
                | State::Progress { then }
                | State::Act { then }
                | State::Call { then, .. } => {
                    pending.push((then, depth));
                }
                State::Test { then, otherwise, .. }
                | State::TestNext { then, otherwise, .. }
                | State::Holds { then, otherwise, .. }
                | State::Ask { then, otherwise, .. } => {
                    pending.extend([(then, depth), (otherwise, depth)]);
                }
                State::Fail => {}
                State::Return
                | State::Level { .. }
                | State::EndOperation { .. }
                | State::Same { .. }
                | State::Remember { .. } => return None,
            }
        }
        end
    }

    /// Like [`action`](Self::action), but without the levels of a flat rule. That accepts the same
    /// sentences with fewer threads.
    #[inline]
    pub fn flat_action(&self, point: ProgramPoint, token: usize) -> Action {
        let is_flat = |rule: u32| self.follows[rule as usize] == FLAT;
        match self.states.get(point.state as usize).map(|&state| State::decode(state)) {
            Some(State::Level { then, .. }) if is_flat(self.rule_of(point.state)) => {
                Action::Go(ProgramPoint::at(then))
            }
            Some(State::Call { rule, floor: 1.., .. }) if is_flat(rule) => {
                Action::Go(self.entry(rule))
            }
            _ => self.action(point, token),
        }
    }

    #[inline]
    pub fn action(&self, point: ProgramPoint, token: usize) -> Action {
        let Some(&state) = self.states.get(point.state as usize) else {
            return Action::AnyCaller(point.state - self.states.len() as u32);
        };
        match State::decode(state) {
            State::Return => Action::Return,
            State::Jump { then } | State::Progress { then } => Action::Go(point.to(then)),
            State::Read { set, then } if self.contains(set, token) => {
                Action::Read(point.past_token(then))
            }
            State::Fail | State::Read { .. } => Action::Fail,
            State::Call { rule, then, floor, .. } => {
                let floor = match floor {
                    State::OPERAND => self.levels[usize::from(point.operator)][0],
                    floor => floor,
                };
                let entry = ProgramPoint { floor: floor as u8, ..self.entry(rule) };
                Action::Call { entry, back: point.past_token(then) }
            }
            State::Test { set, then, otherwise } => {
                Action::Go(point.to(if self.contains(set, token) { then } else { otherwise }))
            }
            State::TestNext { set, then, otherwise } => {
                Action::TestNext { set, then: point.to(then), otherwise: point.to(otherwise) }
            }
            State::Level { level, then, otherwise } => {
                let chains = u32::from(point.ended) & self.levels[level as usize][1] == 0;
                Action::Go(match chains && level >= u32::from(point.floor) {
                    true => ProgramPoint { operator: level as u8, ..point }.to(then),
                    false => point.to(otherwise),
                })
            }
            State::EndOperation { then } => {
                let ended = point.ended | self.levels[usize::from(point.operator)][1] as u16;
                Action::Go(ProgramPoint { operator: 0, ended, ..point }.to(then))
            }
            State::Ask { join, then, otherwise } => {
                Action::Ask { join, then: point.to(then), otherwise: point.to(otherwise) }
            }
            State::Holds { condition, then, otherwise } => {
                let query = Query::Holds(condition);
                Action::Check { query, then: point.to(then), otherwise: point.to(otherwise) }
            }
            State::Same { condition, then, otherwise } => {
                let query = Query::Same { kept: point.kept, condition };
                Action::Check { query, then: point.to(then), otherwise: point.to(otherwise) }
            }
            State::Remember { condition, then } => {
                Action::Keep(Query::Keep { kept: point.kept, condition }, point.to(then))
            }
            State::Act { then } => Action::Act(point.to(then)),
        }
    }
}

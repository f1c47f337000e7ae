//! Programs → the network from which the runtime's recogniser answers their questions.
//!
//! The network is made from the programs and not from the rules, so that the recogniser goes where
//! the functions go, whatever factoring and directives have done.

use rdgen_runtime::network::{Parts, SetId, State, StateId};
use rustc_hash::FxHashMap;

use super::RulePlan;
use super::flat::flat_rules;
use super::lookahead::Lookahead;
use super::program::{
    Arm, Binding, Block, Call, Descent, End, Guard, Mode, Repeat, Side, Step, Test, Value,
};
use super::rewrite::OperatorTable;
use crate::grammar::{
    Condition, Fixity, Grammar, Preference, Requirement, RuleId, TokenId, TokenSet,
};

/// Gives each question of `rules` its state, and each call the state that it returns to. Only
/// hard decisions need the `look`ahead.
pub fn build(
    grammar: &Grammar,
    look: Option<&Lookahead<'_>>,
    rules: &mut [RulePlan],
    fixities: &[Fixity],
) -> Parts {
    let parts = Parts {
        kinds: grammar.tokens.len(),
        levels: levels(fixities),
        states: State::COMMON.to_vec(),
        ..Parts::default()
    };
    let (sets, shared, asked, corners) = Default::default();
    let conditions = &grammar.semantics.conditions;
    let mut builder = Builder { conditions, parts, sets, shared, asked, corners, table: None };
    builder.set(&TokenSet::of(TokenId::END));
    for (id, rule) in grammar.rule_ids().zip(rules) {
        builder.shared.clear();
        builder.asked.clear();
        builder.table = rule.operators().cloned();
        let entry = builder.looped(|builder, _| {
            let exits = Exits { value: State::RETURN, exit: State::FAIL, loops: &[] };
            builder.block(&mut rule.body, exits)
        });
        let is_ask = |state: &State| matches!(state, State::Ask { .. });
        let asks = builder.parts.states[entry as usize..].iter().any(is_ask);
        // Any rule can be the whole input.
        let follow = |look: &Lookahead<'_>| {
            [look.widen(look.follow(id).clone()), TokenSet::of(TokenId::END)].iter().sum()
        };
        let follow =
            look.filter(|_| asks && builder.table.is_none()).map(follow).map(|it| builder.set(&it));
        builder.parts.rules.push((entry, follow));
    }
    Parts { flat_rules: flat_rules(&builder.parts, &builder.sets), ..builder.parts }
}

fn levels(fixities: &[Fixity]) -> Vec<[u32; 2]> {
    let mut bits = (0..u16::BITS).cycle().map(|bit| 1 << bit);
    let level = |(level, fixity): (u8, Fixity)| {
        let bit = (fixity == Fixity::NonAssociative).then(|| bits.next()).flatten();
        [Binding { level, fixity }.operand().into(), bit.unwrap_or(0)]
    };
    (0..).zip(fixities.iter().copied()).map(level).collect()
}

struct Builder<'g> {
    conditions: &'g [Condition],
    parts: Parts,
    sets: FxHashMap<TokenSet, SetId>,
    /// The states of the current rule, so that equal ones are shared.
    shared: FxHashMap<State, StateId>,
    /// The same for its questions.
    asked: FxHashMap<Asked, StateId>,
    /// The first state of the arm for each of its corners.
    corners: FxHashMap<RuleId, StateId>,
    table: Option<OperatorTable>,
}

/// What makes two questions the same: their state, guard and level, and the names of their
/// readings.
type Asked = (State, TokenSet, Option<u8>, (Option<Side>, Vec<Option<Side>>));

/// Where a block goes on, by the way in which it ends.
#[derive(Clone, Copy)]
struct Exits<'e> {
    value: StateId,
    exit: StateId,
    /// The label and first state of each [`End::Loop`] around it.
    loops: &'e [(usize, StateId)],
}

impl Builder<'_> {
    fn block(&mut self, block: &mut Block, exits: Exits<'_>) -> StateId {
        let end = self.end(&mut block.end, exits);
        block.steps.iter_mut().rev().fold(end, |then, step| self.step(step, then))
    }

    fn step(&mut self, step: &mut Step, then: StateId) -> StateId {
        match step {
            Step::Expect { tokens, .. } => {
                let set = self.set(tokens);
                self.add(State::Read { set, then })
            }
            &mut Step::Call { call: Call { rule, mode }, descent, ref mut back, .. } => {
                let (then, floor) = match mode {
                    Mode::Whole => (then, 0),
                    Mode::NonEmpty => (self.add(State::Progress { then }), 0),
                    Mode::Operand => (then, State::OPERAND),
                    Mode::Above(level) => (then, level.into()),
                };
                let nests = descent == Descent::Nested;
                *back = then;
                self.add(State::Call { rule: rule.index() as u32, then, floor, nests })
            }
            Step::Join { body, .. } => {
                self.block(body, Exits { value: then, exit: State::FAIL, loops: &[] })
            }
            Step::Repeat(repeat) => match repeat.limit {
                Some(limit) => (0..limit).fold(then, |next, _| self.round(repeat, next, then)),
                None => self.looped(|builder, head| builder.round(repeat, head, then)),
            },
            &mut Step::Require(Test::Next { ref tokens, holds }) => match holds {
                true => self.test(tokens, then, State::FAIL),
                false => self.test(tokens, State::FAIL, then),
            },
            Step::Require(Test::Holds { at, requirement }) => {
                let then = self.require(&[*requirement], then, State::FAIL);
                at.as_ref().map_or(then, |tokens| self.test(tokens, then, State::FAIL))
            }
            Step::Act(_) => self.add(State::Act { then }),
            Step::Remember { condition, .. } => {
                self.add(State::Remember { condition: condition.index() as u32, then })
            }
            Step::Note(_)
            | Step::Mark(_)
            | Step::Pin { .. }
            | Step::Let { .. }
            | Step::Push { .. } => then,
        }
    }

    fn round(&mut self, repeat: &mut Repeat, head: StateId, exit: StateId) -> StateId {
        let Some(table) = repeat.operators.and(self.table.clone()) else {
            return self.block(&mut repeat.body, Exits { value: head, exit, loops: &[] });
        };
        let value = self.add(State::EndOperation { then: head });
        let then = self.block(&mut repeat.body, Exits { value, exit, loops: &[] });
        table.levels().iter().rev().fold(exit, |otherwise, (binding, tokens)| {
            let level =
                self.add(State::Level { level: binding.level.into(), then, otherwise: exit });
            self.test(tokens, level, otherwise)
        })
    }

    fn end(&mut self, end: &mut End, exits: Exits<'_>) -> StateId {
        match end {
            End::Value(_) => exits.value,
            End::Exit => exits.exit,
            End::Fail => State::FAIL,
            End::Choose { arms, otherwise } => {
                let last = self.block(otherwise, exits);
                arms.iter_mut().rev().fold(last, |otherwise, arm| self.arm(arm, otherwise, exits))
            }
            End::Loop { label, body } => self.looped(|builder, head| {
                let loops = [exits.loops, &[(*label, head)]].concat();
                builder.block(body, Exits { loops: &loops, ..exits })
            }),
            End::Again { label, updates } => match updates[..] {
                [(_, Value::Corner(rule, _))] => self.corners[&rule],
                _ => {
                    exits.loops.iter().find(|(own, _)| own == label).map_or(State::FAIL, |it| it.1)
                }
            },
            End::Corners { arms, otherwise, .. } => {
                self.corners = arms.iter().map(|arm| (arm.rule, self.push(State::Fail))).collect();
                for arm in arms {
                    let then = self.block(&mut arm.body, exits);
                    self.parts.states[self.corners[&arm.rule] as usize] = State::Jump { then };
                }
                self.block(otherwise, exits)
            }
            End::Narrow { .. } => unreachable!("a plan with a network narrows no node"),
        }
    }

    fn arm(&mut self, arm: &mut Arm, otherwise: StateId, exits: Exits<'_>) -> StateId {
        let value = match arm.binding {
            Some(_) => self.add(State::EndOperation { then: exits.value }),
            None => exits.value,
        };
        let mut then = self.block(&mut arm.body, Exits { value, ..exits });
        if let Some(question) = &mut arm.question {
            let join = if question.preference == Preference::Longest { value } else { State::FAIL };
            let otherwise = self.test(&question.committed, State::FAIL, otherwise);
            // Not `add`: guards below make `Ask` states too, and a function must not take their
            // answers for its own.
            let ask = State::Ask { join, then, otherwise };
            let words = (question.reading.clone(), question.rivals.clone());
            let key = (ask, arm.guard.first(), arm.binding.map(|it| it.level), words);
            then = self.asked.get(&key).copied().unwrap_or_else(|| self.push(ask));
            self.asked.insert(key, then);
            question.state = then;
        }
        if let Some(Binding { level, .. }) = arm.binding {
            then = self.add(State::Level { level: level.into(), then, otherwise });
        }
        then = self.require(&arm.requires, then, otherwise);
        let (first, sufficient) = (arm.guard.first(), arm.guard.sufficient());
        if arm.guard.cases.is_empty() {
            then
        } else if arm.guard.cases.iter().any(|(_, next)| !next.requires.is_empty()) {
            arm.guard.cases.iter().rev().fold(otherwise, |later, (tokens, next)| {
                let then = match (next.cases.is_empty() || arm.question.is_some(), arm.commits) {
                    (true, _) => then,
                    (false, true) => self.test_next(next, then, otherwise),
                    (false, false) => self.add(State::Ask { join: State::FAIL, then, otherwise }),
                };
                let then = self.require(&next.requires, then, later);
                self.test(tokens, then, later)
            })
        } else if first == sufficient || arm.question.is_some() {
            self.test(&first, then, otherwise)
        } else if arm.commits {
            arm.guard.cases.iter().rev().fold(otherwise, |later, (tokens, next)| {
                let then = self.test_next(next, then, otherwise);
                self.test(tokens, then, later)
            })
        } else {
            // An `Ask` decides as the guard does, but keeps both readings for the search for an
            // error.
            let ask = self.add(State::Ask { join: State::FAIL, then, otherwise });
            let deep = self.test(&first.without(&sufficient), ask, otherwise);
            self.test(&sufficient, then, deep)
        }
    }

    fn test_next(&mut self, next: &Guard, then: StateId, otherwise: StateId) -> StateId {
        let set = self.set(&next.first());
        if next.cases.is_empty() {
            then
        } else {
            self.add(State::TestNext { set, then, otherwise })
        }
    }

    fn require(&mut self, all: &[Requirement], then: StateId, otherwise: StateId) -> StateId {
        all.iter().rev().fold(then, |then, &Requirement { condition, holds }| {
            let (then, otherwise) = if holds { (then, otherwise) } else { (otherwise, then) };
            let (is_same, condition) = (
                matches!(self.conditions[condition.index()], Condition::Same(_)),
                condition.index() as u32,
            );
            self.add(match is_same {
                true => State::Same { condition, then, otherwise },
                false => State::Holds { condition, then, otherwise },
            })
        })
    }

    fn test(&mut self, tokens: &TokenSet, then: StateId, otherwise: StateId) -> StateId {
        if tokens.is_empty() {
            return otherwise;
        }
        let set = self.set(tokens);
        match self.parts.states[then as usize] {
            State::Read { set: own, .. } if own == set && otherwise == State::FAIL => then,
            _ => self.add(State::Test { set, then, otherwise }),
        }
    }

    /// A state that leads to what `body` makes, which may lead back to it.
    fn looped(&mut self, body: impl FnOnce(&mut Self, StateId) -> StateId) -> StateId {
        let head = self.push(State::Fail);
        self.parts.states[head as usize] = State::Jump { then: body(self, head) };
        head
    }

    fn add(&mut self, state: State) -> StateId {
        let known = self.shared.get(&state).copied();
        let id = known.unwrap_or_else(|| self.push(state));
        self.shared.insert(state, id);
        id
    }

    fn push(&mut self, state: State) -> StateId {
        self.parts.states.push(state);
        self.parts.states.len() as StateId - 1
    }

    fn set(&mut self, tokens: &TokenSet) -> SetId {
        if let Some(&known) = self.sets.get(tokens) {
            return known;
        }
        let kinds: Vec<u32> = tokens.iter().map(|token| token.index() as u32).collect();
        let ranges: Vec<&[u32]> = kinds.chunk_by(|kind, next| kind + 1 == *next).collect();
        let (id, sets) = (self.parts.sets.len() as SetId, &mut self.parts.sets);
        sets.push(ranges.len() as u32);
        sets.extend(ranges.iter().flat_map(|range| [range[0], range[range.len() - 1]]));
        self.sets.insert(tokens.clone(), id);
        id
    }
}

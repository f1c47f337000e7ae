//! Whether two pieces of a program do the same, whatever their variables are called.

use rustc_hash::FxHashMap;

use crate::plan::program::{Arm, Block, End, Extent, Step, Value, Var};

/// Compares `other` code with the code that is `kept`, and lets that rely only on what both know.
pub struct Unifier<'u> {
    /// For each rule, whether it leads to a hard decision, whose answer may depend on the caller.
    /// A rule past its end may.
    asks: &'u [bool],
    /// The variables of the kept code, each with that of the other.
    pairs: FxHashMap<Var, Var>,
    /// Variables of the kept code that pair with the first that they meet.
    unpaired: Vec<Var>,
}

impl<'u> Unifier<'u> {
    pub fn new(asks: &'u [bool], unpaired: Vec<Var>) -> Self {
        Self { asks, pairs: FxHashMap::default(), unpaired }
    }

    pub fn steps(&mut self, other: &[Step], kept: &mut [Step]) -> bool {
        other.len() == kept.len()
            && other.iter().zip(kept).all(|(other, kept)| self.step(other, kept))
    }

    fn step(&mut self, other: &Step, kept: &mut Step) -> bool {
        self.pairs.extend(kept.defines().zip(other.defines()));
        match (other, kept) {
            (Step::Note(_), Step::Note(_)) | (Step::Mark(_), Step::Mark(_)) => true,
            (Step::Pin { start, .. }, Step::Pin { start: own, .. }) => self.var(*start, *own),
            (
                Step::Expect { tokens, certain, .. },
                Step::Expect { tokens: own, certain: both, .. },
            ) => {
                *both &= certain;
                tokens == own
            }
            (
                Step::Call { call, descent, back, .. },
                Step::Call { call: own, descent: own_descent, back: own_back, .. },
            ) => {
                call == own
                    && descent == own_descent
                    && (back == own_back || self.asks.get(call.rule.index()) == Some(&false))
            }
            (Step::Let { value, .. }, Step::Let { value: own, .. }) => self.value(value, own),
            (Step::Push { list, value, .. }, Step::Push { list: own_list, value: own, .. }) => {
                self.var(*list, *own_list) && self.value(value, own)
            }
            (Step::Join { body, .. }, Step::Join { body: own, .. }) => self.block(body, own),
            (Step::Repeat(repeat), Step::Repeat(own)) => {
                // A loop that gathers nothing does not use its variable.
                self.pairs.entry(own.into).or_insert(repeat.into);
                (repeat.gather, repeat.operators, repeat.limit)
                    == (own.gather, own.operators, own.limit)
                    && self.var(repeat.into, own.into)
                    && self.block(&repeat.body, &mut own.body)
            }
            (Step::Require(test), Step::Require(own)) => test == own,
            (Step::Act(action), Step::Act(own)) => action == own,
            _ => false,
        }
    }

    pub fn block(&mut self, other: &Block, kept: &mut Block) -> bool {
        if !self.steps(&other.steps, &mut kept.steps) {
            return false;
        }
        match (&other.end, &mut kept.end) {
            (End::Value(value), End::Value(own)) => self.value(value, own),
            (End::Exit, End::Exit) | (End::Fail, End::Fail) => true,
            (End::Choose { arms, otherwise }, End::Choose { arms: own, otherwise: last }) => {
                // The other code may know that one of the arms is taken, and not test for the last.
                let is_last_alike = match own.get_mut(arms.len()..) {
                    Some([]) => self.block(otherwise, last),
                    Some([arm]) if arm.is_plain() && last.fails() => {
                        self.block(otherwise, &mut arm.body)
                    }
                    _ => false,
                };
                is_last_alike && arms.iter().zip(own).all(|(arm, own)| self.arm(arm, own))
            }
            _ => false,
        }
    }

    fn arm(&mut self, other: &Arm, kept: &mut Arm) -> bool {
        let state = |arm: &Arm| arm.question.as_ref().map(|question| question.state);
        (&other.guard, other.binding, state(other)) == (&kept.guard, kept.binding, state(kept))
            && other.requires == kept.requires
            && self.block(&other.body, &mut kept.body)
    }

    fn value(&mut self, other: &Value, kept: &Value) -> bool {
        match (other, kept) {
            (Value::Var(var), Value::Var(own))
            | (Value::Slice(var), Value::Slice(own))
            | (Value::CopyOfList(var), Value::CopyOfList(own)) => self.var(*var, *own),
            (Value::Some(value), Value::Some(own)) => self.value(value, own),
            (
                Value::Node { constructor, fields, span },
                Value::Node { constructor: own, fields: own_fields, span: own_span },
            ) => {
                constructor == own
                    && fields.iter().zip(own_fields).all(|(field, own)| self.value(field, own))
                    && self.extent(*span, *own_span)
            }
            _ => other == kept,
        }
    }

    fn extent(&mut self, other: Option<Extent>, kept: Option<Extent>) -> bool {
        match other.zip(kept) {
            Some(
                (Extent::From(var), Extent::From(own))
                | (Extent::Pinned(var), Extent::Pinned(own))
                | (Extent::EmptyAt(var), Extent::EmptyAt(own)),
            ) => self.var(var, own),
            _ => other == kept,
        }
    }

    fn var(&mut self, other: Var, kept: Var) -> bool {
        let default = if self.unpaired.contains(&kept) { other } else { kept };
        *self.pairs.entry(kept).or_insert(default) == other
    }
}

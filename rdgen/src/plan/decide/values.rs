//! Hands out variables, and turns symbolic values into the steps that build them.

use std::ops::Range;
use std::rc::Rc;

use super::stack::{StackEntry, Symbolic};
use super::state::{State, Thread};
use crate::plan::program::{End, Extent, Gather, Step, Value, Var};

/// The parameter `mutable` is always a [`State::first_mutable`].
#[derive(Default)]
pub struct ValueBuilder {
    /// How many variables the program has so far.
    pub vars: usize,
}

/// The spans that must be noted before more input is read.
#[derive(Default)]
struct Pins {
    /// The mark at which each begins, and its variable.
    spans: Vec<(Var, Var)>,
    work: usize,
}

impl ValueBuilder {
    pub fn var(&mut self) -> Var {
        self.vars += 1;
        Var::new(self.vars - 1)
    }

    /// The first variable that does not exist yet.
    pub fn next_var(&self) -> Var {
        Var::new(self.vars)
    }

    /// A span ends at the last token read, so no span may stay symbolic when more is read. A lone
    /// thread builds its nodes. Several only note their spans, because all but one will be dropped.
    /// Gives the work that this took.
    pub fn fix_spans(&mut self, state: &mut State, steps: &mut Vec<Step>) -> usize {
        if let [Thread { stack, .. }] = &mut state.threads[..] {
            for entry in &mut stack.entries[stack.built..] {
                entry.value = self.built(&entry.value, state.first_mutable, steps);
            }
            stack.built = stack.entries.len().saturating_sub(1);
            return 0;
        }
        let mut pins = Pins::default();
        for entry in state.threads.iter_mut().flat_map(|thread| &mut thread.stack.entries) {
            entry.value = self.pinned(&entry.value, &mut pins);
        }
        steps.extend(pins.spans.into_iter().map(|(start, var)| Step::Pin { var, start }));
        pins.work
    }

    /// `value`, with its nodes and lists in variables.
    fn built(&mut self, value: &Symbolic, mutable: Var, steps: &mut Vec<Step>) -> Symbolic {
        match value {
            Symbolic::Node { .. } => Symbolic::Var(self.variable(value, mutable, steps)),
            Symbolic::Some(inner) => Symbolic::Some(self.built(inner, mutable, steps).into()),
            Symbolic::Slice(list) => Symbolic::Slice(self.built(list, mutable, steps).into()),
            Symbolic::List { builder: Some(_), pending } if pending.is_empty() => value.clone(),
            Symbolic::List { .. } => Symbolic::list(Some(self.list(value, mutable, steps))),
            _ => value.clone(),
        }
    }

    /// `value`, with its spans in variables.
    fn pinned(&mut self, value: &Symbolic, pins: &mut Pins) -> Symbolic {
        pins.work += 1;
        match value {
            &Symbolic::Node { constructor, ref fields, mut span } => {
                let fields: Rc<[Symbolic]> =
                    fields.iter().map(|field| self.pinned(field, pins)).collect();
                if let Some(Extent::From(start)) = span {
                    let known = pins.spans.iter().find(|it| it.0 == start).map(|&(_, pin)| pin);
                    let pin = known.unwrap_or_else(|| self.var());
                    pins.spans.extend(known.is_none().then_some((start, pin)));
                    span = Some(Extent::Pinned(pin));
                }
                Symbolic::Node { constructor, fields, span }
            }
            Symbolic::Some(inner) => Symbolic::Some(self.pinned(inner, pins).into()),
            Symbolic::Slice(list) => Symbolic::Slice(self.pinned(list, pins).into()),
            Symbolic::List { builder, pending } => Symbolic::List {
                builder: *builder,
                pending: pending.iter().map(|item| self.pinned(item, pins)).collect(),
            },
            _ => value.clone(),
        }
    }

    /// An expression for `value`. It may need `steps` before it.
    pub fn value(&mut self, value: &Symbolic, mutable: Var, steps: &mut Vec<Step>) -> Value {
        match value {
            Symbolic::Var(var) => Value::Var(*var),
            &Symbolic::Field { of, constructor, index } => Value::Field { of, constructor, index },
            Symbolic::Nothing => Value::Nothing,
            Symbolic::Bool(flag) => Value::Bool(*flag),
            Symbolic::None => Value::None,
            Symbolic::Some(inner) => Value::Some(Box::new(self.value(inner, mutable, steps))),
            &Symbolic::Node { constructor, ref fields, span } => {
                let fields = fields.iter().map(|field| self.value(field, mutable, steps)).collect();
                Value::Node { constructor, fields, span }
            }
            Symbolic::Slice(list) => self.value(list, mutable, steps),
            Symbolic::List { builder, pending } if pending.is_empty() => {
                builder.map_or(Value::EmptySlice, Value::Slice)
            }
            Symbolic::List { .. } => Value::Slice(self.list(value, mutable, steps)),
        }
    }

    /// A list variable that holds all of `list` and may be appended to.
    pub fn list(&mut self, list: &Symbolic, mutable: Var, steps: &mut Vec<Step>) -> Var {
        let (builder, pending) = match list {
            Symbolic::List { builder, pending } => (*builder, &pending[..]),
            _ => (None, &[][..]),
        };
        let list = match builder {
            Some(own) if own >= mutable => own,
            Some(foreign) => self.bind(Value::CopyOfList(foreign), steps),
            None => self.bind(Value::NewList, steps),
        };
        for item in pending {
            let value = self.value(item, mutable, steps);
            steps.push(Step::push(list, value));
        }
        list
    }

    /// Moves the top entry of the threads in `sharing` into a variable that a loop may change.
    /// Gives that variable, and the entry that takes the old one's place.
    pub fn accumulator(
        &mut self,
        state: &State,
        sharing: Range<usize>,
        gather: Gather,
        steps: &mut Vec<Step>,
    ) -> (Var, StackEntry) {
        let StackEntry { value, start } =
            state.threads[sharing.start].stack.top().cloned().unwrap_or_default();
        let mut elsewhere = state.threads.iter().enumerate().flat_map(|(index, thread)| {
            let entries = &thread.stack.entries;
            &entries[..entries.len().saturating_sub(usize::from(sharing.contains(&index)))]
        });
        let is_shared = match &value {
            Symbolic::List { builder: Some(builder), pending } if pending.is_empty() => {
                state.threads.len() > 1 && elsewhere.any(|entry| entry.value.mentions(*builder))
            }
            _ => state.threads.len() > 1,
        };
        // Other threads may hold any list that exists so far.
        let mutable = if is_shared { self.next_var() } else { state.first_mutable };
        match gather {
            Gather::Append | Gather::Nothing => {
                let var = self.list(&value, mutable, steps);
                (var, StackEntry { value: Symbolic::list(Some(var)), start })
            }
            Gather::Wrap => {
                let var = self.variable(&value, mutable, steps);
                (var, StackEntry { value: Symbolic::Var(var), start })
            }
        }
    }

    /// If the threads are back at the top of a shared loop, updates its accumulators and goes round.
    pub fn next_round(&mut self, state: &State, steps: &mut Vec<Step>) -> Option<End> {
        let shared = state.completed_loop()?;
        let mut updates = Vec::new();
        for (thread, &(_, var)) in state.threads.iter().zip(&shared.threads) {
            // Lists from this round may be shared, so they are copied.
            let mutable = self.next_var();
            match &thread.stack.top()?.value {
                Symbolic::List { pending, .. } => {
                    for item in pending {
                        let value = self.value(item, mutable, steps);
                        steps.push(Step::push(var, value));
                    }
                }
                Symbolic::Var(same) if *same == var => {}
                node => updates.push((var, self.value(node, mutable, steps))),
            }
        }
        Some(End::Again { label: shared.label, updates })
    }

    fn variable(&mut self, value: &Symbolic, mutable: Var, steps: &mut Vec<Step>) -> Var {
        let value = self.value(value, mutable, steps);
        self.bind(value, steps)
    }

    fn bind(&mut self, value: Value, steps: &mut Vec<Step>) -> Var {
        let var = self.var();
        steps.push(Step::Let { var, value });
        var
    }
}

//! Turns drafts into steps, before more input is read.

use std::rc::Rc;

use super::draft::Draft;
use super::{Planner, State};
use crate::plan::program::{Extent, Step, Value, Var};

impl Planner<'_, '_> {
    /// Makes every draft independent of the position. A lone thread builds its nodes; several
    /// only note their spans, because all but one of them will come to nothing.
    pub(super) fn settle(&mut self, state: &mut State, steps: &mut Vec<Step>) {
        if let [only] = &mut state.threads[..] {
            for entry in &mut only.stack {
                entry.value = self.built(&entry.value, state.floor, steps);
            }
            return;
        }
        let mut pins = Vec::new();
        for entry in state.threads.iter_mut().flat_map(|thread| &mut thread.stack) {
            entry.value = self.pinned(&entry.value, &mut pins);
        }
        steps.extend(pins.into_iter().map(|(start, var)| Step::Pin { var, start }));
    }

    fn built(&mut self, draft: &Draft, floor: Var, steps: &mut Vec<Step>) -> Draft {
        match draft {
            Draft::Node { .. } => {
                let value = self.value(draft, floor, steps);
                Draft::Var(self.bind(value, steps))
            }
            Draft::Some(inner) => Draft::Some(self.built(inner, floor, steps).into()),
            Draft::Slice(list) => Draft::Slice(self.built(list, floor, steps).into()),
            Draft::List { builder: Some(_), pending } if pending.is_empty() => draft.clone(),
            Draft::List { .. } => Draft::list(Some(self.builder(draft, floor, steps))),
            Draft::Var(_) | Draft::Nothing | Draft::Bool(_) | Draft::None => draft.clone(),
        }
    }

    fn pinned(&mut self, draft: &Draft, pins: &mut Vec<(Var, Var)>) -> Draft {
        self.look.steps += 1;
        match draft {
            &Draft::Node { constructor, ref fields, mut span } => {
                let fields: Rc<[Draft]> =
                    fields.iter().map(|field| self.pinned(field, pins)).collect();
                if let Some(Extent::From(start)) = span {
                    let known = pins.iter().find(|(known, _)| *known == start).map(|&(_, pin)| pin);
                    let pin = known.unwrap_or_else(|| self.var());
                    pins.extend(known.is_none().then_some((start, pin)));
                    span = Some(Extent::Pinned(pin));
                }
                Draft::Node { constructor, fields, span }
            }
            Draft::Some(inner) => Draft::Some(self.pinned(inner, pins).into()),
            Draft::Slice(list) => Draft::Slice(self.pinned(list, pins).into()),
            Draft::List { builder, pending } => Draft::List {
                builder: *builder,
                pending: pending.iter().map(|item| self.pinned(item, pins)).collect(),
            },
            Draft::Var(_) | Draft::Nothing | Draft::Bool(_) | Draft::None => draft.clone(),
        }
    }

    /// `draft` as a value. Lists that were begun before `floor` are copied, not changed.
    pub(super) fn value(&mut self, draft: &Draft, floor: Var, steps: &mut Vec<Step>) -> Value {
        match draft {
            Draft::Var(var) => Value::Var(*var),
            Draft::Nothing => Value::Nothing,
            Draft::Bool(flag) => Value::Bool(*flag),
            Draft::None => Value::None,
            Draft::Some(inner) => Value::Some(Box::new(self.value(inner, floor, steps))),
            &Draft::Node { constructor, ref fields, span } => {
                let fields = fields.iter().map(|field| self.value(field, floor, steps)).collect();
                Value::Node { constructor, fields, span }
            }
            Draft::Slice(list) => self.value(list, floor, steps),
            Draft::List { builder: None, pending } if pending.is_empty() => Value::EmptySlice,
            Draft::List { builder: Some(builder), pending } if pending.is_empty() => {
                Value::Slice(*builder)
            }
            Draft::List { .. } => Value::Slice(self.builder(draft, floor, steps)),
        }
    }

    /// A list variable that holds all of `list` and may be appended to.
    pub(super) fn builder(&mut self, list: &Draft, floor: Var, steps: &mut Vec<Step>) -> Var {
        let (builder, pending) = match list {
            Draft::List { builder, pending } => (*builder, &pending[..]),
            _ => (None, &[][..]),
        };
        let list = match builder {
            Some(own) if own >= floor => own,
            Some(foreign) => self.bind(Value::CopyOfList(foreign), steps),
            None => self.bind(Value::NewList, steps),
        };
        for item in pending {
            let value = self.value(item, floor, steps);
            steps.push(Step::Push { list, value });
        }
        list
    }

    pub(super) fn bind(&mut self, value: Value, steps: &mut Vec<Step>) -> Var {
        let var = self.var();
        steps.push(Step::Let { var, value });
        var
    }
}

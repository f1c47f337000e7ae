//! Reads the one item that all threads have next.

use super::draft::{Draft, Entry};
use super::gaps::gather_around_gaps;
use super::{Effort, Halt, Planned, Planner, State, Thread};
use crate::grammar::TokenSet;
use crate::plan::conflict::Cause;
use crate::plan::item::{Effect, Item, ItemId, Loop, Seq};
use crate::plan::lookahead::{Boundary, Rest, RestId};
use crate::plan::program::{Arm, Block, End, Gather, Guard, Repeat, Step, Var};

impl Planner<'_, '_> {
    pub(super) fn advance(
        &mut self,
        state: &mut State,
        steps: &mut Vec<Step>,
    ) -> Planned<Option<End>> {
        let Some((head, _)) = self.head(&state.threads[0]) else {
            return Ok(Some(self.finish(state, steps)));
        };
        let item = self.item(head).clone();
        if let Item::Starting(tokens, _) = &item {
            return self.enter_starting(state, tokens);
        }
        self.explain_sharing(state, head, steps);
        self.settle(state, steps);
        let (var, mark) = (self.var(), state.mark);
        let conflicts = self.conflicts.len();
        let planned = match &item {
            Item::Token { .. } | Item::Tokens(_) => {
                let tokens = self.look.widen(self.look.rules.items.facts(head).first.clone());
                steps.push(Step::Expect { var, certain: state.known.is_subset(&tokens), tokens });
                Ok((Draft::Var(var), mark))
            }
            &Item::Call(call) => {
                steps.push(self.call(state, var, call));
                Ok((Draft::Var(var), mark))
            }
            Item::Choice(alternatives, effect) => self
                .join(state, head, alternatives, *effect)
                .and_then(|(body, start)| Ok((self.joined(state, var, body, steps)?, start))),
            Item::Repeat(repeat) => self.repeat(state, head, repeat, steps),
            Item::Starting(..) | Item::Narrow(_) | Item::Act(_) => {
                unreachable!("these read nothing")
            }
        };
        match planned {
            Ok((value, start)) => self.step_over(state, head, &Entry { value, start }, steps),
            Err(Halt::OpenGroup) => {
                self.conflicts.truncate(conflicts);
                if matches!(item, Item::Repeat(_)) {
                    return self.open_loop(state, steps).map(Some);
                }
                state.group = Some(head);
                state.threads =
                    state.threads.iter().flat_map(|thread| self.written_out(thread)).collect();
            }
            Err(halt) => return Err(halt),
        }
        Ok(None)
    }

    /// For a trial: moves every thread past the item that they share, and plans nothing of it.
    pub(super) fn pass_over(&mut self, state: &mut State) {
        let (steps, all) = (&mut Vec::new(), 0..state.threads.len());
        let Some((head, _)) = self.head(&state.threads[0]) else { return state.threads.clear() };
        if let Item::Starting(tokens, _) = self.item(head) {
            state.known = state.known.intersection(tokens);
            state.threads = state.threads.iter().flat_map(|it| self.written_out(it)).collect();
            return;
        }
        self.settle(state, steps);
        let top = state.threads[0].stack.last().filter(|_| self.item(head).extends());
        let start = top.map_or(state.mark, |top| top.start);
        let result = match *self.item(head) {
            Item::Repeat(Loop { gather, .. }) => self.accumulator(state, all, gather, steps).1,
            _ => Entry { value: Draft::Var(self.var()), start },
        };
        self.step_over(state, head, &result, steps);
    }

    /// Moves every thread past `head`, which has given `result`.
    fn step_over(
        &mut self,
        state: &mut State,
        head: ItemId,
        result: &Entry,
        steps: &mut Vec<Step>,
    ) {
        for thread in &mut state.threads {
            let Some((own, next)) = self.head(thread) else { continue };
            if self.item(own).extends() {
                thread.pop();
            }
            let is_dropped = matches!(self.item(own), Item::Token { kept: false, .. });
            thread
                .push(if is_dropped { Draft::Nothing } else { result.value.clone() }, result.start);
            thread.rest = next;
            thread.made.clear();
        }
        state.is_guarded = false;
        state.read = self.look.add(Rest::Item(head, state.read));
        self.forget_token(state, steps);
    }

    /// Notes that the current token may be another from here on.
    pub(super) fn forget_token(&mut self, state: &mut State, steps: &mut Vec<Step>) {
        (state.known, state.mark) = (self.every_token.clone(), self.var());
        steps.push(Step::Mark(state.mark));
    }

    fn finish(&mut self, state: &mut State, steps: &mut Vec<Step>) -> End {
        let thread = &mut state.threads[0];
        match self.look[thread.rest] {
            Rest::Boundary(Boundary { exits: true, .. }) => End::Exit,
            _ => End::Value(self.value(&thread.pop().value, state.floor, steps)),
        }
    }

    fn enter_starting(&mut self, state: &mut State, tokens: &TokenSet) -> Planned<Option<End>> {
        state.threads = state.threads.iter().flat_map(|thread| self.written_out(thread)).collect();
        if state.known.is_subset(tokens) {
            return Ok(None);
        }
        state.known = state.known.intersection(tokens);
        let arm = Arm::new(Guard::of(state.known.clone()), self.block(state.clone())?);
        Ok(Some(End::Choose { arms: vec![arm], otherwise: Box::default() }))
    }

    /// Plans a choice as a block of its own, and gives the mark at which its value begins.
    fn join(
        &mut self,
        state: &State,
        head: ItemId,
        alternatives: &[Seq],
        effect: Effect,
    ) -> Planned<(Block, Var)> {
        let top = state.threads[0].stack.last().filter(|_| effect == Effect::Extends);
        let start = top.map_or(state.mark, |top| top.start);
        let end = self.boundary(state, &[], false, true);
        let inner = self.inside(state, head, alternatives, top, end);
        Ok((self.block(inner)?, start))
    }

    fn repeat(
        &mut self,
        state: &State,
        head: ItemId,
        repeat: &Loop,
        steps: &mut Vec<Step>,
    ) -> Planned<(Draft, Var)> {
        let mut setup = Vec::new();
        let (into, top) =
            self.accumulator(state, 0..state.threads.len(), repeat.gather, &mut setup);
        let removable = repeat.operators.is_none();
        let after_round = self.look.rules.items.after_round(repeat);
        let round_end = self.boundary(state, &after_round, false, removable);
        let wrapped = Some(&top).filter(|_| repeat.gather == Gather::Wrap);
        let mut inner = self.inside(state, head, &repeat.rounds, wrapped, round_end);
        let exit = Thread {
            rest: self.boundary(state, &[], true, removable),
            stack: Vec::new(),
            made: Vec::new(),
        };
        if repeat.idles {
            self.report(&inner, Cause::Idles, std::slice::from_ref(&exit), &[]);
        }
        inner.threads.insert(if repeat.is_lazy { 0 } else { inner.threads.len() }, exit);
        let mut first_steps = Vec::new();
        self.forget_token(&mut inner, &mut first_steps);
        let table =
            repeat.operators.and_then(|operators| self.look.rules.operator_table(operators.of));
        let bindings = table.map(|table| table.rounds.clone()).unwrap_or_default();
        if let Some(table) = table.filter(|_| bindings.is_empty()) {
            inner.known = table.tokens();
        }
        let recovery = self.recovering_loop(&inner, repeat);
        inner.is_guarded = true;
        let mut body = match bindings[..] {
            [] => self.block_after(first_steps, inner)?,
            _ => Block { steps: first_steps, end: self.operations(&inner, &bindings)? },
        };
        steps.append(&mut setup);
        steps.push(Step::Repeat(Repeat {
            into,
            gather: gather_around_gaps(&mut body, repeat.gather, into),
            operators: repeat.operators.filter(|_| bindings.is_empty()),
            recovery,
            limit: None,
            body,
        }));
        Ok((top.value, top.start))
    }

    /// The end of the group at the head of `state`, which `between` and each thread's rest follow.
    fn boundary(
        &mut self,
        state: &State,
        between: &[ItemId],
        exits: bool,
        removable: bool,
    ) -> RestId {
        let nexts: Vec<RestId> =
            state.threads.iter().filter_map(|thread| Some(self.head(thread)?.1)).collect();
        let then = nexts.into_iter().map(|next| self.look.prepend(between, next)).collect();
        self.look.add(Rest::Boundary(Boundary {
            then,
            exits,
            removable: removable && self.effort == Effort::Full,
        }))
    }

    fn inside(
        &mut self,
        state: &State,
        group: ItemId,
        alternatives: &[Seq],
        top: Option<&Entry>,
        end: RestId,
    ) -> State {
        let thread = |seq: &Seq| Thread {
            rest: self.look.prepend(seq, end),
            stack: top.cloned().into_iter().collect(),
            made: Vec::new(),
        };
        let threads = alternatives.iter().map(thread).collect();
        State {
            loops: Vec::new(),
            explained: None,
            floor: Var::new(self.vars),
            group: Some(group),
            ..state.with(threads, state.known.clone())
        }
    }
}

//! Writes the step that reads the one item which all threads have next.

use super::{Abort, BlockWriter, Written, gaps};
use crate::grammar::TokenSet;
use crate::plan::conflict::Cause;
use crate::plan::decide::Effort;
use crate::plan::decide::padding::Padding;
use crate::plan::decide::stack::{StackEntry, Symbolic};
use crate::plan::decide::state::{State, Thread};
use crate::plan::item::{Action, Item, ItemId, Loop, Seq};
use crate::plan::lookahead::{Boundary, Rest, RestId};
use crate::plan::program::{Arm, Block, Descent, End, Gather, Guard, Repeat, Step, Var};

impl BlockWriter<'_, '_, '_> {
    pub(super) fn read(
        &mut self,
        state: &mut State,
        steps: &mut Vec<Step>,
    ) -> Written<Option<End>> {
        let Some(head) = state.threads[0].head(self.sim.look) else {
            return Ok(Some(self.finish(state, steps)));
        };
        let item = self.sim.look.item(head).clone();
        if let Item::Starting(tokens, _) = &item {
            return self.enter_starting(state, tokens);
        }
        if let Item::Corner { corner, .. } = item {
            return Ok(Some(self.next_corner(state, (corner, head), steps)));
        }
        if let Item::Semantic(semantic) = item {
            steps.push(self.sim.pass_semantic(state, semantic));
            return Ok(None);
        }
        if state.threads.len() > 1 && state.explained != Some(state.inlined.len()) {
            steps.push(self.describe().shared_item(state, head));
            state.explained = Some(state.inlined.len());
        }
        self.sim.fix_spans(state, steps);
        let (var, conflicts) = (self.sim.values.var(), self.sim.conflicts.len());
        let plain = StackEntry { value: Symbolic::Var(var), start: state.mark };
        let result = match &item {
            Item::Token { .. } | Item::Tokens(_) => {
                let tokens = self.sim.look.widen(self.sim.look.rules.items.first_of(head).clone());
                let certain = state.possible.is_subset(&tokens);
                steps.push(Step::Expect { var, certain, tokens });
                state.last_token = var;
                Ok(plain)
            }
            &Item::Call(call) => {
                let (task, look) = (self.sim.task, &*self.sim.look);
                if self.padding.is_some_and(|it| it.at_call(task, look, state, call)) {
                    steps.extend(Padding::lines());
                }
                steps.push(Step::Call { var, call, descent: Descent::Plain, back: 0 });
                Ok(plain)
            }
            Item::Choice(..) => self.choice(state, head, &item, var, steps),
            Item::Repeat(repeat) => self.repeat(state, head, repeat, steps),
            Item::Starting(..)
            | Item::Corner { .. }
            | Item::Narrow(_)
            | Item::Action(_)
            | Item::Semantic(_) => {
                unreachable!("these read nothing")
            }
        };
        match result {
            Ok(result) => steps.push(self.sim.advance(state, head, &result)),
            Err(Abort::InlineGroup) => {
                self.sim.conflicts.truncate(conflicts);
                if matches!(item, Item::Repeat(_)) {
                    return self.shared_loop(state, steps).map(Some);
                }
                state.group = Some(head);
                state.expand_all(self.sim.look);
            }
            Err(abort) => return Err(abort),
        }
        Ok(None)
    }

    /// Ends the block, at whose end the thread is.
    fn finish(&mut self, state: &mut State, steps: &mut Vec<Step>) -> End {
        let Thread { rest, stack } = &mut state.threads[0];
        match self.sim.look[*rest] {
            Rest::Boundary(Boundary { exits: true, .. }) => End::Exit,
            _ => End::Value(self.sim.values.value(&stack.pop().value, state.first_mutable, steps)),
        }
    }

    fn enter_starting(&mut self, state: &mut State, tokens: &TokenSet) -> Written<Option<End>> {
        state.expand_all(self.sim.look);
        if state.possible.is_subset(tokens) {
            return Ok(None);
        }
        state.possible = state.possible.intersection(tokens);
        let arm = Arm::new(Guard::of(state.possible.clone()), self.block(state.clone())?);
        Ok(Some(End::Choose { arms: vec![arm], otherwise: Box::default() }))
    }

    /// Writes the choice `item` as a block of its own, whose value goes into `var`.
    fn choice(
        &mut self,
        state: &mut State,
        head: ItemId,
        item: &Item,
        var: Var,
        steps: &mut Vec<Step>,
    ) -> Written<StackEntry> {
        let top = state.threads[0].stack.top().filter(|_| item.extends());
        let start = top.map_or(state.mark, |top| top.start);
        let end = self.boundary(state, &[], false, true);
        let inner = self.inside(state, head, item.inner(), top, end);
        let (mut body, mut value) = (self.block(inner)?, Symbolic::Var(var));
        if gaps::has_gaps(&body) {
            let list =
                if gaps::has_items(&body) { self.list_for_choice(state, steps)? } else { var };
            gaps::append_in_branches(&mut body, list);
            value = Symbolic::Nothing;
        }
        steps.push(Step::Join { var, body });
        Ok(StackEntry { value, start })
    }

    /// The list to which the value of the next item is about to be appended.
    fn list_for_choice(&mut self, state: &mut State, steps: &mut Vec<Step>) -> Written<Var> {
        let [only] = &mut state.threads[..] else { return Err(Abort::InlineGroup) };
        let look = &*self.sim.look;
        let second = look.split(only.rest).and_then(|(_, next)| look.split(next));
        let is_appended = second.is_some_and(|it| *look.item(it.0) == Item::Action(Action::Append));
        let top =
            only.stack.entries.last_mut().filter(|_| is_appended).ok_or(Abort::InlineGroup)?;
        let list = self.sim.values.list(&top.value, state.first_mutable, steps);
        top.value = Symbolic::list(Some(list));
        Ok(list)
    }

    fn repeat(
        &mut self,
        state: &State,
        head: ItemId,
        repeat: &Loop,
        steps: &mut Vec<Step>,
    ) -> Written<StackEntry> {
        // `steps` must stay as they are if the loop is given up.
        let (mut setup, all) = (Vec::new(), 0..state.threads.len());
        let (into, top) = self.sim.values.accumulator(state, all, repeat.gather, &mut setup);
        let removable = repeat.operators.is_none();
        let after_round = self.sim.look.rules.items.after_round(repeat);
        let round_end = self.boundary(state, &after_round, false, removable);
        let wrapped = Some(&top).filter(|_| repeat.gather == Gather::Wrap);
        let mut inner = self.inside(state, head, &repeat.rounds, wrapped, round_end);
        let exit = Thread::new(self.boundary(state, &[], true, removable));
        if repeat.had_empty_round {
            self.sim.report(&inner, Cause::EmptyRound, std::slice::from_ref(&exit), &[]);
        }
        inner.threads.insert(if repeat.is_lazy { 0 } else { inner.threads.len() }, exit);
        let mark = self.sim.new_token(&mut inner);
        let table = repeat.operators.and_then(|it| self.sim.look.rules.operator_table(it.of));
        let bindings = table.map(|table| table.rounds.clone()).unwrap_or_default();
        if let Some(table) = table.filter(|_| bindings.is_empty()) {
            inner.possible = table.tokens();
        }
        inner.is_padded = true;
        let mut body = match bindings[..] {
            [] => self.block_after(vec![mark], inner)?,
            _ => Block::new(vec![mark], self.operator_arms(&inner, &bindings)?),
        };
        let gather = gaps::gather_around_gaps(&mut body, repeat.gather, into);
        let operators = repeat.operators.filter(|_| bindings.is_empty());
        steps.append(&mut setup);
        steps.push(Step::Repeat(Repeat { into, gather, operators, limit: None, body }));
        Ok(top)
    }

    /// The end of the group that the threads have next. After it come `between` and their rests.
    fn boundary(
        &mut self,
        state: &State,
        between: &[ItemId],
        exits: bool,
        removable: bool,
    ) -> RestId {
        let look = &mut *self.sim.look;
        let then =
            state.after_heads(look).into_iter().map(|it| look.prepend(between, it)).collect();
        let removable = removable && self.sim.task.effort == Effort::Full;
        look.add(Rest::Boundary(Boundary { then, exits, removable }))
    }

    /// The state at the start of `group`, with a thread for each of its `alternatives`.
    fn inside(
        &mut self,
        state: &State,
        group: ItemId,
        alternatives: &[Seq],
        top: Option<&StackEntry>,
        end: RestId,
    ) -> State {
        let thread = |seq: &Seq| {
            let mut thread = Thread::new(self.sim.look.prepend(seq, end));
            thread.stack.entries.extend(top.cloned());
            thread
        };
        let threads = alternatives.iter().map(thread).collect();
        State {
            loops: Vec::new(),
            explained: None,
            first_mutable: self.sim.values.next_var(),
            group: Some(group),
            ..state.with_threads(threads)
        }
    }
}

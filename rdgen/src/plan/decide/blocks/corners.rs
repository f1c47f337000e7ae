//! Writes the function of a rule with left corners: one loop, with an arm for each corner.

use super::{BlockWriter, Written};
use crate::grammar::RuleId;
use crate::plan::decide::stack::Symbolic;
use crate::plan::decide::state::{State, Thread};
use crate::plan::item::ItemId;
use crate::plan::lookahead::RestId;
use crate::plan::program::{Block, Corner, End, Step, Value, Var};

pub struct Corners {
    /// Holds the node so far. Its index labels the loop.
    var: Var,
    /// The corners that the program has come to, each with its rest.
    reached: Vec<(RuleId, ItemId)>,
}

impl BlockWriter<'_, '_, '_> {
    /// `state` is at the start of the rule, and `end` is its return.
    pub(super) fn loop_over_corners(&mut self, state: State, end: RestId) -> Written<Block> {
        let (of, mut arms) = (self.sim.values.var(), Vec::new());
        self.corners = Some(Corners { var: of, reached: Vec::new() });
        let otherwise = Box::new(self.block(state.clone())?);
        while let Some(&(rule, rest)) =
            self.corners.as_ref().and_then(|it| it.reached.get(arms.len()))
        {
            let (var, look) = (self.sim.values.var(), &mut *self.sim.look);
            let mut thread = Thread::new(look.prepend(&[rest], end));
            thread.stack.push(Symbolic::Var(var), state.mark);
            let read = look.having_read(rule, end);
            let mut inner = State { read, ..state.with_threads(thread.expanded(look)) };
            let mark = self.sim.new_token(&mut inner);
            arms.push(Corner { rule, var, body: self.block_after(vec![mark], inner)? });
        }
        if arms.is_empty() {
            return Ok(Block::new(
                [vec![Step::Mark(state.mark)], otherwise.steps].concat(),
                otherwise.end,
            ));
        }
        arms.sort_by_key(|arm| arm.rule);
        let body = Box::new(Block::ending(End::Corners { of, arms, otherwise }));
        let steps = vec![Step::Mark(state.mark), Step::Let { var: of, value: Value::None }];
        Ok(Block::new(steps, End::Loop { label: of.index(), body }))
    }

    /// Goes round with the top entry as the corner. `rest` is what the thread has next.
    pub(super) fn next_corner(
        &mut self,
        state: &mut State,
        (corner, rest): (RuleId, ItemId),
        steps: &mut Vec<Step>,
    ) -> End {
        let Some(Corners { var, reached }) = &mut self.corners else {
            unreachable!("a rule with corners is never inlined")
        };
        reached.extend((!reached.contains(&(corner, rest))).then_some((corner, rest)));
        let node = state.threads[0].stack.pop().value;
        let node = self.sim.values.value(&node, state.first_mutable, steps);
        End::Again { label: var.index(), updates: vec![(*var, Value::Corner(corner, node.into()))] }
    }
}

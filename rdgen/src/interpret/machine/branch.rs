//! The ways in which a block ends.

use rdgen_runtime::Failed;

use super::{Flow, Frame, Machine, precedence};
use crate::grammar::Grammar;
use crate::interpret::Parser;
use crate::interpret::forest::Slot;
use crate::interpret::trace::Action;
use crate::plan::program::{Arm, Block, Corner, End, Guard, Var, Variant, describe_requirements};
use crate::plan::site::Site;

impl Machine<'_> {
    pub(super) fn end(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        block: &Block,
    ) -> Result<Flow, Failed> {
        let end = Site::End(block.id);
        self.pass(end);
        match &block.end {
            End::Value(value) => Ok(Flow::Value(self.value(p, frame, value))),
            End::Choose { arms, otherwise } => self.choose(p, frame, end, arms, otherwise),
            End::Narrow { of, arms, otherwise } => self.narrow(p, frame, *of, arms, otherwise),
            End::Corners { of, arms, otherwise } => self.corner(p, frame, *of, arms, otherwise),
            End::Loop { label, body } => loop {
                match self.block(p, frame, body)? {
                    Flow::Again(target) if target == *label => {}
                    flow => return Ok(flow),
                }
            },
            End::Again { label, updates } => {
                for (var, value) in updates {
                    let slot = self.value(p, frame, value);
                    self.set(frame, *var, slot);
                }
                Ok(Flow::Again(*label))
            }
            End::Exit => Ok(Flow::Exit),
            End::Fail => Err(p.unexpected(&[])),
        }
    }

    fn choose(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        end: Site,
        arms: &[Arm],
        otherwise: &Block,
    ) -> Result<Flow, Failed> {
        let grammar = &self.analysis.grammar;
        let taken = arms.iter().find(|arm| self.takes(p, frame, arm));
        if taken.is_none_or(|arm| arm.question.is_none()) {
            self.pass(taken.map_or(end, |arm| Site::Arm(arm.body.id)));
            self.note(p, frame, || Action::Decide(reason(grammar, arms, taken, otherwise)));
        }
        let flow = self.block(p, frame, taken.map_or(otherwise, |arm| &arm.body))?;
        if let Some(binding) = taken.and_then(|arm| arm.binding) {
            p.end_operation(precedence(binding));
        }
        Ok(flow)
    }

    #[inline(never)]
    fn takes(&mut self, p: &mut Parser<'_, '_>, frame: Frame, arm: &Arm) -> bool {
        let binds = |p: &mut Parser<'_, '_>| {
            arm.binding.is_none_or(|it| p.binds(precedence(it), frame.floor))
        };
        let is_met =
            |p: &mut Parser<'_, '_>| arm.requires.iter().all(|&it| self.is_met(p, frame, it, 0));
        if !self.holds(p, frame, &arm.guard, 0) || !is_met(p) || !binds(p) {
            return false;
        }
        let Some(question) = &arm.question else { return true };
        self.ask(p, frame, question)
    }

    fn corner(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        of: Var,
        arms: &[Corner],
        otherwise: &Block,
    ) -> Result<Flow, Failed> {
        let Slot::Corner(rule, cell) = self.get(frame, of) else {
            return self.block(p, frame, otherwise);
        };
        let arm = &arms[arms.partition_point(|arm| arm.rule < rule)];
        let grammar = &self.analysis.grammar;
        self.note(p, frame, || Action::Decide(format!("so far it is {}", grammar.symbol(rule))));
        self.set(frame, arm.var, self.forest.cells[cell]);
        self.block(p, frame, &arm.body)
    }

    fn narrow(
        &mut self,
        p: &mut Parser<'_, '_>,
        frame: Frame,
        of: Var,
        arms: &[Variant],
        otherwise: &Block,
    ) -> Result<Flow, Failed> {
        let slot @ Slot::Node(node) = self.get(frame, of) else {
            unreachable!("only a node is narrowed")
        };
        let (tree, constructor) = (&self.analysis.tree, self.forest.nodes[node].constructor);
        let (name, variant) = (&tree.types[constructor.of].name, &tree.variant(constructor).name);
        self.note(p, frame, || Action::Decide(format!("the node is {name}::{variant}")));
        let Some(arm) = arms.iter().find(|arm| arm.constructor == constructor) else {
            return self.block(p, frame, otherwise);
        };
        self.set(frame, arm.var, self.forest.fields(slot)[0]);
        self.block(p, frame, &arm.body)
    }
}

fn reason(grammar: &Grammar, arms: &[Arm], taken: Option<&Arm>, otherwise: &Block) -> String {
    if let Some(arm) = taken {
        let next =
            if arm.guard.is_empty() { "anything".to_owned() } else { arm.guard.describe(grammar) };
        return format!("next is {next}{}", describe_requirements(grammar, &arm.requires));
    }
    let arms: Vec<&Arm> = arms.iter().filter(|arm| arm.is_plain()).collect();
    if arms.is_empty() {
        return "take the reading that is left".to_owned();
    }
    let tests = Guard {
        cases: arms.iter().flat_map(|arm| arm.guard.cases.clone()).collect(),
        ..Guard::default()
    };
    let tests = if tests.is_one_set() { Guard::of(tests.first()) } else { tests };
    let outcome = match otherwise.end {
        End::Exit => ": leave the loop",
        End::Fail if otherwise.steps.is_empty() => ": no alternative fits",
        _ => "",
    };
    format!("next is not {}{outcome}", tests.describe(grammar))
}
